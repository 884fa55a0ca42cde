"""Join the words on either side of an underscore, which Tesseract often reads as a space."""

from functools import reduce
from itertools import pairwise

import numpy as np

from ..cleaning.evidence.lines import MAX_UNDERSCORE
from ..cleaning.levelled import PageInk
from ..core.arrays import X_HEIGHT, Array
from ..document.edits import Edit, Reason, Transcript
from ..document.lines import Line
from ..document.words import Word, joined

LENGTHS = (0.6, 2.0)  # x-heights of bare paper between the letters; about a letter's width
MAX_DEPTH = 0.55  # x-heights below the baseline
# The tops of the next line's letters lie where an underscore would, but go on downwards.
CLEARANCE = 0.3  # x-heights of bare paper under it
REACH = 2 * X_HEIGHT  # pixels to each side of the space that the engine saw
MAX_CONFIDENCE = 0.94  # the engine is seldom surer beside one
MIN_INKED = 0.7  # of the gap
MAX_BESIDE = 0.3  # of its rows, to either side; descenders ink less, and a ragged underline more


def with_underscores(text: Transcript, ink: PageInk) -> Transcript:
    # These replaced doubtful words, so their own confidence says little.
    reread = {word for edit in text.edits for word in edit.after}

    def are_joined(line: Line, last: Word, word: Word) -> bool:
        lettered = last.text.rstrip("_")[-1:].isalnum() and word.text.lstrip("_")[:1].isalnum()
        doubtful = min(last.confidence, word.confidence) < MAX_CONFIDENCE or {last, word} <= reread
        return lettered and doubtful and _lies_between(last, word, line, ink)

    edits: list[Edit] = []
    for line, words in ((line, words) for line, words in text.lines.items() if not line.angle):
        cuts = [n for n, pair in enumerate(pairwise(words), 1) if not are_joined(line, *pair)]
        for parts in (words[start:end] for start, end in pairwise([0, *cuts, len(words)])):
            if len(parts) > 1:
                whole = reduce(_with_underscore, parts)
                edits.append(text.replacement(parts, [whole], Reason.UNDERSCORE, whole.confidence))
    return text.with_edits(edits)


def _with_underscore(first: Word, second: Word) -> Word:
    return joined(first, second, f"{first.text.rstrip('_')}_{second.text.lstrip('_')}")


def _lies_between(first: Word, second: Word, line: Line, ink: PageInk) -> bool:
    x = round((first.box[2] + second.box[0]) / 2)
    y = round(line.level_at(x))
    if min(x, y) < REACH or not -X_HEIGHT < second.box[0] - first.box[2] < LENGTHS[1] * X_HEIGHT:
        return False
    columns, band = slice(x - REACH, x + REACH), slice(y, y + int(MAX_DEPTH * X_HEIGHT))
    below = ink.kept[band, columns] > 0
    if not below.any():
        return False
    start, stop = _widest_gap(ink.kept[y - X_HEIGHT : y - 2, columns].max(0))
    if not LENGTHS[0] <= (stop - start) / X_HEIGHT <= LENGTHS[1]:
        return False
    if abs((start + stop) / 2 - REACH) > X_HEIGHT:  # the foot of an L has bare paper over it too
        return False
    rows = below[:, start:stop].mean(1) >= MIN_INKED
    if not 0 < rows.sum() <= MAX_UNDERSCORE * X_HEIGHT:
        return False
    foot = y + int(np.flatnonzero(rows)[-1]) + 2
    under = ink.kept[foot : foot + int(CLEARANCE * X_HEIGHT), columns][:, start + 1 : stop - 1]
    if under.size and under.any(1).all():
        return False
    # A piece of an underline has the rest of that line on both sides, erased or not.
    stroke = (below | (ink.ruled[band, columns] > 0))[rows]
    alone = np.delete(stroke, np.s_[start:stop], 1).mean(1) < MAX_BESIDE
    return bool(alone.sum() >= min(2, len(alone)))


def _widest_gap(inked: Array) -> tuple[int, int]:
    """The start and the end of the longest run of bare columns that has ink on both sides."""
    places = np.flatnonzero(inked)
    if len(places) < 2:
        return 0, 0
    widest = int(np.diff(places).argmax())
    return int(places[widest]) + 1, int(places[widest + 1])

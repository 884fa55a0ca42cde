"""Join the words on either side of an underscore, which Tesseract often reads as a space."""

from itertools import pairwise

import numpy as np

from ..cleaning.evidence.lines import MAX_UNDERSCORE
from ..core.arrays import X_HEIGHT, Array
from ..text.edits import Reason, Transcript
from ..text.words import Word, joined
from .masks import PageMasks

LENGTHS = (0.6, 2.0)  # x-heights of bare paper between the letters; about a letter's width
MAX_DEPTH = 0.55  # x-heights below the baseline
# The tops of the next line's letters lie where an underscore would, but go on downwards.
CLEARANCE = 0.3  # x-heights of bare paper under it
REACH = 2 * X_HEIGHT  # pixels to each side of the space that the engine saw
MAX_CONFIDENCE = 0.94  # the engine is seldom surer beside one
MIN_INKED = 0.7  # of the gap
MAX_BESIDE = 0.3  # of its rows, to either side; descenders ink less, and a ragged underline more


def with_underscores(text: Transcript, masks: PageMasks) -> Transcript:
    # These replaced doubtful words, so their own confidence says little.
    reread = {word for edit in text.edits for word in edit.after}
    whole: dict[Word, Word] = {}  # by its last part
    for last, word in pairwise(text.words):
        left, right = whole.get(last, last).text.rstrip("_"), word.text.lstrip("_")
        lettered = left[-1:].isalnum() and right[:1].isalnum() and not (word.turned or word.lifted)
        confidence = min(last.confidence, word.confidence)
        doubtful = confidence < MAX_CONFIDENCE or (last in reread and word in reread)
        if lettered and doubtful and word.line is last.line and _lies_between(last, word, masks):
            start = whole.get(last, last)
            whole[word] = joined(start, word, f"{left}_{right}")
            text = text.edited([start, word], [whole[word]], Reason.UNDERSCORE, confidence)
    return text


def _lies_between(first: Word, second: Word, masks: PageMasks) -> bool:
    x, y = ((first.ends[1] + second.ends[0]) / 2).round().astype(int).tolist()
    if min(x, y) < REACH or not -X_HEIGHT < second.box[0] - first.box[2] < LENGTHS[1] * X_HEIGHT:
        return False
    columns, band = slice(x - REACH, x + REACH), slice(y, y + int(MAX_DEPTH * X_HEIGHT))
    below = masks.kept[band, columns] > 0
    if not below.any():
        return False
    start, stop = _widest_gap(masks.kept[y - X_HEIGHT : y - 2, columns].max(0))
    if not LENGTHS[0] <= (stop - start) / X_HEIGHT <= LENGTHS[1]:
        return False
    if abs((start + stop) / 2 - REACH) > X_HEIGHT:  # the foot of an L has bare paper over it too
        return False
    rows = below[:, start:stop].mean(1) >= MIN_INKED
    if not 0 < rows.sum() <= MAX_UNDERSCORE * X_HEIGHT:
        return False
    foot = y + int(np.flatnonzero(rows)[-1]) + 2
    under = masks.kept[foot : foot + int(CLEARANCE * X_HEIGHT), columns][:, start + 1 : stop - 1]
    if under.size and under.any(1).all():
        return False
    # A piece of an underline has the rest of that line on both sides, erased or not.
    line = (below | (masks.ruled[band, columns] > 0))[rows]
    alone = np.delete(line, np.s_[start:stop], 1).mean(1) < MAX_BESIDE
    return bool(alone.sum() >= min(2, len(alone)))


def _widest_gap(inked: Array) -> tuple[int, int]:
    """The start and the end of the longest run of bare columns that has ink on both sides."""
    places = np.flatnonzero(inked)
    if len(places) < 2:
        return 0, 0
    widest = int(np.diff(places).argmax())
    return int(places[widest]) + 1, int(places[widest + 1])

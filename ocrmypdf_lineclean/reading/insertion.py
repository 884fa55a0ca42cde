"""Put words that the first reading lacked into their line."""

from collections.abc import Sequence
from dataclasses import replace

from ocrmypdf import OcrClass, OcrElement

from .doubts import Doubt
from .words import Word, right_to_left


def with_words(words: list[Word], doubt: Doubt, best: list[Word]) -> list[Word]:
    """`words` with `best` in the place of the doubt's own."""
    if doubt.words:
        at, host = words.index(doubt.words[0]), doubt.words[0]
        paragraph, line, space = host.paragraph, host.line, host.space
    else:
        at, paragraph, line = _place(words, doubt, best[0])
        space = " "
    settled = [
        replace(
            word,
            paragraph=paragraph,
            line=line,
            space=space if index == 0 else " " if "\n" in word.space else word.space,
        )
        if word not in doubt.words
        else word
        for index, word in enumerate(best)
    ]
    return [*words[:at], *settled, *(word for word in words[at:] if word not in doubt.words)]


def _place(words: Sequence[Word], doubt: Doubt, new: Word) -> tuple[int, OcrElement, OcrElement]:
    """Where a word that had no first reading comes: its index, its paragraph and its line."""
    left, top, right, _ = doubt.box
    own = [n for n, w in enumerate(words) if doubt.neighbour and w.line is doubt.neighbour.line]
    if own:
        sign = -1 if right_to_left(words[n] for n in own) else 1
        later = (n for n in own if sign * words[n].middle[0] > sign * (left + right) / 2)
        return next(later, own[-1] + 1), words[own[0]].paragraph, words[own[0]].line

    def distance(n: int) -> float:
        box = words[n].box
        # A line below counts for more than a word beside it, which may be of another column.
        return abs(box[1] - top) + max(0, box[0] - right, left - box[2]) / 2

    line = OcrElement(OcrClass.LINE, direction=new.line.direction)
    if not words:
        return 0, replace(new.paragraph), line
    nearest = min(range(len(words)), key=distance)
    host = words[nearest]
    own = [n for n, word in enumerate(words) if word.line is host.line]
    level = host.box[1] < new.middle[1] < host.box[3]
    before = host.box[0] > left if level else host.box[1] > top
    at = own[0] if before else own[-1] + 1
    # Lines that were recovered earlier have no box yet, and are kept in order from the top.
    while at < len(words) and words[at].line.bbox is None and words[at].box[3] < top:
        at += 1
    while at and words[at - 1].line.bbox is None and words[at - 1].box[1] > new.box[3]:
        at -= 1
    inside = 0 < at < len(words) and words[at - 1].paragraph is words[at].paragraph
    return at, host.paragraph if inside else replace(new.paragraph), line

"""Find the place in the reading order for words that the first reading lacked."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from ocrmypdf import OcrClass, OcrElement

from ..core import boxes
from ..core.arrays import X_HEIGHT
from ..core.findings import Box
from .words import Word, right_to_left

# Ink this far beyond a line's end still belongs to that line.
MAX_LINE_GAP = 8.0  # x-heights
MIN_PARAGRAPH_GAP = 3.5  # ascents from one baseline to the next; about double spacing


def line_beside(box: Box, lines: Sequence[Sequence[Word]]) -> int | None:
    """The nearest line that runs level with `box`."""
    middle, best = (box[1] + box[3]) / 2, (MAX_LINE_GAP * X_HEIGHT, -1)
    for index, line in enumerate(lines):
        if line[0].turned or abs(line[0].box[3] - middle) > MAX_LINE_GAP * X_HEIGHT:
            continue
        word = min(line, key=lambda word: boxes.gap_across(word.box, box))
        above = word.baseline - middle
        if 0 < above < word.ascent and box[3] - box[1] < 2 * word.ascent:
            inside = min(w.box[0] for w in line) < box[0] < max(w.box[2] for w in line)
            gap = min(boxes.gap_across(word.box, box), best[0] - 1 if inside else np.inf)
            best = min(best, (gap, index))
    return None if best[1] < 0 else best[1]


def in_line_of(host: Word, new: Sequence[Word], space: str = " ") -> list[Word]:
    """`new` as words of the line of `host`, with `space` before the first."""
    spaces = [space, *(" " if "\n" in word.space else word.space for word in new[1:])]
    return [
        replace(word, paragraph=host.paragraph, line=host.line, space=before)
        for word, before in zip(new, spaces, strict=False)
    ]


def place_in_line(words: Sequence[Word], host: Word, new: Sequence[Word]) -> tuple[int, list[Word]]:
    """The index of `new` among the words of the line of `host`, and `new` as words of it."""
    own = [n for n, word in enumerate(words) if word.line is host.line]
    sign = -1 if right_to_left(words[n] for n in own) else 1
    later = (n for n in own if sign * words[n].middle[0] > sign * new[0].middle[0])
    return next(later, own[-1] + 1), in_line_of(host, new)


def place_as_line(words: Sequence[Word], new: Sequence[Word]) -> tuple[int, list[Word]]:
    """The index of `new` as a line of its own, beside the nearest one, and that line."""
    first = new[0]
    line = OcrElement(OcrClass.LINE, direction=first.line.direction, textangle=first.line.textangle)
    paragraph, at = replace(first.paragraph), 0
    if words:
        left, top, right, bottom = box = boxes.around(word.box for word in new)
        others = boxes.as_array(word.box for word in words)
        # A line below counts for more than a word beside it, which may be of another column.
        apart = np.abs(others[:, 1] - top) - boxes.shared_sides(box, others)[0].clip(max=0) / 2
        host = words[int(apart.argmin())]
        own = [n for n, word in enumerate(words) if word.line is host.line]
        level = host.box[1] < first.middle[1] < host.box[3]
        at = own[0] if (host.box[0] > left if level else host.box[1] > top) else own[-1] + 1
        # Lines that were added earlier have no box yet, and are kept in order from the top.
        while at < len(words) and words[at].line.bbox is None and words[at].box[3] < top:
            at += 1
        while at and words[at - 1].line.bbox is None and words[at - 1].box[1] > bottom:
            at -= 1
        if 0 < at < len(words) and words[at - 1].paragraph is words[at].paragraph:
            paragraph = words[at].paragraph
    return at, in_line_of(replace(first, paragraph=paragraph, line=line), new)


def place_as_paragraph(words: Sequence[Word], new: Sequence[Word]) -> int:
    """Before the first paragraph that starts further down, so that it parts no sentence."""
    top = min(word.box[1] for word in new)
    starts = (n for n, word in enumerate(words) if not n or _starts_anew(words[n - 1], word))
    return next((n for n in starts if words[n].middle[1] > top), len(words))


def _starts_anew(before: Word, word: Word) -> bool:
    """An engine also starts a paragraph in the middle of a sentence."""
    apart = abs(word.ends[0, 1] - before.ends[1, 1]) > MIN_PARAGRAPH_GAP * word.ascent
    ended = before.text[-1] in ".!?。" and not word.text[0].islower()
    return word.paragraph is not before.paragraph and (apart or ended or before.lifted)

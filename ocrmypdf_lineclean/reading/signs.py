"""Write a sign for each tick box, before its label."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from ocrmypdf import OcrClass, OcrElement

from ..core.arrays import X_HEIGHT
from ..core.findings import Box, Finding
from .doubts import Doubt, line_beside
from .insertion import with_words
from .words import Word, lines_of, right_to_left

SIGNS = {"unticked": "☐", "ticked": "☒"}
MAX_LABEL_GAP = 4.0  # x-heights from a box to its label
MAX_SPACE = 1.6  # x-heights between the words of one label


def _lies_in(word: Word, box: Box) -> bool:
    (x, y), margin = word.middle, X_HEIGHT / 4
    inside = box[0] - margin < x < box[2] + margin and box[1] - margin < y < box[3] + margin
    return bool(inside and word.box[2] - word.box[0] < 2 * (box[2] - box[0]))


def with_signs(words: list[Word], boxes: Sequence[Finding]) -> list[Word]:
    """`boxes` are in working pixels, on the straightened page."""
    # A reading of the scan makes a letter of a box.
    words = [word for word in words if not any(_lies_in(word, box.box) for box in boxes)]
    text = list(words)
    for finding in boxes:
        box = _before_its_label(finding.box, [other.box for other in boxes], text)
        lines = [line for line in lines_of(words) if not line[0].turned]
        index = line_beside(
            (box[0], box[1] + (box[3] - box[1]) / 4, box[2], box[3] - (box[3] - box[1]) / 4), lines
        )
        host = None if index is None else min(lines[index], key=lambda w: abs(w.middle[0] - box[2]))
        foot = float(host.ends[:, 1].mean()) if host else box[3]
        sign = Word(
            OcrElement(OcrClass.WORD, text=SIGNS[finding.kind], confidence=finding.confidence),
            OcrElement(OcrClass.PARAGRAPH),
            OcrElement(OcrClass.LINE),
            np.array([(box[0], foot), (box[2], foot)], float),
            foot - box[1],
            box[3] - foot,
            host.ascent if host else box[3] - box[1],
        )
        words = with_words(words, Doubt([], [box], host, 1), [sign])
        # The label may have been the start of its line, or be written without spaces.
        words = [
            replace(word, space=" ")
            if n and words[n - 1].element is sign.element and word.line is words[n - 1].line
            else word
            for n, word in enumerate(words)
        ]
    return words


def _before_its_label(box: Box, boxes: list[Box], words: list[Word]) -> Box:
    """`box`, or the place just before its label if the row's labels come first, as in "Yes ☐"."""
    level = [word for word in words if box[1] < word.middle[1] < box[3]]
    row = [other for other in boxes if other[1] < (box[1] + box[3]) / 2 < other[3]]
    last, reach = max(other[2] for other in row), MAX_LABEL_GAP * X_HEIGHT
    if right_to_left(level) or any(
        last < word.middle[0] and word.box[0] < last + reach for word in level
    ):
        return box
    start, stop = box[0], max((other[2] for other in row if other[2] < box[0]), default=0)
    for word in sorted(level, key=lambda word: -word.box[2]):
        if stop < word.middle[0] < start:
            gap = start - word.box[2]
            if (
                start != box[0]
                and (gap > MAX_SPACE * X_HEIGHT or word.text[-1] in ":?")
                or gap > reach
            ):
                break
            start = word.box[0]
    return (
        box if start == box[0] else (start - 0.8 * X_HEIGHT, box[1], start - 0.3 * X_HEIGHT, box[3])
    )

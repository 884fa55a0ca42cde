"""Write a sign for each tick box, before its label."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from ocrmypdf import OcrClass, OcrElement

from ..cleaning.outcome import Cleaning
from ..core.arrays import X_HEIGHT
from ..core.findings import Box, Finding
from ..reocr.masks import working_map
from ..text.edits import Reason, Transcript
from ..text.insertion import line_beside, place_as_line, place_in_line
from ..text.whitelist import Whitelist
from ..text.words import Word, lines_of, right_to_left

SIGNS = {"unticked": "☐", "ticked": "☒"}
MAX_LABEL_GAP = 4.0  # x-heights from a box to its label
MAX_SPACE = 1.6  # x-heights between the words of one label


def checkboxes_of(cleaning: Cleaning) -> list[Finding]:
    """The tick boxes, on the straightened working-size page."""
    found = [f for stage in cleaning.found.values() for f in stage.findings if f.kind in SIGNS]
    middles = np.array([np.reshape(f.box, (2, 2)).mean(0) for f in found]).reshape(-1, 2)
    shifts = np.tile(working_map(cleaning).to_cleaned(middles) - middles, 2)
    return [
        replace(f, box=tuple((f.box + shift).tolist()))
        for f, shift in zip(found, shifts, strict=True)
    ]


def _lies_in(word: Word, box: Box) -> bool:
    (x, y), margin = word.middle, X_HEIGHT / 4
    inside = box[0] - margin < x < box[2] + margin and box[1] - margin < y < box[3] + margin
    return bool(inside and word.box[2] - word.box[0] < 2 * (box[2] - box[0]))


def with_signs(text: Transcript, checkboxes: Sequence[Finding], allowed: Whitelist) -> Transcript:
    boxes = [finding.box for finding in checkboxes]
    # A reading of the scan makes a letter of a box.
    for word in (word for word in text.words if any(_lies_in(word, box) for box in boxes)):
        text = text.edited([word], [], Reason.CHECKBOX)
    labels = list(text.words)
    for finding in (finding for finding in checkboxes if allowed.allows(SIGNS[finding.kind])):
        left, top, right, bottom = _before_its_label(finding.box, boxes, labels)
        lines, quarter = lines_of(text.words), (bottom - top) / 4
        index = line_beside((left, top + quarter, right, bottom - quarter), lines)
        host = None if index is None else min(lines[index], key=lambda w: abs(w.middle[0] - right))
        foot = host.baseline if host else bottom
        sign = Word(
            OcrElement(OcrClass.WORD, text=SIGNS[finding.kind], confidence=finding.confidence),
            OcrElement(OcrClass.PARAGRAPH),
            OcrElement(OcrClass.LINE),
            np.array([(left, foot), (right, foot)], float),
            foot - top,
            bottom - foot,
            host.ascent if host else bottom - top,
            apart=True,
        )
        words = text.words
        at, new = place_in_line(words, host, [sign]) if host else place_as_line(words, [sign])
        text = text.edited([], new, Reason.CHECKBOX, finding.confidence, at)
    return text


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

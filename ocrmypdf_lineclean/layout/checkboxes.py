"""Find each tick box's label, and write a sign before it."""

from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from ocrmypdf import OcrClass, OcrElement

from ..core import boxes
from ..core.arrays import X_HEIGHT
from ..core.findings import Box, Finding
from ..document.edits import Edit, Reason, Transcript
from ..document.lines import Layer, Line
from ..document.regions import Kind, Region
from ..document.whitelist import Whitelist
from ..document.words import Word, line_text, right_to_left

SIGNS = {"unticked": "☐", "ticked": "☒"}
MAX_LABEL_GAP = 4.0  # x-heights from a box to its label
MAX_SPACE = 2.4  # x-heights between the words of one label, also on a typewriter
MIN_WRAPPED = 4  # words in a line of a label that runs on
LINE_STEPS = (1.3, 3.3)  # x-heights from one baseline of a label to the next


@dataclass(frozen=True)
class Checkbox:
    finding: Finding  # on the straightened working-size page
    label: tuple[Word, ...]
    sign: Word

    @property
    def outline(self) -> Word:
        """The sign in the box's own place, which it leaves if the label comes first."""
        left, _, right, _ = self.finding.box
        return replace(self.sign, ends=np.column_stack([(left, right), self.sign.ends[:, 1]]))

    def with_words(self, new: Mapping[Word, Word]) -> "Checkbox":
        label = tuple(new.get(word, word) for word in self.label)
        return replace(self, label=label, sign=new.get(self.sign, self.sign))


def with_signs(
    text: Transcript, found: Sequence[Finding], allowed: Whitelist
) -> tuple[Transcript, list[Checkbox]]:
    """Return `text` with a sign for each tick box, and the boxes with their labels."""
    misread, checkboxes = set[Word](), list[Checkbox]()
    for row, level in _rows(found, text.words):
        starts = [finding.box[0] - X_HEIGHT / 4 for finding in row]
        # A reading of the scan makes a letter of a box.
        under = ((word, bisect_left(starts, word.middle[0])) for word in level)
        misread.update(word for word, n in under if n and _lies_in(word, row[n - 1].box))
        checkboxes += _labelled(row, [word for word in level if word not in misread])
    dropped = (word for word in text.words if word in misread)
    text = text.with_edits(text.replacement([word], [], Reason.CHECKBOX) for word in dropped)
    checkboxes = _with_wrapped_labels(checkboxes, text.words)
    shown = [checkbox for checkbox in checkboxes if allowed.allows(checkbox.sign.text)]
    return text.with_edits(_insertion(box, text) for box in shown), checkboxes


def _rows(
    found: Sequence[Finding], words: Sequence[Word]
) -> Iterator[tuple[list[Finding], list[Word]]]:
    """Return each row of boxes with the words that are level with it, both from the left."""
    rows: list[list[Finding]] = []
    for finding in sorted(found, key=lambda finding: finding.box[1]):
        if rows and (finding.box[1] + finding.box[3]) / 2 < rows[-1][0].box[3]:
            rows[-1].append(finding)
        else:
            rows.append([finding])
    downwards = sorted(words if found else (), key=lambda word: word.middle[1])
    levels = [word.middle[1] for word in downwards]
    for row in rows:
        _, top, _, bottom = boxes.around(finding.box for finding in row)
        level = downwards[bisect_left(levels, top - 2) : bisect_left(levels, bottom + 2)]
        yield sorted(row, key=lambda f: f.box[0]), sorted(level, key=lambda word: word.middle[0])


def _lies_in(word: Word, box: Box) -> bool:
    narrow = word.box[2] - word.box[0] < 2 * (box[2] - box[0])
    return bool(narrow and word.middle[0] < box[2] + X_HEIGHT / 4)


def _labelled(row: list[Finding], words: list[Word]) -> Iterator[Checkbox]:
    """Return a row's boxes with their labels.

    Labels follow their boxes, unless the row's last box has none after it, as in "Yes ☐".
    """
    middles = [word.middle[0] for word in words]
    cuts = [0, *(bisect_left(middles, finding.box[2]) for finding in row), len(words)]
    between = [words[start:end] for start, end in pairwise(cuts)]
    left = [
        _run(f.box, gap_words[::-1], True)[::-1] for f, gap_words in zip(row, between, strict=False)
    ]
    right = [_run(f.box, gap_words, False) for f, gap_words in zip(row, between[1:], strict=True)]
    backwards = right_to_left(words)
    after, before = (
        ([gap_words[::-1] for gap_words in side] for side in (left, right))
        if backwards
        else (right, left)
    )
    follow = bool(after[0 if backwards else -1]) or not any(before)
    for finding, label in zip(row, after if follow else before, strict=True):
        start, top, end, bottom = finding.box
        if label and not follow:
            start = (
                label[0].box[2] + 0.3 * X_HEIGHT if backwards else label[0].box[0] - 0.8 * X_HEIGHT
            )
            end = start + 0.5 * X_HEIGHT
        foot = label[0].baseline if label else bottom - (bottom - top) / 8
        sign = Word(
            OcrElement(OcrClass.WORD, text=SIGNS[finding.kind], confidence=finding.confidence),
            np.array([(start, foot), (end, foot)], float),
            foot - top,
            bottom - foot,
            label[0].ascent if label else bottom - top,
            space_after=True,
        )
        yield Checkbox(finding, tuple(label), sign)


def _run(box: Box, words: list[Word], leftwards: bool) -> list[Word]:
    """Return the `words`, which lead away from `box`, up to the first wide gap."""
    for n, word in enumerate(words):
        gap = boxes.gap_across(words[n - 1].box if n else box, word.box) / X_HEIGHT
        asks = n > 0 and leftwards and word.text[-1] in ":?"
        if gap > (MAX_SPACE if n else MAX_LABEL_GAP) or asks:
            return words[:n]
    return words


def _with_wrapped_labels(checkboxes: list[Checkbox], words: Sequence[Word]) -> list[Checkbox]:
    """Return the boxes, each long label extended by the lower-case lines under it."""
    taken = {word for checkbox in checkboxes for word in checkbox.label}
    rest = [word for word in words if word not in taken] if taken else []
    rest.sort(key=lambda word: word.baseline)
    levels, result = [word.baseline for word in rest], []
    for checkbox in checkboxes:
        label = line = [*checkbox.label]
        while len(line) >= MIN_WRAPPED and line[-1].text[-1] != ".":
            start, end = (bisect_left(levels, line[0].baseline + n * X_HEIGHT) for n in LINE_STEPS)
            below = [word for word in rest[start:end] if word.box[0] > label[0].box[0] - X_HEIGHT]
            line = _run(checkbox.finding.box, sorted(below, key=lambda word: word.box[0]), False)
            line = line if line and line[0].text[0].islower() else []
            label = label + line
        result.append(replace(checkbox, label=tuple(label)))
    return result


def _insertion(box: Checkbox, text: Transcript) -> Edit:
    """Return the edit that writes its sign: before its label, or else as a new line."""
    line, at = text.places[box.label[0]] if box.label else (Line.under([box.sign], Layer.PRINT), 0)
    return Edit(line, at, (), (box.sign,), Reason.CHECKBOX, box.finding.confidence)


def labels_of(checkboxes: Sequence[Checkbox], page: Region) -> list[tuple[str, str]]:
    """Return the label of each, and its question.

    One that stands alone in a table's cell is named by its row and its column.
    """
    labels, questions = {}, {word: line_text(f.label) for f in page.fields for word in f.value}
    for table in (region for region in page.walk() if region.kind is Kind.TABLE):
        named = (cell for cell in table.children if cell.text[0] not in SIGNS.values())
        texts = {cell.place[:2]: cell.text for cell in named}
        for cell in table.children:
            names = texts.get((cell.place.row, 0), ""), texts.get((0, cell.place.column), "")
            labels[cell.words[0]] = ": ".join(filter(None, names))
            for word in cell.words:
                questions.setdefault(word, names[0])
    return [
        (line_text(box.label) or labels.get(box.sign, ""), questions.get(box.sign, ""))
        for box in checkboxes
    ]

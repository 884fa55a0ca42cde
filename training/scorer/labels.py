"""Label each word that was read against a page's truth."""

from collections.abc import Callable, Iterator, Mapping, Sequence

import numpy as np
from rapidfuzz import fuzz, process

from ocrmypdf_lineclean.compare.metrics import split_words
from ocrmypdf_lineclean.core.arrays import X_HEIGHT
from ocrmypdf_lineclean.document.lines import Line
from ocrmypdf_lineclean.document.readings import ALIKE, Reading
from ocrmypdf_lineclean.document.words import Word, line_text
from ocrmypdf_lineclean.reocr.features import TRUSTED
from ocrmypdf_lineclean.reocr.slots import align
from synthetic.sheet import Sheet

Label = tuple[bool, bool]  # whether a word is right, and whether it stands for true text
Readings = Mapping[Line, Sequence[Reading]]
Labeller = Callable[[Readings], dict[Word, Label]]

MIN_MATCH = 55  # percent; a line less like any stretch of the truth is not in it
MIN_LIKENESS = 50  # percent; a word this like a true one is a misreading, and no junk
MARGIN = 12  # characters of the truth around a line's match
DISTINCT = 4  # letters; a word this long is not in the truth by chance


class Truth:
    def __init__(self, text: str) -> None:
        self._words = split_words(text)
        self._text = f" {' '.join(self._words)} "

    def around(self, line: str) -> list[str]:
        """The true words where `line` was read."""
        if len(line) < 2 * DISTINCT:
            return [
                word for word in line.split() if any(map(str.isalnum, word)) and word in self._words
            ]
        match = fuzz.partial_ratio_alignment(line, self._text, score_cutoff=MIN_MATCH)
        if match is None:
            return []
        start = self._text.rfind(" ", 0, max(1, match.dest_start - MARGIN))
        end = self._text.find(" ", match.dest_end + MARGIN)
        return self._text[start : end if end > 0 else None].split()

    def label(self, word: str, near: list[str], spelt: Callable[[str], str]) -> Label:
        text = spelt(word)
        right = text in near or (len(text) >= DISTINCT and text in self._words)
        alike = process.extractOne(text.lower(), [w.lower() for w in near], scorer=fuzz.ratio)
        true = right or bool(alike and alike[1] >= MIN_LIKENESS and len(text) > 1)
        return right, true


def _rows(readings: Readings) -> Iterator[list[Line]]:
    """A true text has the lines that stand side by side as one."""
    row: list[Line] = []
    for line in sorted(readings, key=lambda line: line.baseline[:, 1].mean()):
        if row and line.baseline[:, 1].mean() - row[0].baseline[:, 1].mean() > X_HEIGHT:
            yield sorted(row, key=lambda line: line.span)
            row = []
        row.append(line)
    yield sorted(row, key=lambda line: line.span)


def labels_from_text(text: str, capitals: bool = False) -> Labeller:
    """For a page whose true text has no boxes, and may be in `capitals` where the page is not."""

    def spelt(text: str) -> str:
        return (text.upper() if capitals else text).translate(ALIKE)

    truth = Truth(spelt(text))

    def labeller(readings: Readings) -> dict[Word, Label]:
        labels = {}
        for row in _rows(readings):
            slots = [[*align(readings[line])] for line in row]
            texts = [
                " ".join(line_text(slot.alternatives[n]) for slot in part)
                for part in [[slot for line in slots for slot in line], *slots]
                for n in (0, -1)
            ]
            whole_row, long = texts[:2], [text for text in texts[2:] if len(text) > 3 * DISTINCT]
            near = [word for text in {*whole_row, *long} for word in truth.around(spelt(text))]
            for word in (word for line in row for r in readings[line] for word in r.words):
                label = truth.label(word.text, near, spelt)
                # Letterheads are seldom transcribed, so print that the truth lacks gets no label.
                is_clear = word.confidence >= TRUSTED and sum(map(str.isalnum, word.text)) > 2
                if label[1] or near or not is_clear:
                    labels[word] = label
        return labels

    return labeller


def labels_from_sheet(sheet: Sheet, scale: float, unspaced: bool = False) -> Labeller:
    """For a generated page that was not bent. `scale` takes its pixels to working ones."""
    true = [word for line in sheet.lines for word in line]
    boxes = np.array([word[1:5] for word in true]) * scale

    def label(word: Word) -> Label:
        left, top, right, bottom = word.box
        over = (boxes[:, :2] < (right + 2, bottom + 2)) & (boxes[:, 2:] > (left - 2, top - 2))
        under = " ".join(true[n].text for n in np.flatnonzero(over.all(1))).translate(ALIKE)
        text = word.text.translate(ALIKE)
        near = under.replace(" ", "") if unspaced else under.split()
        return text in near, bool(under)

    return lambda readings: {
        word: label(word) for of_line in readings.values() for r in of_line for word in r.words
    }

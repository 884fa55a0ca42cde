"""Put the words of each table in row order, where the engine met the table's first word."""

import unicodedata
from collections import defaultdict
from dataclasses import replace

import numpy as np
from ocrmypdf import OcrClass, OcrElement

from ..cleaning.tables import Layout
from ..core.arrays import X_HEIGHT
from ..core.geometry import rotated
from .words import Word

# Baselines further apart than this are different lines.
LINE_STEP = 0.8  # x-heights


def in_row_order(words: list[Word], layout: Layout) -> list[Word]:
    if not layout.places or not layout.cells or not words:
        return words
    places = [
        layout.places.get(cell) for cell in layout.cells.at(np.array([w.middle for w in words]))
    ]
    tables: dict[int, dict[tuple[int, int], list[Word]]] = defaultdict(lambda: defaultdict(list))
    for word, place in zip(words, places, strict=True):
        if place:
            tables[place.table][place.row, place.column].append(word)
    result = []
    for word, place in zip(words, places, strict=True):
        if place is None:
            result.append(word)
        elif place.table in tables:
            result += _read(tables.pop(place.table), layout.cells.angle)
    return result


def _right_to_left(words: list[Word]) -> bool:
    classes = [unicodedata.bidirectional(letter) for word in words for letter in word.element.text]
    return classes.count("R") + classes.count("AL") > classes.count("L")


def _read(parts: dict[tuple[int, int], list[Word]], angle: float) -> list[Word]:
    everything = [word for words in parts.values() for word in words]
    sign = -1 if _right_to_left(everything) else 1
    paragraph, result = replace(everything[0].paragraph), []
    for row, column in sorted(parts, key=lambda key: (key[0], sign * key[1])):
        words = parts[row, column]
        if column:  # a cell of wrapped text keeps the engine's order and lines
            lines = {id(word.line): replace(word.line) for word in words}
            result += [
                replace(word, paragraph=paragraph, line=lines[id(word.line)]) for word in words
            ]
            continue
        x, y = rotated(np.array([word.ends.mean(0) for word in words]), angle).T
        order = np.argsort(y, kind="stable")
        for members in np.split(
            order, np.flatnonzero(np.diff(y[order]) > LINE_STEP * X_HEIGHT) + 1
        ):
            line = OcrElement(
                OcrClass.LINE, direction=paragraph.direction, language=paragraph.language
            )
            across = members[np.argsort(sign * x[members], kind="stable")]
            result += [replace(words[index], paragraph=paragraph, line=line) for index in across]
    return result

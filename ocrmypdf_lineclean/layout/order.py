"""Put the words of each table in row order, where the engine met the table's first word."""

from collections import defaultdict
from dataclasses import replace
from itertools import groupby

import numpy as np
from ocrmypdf import OcrClass, OcrElement

from ..cleaning.tables import Layout
from ..cleaning.tables.cells import Cells
from ..core.arrays import X_HEIGHT
from ..core.geometry import rotated
from ..text.insertion import place_as_paragraph
from ..text.words import Word, lines_of, right_to_left
from .records import in_records

# Baselines further apart than this are different lines.
LINE_STEP = 0.8  # x-heights


def in_reading_order(words: list[Word], layout: Layout) -> list[Word]:
    """Tables come row by row, whether they have cells or not; all else as the engine read it.

    A stamp is no part of the table that it lies on.
    """
    paragraphs = ([*own] for _, own in groupby(words, lambda word: id(word.paragraph)))
    stamps = [own for own in paragraphs if own[0].lifted and not _is_heading(own, layout)]
    lifted = {word for stamp in stamps for word in stamp}
    rest = [word for word in words if word not in lifted]
    result = _with_tables(rest, layout)
    if result == rest:
        return words
    for stamp in stamps:
        index = place_as_paragraph(result, stamp)
        result[index:index] = stamp
    return result


def _is_heading(lifted: list[Word], layout: Layout) -> bool:
    """Whether what was lifted as a stamp is the text of one cell, turned on its side."""
    if not (lifted[0].turned and layout.cells):
        return False
    cells = {*layout.cells.at(np.array([word.middle for word in lifted])).tolist()}
    return len(cells) == 1 and cells <= layout.places.keys()


def _with_tables(words: list[Word], layout: Layout) -> list[Word]:
    words = _in_row_order(words, layout)
    if not words or _mostly_turned(words):
        return words
    cells = (
        layout.cells.at(np.array([word.middle for word in words])).tolist() if layout.cells else []
    )
    places = zip(words, map(layout.places.get, cells), strict=False)
    tall = {place for place in layout.places.values() if place.column or place.spans}
    return in_records(
        words, {id(word.line) for word, place in places if place in tall}, layout.cells
    )


def _in_row_order(words: list[Word], layout: Layout) -> list[Word]:
    if not layout.places or not layout.cells or not words or _mostly_turned(words):
        return words
    cells = layout.cells.at(np.array([word.middle for word in words])).tolist()
    places = [layout.places.get(cell) for cell in cells]
    tables: dict[int, dict[tuple[int, int], dict[int, list[Word]]]] = defaultdict(dict)
    for word, cell, place in zip(words, cells, places, strict=True):
        if place:
            row = tables[place.table].setdefault((place.row, place.column), {})
            row.setdefault(cell, []).append(word)
    result = []
    for word, place in zip(words, places, strict=True):
        if place is None:
            result.append(word)
        elif place.table in tables:
            result += _read(tables.pop(place.table), layout.cells)
    return result


def _mostly_turned(words: list[Word]) -> bool:
    """Then the engine read the page another way up than that in which its cells are numbered."""
    return 2 * sum(word.turned for word in words) > len(words)


def _read(rows: dict[tuple[int, int], dict[int, list[Word]]], cells: Cells) -> list[Word]:
    everything = [word for row in rows.values() for words in row.values() for word in words]
    paragraph, result = replace(everything[0].paragraph), []
    # Beside Latin cells that have more letters, the engine's own direction tells an Arabic table.
    sign = -1 if paragraph.direction == "rtl" or right_to_left(everything) else 1
    for row, column in sorted(rows, key=lambda key: (key[0], sign * key[1])):
        if column:  # a cell of wrapped text keeps the engine's order and lines
            lines = [line for words in rows[row, column].values() for line in lines_of(words)]
        else:
            lines = _across([*rows[row, column].values()], cells.angle, sign)
        for words in lines:
            line = replace(words[0].line) if column else OcrElement(OcrClass.LINE)
            line.direction, line.language = paragraph.direction, paragraph.language
            result += [replace(word, paragraph=paragraph, line=line) for word in words]
    return result


def _across(cells: list[list[Word]], angle: float, sign: int) -> list[list[Word]]:
    """The lines of one row. What the engine read as a line inside a cell stays as it is."""
    runs = [run for cell in cells for run in lines_of(cell)]
    middles = np.array([np.median([word.ends.mean(0) for word in run], 0) for run in runs])
    x, y = rotated(middles, angle).T
    order = np.argsort(y, kind="stable")
    levels = np.split(order, np.flatnonzero(np.diff(y[order]) > LINE_STEP * X_HEIGHT) + 1)
    return [
        [
            word if index else replace(word, space=word.space or " ")
            for n in level[np.argsort(sign * x[level], kind="stable")]
            for index, word in enumerate(runs[n])
        ]
        for level in levels
    ]

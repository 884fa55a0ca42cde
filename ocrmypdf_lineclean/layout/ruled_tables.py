"""The rows and columns of a ruled grid."""

from bisect import bisect_left
from collections import defaultdict
from dataclasses import replace

import numpy as np

from ..core.arrays import Array
from ..text.regions import GridPlace, Kind, Region
from .columns import Columns
from .entries import Entry, Frame, Row, branch, leaf, rows_of, with_pieces_joined
from .open_tables import line_of
from .records import Line, records
from .side_by_side import LEVEL, is_prose

SAME_EDGE = 0.8  # x-heights; the two lines of a double rule are closer
MIN_REGULAR = 0.7  # of a table's filled cells lie in one column; a form's boxes have any width
MIN_STACKED = 2  # figures, one under another in a cell, for its lines to be rows


def _numbered(sides: Array) -> Array:
    """For (n, 2) sides, the numbers of the grid lines that they lie on."""
    order = np.argsort(sides, None)
    numbers = np.empty(sides.size, int)
    numbers[order] = np.cumsum(np.diff(sides.flat[order], prepend=sides.min()) > SAME_EDGE)
    return numbers.reshape(-1, 2)


def grid_places(corners: Array) -> list[GridPlace]:
    """A grid line at which no cell starts, such as half of a double rule, is not counted."""
    spans = []
    for axis in (1, 0):
        lines = _numbered(corners[..., axis])
        first, end = np.searchsorted(np.unique(lines[:, 0]), lines).T
        spans.append((first.tolist(), np.maximum(1, end - first).tolist()))
    (rows, heights), (columns, widths) = spans
    return [*map(GridPlace, rows, columns, heights, widths)]


def ruled_table(
    contents: dict[int, list[Entry]], places: dict[int, GridPlace], frame: Frame
) -> Region:
    """A ruled cell is parted further where it holds several rows or columns of figures."""
    texts = {c: [*map(with_pieces_joined, rows_of(own))] for c, own in contents.items()}
    places = _without_false_spans(texts, places)
    plain = sum(places[cell].column_span == 1 for cell in contents)
    columns = _inner_columns(texts, places)
    lefts = _starts(max(p.column + p.column_span for p in places.values()), columns)
    by_row: dict[int, list[int]] = defaultdict(list)
    for cell in sorted(contents, key=places.__getitem__):
        by_row[places[cell].row].append(cell)

    def spans(cell: int, row: Row) -> Line:
        _, column, _, width = places[cell]
        if width > 1 or column not in columns:
            return {(lefts[column], lefts[column + width] - 1): row}
        inner = line_of(row, columns[column]).items()
        return {(lefts[column] + a, lefts[column] + b): own for (a, b), own in inner}

    rows: dict[int, list[list[Line]]] = {}
    for number, members in by_row.items():
        flat = {cell: texts[cell] for cell in members if places[cell].row_span == 1}
        rows[number] = _inner_rows(
            {c: [spans(c, r) for r in own] for c, own in flat.items()}, frame
        )
    tops = _starts(max(p.row + p.row_span for p in places.values()), rows)
    found: list[Region] = []
    for number, members in by_row.items():
        for cell in (cell for cell in members if places[cell].row_span > 1):
            _, column, height, width = places[cell]
            sizes = tops[number + height] - tops[number], lefts[column + width] - lefts[column]
            found.append(
                leaf(Kind.CELL, texts[cell], GridPlace(tops[number], lefts[column], *sizes))
            )
        for row, lines in enumerate(rows[number], tops[number]):
            merged: dict[tuple[int, int], list[Row]] = defaultdict(list)
            for line in lines:
                for span, own in line.items():
                    merged[next((s for s in merged if s[0] == span[0]), span)].append(own)
            found += [
                leaf(Kind.CELL, own, GridPlace(row, a, 1, b - a + 1))
                for (a, b), own in merged.items()
            ]
    found = _without_empty_rows(sorted(found, key=lambda cell: cell.place))
    if plain >= MIN_REGULAR * len(contents) and found[-1].place.row > found[0].place.row:
        return branch(Kind.TABLE, found, frame.angle)
    return branch(Kind.FORM, [replace(cell, kind=Kind.FIELD) for cell in found], frame.angle)


def _without_empty_rows(cells: list[Region]) -> list[Region]:
    tops = sorted({cell.place.row for cell in cells})
    spans = ([bisect_left(tops, c.place.row + n) for n in (0, c.place.row_span)] for c in cells)
    return [
        replace(cell, place=cell.place._replace(row=first, row_span=end - first))
        for cell, (first, end) in zip(cells, spans, strict=True)
    ]


def _without_false_spans(
    texts: dict[int, list[Row]], places: dict[int, GridPlace]
) -> dict[int, GridPlace]:
    """A cell that has a line level with each figure beside it only lacks the rules between them."""
    levels: dict[int, list[float]] = defaultdict(list)
    for cell, own in texts.items():
        if places[cell].row_span == 1:
            levels[places[cell].row] += [row[0].baseline for row in own if row[0].is_figure]
    tops: dict[int, int] = {}
    for cell, own in texts.items():
        rows = range(places[cell].row, places[cell].row + places[cell].row_span)
        if len(rows) > 1 and len(own) >= len(rows):
            beside = np.array([level for row in rows for level in levels[row]])
            level = sum((abs(beside - row[0].baseline) < LEVEL).any() for row in own)
            if level >= max(len(rows), MIN_STACKED + 1, 0.7 * len(own)):
                tops |= dict.fromkeys(rows, tops.get(rows[0], rows[0]))
    return {
        cell: place._replace(row=tops[place.row], row_span=1) if place.row in tops else place
        for cell, place in places.items()
    }


def _starts(count: int, parts: dict[int, Columns] | dict[int, list[list[Line]]]) -> list[int]:
    """The number of each ruled row or column, when those before it are parted into `parts`."""
    return np.cumsum([0, *(max(1, len(parts.get(n, ()))) for n in range(count))]).tolist()


def _inner_columns(texts: dict[int, list[Row]], places: dict[int, GridPlace]) -> dict[int, Columns]:
    """Of the ruled columns in most of whose lines a figure stands apart."""
    lines: dict[int, list[Row]] = defaultdict(list)
    for cell, own in texts.items():
        if places[cell].column_span == 1:
            lines[places[cell].column] += own
    result = {}
    for column, own in lines.items():
        apart = sum(row[0].is_legible and any(e.is_figure for e in row[1:]) for row in own)
        if apart >= max(3, len(own) / 2):
            result[column] = Columns.of(own)
    return result


def _inner_rows(cells: dict[int, list[Line]], frame: Frame) -> list[list[Line]]:
    """One row, unless the cells' lines are records that no rule parts."""
    parts = {
        own[0]: (span, own)
        for lines in cells.values()
        for line in lines
        for span, own in line.items()
    }
    lines: list[Line] = []
    for row in rows_of(parts):
        lines.append({})
        for span, own in map(parts.__getitem__, row):
            lines[-1][span] = [*lines[-1].get(span, ()), *own]
    counts = ((sum(map(_has_figure, text)), len(text)) for text in cells.values())
    stacked = any(figures >= max(MIN_STACKED, 0.7 * count) for figures, count in counts)
    level = sum(len(line) > 1 for line in lines)
    long = level >= 6 and not any(
        is_prose([own for line in text for own in line.values()]) for text in cells.values()
    )
    if (stacked and level >= MIN_STACKED) or long:
        return records(lines, frame, headed=False)
    return [[line for text in cells.values() for line in text]] * bool(lines)


def _has_figure(line: Line) -> bool:
    return any(own[0].is_figure for own in line.values())

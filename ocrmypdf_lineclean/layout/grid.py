"""Build a table's grid from its rows. Columns are parted by white space or by rules."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise, product

import numpy as np
import regex

from ..core.arrays import Array
from ..document.regions import GridPlace, Kind, Region
from .columns import Columns, parted_under_heading
from .entries import Entry, Frame, Row, branch, geometry_of, leaf, rows_of
from .graph import FAR, distances_to_rules

MIN_FIGURE_GAP = 0.7  # x-heights between two amounts; wider than the space in 12 500
MAX_CURRENCY_GAP = 14.0  # x-heights; accounts set the sign at the far side of its amount's column
MIN_CELL_GAP = 1.4  # spaces between two words, for them to be of two cells
MIN_WALL = 0.5  # of a table's height, for an upright rule to part its columns

_CURRENCY = regex.compile(r"\(?(\p{Sc}|[S§])")

Cells = dict[GridPlace, list[Row]]


def table_of(records: Sequence[Sequence[Entry]], frame: Frame) -> Region | None:
    """Return the table of these rows of entries; None unless two rows have several cells."""
    lines = [[*map(_with_signs_joined, rows_of(record))] for record in records]
    lines = parted_under_heading(lines)
    rows = [[entry for line in record for entry in line] for record in lines]
    walls = _walls([entry for row in rows for entry in row], frame)
    columns, cells = Columns.of([*map(_side_by_side, rows)], walls), Cells()
    for number, record in enumerate(lines):
        cells |= _cells(number, record, columns, frame)
    if np.count_nonzero(np.bincount([place.row for place in cells]) > 1) < 2:
        return None
    if len(walls):
        levels = np.array([np.mean([entry.baseline for entry in row]) - 0.5 for row in rows])
        cells = _with_spans(cells, (levels, np.add(columns.lefts, columns.rights) / 2), frame)
    regions = [leaf(Kind.CELL, cells[place], place) for place in sorted(cells)]
    return branch(Kind.TABLE, regions, frame.angle)


def _with_signs_joined(row: Row) -> Row:
    """Return the row with each currency sign, and each entry that touches another, joined."""
    result = row[:1]
    for entry in row[1:]:
        last, gap = result[-1], entry.left - result[-1].right
        is_sign = _CURRENCY.fullmatch(last.text) and (last.text != "S" or len(result) > 1)
        is_piece = 0 < gap < MIN_FIGURE_GAP and not (last.is_figure and entry.is_figure)
        if is_piece or (is_sign and gap < MAX_CURRENCY_GAP and not entry.text[:3].isalpha()):
            result[-1] = last.joined(entry)
        else:
            result.append(entry)
    return result


def _side_by_side(entries: list[Entry]) -> Row:
    """Return a row's entries from the left, with those that lie under each other as one."""
    row: Row = []
    for entry in sorted(entries, key=lambda entry: entry.left):
        row.append(
            row.pop().joined(entry)
            if row and entry.left < row[-1].right - MIN_FIGURE_GAP
            else entry
        )
    return row


def _walls(entries: list[Entry], frame: Frame) -> Array:
    left, right, baseline, _ = geometry_of(entries).T
    x, top, bottom = frame.verticals.T
    shared = np.minimum(bottom, baseline.max()) - np.maximum(top, baseline.min())
    return np.asarray(
        x[(x > left.min()) & (x < right.max()) & (shared > MIN_WALL * np.ptp(baseline))]
    )


def _cells(row: int, lines: list[Row], columns: Columns, frame: Frame) -> Cells:
    """Return one row's cells. Entries that start in one column are one cell."""
    texts, lasts = defaultdict[int, list[Row]](list), defaultdict[int, int](int)
    for line in lines:
        by_column, reached = defaultdict[int, Row](list), -1
        for entry in (part for whole in line for part in _parted(whole, columns, frame)):
            first, last = columns.range(entry)
            first = max(first, min(reached + 1, last))  # the one before may run over into it
            by_column[first].append(entry)
            lasts[first], reached = max(lasts[first], last), last
        for column, entries in by_column.items():
            texts[column].append(entries)
    return {
        GridPlace(row, first, 1, min(lasts[first] + 1, after) - first): texts[first]
        for first, after in pairwise([*sorted(texts), len(columns)])
    }


def _parted(entry: Entry, columns: Columns, frame: Frame) -> Iterator[Entry]:
    """Yield the parts of a line of crowded cells, cut at the gutters; a phrase stays whole."""
    first, last = columns.range(entry)
    words = [entry.part(n, n + 1) for n in range(len(entry.words) if first < last else 0)]
    cuts = [
        n
        for n, (a, b) in enumerate(pairwise(words), 1)
        if columns.range(a)[1] < columns.range(b)[0]
        and (
            b.left - a.right > MIN_CELL_GAP * frame.space > 0
            or (b.is_figure and (a.is_figure or columns.range(b)[0] == last))
            or (a.is_figure and n == 1)
        )
    ]
    return (entry.part(start, end) for start, end in pairwise([0, *cuts, len(entry.words)]))


def _with_spans(cells: Cells, middles: tuple[Array, Array], frame: Frame) -> Cells:
    """Return the cells, each spanning the empty places that lie within its rules.

    `middles` are those of the rows and of the columns.
    """
    firsts = geometry_of([lines[0][0] for lines in cells.values()])
    ruled = distances_to_rules(firsts, frame.horizontals, frame.verticals)
    x, y = firsts[:, :2].mean(1), firsts[:, 2] - 0.5
    rows = _enclosed(middles[0], y, ruled.above, ruled.below)
    columns = _enclosed(middles[1], x, ruled.left, ruled.right)
    owners = {spot: place for place in cells for spot in _spots(place)}
    result = Cells()
    for (place, lines), (top, bottom), (left, right) in zip(
        cells.items(), rows, columns, strict=True
    ):
        taller = place._replace(row=top, row_span=bottom - top)
        wider = place._replace(column=left, column_span=right - left)
        for larger in (taller, wider, place):
            spots = _spots(larger)
            is_free = all(owners.get(spot, place) == place for spot in spots)
            if (spots > _spots(place) and is_free) or larger is place:
                result[larger] = lines
                owners |= dict.fromkeys(spots, place)
                break
    return result


def _enclosed(middles: Array, at: Array, before: Array, after: Array) -> list[list[int]]:
    """Return the first row or column within each cell's rules, and the one after the last.

    A cell spans only over rules that other cells have, and an open side ends the table.
    """
    spans = np.searchsorted(np.sort(middles), np.column_stack([at - before, at + after]))
    is_ruled = np.isin(np.arange(len(middles) + 1), spans[np.column_stack([before, after]) < FAR])
    return [[a, b] if is_ruled[a + 1 : b].all() else [a, a] for a, b in spans.tolist()]


def _spots(place: GridPlace) -> set[tuple[int, int]]:
    rows = range(place.row, place.row + place.row_span)
    return {*product(rows, range(place.column, place.column + place.column_span))}

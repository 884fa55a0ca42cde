"""Gather the lines of each table, and of each of its rows, from the model's links."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import regex

from ..core.arrays import Array
from ..document.regions import Region
from .entries import Entry, Frame, geometry_of, rows_of
from .graph import LEVEL
from .grid import table_of
from .model import Link, Prediction, Role

MIN_LINES = 4
MIN_ODDS = 1.0  # on average, that its lines are cells; a false table breaks up more than it orders
MAX_KEY_GAP = 6.0  # x-heights from the number of a row to its first cell

_DECIMALS = regex.compile(r"\d[.,]\d")


def find_tables(
    entries: list[Entry], lines: set[int], prediction: Prediction, frame: Frame
) -> Iterator[tuple[tuple[int, ...], Region]]:
    """Return those of `lines` that each table has, and its region."""
    groups = (group for group in prediction.groups(Link.TABLE, lines) if len(group) >= MIN_LINES)
    tables = [group for group in groups if prediction.is_a(Role.CELL, group)]
    geometry = geometry_of(entries)
    tables = [t for t in tables if not any(_lies_within(geometry[t], geometry[o]) for o in tables)]
    free = lines.difference(*tables)
    a, b, links = prediction.sources, prediction.targets, prediction.links
    is_level = abs(geometry[a, 2] - geometry[b, 2]) < LEVEL
    in_a_row = is_level & (links[:, [Link.NEXT, Link.VALUE, Link.ROW]].max(1) > 0)
    for table in tables:
        top, bottom = geometry[table[0], 2] - LEVEL, geometry[table[-1], 2] + LEVEL
        level = [line for line in free if top < geometry[line, 2] < bottom]
        members = {*table, *(n for n in level if _is_enclosed(geometry[n], geometry[table]))}
        members = _with_whole_rows(members, {*level}, a[in_a_row], b[in_a_row])
        if prediction.roles[[*members], Role.CELL].mean() < MIN_ODDS:
            continue
        for rows in _parted_at_headings(entries, _rows(entries, members, prediction)):
            records = [[entries[n] for n in row if entries[n].words] for row in rows]
            if any(records) and (region := table_of([*filter(None, records)], frame)):
                free.difference_update(*rows)
                yield tuple(sorted(line for row in rows for line in row)), region


def _lies_within(inner: Array, outer: Array) -> bool:
    """Whether a group of cells is a part of a larger table, which the model left apart."""
    (left, _, top, _), (_, right, bottom, _) = outer.min(0), outer.max(0)
    starts, ends, levels, _ = inner.T
    is_inside = (starts > left - 1) & (ends < right + 1) & (levels > top) & (levels < bottom)
    return len(inner) < len(outer) and bool(is_inside.all())


def _with_whole_rows(members: set[int], free: set[int], a: Array, b: Array) -> set[int]:
    """Add the `free` lines that edges from `a` to `b` reach, so that no label loses its amount."""
    while True:
        reached = {*b[np.isin(a, [*members])].tolist(), *a[np.isin(b, [*members])].tolist()}
        if not (more := reached & free - members):
            return members
        members = members | more


def _is_enclosed(line: Array, cells: Array) -> bool:
    """Whether it lies among cells, level with one or between two, or is a key right beside one."""
    (left, right, y, _), (starts, ends, levels, _) = line, cells.T
    gaps, is_level = np.maximum(starts - right, left - ends), abs(levels - y) < 1.5 * LEVEL
    is_key = right - left < MAX_KEY_GAP > gaps[is_level].min(initial=np.inf)
    above, below = (((gaps < 0) & side).any() for side in (levels < y, levels > y))
    return bool(is_key or (above and below) or ((above or below) and is_level.any()))


def _rows(entries: list[Entry], members: set[int], prediction: Prediction) -> list[list[int]]:
    """Return the lines of each row, from the top down. Rows that lie level are one."""

    def level_of(row: list[int]) -> float:
        return float(np.median([entries[line].baseline for line in row]))

    rows: list[list[int]] = []
    groups = prediction.groups(Link.ROW, members)
    for row in sorted((row for g in groups for row in _records(entries, g)), key=level_of):
        if rows and level_of(row) - level_of(rows[-1]) < LEVEL / 2:
            rows[-1] += row
        else:
            rows.append(row)
    # A line that stands alone in its row, and level with the next, is of that one.
    for row, other in [*pairwise(rows), *pairwise(rows[::-1])]:
        for line in [*row] if len(other) > 1 else ():
            mates = [n for n in row if abs(entries[n].baseline - entries[line].baseline) < LEVEL]
            if mates == [line] != row and abs(level_of(other) - entries[line].baseline) < LEVEL / 2:
                row.remove(line)
                other.append(line)
    return rows


def _records(entries: list[Entry], row: list[int]) -> list[list[int]]:
    """Part a row at each line that has several figures under others. Amounts do not wrap."""
    numbers, records, above = {entries[n]: n for n in row}, [list[int]()], list[Entry]()
    for line in rows_of(numbers):
        figures = [entry for entry in line if entry.is_figure]
        stacked = sum(any(a.left < b.right and b.left < a.right for b in above) for a in figures)
        if stacked > 1:
            records, above = [*records, []], []
        records[-1] += [numbers[entry] for entry in line]
        above += figures
    return records


def _parted_at_headings(entries: list[Entry], rows: list[list[int]]) -> list[list[list[int]]]:
    """Return the rows as several tables, parted where the heading repeats."""
    texts = [sorted(entries[line].text for line in row) for row in rows]
    is_heading = len(texts[0]) > 1 and not any(map(_DECIMALS.search, texts[0]))
    cuts = [n for n in range(2, len(rows) - 1) if is_heading and texts[n] == texts[0]]
    has_rows = all(end - start > 2 for start, end in pairwise([0, *cuts, len(rows)]))
    return [rows[start:end] for start, end in pairwise([0, *cuts * has_rows, len(rows)])]

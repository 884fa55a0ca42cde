"""Gather the lines of each table, and of each of its rows, from the model's links."""

from bisect import bisect_left
from collections.abc import Iterator
from itertools import pairwise, product

import numpy as np
import regex

from ..core.arrays import Array
from ..document.regions import Region
from .continuation import continued
from .entries import Entry, Frame, Row, geometry_of, rows_of
from .graph import LEVEL
from .grid import table_of
from .model import Link, Prediction, Role

MIN_LINES = 4
# The mean log-odds that its lines are cells, by the share of them that are figures. A false table
# breaks up more than it orders, and addresses side by side look like one.
MIN_ODDS = {0.2: 3.0, 0.4: 1.0}
MAX_KEY_GAP = 6.0  # x-heights from the number of a row to its first cell

_DECIMALS = regex.compile(r"\d[.,]\d")
_AMOUNT = regex.compile(r"\d[.,]\d\d(?![\d.,])")


def find_tables(
    entries: list[Entry], lines: set[int], prediction: Prediction, frame: Frame
) -> Iterator[tuple[tuple[int, ...], Region]]:
    """Return those of `lines` that each table has, and its region."""
    for members in continued(entries, [*_predicted_tables(entries, lines, prediction)], lines):
        for rows in _parted_at_headings(entries, _rows(entries, members, prediction)):
            records = [[entries[n] for n in row if entries[n].words] for row in rows]
            if any(records) and (region := table_of([*filter(None, records)], frame)):
                yield tuple(sorted(line for row in rows for line in row)), region


def _predicted_tables(
    entries: list[Entry], lines: set[int], prediction: Prediction
) -> Iterator[set[int]]:
    """Yield the lines of each table that the model finds."""
    geometry, free = geometry_of(entries), {*lines}
    a, b, links = prediction.sources, prediction.targets, prediction.links
    is_level = abs(geometry[a, 2] - geometry[b, 2]) < LEVEL
    in_a_row = is_level & (links[:, [Link.NEXT, Link.VALUE, Link.ROW]].max(1) > 0)
    belongs = in_a_row | (links[:, Link.BLOCK] > 0)
    linked = a[belongs], b[belongs]
    # The largest comes first, and takes in the parts of it that the model left apart.
    for group in sorted(prediction.groups(Link.TABLE, lines), key=len, reverse=True):
        table = [line for line in group if line in free]
        if len(table) < MIN_LINES or not prediction.is_a(Role.CELL, table):
            continue
        top, bottom = geometry[table[0], 2] - LEVEL, geometry[table[-1], 2] + LEVEL
        level = {line for line in free if top < geometry[line, 2] < bottom}
        members = _with_whole_rows({*table}, level, *linked)
        cells = geometry[[*members]]
        members |= {line for line in level - members if _is_enclosed(geometry[line], cells)}
        members = _with_whole_rows(members, level, *linked)
        figures = np.mean([entries[line].is_figure for line in members])
        needed = np.interp(figures, [*MIN_ODDS], [*MIN_ODDS.values()])
        if prediction.roles[[*members], Role.CELL].mean() >= needed:
            free -= members
            yield members


def _with_whole_rows(members: set[int], free: set[int], a: Array, b: Array) -> set[int]:
    """Return `members` with the `free` lines that edges reach, so no label loses its amount."""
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
    """Return the lines of each row, from the top down.

    Lines that lie level are a band, and a row is a run of bands, so no two rows interleave. The
    surest bands are joined first, so a label between two rows of amounts goes to the likelier.
    """
    numbers = {entries[line]: line for line in sorted(members)}
    bands = [[numbers[entry] for entry in band] for band in rows_of(numbers)]
    rows, starts = [*bands], [*range(len(bands))]  # and the first band of each

    def support(band: int, above: list[int]) -> float:
        return sum(_support(line, above, prediction) for line in bands[band])

    for band in sorted(range(1, len(bands)), key=lambda n: -support(n, bands[n - 1])):
        at = bisect_left(starts, band)
        upper, lower = ([entries[line] for line in row] for row in rows[at - 1 : at + 1])
        if support(band, rows[at - 1]) > 0 and not _repeats_figures(lower, upper):
            rows[at - 1 : at + 1] = [rows[at - 1] + rows[at]]
            del starts[at]
    return rows


def _support(line: int, row: list[int], prediction: Prediction) -> float:
    """Return the log-odds that a line belongs to the row above it, or wraps a cell of that."""
    edges = slice(*np.searchsorted(prediction.sources, (line, line + 1)))
    links = prediction.links[edges][np.isin(prediction.targets[edges], row)]
    return float(max(links[:, Link.ROW].sum(), links[:, Link.BLOCK].max(initial=-np.inf)))


def _repeats_figures(band: Row, above: list[Entry]) -> bool:
    """Whether an amount stands under an amount, or several figures under others. Neither wraps."""
    stacked = [
        (upper, lower)
        for upper, lower in product(above, band)
        if upper.is_figure and lower.is_figure and upper.overlaps(lower)
    ]
    are_amounts = (
        _AMOUNT.search(upper.text) and _AMOUNT.search(lower.text) for upper, lower in stacked
    )
    return len({lower for _, lower in stacked}) > 1 or any(are_amounts)


def _parted_at_headings(entries: list[Entry], rows: list[list[int]]) -> list[list[list[int]]]:
    """Return the rows as several tables, parted where the heading repeats."""
    texts = [sorted(entries[line].text for line in row) for row in rows]
    is_heading = len(texts[0]) > 1 and not any(map(_DECIMALS.search, texts[0]))
    cuts = [n for n in range(2, len(rows) - 1) if is_heading and texts[n] == texts[0]]
    has_rows = all(end - start > 2 for start, end in pairwise([0, *cuts, len(rows)]))
    return [rows[start:end] for start, end in pairwise([0, *cuts * has_rows, len(rows)])]

"""Set each row of a table as one line of text."""

from collections import defaultdict

import numpy as np

from ...core.arrays import X_HEIGHT, Array
from ...core.geometry import rotated
from ..evidence.lines import Rule
from .cells import Cells, rows_of
from .ink import CELL_GAP, COLUMN_GAP, Ink
from .moves import Layout

PROSE_WIDTH = 20.0  # x-heights; a wider run of words is a line of prose, not an entry
MAX_LINE = 2.8  # x-heights; anything taller is several lines
MAX_ROW_GAP = 8.0  # x-heights; room for a subheading between two rows
MAX_LETTER_GAP = 0.35  # x-heights; lines lie further apart
MIN_RECORDS = 3
MIN_RECORD_SHARE = 0.5  # of the lines among which they lie


def set_open_tables(layout: Layout, ink: Ink, rules: list[Rule], free: Array) -> None:
    """Set the rows of tables that have no cells, only a rule at their head, foot or sums.

    Without that rule, Tesseract would read them column by column.
    """
    ends = np.array([(rule.start, rule.end) for rule in rules]).reshape(-1, 2)
    starts, levels, stops, _ = rotated(ends, ink.angle).reshape(-1, 4).T / X_HEIGHT
    records = {}
    lines = ink.whole_lines(np.flatnonzero(free & (ink.bottom - ink.top < MAX_LINE)))
    for number, line in enumerate(lines):
        runs = ink.entries(line)
        if len(runs) > 1 and ink.height(line) < MAX_LINE:
            later = [ink.width(run) for run in runs[1:]]
            if np.median(later) < PROSE_WIDTH / 2 and max(later) < PROSE_WIDTH:
                records[number] = runs
    numbers = np.array([*records])
    tops = np.array([ink.top[runs[0]].min() for runs in records.values()])
    breaks = np.flatnonzero(np.diff(tops) > MAX_ROW_GAP) + 1
    for block, heights in zip(np.split(numbers, breaks), np.split(tops, breaks), strict=True):
        if len(block) < MIN_RECORDS or len(block) < MIN_RECORD_SHARE * (np.ptp(block) + 1):
            continue
        rows = [records[number] for number in block]
        last = np.median([ink.left[runs[-1]].mean() for runs in rows])
        near = (levels > heights[0] - MAX_ROW_GAP) & (levels < heights[-1] + MAX_ROW_GAP)
        if not (near & (starts < last + COLUMN_GAP) & (stops > last - COLUMN_GAP)).any():
            continue
        beside_prose = np.quantile([ink.width(runs[0]) for runs in rows], 0.25) > 1.5 * PROSE_WIDTH
        for runs in rows:
            runs = runs[int(beside_prose and ink.right[runs[0]].max() < starts[near].min()) :]
            _set_line(layout, ink, runs, ink.left[runs[0]].min(), ink.right[runs[-1]].max())


def set_tables(layout: Layout, cells: Cells, ink: Ink, contents: dict[int, Array]) -> list[int]:
    """Set the lines of each ruled table. Return its filled cells; a frame around prose has none."""
    tables, found = defaultdict[int, list[int]](list), list[int]()
    for cell, labels in contents.items():
        if ink.parts.extent[labels].max() > 0.3 * X_HEIGHT:
            tables[int(cells.table[cell])].append(cell)
    for table, members in tables.items():
        rows, sides = rows_of(cells, members), cells.boxes[cells.table == table][:, ::2] / X_HEIGHT
        if len(rows) == len(members) and (len(sides) < 2 or _is_prose(ink, members, contents)):
            continue
        found += members
        level = [cell for cell in members if not _is_turned(ink, contents[cell])]
        for row in rows_of(cells, level):
            for line in ink.whole_lines(np.concatenate([contents[cell] for cell in row])):
                parts = (np.intersect1d(contents[cell], line) for cell in row)
                runs = [run for part in parts for run in ink.entries(part)]
                if ink.height(line) < MAX_LINE or len(row) > 1:
                    _set_line(layout, ink, runs, float(sides.min()), float(sides.max()))
    return found


def _is_prose(ink: Ink, members: list[int], contents: dict[int, Array]) -> bool:
    lines = [ink.runs(line, COLUMN_GAP) for cell in members for line in ink.lines(contents[cell])]
    widths = np.array([ink.width(run) for line in lines for run in line])
    is_parted = sum(len(line) > 1 for line in lines) > 1
    return not is_parted or bool(widths[widths > PROSE_WIDTH].sum() > 0.7 * widths.sum())


def _is_turned(ink: Ink, labels: Array) -> bool:
    """Whether a cell holds a word on its side, which setting it by lines would tear apart."""
    words = ink.runs(labels, MAX_LETTER_GAP, down=True)
    return any(ink.height(word) > MAX_LINE > ink.width(word) for word in words)


def _set_line(layout: Layout, ink: Ink, runs: list[Array], start: float, end: float) -> None:
    if len(runs) < 2 or not ink.is_clear(runs):
        return
    used = sum(ink.width(run) for run in runs)
    gap = min(CELL_GAP, (end - start - used) / (len(runs) - 1))
    left = min(float(ink.left[runs[0]].min()), end - used - gap * (len(runs) - 1))
    for run in runs:
        layout.moves.append(ink.move(run, left, len(layout.moves)))
        left += ink.width(run) + gap

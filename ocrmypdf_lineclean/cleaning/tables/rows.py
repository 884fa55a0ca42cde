"""Set each row of a table as one line of text, and give its cells their reading order."""

from collections import defaultdict
from itertools import groupby

import numpy as np

from ...core.arrays import X_HEIGHT, Array
from ...core.geometry import rotated
from ..evidence.lines import Rule
from .cells import Cells, rows_of
from .ink import CELL_GAP, COLUMN_GAP, Ink
from .moves import Layout, Place

PROSE_WIDTH = 20.0  # x-heights; a wider run of words is a line of prose, not an entry
MAX_LINE = 2.8  # x-heights; anything taller is several lines
MAX_ROW_GAP = 8.0  # x-heights; room for a subheading between two rows
MAX_LETTER_GAP = 0.35  # x-heights; lines lie further apart
MIN_RECORDS = 3
MIN_RECORD_SHARE = 0.5  # of the lines among which they lie


def set_open_tables(layout: Layout, ink: Ink, rules: list[Rule], free: Array) -> None:
    """Set the rows of tables that have no cells, only a rule at their head, foot or sums.

    That rule was what told Tesseract to read across.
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


def set_tables(layout: Layout, cells: Cells, ink: Ink, contents: dict[int, Array]) -> None:
    tables = defaultdict(list)
    for cell, labels in contents.items():
        if ink.parts.extent[labels].max() > 0.3 * X_HEIGHT:
            tables[int(cells.table[cell])].append(cell)
    for table, members in tables.items():
        rows = _without_spans(cells, rows_of(cells, members))
        lines = {cell: ink.lines(contents[cell]) for cell in members}
        entries = {c: [ink.runs(line, COLUMN_GAP) for line in lines[c]] for c in members}
        widths = np.array([ink.width(run) for c in members for line in entries[c] for run in line])
        prose = widths[widths > PROSE_WIDTH].sum() > 0.7 * widths.sum()
        parted = sum(len(line) > 1 for cell in members for line in entries[cell])
        if all(len(row) == 1 for row in rows) and (
            prose or parted < 2 or (cells.table == table).sum() < 2
        ):
            continue
        for number, row in enumerate(rows):
            span = cells.boxes[cells.table == table][:, ::2] / X_HEIGHT
            across = ink.lines(np.concatenate([contents[cell] for cell in row]))
            straight = len(across) <= 1 or _are_records(
                ink, across, [entries[cell] for cell in row]
            )
            straight &= not any(_is_turned(ink, contents[cell]) for cell in row)
            spanned = _spanned(cells, row, members)
            for column, cell in enumerate(row, 1):
                layout.places[cell] = Place(
                    table, number, 0 if straight else column, spanned and len(row) == 1
                )
            alone = np.ptp(cells.boxes[row, 3]) < X_HEIGHT
            if spanned:
                span = cells.boxes[row][:, ::2] / X_HEIGHT
            whole = ink.whole_lines(np.concatenate([contents[cell] for cell in row]))
            if straight and alone and all(ink.height(line) < MAX_LINE for line in whole[1:]):
                for line in whole:
                    parts = (np.intersect1d(contents[cell], line) for cell in row)
                    runs = [run for part in parts for run in ink.entries(part)]
                    _set_line(layout, ink, runs, float(span.min()), float(span.max()))
            elif len(row) > 1:
                for cell in row:
                    _clear_borders(layout, ink, contents[cell], cells.boxes[cell] / X_HEIGHT)


def _is_turned(ink: Ink, labels: Array) -> bool:
    """Whether a cell holds a word on its side, which setting it by lines would tear apart."""
    words = ink.runs(labels, MAX_LETTER_GAP, down=True)
    return any(ink.height(word) > MAX_LINE > ink.width(word) for word in words)


def _without_spans(cells: Cells, rows: list[list[int]]) -> list[list[int]]:
    """A cell that reaches down beside further rows becomes a row of its own, in its place."""
    result = []
    for number, row in enumerate(rows):
        below = cells.boxes[rows[number + 1][0], 1] if number + 1 < len(rows) else np.inf
        reaches = {cell: bool(cells.boxes[cell, 3] > below + X_HEIGHT) for cell in row}
        for tall, group in groupby(row, reaches.get):
            part = [*group]
            result += [[cell] for cell in part] if tall else [part]
    return result


def _spanned(cells: Cells, row: list[int], members: list[int]) -> bool:
    """Whether another of the table's filled cells lies level with this row."""
    boxes, middle = cells.boxes[np.setdiff1d(members, row)], cells.boxes[row[0], 1::2].mean()
    return bool(((boxes[:, 1] < middle) & (boxes[:, 3] > middle)).any())


def _are_records(ink: Ink, across: list[Array], entries: list[list[list[Array]]]) -> bool:
    """Whether a tall row holds many records, one a line, and not cells of wrapped text."""
    runs = [run for cell in entries for line in cell for run in line]
    widths = np.array([ink.width(run) for run in runs])
    columns = len(runs) / len(across)
    if len(entries) == 1:
        return bool(columns >= 1.8 and np.median(widths) < PROSE_WIDTH / 2)
    full = sum(len(cell) >= 0.6 * len(across) for cell in entries)
    narrowest = min(
        np.median([ink.width(run) for line in cell for run in line]) for cell in entries if cell
    )
    return bool(len(across) >= 3 and full >= 2 and narrowest < PROSE_WIDTH / 2)


def _set_line(layout: Layout, ink: Ink, runs: list[Array], start: float, end: float) -> None:
    if len(runs) < 2 or not ink.is_clear(runs):
        return
    used = sum(ink.width(run) for run in runs)
    gap = min(CELL_GAP, (end - start - used) / (len(runs) - 1))
    left = min(float(ink.left[runs[0]].min()), end - used - gap * (len(runs) - 1))
    for run in runs:
        layout.moves.append(ink.move(run, left, len(layout.moves)))
        left += ink.width(run) + gap


def _clear_borders(layout: Layout, ink: Ink, labels: Array, box: Array) -> None:
    """Draw a cell's contents back from its sides, as far as there is room."""
    left, width = float(ink.left[labels].min()), ink.width(labels)
    margin = min(CELL_GAP / 2, (box[2] - box[0] - width) / 2)
    clear = float(np.clip(left, box[0] + margin, box[2] - margin - width))
    if margin > 0 and abs(clear - left) > 0.1:
        layout.moves.append(ink.move(labels, clear, len(layout.moves)))

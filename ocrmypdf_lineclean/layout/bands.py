"""Find bands: runs of rows that one gutter runs through, be they a table or columns of text."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from ..core.arrays import Array
from .columns import Columns
from .entries import Row, baseline_of

BINS = 4  # to an x-height
# A gap between baselines starts a section if it is this many times the band's usual one.
MIN_BREAK = 1.45
MAX_TABLE_GAP = 13.0  # x-heights between two baselines; room for a blank line and a subheading


def _occupied(rows: list[Row]) -> tuple[Array, float]:
    """(rows, bins): where entries lie; and the x of the first bin."""
    start, end = min(row[0].left for row in rows), max(e.right for row in rows for e in row)
    occupied = np.zeros((len(rows), int((end - start) * BINS) + 2), bool)
    for own, row in zip(occupied, rows, strict=True):
        # A sign alone may be a speck in the gutter, or a scrap of a column rule.
        for entry in [e for e in row if e.region or e.is_legible] or row:
            own[round((entry.left - start) * BINS) : round((entry.right - start) * BINS) + 1] = True
    return occupied, start


def longest_band(rows: list[Row]) -> slice | None:
    """That of the gutter with the most lines on its emptier side; None if none has two."""
    occupied, _ = _occupied(rows)
    sides = [np.logical_or.accumulate(occupied[:, ::way], 1)[:, ::way] for way in (1, -1)]
    lines, best, band = np.zeros((3, occupied.shape[1]), int), (1, 0), None
    for n, own in enumerate(occupied):
        lines = (lines + [sides[0][n], sides[1][n], np.ones_like(own)]) * ~own
        support = lines[:2].min(0)
        # Of gutters with equal support the longest wins, which takes in a table's heading.
        at = int(np.argmax(support * len(rows) * 2 + lines[2]))
        if support[at] > 1 and (support[at], lines[2, at]) > best:
            best, band = (support[at], lines[2, at]), slice(n + 1 - lines[2, at], n + 1)
    return band


def gutters(rows: list[Row]) -> list[tuple[float, float]]:
    """The left and right of each white strip that runs through all of `rows`."""
    occupied, start = _occupied(rows)
    inked = np.flatnonzero(occupied.any(0))
    wide = np.flatnonzero(np.diff(inked) > 1)
    return [(start + inked[n] / BINS, start + inked[n + 1] / BINS) for n in wide]


def sections(rows: list[Row], usual_share: float = 0.35) -> list[list[Row]]:
    """`rows`, parted wherever there is about a blank line or more."""
    gaps = np.diff([*map(baseline_of, rows)])
    # Where two columns' lines alternate, the gaps between rows are less than a line's.
    usual = max(2.2, float(np.quantile(gaps, usual_share))) if len(gaps) else 0
    cuts = (np.flatnonzero(gaps > min(MIN_BREAK * usual, MAX_TABLE_GAP)) + 1).tolist()
    return [rows[start:end] for start, end in pairwise([0, *cuts, len(rows)])]


def without_lone_lines(rows: list[Row]) -> tuple[list[Row], list[Row], list[Row]]:
    """A band between the titles and page numbers that merely leave its gutter free."""
    parts = sections(rows, 0.75)
    long = [n for n, own in enumerate(parts) if len(own) > 1] or [0, len(parts) - 1]
    thirds = parts[: long[0]], parts[long[0] : long[-1] + 1], parts[long[-1] + 1 :]
    head, body, foot = ([row for own in third for row in own] for third in thirds)
    return head, body, foot


def alike_runs(rows: list[Row]) -> Iterator[list[Row]]:
    """`rows`, parted where another table, or something else, starts under the same gutter."""
    run: list[Row] = []
    last: list[Row] = []  # the latest section with several records
    for section in sections(rows):
        records = [row for row in section if len(row) > 1]
        far = bool(run) and baseline_of(section[0]) - baseline_of(run[-1]) > MAX_TABLE_GAP
        if far or (last and len(records) > 1 and _differ(last, records)):
            yield run
            run, last = [], []
        run += section
        last = records if len(records) > 1 else last
    yield run


def _differ(upper: list[Row], lower: list[Row]) -> bool:
    """Both are rows with several entries."""
    numeric = [
        np.mean([any(e.is_figure for e in row[1:]) for row in own]) for own in (upper, lower)
    ]
    headed = all(entry.is_wordy or (entry.is_figure and not entry.is_value) for entry in lower[0])
    if numeric[1] >= 0.5 and headed and (numeric[0] or len(upper) > 2):
        return True
    if numeric[0] >= 0.5 and not numeric[1]:
        return True
    apart = [len(Columns.of(own)) for own in (upper, lower)]
    together = Columns.of([*upper, *lower])
    spanning = [np.mean([any(map(together.spans, row)) for row in own]) for own in (upper, lower)]
    # The lines of a heading often span, and nothing is under them yet.
    heading = len(upper) <= 2 and not numeric[0]
    return not heading and bool(len(together) < min(apart) or max(spanning) > 0.6)

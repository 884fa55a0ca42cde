"""Find the columns of rows of entries, which white space or upright rules part."""

from bisect import bisect_left, bisect_right
from collections import Counter
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from ..core.arrays import Array
from .entries import Entry, Row

MIN_OVERLAP = 0.3  # x-heights; an entry that reaches less far into a column only overruns
MIN_LONE_GAP = 1.5  # x-heights; a column of one entry that lies closer is a piece of its neighbour
MIN_ALIGNED = 6  # rows with a space at one x; fewer may line up by coincidence
MIN_CUTS = 2  # in one table; the words of a single column may line up by chance
MAX_CROSSED = 0.25  # of those rows; a word's box may overrun, or two cells be read as one word


@dataclass
class Columns:
    """The left and right edges of a table's columns, in the direction of reading."""

    lefts: list[float] = field(default_factory=list)
    rights: list[float] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.lefts)

    @classmethod
    def of(cls, rows: list[Row], walls: Array) -> "Columns":
        """Lay out the columns from the narrow entries of full rows, so that no heading joins two.

        `walls` has the x of each upright rule among them.
        """
        columns, records = cls(), [row for row in rows if len(row) > 1] or rows
        full = np.median([*map(len, records)])
        ranks = {entry: (len(row) < full, entry.width) for row in records for entry in row}
        for entry in sorted(ranks, key=ranks.__getitem__):
            first, end = columns._under(entry)
            if first == end:
                columns.lefts.insert(first, entry.left)
                columns.rights.insert(first, entry.right)
            elif first + 1 == end:
                columns.lefts[first] = min(columns.lefts[first], entry.left)
                columns.rights[first] = max(columns.rights[first], entry.right)
        return columns._merged(records, walls)

    def _under(self, entry: Entry) -> tuple[int, int]:
        slack = min(MIN_OVERLAP, entry.width / 3)
        first = bisect_right(self.rights, entry.left + slack)
        return first, max(first, bisect_left(self.lefts, entry.right - slack))

    def _merged(self, rows: list[Row], walls: Array) -> "Columns":
        """Merge neighbouring columns, unless more rows have an entry in each than one across both.

        That joins an indent to its column, and a heading to figures that are set to the other side.
        """
        starts: list[set[int]] = [set() for _ in self.lefts]
        ends: list[set[int]] = [set() for _ in self.lefts]
        crossing, figures = Counter[int](), Counter[int]()
        for n, row in enumerate(rows):
            for entry in row:
                first, last = self.range(entry)
                starts[first].add(n)
                ends[last].add(n)
                crossing.update(range(first + 1, last + 1))
                figures[first] += entry.is_figure and first == last
        result, held = Columns(), set[int]()
        for n, (left, right) in enumerate(zip(self.lefts, self.rights, strict=True)):
            # Debits and credits never share a row.
            amounts = min(figures[n - 1], figures[n]) > max(1, crossing[n])
            shared = len(held & starts[n])
            lone = min(len(held), len(starts[n])) == 1 < len(rows) - 2
            close = n > 0 and left - result.rights[-1] < MIN_LONE_GAP
            is_walled = (
                n > 0
                and ((walls > result.rights[-1] - MIN_OVERLAP) & (walls < left + MIN_OVERLAP)).any()
            )
            if not n or is_walled or amounts or (shared > crossing[n] / 2 and not (lone and close)):
                result.lefts.append(left)
                result.rights.append(right)
                held = set(ends[n])
            else:
                result.rights[-1] = right
                held |= ends[n]
        return result

    def range(self, entry: Entry) -> tuple[int, int]:
        """Return the first and the last column that it lies in, or else the nearest."""
        first, end = self._under(entry)
        if first < end:
            return first, end - 1
        if first == len(self) or (
            first and entry.left - self.rights[first - 1] < self.lefts[first] - entry.right
        ):
            first -= 1
        return first, first


def parted_under_heading(records: list[list[Row]]) -> list[list[Row]]:
    """Return the lines of a printout, cut at the single spaces that part its columns.

    Such a space runs through all rows, and between two words of the heading.
    """
    heading, *body = [line for record in records for line in record]
    entries = [entry for line in body for entry in line]
    if len(body) < MIN_ALIGNED or any(entry.is_figure for entry in heading):
        return records
    words = np.vstack([entry.sides for entry in entries])
    spaces = np.vstack([_spaces(entry.sides) for entry in entries])
    cuts = []
    for start, end in _spaces(np.vstack([entry.sides for entry in heading])):
        places = np.linspace(start, end, 20)
        parted, crossed = _covering(spaces, places), _covering(words, places)
        if (parted + crossed).min() >= MIN_ALIGNED:  # or else there is a gutter already
            cuts += places[crossed <= MAX_CROSSED * parted][:1].tolist()
    if len(cuts) < MIN_CUTS:
        return records

    def parts(entry: Entry) -> Row:
        columns = np.searchsorted(sorted(cuts), entry.sides.mean(1))
        bounds = [0, *np.flatnonzero(np.diff(columns)) + 1, len(columns)]
        return [entry.part(start, end) for start, end in pairwise(bounds)]

    return [[[part for e in line for part in parts(e)] for line in record] for record in records]


def _spaces(words: Array) -> Array:
    """Return (n - 1, 2): where each space between the sides of `words` starts and ends."""
    return np.column_stack([words[:-1, 1], words[1:, 0]])


def _covering(spans: Array, places: Array) -> Array:
    """Return how many of `spans` lie over each place."""
    return np.asarray(((spans[:, :1] <= places) & (places <= spans[:, 1:])).sum(0))

"""Build a page's region tree from its ruled cells, its white space and its words."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby, pairwise

import numpy as np

from ..cleaning.tables import Layout
from ..core import boxes
from ..text.insertion import place_as_paragraph
from ..text.regions import Kind, Region
from ..text.words import Word, lines_of
from .bands import alike_runs, longest_band, sections, without_lone_lines
from .entries import Entry, Frame, Row, baseline_of, branch, entries_of, leaf, rows_of
from .grids import centred_in_boxes, ruled_grids
from .margins import line_numbers
from .open_tables import open_table, trimmed, without_strays
from .running_text import EngineOrder
from .side_by_side import block_gutters, column_gutters, parted

MIN_SINGLE = 0.8  # rows for each entry; a column that has as many is read from the top down
MIN_BREAK = 7.0  # x-heights between two baselines; two empty lines

Part = Region | Entry  # an entry is running text, which is not yet in order


def region_tree(words: Sequence[Word], layout: Layout, on_the_scan: Sequence[Word] = ()) -> Region:
    """`words` are in the engine's order, which stands wherever the evidence for another is weak."""
    page = Region(Kind.PAGE, (0, 0, *layout.size))
    paragraphs = ([*own] for _, own in groupby(words, lambda word: id(word.paragraph)))
    stamps = [own for own in paragraphs if own[0].lifted and not _is_heading(own, layout)]
    lifted = {word for stamp in stamps for word in stamp}
    text = [word for word in words if word not in lifted]
    turned = {word for word in text if word.turned and not layout.runs_down}
    # The engine then read the page another way up than that in which its rules were traced.
    if 2 * len(turned) >= len(text):
        return replace(page, children=_as_read(words, lifted))
    frame = Frame.of([word for word in text if word not in turned], layout)
    margin = dict.fromkeys(line_numbers(text, frame))
    entries = _with_grids(entries_of([w for w in text if w not in margin], frame), layout, frame)
    rows = rows_of(entry for entry in entries if turned.isdisjoint(entry.words))
    parser = _Parser(frame, EngineOrder(text, on_the_scan))
    regions = parser.regions([*parser.parts(rows), *(e for e in entries if turned & {*e.words})])
    if margin:
        regions.append(replace(_block([*margin], Kind.MARGIN), lines=tuple(zip(margin))))
    if [region.kind for region in regions] == [Kind.BLOCK] and regions[0].words == text:
        return replace(page, children=_as_read(words, lifted))
    for stamp in stamps:
        regions = _with_stamp(regions, stamp)
    return replace(page, angle=frame.angle, children=tuple(regions))


@dataclass(frozen=True)
class _Parser:
    """Cuts rows into bands, and bands into columns or cells, as in recursive XY-cut."""

    frame: Frame
    order: EngineOrder
    placed: dict[int, Part] = field(default_factory=dict)  # a grid may reach into several parts

    def parts(self, *runs: list[Row]) -> list[Part]:
        """For each run: what lies above its longest band, that band, and what lies below it."""
        parts: list[Part] = []
        for rows in filter(None, runs):
            if band := longest_band(rows):
                above, below = self.parts(rows[: band.start]), self.parts(rows[band.stop :])
                parts += [*above, *self._band(rows[band]), *below]
            else:
                parts += _unparsed(rows)
        return parts

    def _band(self, rows: list[Row]) -> list[Part]:
        head, body, foot = without_lone_lines(rows)
        ruled = [[*own] for _, own in groupby(rows, lambda row: any(e.region for e in row))]
        cuts = column_gutters(body, self.frame)
        if not cuts and len(runs := [*alike_runs(rows)]) > 1:
            return self.parts(*runs)
        has_grids = any(entry.region for row in rows for entry in row)
        if cuts or (has_grids and (cuts := block_gutters(body, self.frame))):
            return [*self.parts(head), *self._columns(body, cuts), *self.parts(foot)]
        if not has_grids and (found := self._records(rows)):
            return found
        runs = ruled if has_grids else sections(rows)
        return self.parts(*runs) if len(runs) > 1 else _unparsed(rows)

    def _records(self, rows: list[Row]) -> list[Part]:
        """A table, a form or addresses side by side, with what lies around them; or nothing."""
        left, rows, right = without_strays(rows)
        span = trimmed(rows)
        if not (records := rows[span]):
            return []
        if cuts := block_gutters(records, self.frame):
            found = self._columns(records, cuts)
        elif table := open_table(records, self.frame):
            found = [table]
        else:
            return []
        return [
            *self.parts(rows[: span.start]),
            *left,
            *found,
            *right,
            *self.parts(rows[span.stop :]),
        ]

    def _columns(self, rows: list[Row], cuts: list[float]) -> list[Region]:
        contents = (self.regions(self.parts(own), True) for own in parted(rows, cuts) if own)
        return [branch(Kind.COLUMN, children) for children in contents if children]

    def regions(self, parts: list[Part], in_column: bool = False) -> list[Region]:
        """Each region once, and each stretch of running text as one block."""
        regions, fresh = [], {id(part): part for part in parts if id(part) not in self.placed}
        self.placed.update(fresh)
        for is_text, run in groupby(fresh.values(), lambda part: isinstance(part, Entry)):
            own = [*run]
            regions += [part for part in own if isinstance(part, Region)]
            if is_text:
                rows = rows_of(entries := [part for part in own if isinstance(part, Entry)])
                single = in_column and len(rows) > MIN_SINGLE * len(entries)
                regions.append(leaf(Kind.BLOCK, rows if single else self._lines(rows)))
        return regions

    def _lines(self, rows: list[Row]) -> list[Row]:
        """In the engine's order, which may not jump back over an empty band."""
        steps = np.diff([baseline_of(row) for row in rows])
        cuts = [0, *np.flatnonzero(steps > MIN_BREAK) + 1, len(rows)]
        parts = ([entry for row in rows[a:b] for entry in row] for a, b in pairwise(cuts))
        return [line for entries in parts for line in self.order.lines(entries)]


def _unparsed(rows: list[Row]) -> list[Part]:
    return [entry.region or entry for row in rows for entry in row]


def _with_grids(entries: list[Entry], layout: Layout, frame: Frame) -> list[Entry]:
    """In the place of a ruled grid's entries, one as wide as the grid for each of its lines."""
    if not layout.cells:
        return entries
    taken, lines = set[Entry](), []
    for grid, own in ruled_grids(entries, layout.cells, frame):
        sides = np.array([[min(e.left for e in own), max(e.right for e in own)]])
        lines += [Entry((), sides, baseline_of(row), grid) for row in rows_of(own)]
        taken.update(own)
    return [*centred_in_boxes([e for e in entries if e not in taken], layout.cells, frame), *lines]


def _block(words: Sequence[Word], kind: Kind = Kind.BLOCK) -> Region:
    box = boxes.around(word.box for word in words)
    return Region(kind, box, lines=tuple(map(tuple, lines_of(words))))


def _is_heading(lifted: list[Word], layout: Layout) -> bool:
    """Whether what was lifted as a stamp is the text of one cell, turned on its side."""
    if not (lifted[0].turned and layout.cells):
        return False
    cells = {*layout.cells.at(np.array([word.middle for word in lifted])).tolist()}
    upright = np.ptp([word.middle[0] for word in lifted]) < lifted[0].box[3] - lifted[0].box[1]
    return len(cells) == 1 and cells <= layout.places.keys() and bool(upright)


def _as_read(words: Sequence[Word], lifted: set[Word]) -> tuple[Region, ...]:
    runs = groupby(words, lambda word: word in lifted and id(word.paragraph))
    return tuple(_block([*own], Kind.STAMP if stamp else Kind.BLOCK) for stamp, own in runs)


def _with_stamp(regions: list[Region], stamp: list[Word]) -> list[Region]:
    """Before the first region or paragraph that starts further down; it parts no table."""
    new = _block(stamp, Kind.STAMP)
    for n, region in enumerate(regions):
        at = place_as_paragraph(words := region.words, stamp)
        if not at or (region.kind is Kind.BLOCK and at < len(words)):
            pieces = [_block(words[:at]), new, _block(words[at:])] if at else [new, region]
            return [*regions[:n], *pieces, *regions[n + 1 :]]
    return [*regions, new]

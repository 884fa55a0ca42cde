"""Keep what erased rules said about the layout.

Without its rules Tesseract reads a table column by column, fuses crowded cells and overlooks
lone digits. So, for OCR only, each row is set as one ordinary line of text. The same closes the
gaps that dot leaders and one-letter boxes leave. Every move is recorded, to be undone on the
words that come back.
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, field

import cv2
import numpy as np

from . import arrays
from .arrays import TEXT_HEIGHT, Array, Components, Size
from .cells import Cells, along, crosses_text, find_cells
from .geometry import rotated
from .layers import Box
from .rules import Rule, trace_rules

# All in text heights.
COLUMN_GAP = 3.0  # wider than any space between words
CELL_GAP = 1.3  # what is left between cells: a wide space
LETTER_GAP = 0.18  # what is left between the letters of a comb
PROSE_WIDTH = 20.0  # a wider run of words is a line of prose, not an entry
MAX_COMB_BOX = 4.2
MIN_DIVIDER = 10.0
MIN_COMB_BOXES = 3


@dataclass(frozen=True)
class Move:
    """Ink that was shifted for OCR."""

    box: tuple[int, int, int, int]  # where it was, in working pixels
    mask: Array  # of the box's size
    shift: tuple[float, float]
    letters: int
    word: int  # moves that share a number are one word

    @property
    def landed(self) -> Box:
        (left, top, right, bottom), (dx, dy) = self.box, self.shift
        return left + dx, top + dy, right + dx, bottom + dy


@dataclass(frozen=True)
class Place:
    """Where a cell comes in the reading order."""

    table: int
    row: int
    column: int  # 0 for all cells of a row that is read straight across


@dataclass
class Layout:
    size: Size  # the working size, in which all of this is measured
    cells: Cells | None = None
    places: dict[int, Place] = field(default_factory=dict)
    moves: list[Move] = field(default_factory=list)
    dividers: list[Rule] = field(default_factory=list)  # between columns of text
    borders: list[Rule] = field(default_factory=list)  # of tables

    def rearrange(self, image: Array) -> Array:
        """A dark-on-light picture of the page, of any size, with the moves made."""
        result, ratio = image.copy(), np.divide(arrays.size_of(image), self.size)
        lifted = []
        for move in self.moves:
            left, top, right, bottom = np.round(move.box * np.tile(ratio, 2)).astype(int)
            source = image[top:bottom, left:right]
            if source.size:
                mask = arrays.resize(move.mask, arrays.size_of(source)) > 127
                result[top:bottom, left:right][mask] = source.max((0, 1))
                lifted.append(
                    (source, mask, np.round((left, top) + move.shift * ratio).astype(int))
                )
        for source, mask, corner in lifted:
            left, top = np.clip(
                corner, 0, np.subtract(arrays.size_of(image), arrays.size_of(source))
            )
            window = result[top : top + source.shape[0], left : left + source.shape[1]]
            window[mask] = np.minimum(window[mask], source[mask])
        return self.redraw(result, self.dividers)

    def redraw(self, image: Array, rules: list[Rule]) -> Array:
        """`image` with thin lines for `rules`, which keep clear of all text."""
        if not rules:
            return image
        ratio = np.divide(arrays.size_of(image), self.size)
        lines = np.zeros(image.shape[:2], np.uint8)
        for rule in rules:
            start, end = (
                np.multiply(point, ratio).astype(int).tolist() for point in (rule.start, rule.end)
            )
            cv2.line(lines, start, end, 255, max(1, round(ratio[0])))
        text = arrays.dilate(arrays.below(arrays.luma(image), 128), 0.35 * TEXT_HEIGHT * ratio[0])
        result = image.copy()
        result[(lines & ~text) > 0] = 0
        return result


class _Ink:
    """The page's connected ink, with level boxes in text heights."""

    def __init__(self, text: Array, angle: float) -> None:
        self.parts, self.angle = Components.of(text), angle
        parts = self.parts
        self.middles = np.stack([parts.left + parts.width / 2, parts.top + parts.height / 2], 1)
        x, y = rotated(self.middles, angle).T / TEXT_HEIGHT
        self.left, self.right = x - parts.width / 2 / TEXT_HEIGHT, x + parts.width / 2 / TEXT_HEIGHT
        self.top, self.bottom = (
            y - parts.height / 2 / TEXT_HEIGHT,
            y + parts.height / 2 / TEXT_HEIGHT,
        )
        self.lettered = (parts.height > 0.55 * TEXT_HEIGHT) & (parts.area > 0)

    def runs(self, labels: Array, gap: float, down: bool = False) -> list[Array]:
        """`labels` split wherever there is a clear `gap` across, or down."""
        if not len(labels):
            return []
        start, end = (self.top, self.bottom) if down else (self.left, self.right)
        labels = labels[np.argsort(start[labels])]
        reached = np.maximum.accumulate(end[labels])
        return np.split(labels, np.flatnonzero(start[labels][1:] - reached[:-1] > gap) + 1)

    def lines(self, labels: Array) -> list[Array]:
        """The letters among `labels`, by text line."""
        letters = labels[self.lettered[labels]]
        middle = (self.top + self.bottom)[letters] / 2
        order = np.argsort(middle)
        return (
            np.split(letters[order], np.flatnonzero(np.diff(middle[order]) > 0.6) + 1)
            if len(letters)
            else []
        )

    def width(self, labels: Array) -> float:
        return float(self.right[labels].max() - self.left[labels].min())

    def move(self, labels: Array, left: float, word: int) -> Move:
        """Shift `labels` along their line so that they start at `left`."""
        parts, pad = self.parts, 3
        x0, y0 = max(0, parts.left[labels].min() - pad), max(0, parts.top[labels].min() - pad)
        x1, y1 = (
            (parts.left + parts.width)[labels].max() + pad,
            (parts.top + parts.height)[labels].max() + pad,
        )
        window = parts.labels[y0:y1, x0:x1]
        own = np.isin(window, labels)
        mask = arrays.dilate(own.view(np.uint8) * 255, 2 * pad + 1) * (own | (window == 0))
        distance = (left - self.left[labels].min()) * TEXT_HEIGHT
        shift = (distance * float(np.cos(self.angle)), distance * float(np.sin(self.angle)))
        box = (int(x0), int(y0), int(x0 + window.shape[1]), int(y0 + window.shape[0]))
        return Move(box, mask, shift, len(self.runs(labels, 0)), word)


def find_layout(rule_mask: Array, text: Array) -> Layout:
    """Work out cells, reading order and moves from working-size masks of rules and of text."""
    size, rules = arrays.size_of(text), trace_rules(rule_mask)
    if not rules:
        return Layout(size)
    crossing = crosses_text(rules, text)
    solid = arrays.dilate(rule_mask, 1, 3)
    leaders = [
        r for r in rules if not r.vertical and _leads(r, text, along(r, solid).mean() < 0.85)
    ]
    framing = [
        (rule, crosses)
        for rule, crosses in zip(rules, crossing, strict=True)
        if rule not in leaders
    ]
    cells = find_cells([r for r, _ in framing], [c for _, c in framing], text) if framing else None
    layout = Layout(size, cells)
    ink = _Ink(text, cells.angle if cells else 0.0)
    free = ink.parts.area > 0
    if cells:
        owner = cells.at(ink.middles) * free
        contents = {
            int(cell): np.flatnonzero(owner == cell) for cell in np.unique(owner[owner > 0])
        }
        in_combs = _close_combs(layout, cells, ink, contents, free & (owner == 0))
        _set_tables(
            layout, cells, ink, {c: labels for c, labels in contents.items() if c not in in_combs}
        )
        free &= ~np.isin(owner, [*layout.places, *in_combs])
        for rule, crosses in framing:
            sides = np.linspace(rule.start, rule.end, 5)[1:4] + np.array([[[-6, -6]], [[6, 6]]])
            if any(cell in layout.places for cell in cells.at(sides.reshape(-1, 2))):
                layout.borders.append(rule)
            elif rule.vertical and _divides(rule, crosses, text):
                layout.dividers.append(rule)
    _close_leaders(layout, ink, leaders, free)
    return layout


def _divides(rule: Rule, crosses: bool, text: Array) -> bool:
    """Whether a vertical line has a column of text on each side."""
    touching = np.any([along(rule, text, offset) for offset in range(-3, 4)], 0).mean()
    if crosses or touching > 0.02 or rule.length < MIN_DIVIDER * TEXT_HEIGHT:
        return False
    offsets = range(4, 4 * TEXT_HEIGHT, 6)
    return all(
        np.any([along(rule, text, side * x) for x in offsets], 0).mean() > 0.1 for side in (-1, 1)
    )


def _leads(rule: Rule, text: Array, broken: bool) -> bool:
    """Whether a line leads from one piece of text to another, with next to nothing on it."""
    if (
        rule.length < COLUMN_GAP * TEXT_HEIGHT
        or along(rule, text, -0.5 * TEXT_HEIGHT).mean() > 0.04
    ):
        return False
    reach = (3 if broken else 1.5) * TEXT_HEIGHT
    for (x, y), side in ((rule.start, -1), (rule.end, 1)):
        if not along(Rule((x, y), (x + side * reach, y), False), text, -0.5 * TEXT_HEIGHT).any():
            return False
    return True


def _close_leaders(layout: Layout, ink: _Ink, leaders: list[Rule], free: Array) -> None:
    carried: dict[int, float] = {}  # how far the ink at the start of a further leader has moved
    for leader in sorted(leaders, key=lambda rule: rule.start[0]):
        (x0, _), (x1, y) = rotated(np.array([leader.start, leader.end]), ink.angle) / TEXT_HEIGHT
        level = (
            free
            & (ink.bottom > y - 1.6)
            & (ink.top < y + 0.1)
            & (ink.bottom < y + 0.9)
            & (ink.top > y - 2.2)
        )
        after = ink.runs(np.flatnonzero(level & (ink.left > x1 - 0.5)), COLUMN_GAP)
        before = np.flatnonzero(level & ink.lettered & (ink.right < x1 - 1))
        if after and len(before):
            last = int(before[ink.right[before].argmax()])
            left = max(x0, ink.right[last]) + carried.get(last, 0.0) + 0.6 * CELL_GAP
            layout.moves.append(ink.move(after[0], left, len(layout.moves)))
            carried.update(dict.fromkeys(after[0].tolist(), left - ink.left[after[0]].min()))


def _rows(cells: Cells, labels: list[int]) -> list[list[int]]:
    """Cells by the row that they start in, each from left to right."""
    order = np.array(sorted(labels, key=lambda cell: cells.boxes[cell, 1]), int)
    rows = np.split(order, np.flatnonzero(np.diff(cells.boxes[order, 1]) > 0.6 * TEXT_HEIGHT) + 1)
    return [sorted(row.tolist(), key=lambda cell: cells.boxes[cell, 0]) for row in rows if len(row)]


def _close_combs(
    layout: Layout, cells: Cells, ink: _Ink, contents: dict[int, Array], outside: Array
) -> set[int]:
    """Push together the letters in rows of one-letter boxes, up to their label among `outside`.

    Returns those boxes.
    """
    boxes = cells.boxes / TEXT_HEIGHT
    width, height = boxes[:, 2] - boxes[:, 0], boxes[:, 3] - boxes[:, 1]
    small = np.flatnonzero(
        (cells.table > 0) & (width < MAX_COMB_BOX) & (width < 1.35 * height) & (height < 6)
    )
    used: set[int] = set()
    for row in _rows(cells, small.tolist()):
        gaps = boxes[row[1:], 0] - boxes[row[:-1], 2]
        unlike = np.abs(np.log(width[row[1:]] / width[row[:-1]])) > 0.3
        for comb in np.split(np.array(row), np.flatnonzero((gaps > 1.1) | unlike) + 1):
            filled = [int(cell) for cell in comb if cell in contents]
            single = all(
                len(ink.runs(contents[c][ink.lettered[contents[c]]], 0.05)) <= 1 for c in filled
            )
            # Narrow cells that have their like above or below them are columns of a table.
            others = boxes[np.setdiff1d(small, comb)]
            stacked = (np.abs(others[:, None, 0] - boxes[comb, 0]) < 0.4) & (
                np.minimum(
                    np.abs(others[:, 1] - boxes[comb[0], 3]),
                    np.abs(others[:, 3] - boxes[comb[0], 1]),
                )
                < 0.5
            )[:, None]
            if (
                len(comb) < MIN_COMB_BOXES
                or not filled
                or not single
                or stacked.any(0).mean() > 0.5
            ):
                continue
            left, word = float(ink.left[contents[filled[0]]].min()), len(layout.moves)
            start, top, _, bottom = boxes[comb[0]]
            level = np.flatnonzero((ink.bottom > top) & (ink.top < bottom) & (ink.right < start))
            level = level[level > 0]
            if len(level) and outside[label := level[ink.right[level].argmax()]]:
                left = min(left, float(ink.right[label]) + CELL_GAP)
            for cell in comb[comb.tolist().index(filled[0]) :].tolist():
                if cell in contents:
                    layout.moves.append(ink.move(contents[cell], left, word))
                    left += ink.width(contents[cell]) + LETTER_GAP
                elif word != len(layout.moves):
                    left, word = left + 0.6 * CELL_GAP, len(layout.moves)
            used.update(filled)
    return used


def _set_tables(layout: Layout, cells: Cells, ink: _Ink, contents: dict[int, Array]) -> None:
    tables = defaultdict(list)
    for cell, labels in contents.items():
        if ink.parts.extent[labels].max() > 0.3 * TEXT_HEIGHT:
            tables[int(cells.table[cell])].append(cell)
    for table, members in tables.items():
        rows = _rows(cells, members)
        lines = {cell: ink.lines(contents[cell]) for cell in members}
        entries = {c: [ink.runs(line, COLUMN_GAP) for line in lines[c]] for c in members}
        widths = np.array([ink.width(run) for c in members for line in entries[c] for run in line])
        prose = widths[widths > PROSE_WIDTH].sum() > 0.7 * widths.sum()
        parted = sum(len(line) > 1 for cell in members for line in entries[cell])
        if all(len(row) == 1 for row in rows) and (
            prose or parted < 2 or (cells.table == table).sum() < 2
        ):
            continue
        span = cells.boxes[cells.table == table][:, ::2] / TEXT_HEIGHT
        for number, row in enumerate(rows):
            across = ink.lines(np.concatenate([contents[cell] for cell in row]))
            straight = len(across) <= 1 or _are_records(
                ink, across, [entries[cell] for cell in row]
            )
            for column, cell in enumerate(row, 1):
                layout.places[cell] = Place(table, number, 0 if straight else column)
            alone = np.ptp(cells.boxes[row, 3]) < TEXT_HEIGHT and not _spanned(cells, row)
            if len(across) <= 1 and alone:
                runs = [run for cell in row for run in ink.runs(contents[cell], COLUMN_GAP)]
                _set_line(layout, ink, runs, float(span.min()), float(span.max()))
            elif len(row) > 1:
                for cell in row:
                    _clear_borders(layout, ink, contents[cell], cells.boxes[cell] / TEXT_HEIGHT)


def _spanned(cells: Cells, row: list[int]) -> bool:
    """Whether a cell of an earlier row reaches down into this one."""
    boxes, top = cells.boxes[cells.table == cells.table[row[0]]], cells.boxes[row[0], 1]
    return bool(((boxes[:, 1] < top - TEXT_HEIGHT) & (boxes[:, 3] > top + TEXT_HEIGHT)).any())


def _are_records(ink: _Ink, across: list[Array], entries: list[list[list[Array]]]) -> bool:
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


def _set_line(layout: Layout, ink: _Ink, runs: list[Array], start: float, end: float) -> None:
    if len(runs) < 2:
        return
    used = sum(ink.width(run) for run in runs)
    gap = min(CELL_GAP, (end - start - used) / (len(runs) - 1))
    left = min(float(ink.left[runs[0]].min()), end - used - gap * (len(runs) - 1))
    for run in runs:
        layout.moves.append(ink.move(run, left, len(layout.moves)))
        left += ink.width(run) + gap


def _clear_borders(layout: Layout, ink: _Ink, labels: Array, box: Array) -> None:
    """Draw a cell's contents back from its sides, as far as there is room."""
    left, width = float(ink.left[labels].min()), ink.width(labels)
    margin = min(CELL_GAP / 2, (box[2] - box[0] - width) / 2)
    clear = float(np.clip(left, box[0] + margin, box[2] - margin - width))
    if abs(clear - left) > 0.1:
        layout.moves.append(ink.move(labels, clear, len(layout.moves)))

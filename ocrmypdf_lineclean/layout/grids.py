"""Find the grids of rules that are tables or forms, and the entries that belong to each."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..cleaning.tables.cells import Cells
from ..core.arrays import X_HEIGHT, Array
from ..core.geometry import rotated
from ..text.regions import Region
from .entries import Entry, Frame, rows_of
from .ruled_tables import SAME_EDGE, grid_places, ruled_table
from .side_by_side import LEVEL, is_prose

MIN_CELL = 1.5  # x-heights; a narrower empty one is the gap in a double rule
MIN_WALLS = 0.5  # of the height of the edges between cells, that rules must cover
MIN_SPANNING = 0.6  # of a grid's width or height, that one of its rules must run along
MAX_BOX = 6.0  # x-heights; the label of a taller one stands at its top
MAX_LABEL = 30.0  # x-heights from a grid to the middles of its rows' labels
MAX_COMB_ENTRY = 1.5  # widths of its cell; a wider entry runs through the walls of a comb


def centred_in_boxes(entries: list[Entry], cells: Cells, frame: Frame) -> list[Entry]:
    """Typing may lie high or low in a box of its own, whose label is level with its middle."""
    owners, result = _owners(entries, cells), []
    counts, corners = Counter(owners), _corners(cells, frame)
    levels = sorted(entry.baseline for entry in entries)
    for entry, cell in zip(entries, owners, strict=True):
        first, end = (bisect_left(levels, entry.baseline + n) for n in (-LEVEL, LEVEL))
        top, bottom = corners[cell, :, 1]
        boxed = cell and counts[cell] == 1 and bottom - top < MAX_BOX and end - first == 1
        result.append(replace(entry, baseline=(top + bottom + 1.4) / 2) if boxed else entry)
    return result


def ruled_grids(
    entries: list[Entry], cells: Cells, frame: Frame
) -> Iterator[tuple[Region, list[Entry]]]:
    """Each grid that is a table or a form, with its entries."""
    held: dict[int, list[Entry]] = defaultdict(list)
    for entry, cell in zip(entries, _owners(entries, cells), strict=True):
        held[cell].append(entry)
    corners, outside = _corners(cells, frame), dict.fromkeys(held.pop(0, []))
    roomy = np.ptp(corners, axis=1).min(1) > MIN_CELL
    roomy[[*held]] = True
    for table in sorted({int(cells.table[cell]) for cell in held}):
        for members in _stacked(np.flatnonzero((cells.table == table) & roomy), corners, frame):
            contents = {n: held[cell] for n, cell in enumerate(members.tolist()) if cell in held}
            if not (
                _is_walled(corners[members], frame) and _has_records(contents, corners[members])
            ):
                continue
            labels = _open_cells([*outside], corners[members])
            sides = np.vstack([corners[members], np.reshape([*labels], (-1, 2, 2))])
            contents |= dict(enumerate(labels.values(), len(members)))
            own = [entry for cell in contents.values() for entry in cell]
            for entry in own:
                outside.pop(entry, None)
            yield ruled_table(contents, dict(enumerate(grid_places(sides))), frame), own


def _owners(entries: list[Entry], cells: Cells) -> list[int]:
    middles = [(entry.words[0].middle + entry.words[-1].middle) / 2 for entry in entries]
    return [*cells.at(np.reshape(middles, (-1, 2))).tolist()]


def _corners(cells: Cells, frame: Frame) -> Array:
    """(cells, 2, 2): the first and the last corner of each, in the frame."""
    signs = np.array([frame.sign, 1]) * np.sign(np.cos(frame.angle))
    corners = cells.boxes.reshape(-1, 2, 2)
    middles = corners.mean(1, keepdims=True)
    moved = rotated(middles, frame.angle - cells.angle) * (frame.sign, 1)
    return np.asarray(np.sort((corners - middles) * signs + moved, 1) / X_HEIGHT)


def _stacked(members: Array, corners: Array, frame: Frame) -> list[Array]:
    """Rules of one length seem to enclose what lies between them: there a table has ended."""
    (left, top), (right, bottom) = corners[members, 0].T, corners[members, 1].T
    wide = np.flatnonzero(right - left > right.max() - left.min() - 2 * SAME_EDGE)
    middles, heights = (top + bottom) / 2, bottom - top
    closed = np.mean([_has_wall(left.min(), y, frame) for y in middles[:: 1 + len(middles) // 50]])
    usual = np.median(np.delete(heights, wide)) if len(wide) < len(members) else 0
    gaps = [
        n
        for n in wide
        if not _has_wall(left[n], middles[n], frame) and (closed > 0.5 or heights[n] > 1.5 * usual)
    ]
    rest = np.delete(np.arange(len(members)), gaps)
    parts = np.searchsorted(np.sort(middles[gaps]), middles[rest])
    return [members[rest[parts == part]] for part in np.unique(parts)]


def _has_wall(x: float, y: float, frame: Frame) -> bool:
    across, top, bottom = frame.verticals.T
    return bool(((abs(across - x) < 2 * SAME_EDGE) & (top < y) & (bottom > y)).any())


def _open_cells(entries: list[Entry], corners: Array) -> dict[tuple[float, ...], list[Entry]]:
    """The sides and entries of cells that no rules enclose, such as the labels of the totals."""
    xs, ys = (np.sort(corners[..., axis], None) for axis in (0, 1))
    inside: dict[tuple[float, ...], list[Entry]] = defaultdict(list)
    before: dict[tuple[float, ...], list[Entry]] = defaultdict(list)
    for entry in entries:
        x, y = (entry.left + entry.right) / 2, entry.baseline - 0.5
        if ys[0] < y < ys[-1] and xs[0] - MAX_LABEL < x < xs[-1]:
            column, row = np.searchsorted(xs, x), np.searchsorted(ys, y)
            if column:
                inside[xs[column - 1], ys[row - 1], xs[column], ys[row]].append(entry)
            else:
                before[xs[0] - MAX_LABEL, ys[row - 1], xs[0], ys[row]].append(entry)
    rows = np.count_nonzero(np.diff(ys) > SAME_EDGE)
    labels = [entry for own in before.values() for entry in own]
    labelled = max(2, 0.6 * rows) < len(before) >= 0.8 * len(labels)
    return inside | before if labelled and not is_prose(rows_of(labels)) else inside


def _is_walled(corners: Array, frame: Frame) -> bool:
    """Whether rules part its cells. Sum lines and underlines only seem to enclose any."""
    inner = corners[corners[:, 0, 0] > corners[:, 0, 0].min() + SAME_EDGE]
    walled = [_has_wall(x, (a + b) / 2, frame) for (x, a), (_, b) in inner[:: 1 + len(inner) // 50]]
    if not walled or np.mean(walled) < MIN_WALLS:
        return False
    # Boxes that merely stand in a row seem to enclose the spaces between them too.
    (left, top), (right, bottom) = corners[:, 0].min(0), corners[:, 1].max(0)
    spanning = []
    for rules, (low, high), (start, end) in (
        (frame.horizontals, (top, bottom), (left, right)),
        (frame.verticals, (left, right), (top, bottom)),
    ):
        inside = rules[(rules[:, 0] > low - 1) & (rules[:, 0] < high + 1), 1:].clip(start, end)
        spanning.append(
            np.ptp(inside, axis=1).max(initial=0) > max(MIN_SPANNING * (end - start), MAX_BOX)
        )
    return any(spanning)


def _has_records(contents: dict[int, list[Entry]], corners: Array) -> bool:
    """Whether filled cells stand side by side, and are neither a comb nor columns of prose."""
    filled = [cell for cell, own in contents.items() if any(e.is_legible for e in own)]
    places, widths = grid_places(corners), corners[:, 1, 0] - corners[:, 0, 0]
    through = [max(e.width for e in contents[c]) > MAX_COMB_ENTRY * widths[c] for c in filled]
    if len({places[cell].column for cell in filled}) < 2 or np.mean(through) > 0.3:
        return False
    if len({places[cell].row for cell in filled}) > 2:
        return True
    prose = sum(len(contents[cell]) for cell in filled if is_prose(rows_of(contents[cell])))
    return 2 * prose < sum(map(len, contents.values()))

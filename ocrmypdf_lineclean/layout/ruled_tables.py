"""Tables and forms whose cells are parted by upright rules."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..cleaning.tables.cells import Cells
from ..core.arrays import X_HEIGHT, Array
from ..core.geometry import rotated
from ..text.regions import GridPlace, Kind, Region
from .columns import Columns
from .entries import Entry, Frame, Row, branch, leaf, rows_of, with_pieces_joined
from .open_tables import line_of
from .records import Line, records
from .side_by_side import LEVEL, is_prose

SAME_EDGE = 0.8  # x-heights; the two lines of a double rule are closer
MIN_CELL = 1.5  # x-heights; a narrower empty one is the gap in a double rule
MIN_WALLS = 0.5  # of the height of the edges between cells, that rules must cover
MIN_SPANNING = 0.6  # of a grid's width or height, that one of its rules must run along
MIN_REGULAR = 0.7  # of a table's filled cells lie in one column; a form's boxes have any width
MIN_STACKED = 2  # figures, one under another in a cell, for its lines to be rows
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
            yield _grid(contents, dict(enumerate(_places(sides))), frame), own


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


def _numbered(sides: Array) -> Array:
    """For (n, 2) sides, the numbers of the grid lines that they lie on."""
    order = np.argsort(sides, None)
    numbers = np.empty(sides.size, int)
    numbers[order] = np.cumsum(np.diff(sides.flat[order], prepend=sides.min()) > SAME_EDGE)
    return numbers.reshape(-1, 2)


def _places(corners: Array) -> list[GridPlace]:
    """A grid line at which no cell starts, such as half of a double rule, is not counted."""
    spans = []
    for axis in (1, 0):
        lines = _numbered(corners[..., axis])
        first, end = np.searchsorted(np.unique(lines[:, 0]), lines).T
        spans.append((first.tolist(), np.maximum(1, end - first).tolist()))
    (rows, heights), (columns, widths) = spans
    return [*map(GridPlace, rows, columns, heights, widths)]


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
    places, widths = _places(corners), corners[:, 1, 0] - corners[:, 0, 0]
    through = [max(e.width for e in contents[c]) > MAX_COMB_ENTRY * widths[c] for c in filled]
    if len({places[cell].column for cell in filled}) < 2 or np.mean(through) > 0.3:
        return False
    if len({places[cell].row for cell in filled}) > 2:
        return True
    prose = sum(len(contents[cell]) for cell in filled if is_prose(rows_of(contents[cell])))
    return 2 * prose < sum(map(len, contents.values()))


def _grid(contents: dict[int, list[Entry]], places: dict[int, GridPlace], frame: Frame) -> Region:
    """A ruled cell is parted further where it holds several rows or columns of figures."""
    texts = {c: [*map(with_pieces_joined, rows_of(own))] for c, own in contents.items()}
    places = _without_false_spans(texts, places)
    plain = sum(places[cell].column_span == 1 for cell in contents)
    columns = _inner_columns(texts, places)
    lefts = _starts(max(p.column + p.column_span for p in places.values()), columns)
    by_row: dict[int, list[int]] = defaultdict(list)
    for cell in sorted(contents, key=places.__getitem__):
        by_row[places[cell].row].append(cell)

    def spans(cell: int, row: Row) -> Line:
        _, column, _, width = places[cell]
        if width > 1 or column not in columns:
            return {(lefts[column], lefts[column + width] - 1): row}
        inner = line_of(row, columns[column]).items()
        return {(lefts[column] + a, lefts[column] + b): own for (a, b), own in inner}

    rows: dict[int, list[list[Line]]] = {}
    for number, members in by_row.items():
        flat = {cell: texts[cell] for cell in members if places[cell].row_span == 1}
        rows[number] = _inner_rows(
            {c: [spans(c, r) for r in own] for c, own in flat.items()}, frame
        )
    tops = _starts(max(p.row + p.row_span for p in places.values()), rows)
    found: list[Region] = []
    for number, members in by_row.items():
        for cell in (cell for cell in members if places[cell].row_span > 1):
            _, column, height, width = places[cell]
            sizes = tops[number + height] - tops[number], lefts[column + width] - lefts[column]
            found.append(
                leaf(Kind.CELL, texts[cell], GridPlace(tops[number], lefts[column], *sizes))
            )
        for row, lines in enumerate(rows[number], tops[number]):
            merged: dict[tuple[int, int], list[Row]] = defaultdict(list)
            for line in lines:
                for span, own in line.items():
                    merged[next((s for s in merged if s[0] == span[0]), span)].append(own)
            found += [
                leaf(Kind.CELL, own, GridPlace(row, a, 1, b - a + 1))
                for (a, b), own in merged.items()
            ]
    found = _without_empty_rows(sorted(found, key=lambda cell: cell.place))
    if plain >= MIN_REGULAR * len(contents) and found[-1].place.row > found[0].place.row:
        return branch(Kind.TABLE, found, frame.angle)
    return branch(Kind.FORM, [replace(cell, kind=Kind.FIELD) for cell in found], frame.angle)


def _without_empty_rows(cells: list[Region]) -> list[Region]:
    tops = sorted({cell.place.row for cell in cells})
    spans = ([bisect_left(tops, c.place.row + n) for n in (0, c.place.row_span)] for c in cells)
    return [
        replace(cell, place=cell.place._replace(row=first, row_span=end - first))
        for cell, (first, end) in zip(cells, spans, strict=True)
    ]


def _without_false_spans(
    texts: dict[int, list[Row]], places: dict[int, GridPlace]
) -> dict[int, GridPlace]:
    """A cell that has a line level with each figure beside it only lacks the rules between them."""
    levels: dict[int, list[float]] = defaultdict(list)
    for cell, own in texts.items():
        if places[cell].row_span == 1:
            levels[places[cell].row] += [row[0].baseline for row in own if row[0].is_figure]
    tops: dict[int, int] = {}
    for cell, own in texts.items():
        rows = range(places[cell].row, places[cell].row + places[cell].row_span)
        if len(rows) > 1 and len(own) >= len(rows):
            beside = np.array([level for row in rows for level in levels[row]])
            level = sum((abs(beside - row[0].baseline) < LEVEL).any() for row in own)
            if level >= max(len(rows), MIN_STACKED + 1, 0.7 * len(own)):
                tops |= dict.fromkeys(rows, tops.get(rows[0], rows[0]))
    return {
        cell: place._replace(row=tops[place.row], row_span=1) if place.row in tops else place
        for cell, place in places.items()
    }


def _starts(count: int, parts: dict[int, Columns] | dict[int, list[list[Line]]]) -> list[int]:
    """The number of each ruled row or column, when those before it are parted into `parts`."""
    return np.cumsum([0, *(max(1, len(parts.get(n, ()))) for n in range(count))]).tolist()


def _inner_columns(texts: dict[int, list[Row]], places: dict[int, GridPlace]) -> dict[int, Columns]:
    """Of the ruled columns in most of whose lines a figure stands apart."""
    lines: dict[int, list[Row]] = defaultdict(list)
    for cell, own in texts.items():
        if places[cell].column_span == 1:
            lines[places[cell].column] += own
    result = {}
    for column, own in lines.items():
        apart = sum(row[0].is_legible and any(e.is_figure for e in row[1:]) for row in own)
        if apart >= max(3, len(own) / 2):
            result[column] = Columns.of(own)
    return result


def _inner_rows(cells: dict[int, list[Line]], frame: Frame) -> list[list[Line]]:
    """One row, unless the cells' lines are records that no rule parts."""
    parts = {
        own[0]: (span, own)
        for lines in cells.values()
        for line in lines
        for span, own in line.items()
    }
    lines: list[Line] = []
    for row in rows_of(parts):
        lines.append({})
        for span, own in map(parts.__getitem__, row):
            lines[-1][span] = [*lines[-1].get(span, ()), *own]
    counts = ((sum(map(_has_figure, text)), len(text)) for text in cells.values())
    stacked = any(figures >= max(MIN_STACKED, 0.7 * count) for figures, count in counts)
    level = sum(len(line) > 1 for line in lines)
    long = level >= 6 and not any(
        is_prose([own for line in text for own in line.values()]) for text in cells.values()
    )
    if (stacked and level >= MIN_STACKED) or long:
        return records(lines, frame, headed=False)
    return [[line for text in cells.values() for line in text]] * bool(lines)


def _has_figure(line: Line) -> bool:
    return any(own[0].is_figure for own in line.values())

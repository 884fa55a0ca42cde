"""Tables: ruled or bare, with headings, sections, sums, and wrapped, spanning and empty cells."""

from dataclasses import dataclass

import numpy as np

from ocrmypdf_lineclean.layout.model import Role

from ..dice import Dice
from . import texts
from .canvas import CENTRE, LEFT, RIGHT, Canvas, Font, TextLine

WORDY = {"word": 10, "name": 20, "text": 34}  # letters that such a column wants
RULINGS = {"grid": 4, "rows": 2, "columns": 1, "head": 3, "none": 4}
DITTOS = '"""””#*x.'  # as they are read


def _kinds(dice: Dice) -> list[str]:
    """What each column holds."""
    figure, key = dice.pick([*texts.NUMBERS][:4]), dice.pick(["count", "code", "date"])
    anything = [*WORDY, "word", *texts.NUMBERS]
    return dice.pick([
        [key] * dice.chance(0.5) + [dice.pick(["name", "text"]), "count", "amount", "amount"],
        [key] * dice.whole(1, 2) + ["text"] + ["amount"] * dice.whole(1, 3),
        [dice.pick(["name", "text"])] + [figure] * dice.whole(1, 6),
        [key] * dice.chance(0.4) + [dice.pick(["name", "text"]), dice.pick(["count", "amount"])],
        [dice.pick([key, "word", figure])] + [figure] * dice.whole(2, 16),
        [dice.pick(anything) for _ in range(dice.whole(2, 7))],
        [dice.pick(anything) for _ in range(dice.whole(3, 8))],
        [dice.pick([*WORDY]) for _ in range(dice.whole(2, 4))],
        ["name"] + [dice.pick(["tick", "tick", figure])] * dice.whole(2, 5),
    ])  # fmt: skip


@dataclass
class _Table:
    page: Canvas
    number: int
    kinds: list[str]
    edges: list[float]  # of its columns
    font: Font
    ruling: str
    pad: float  # beside the text of a cell
    air: float  # between rows
    top: float  # of the next row
    row: int = 0

    def cell(
        self, written: list[str], first: int, last: int, align: float, font: Font | None = None
    ) -> list[TextLine]:
        left, right = self.edges[first] + self.pad, self.edges[last + 1] - self.pad
        top, rows = self.top + self.air / 2 + 0.2, (self.row, self.row)
        font = font or self.font
        return self.page.write(written, left, right, top, font, align, table=self.number, rows=rows)

    def letters(self, column: int) -> int:
        return self.font.letters(self.edges[column + 1] - self.edges[column] - 2 * self.pad)

    def end_row(
        self, cells: list[list[TextLine]], sink: float, ruled_from: int | None, walls: list[float]
    ) -> None:
        """`sink` is the share of a short cell's room that lies above it."""
        count = max(map(len, cells), default=1)
        for lines in cells:
            for line in lines:
                line.baseline += sink * (count - len(lines)) * self.font.step
        bottom = self.top + self.air + count * self.font.step
        if ruled_from is not None:
            self.page.horizontals.append((bottom, self.edges[ruled_from], self.edges[-1]))
        if self.ruling in ("grid", "columns"):
            self.page.verticals += [(x, self.top, bottom) for x in walls]
        self.top, self.row = bottom, self.row + 1


def _headings(table: _Table, aligns: list[float], walls: list[float]) -> None:
    page, dice, count = table.page, table.page.dice, len(table.kinds)
    font, first = table.font.varied(dice, 0.9, 1.1), len(page.lines)
    if count > 2 and dice.chance(0.2):
        span = dice.whole(2, count - 1)
        groups = [(n, n + span - 1) for n in range(1, count - span + 1, span)]
        cells = [table.cell([texts.phrase(dice, 3)], *group, CENTRE, font) for group in groups]
        inner = {table.edges[n] for a, b in groups for n in range(a + 1, b + 1)}
        table.end_row(cells, 0, dice.pick([1, None]), [x for x in walls if x not in inner])
    most, align, are_years = (
        dice.pick([1, 1, 1, 2, 3]),
        dice.pick([0, 0.5, None]),
        dice.chance(0.15),
    )
    cells, year = [], dice.pick(["9999", "9999", "9"])  # or the columns are numbered
    for n in range(dice.chance(0.25), count):
        written = [texts.phrase(dice, 2) for _ in range(dice.whole(1, most))]
        written = [year] if are_years and n else written
        cells.append(table.cell(written, n, n, aligns[n] if align is None else align, font))
    is_underlined = table.ruling in ("head", "none") and dice.chance(0.3)
    is_ruled = table.ruling != "none" and not is_underlined
    table.end_row(cells, dice.pick([0, 0.5, 1, 1]), 0 if is_ruled else None, walls)
    for lines in cells if is_underlined else ():
        page.underline(lines[-1])
    page.shade(first, dice.between(0.05, 0.7) * dice.chance(0.25))
    table.top += dice.pick([0, 0, 0.5, 1]) * font.step * (table.ruling not in ("grid", "rows"))


def _text(
    table: _Table, column: int, wraps: float, titled: bool, shape: str, is_sunk: bool
) -> list[str]:
    """If `is_sunk`, the row's figures stand by the last line, and so its lines run on."""
    dice, kind = table.page.dice, table.kinds[column]
    if kind == "tick":
        return ["☐"]
    if kind not in WORDY:
        return [shape if dice.chance(0.6) or kind == "date" else texts.number(dice, kind)]
    first = texts.words(dice, dice.whole(1, WORDY[kind] // 7 + 1), titled)
    if kind == "word" or not dice.chance(wraps):
        return [first]
    further = [texts.entry(dice) for _ in range(dice.pick([1, 1, 1, 2, 3]))]
    wrapped = texts.wrapped(dice, table.letters(column), len(further) + 1)
    wrapped[-1] = wrapped[-1].rstrip(".:") or "x"
    if is_sunk:
        return [wrapped[0], *(line.lower() for line in wrapped[1:])]
    wrapped = [line.title() for line in wrapped] if titled else wrapped
    return wrapped if dice.chance(0.65) else [first, *further]


def _body(table: _Table, aligns: list[float], walls: list[float], rows: int) -> None:
    page, dice, count = table.page, table.page.dice, len(table.kinds)
    is_ruled, is_bare = table.ruling in ("grid", "rows"), table.ruling in ("head", "none")
    wraps, titled = dice.pick([0, 0, 0.1, 0.3, 0.8]), dice.chance(0.5)
    sink, hang = dice.pick([0, 0, 0, 0.5, 1] if is_ruled else [0, 1]), dice.pick([0, 0, 1.5])
    filled = [dice.pick([1, 1, 1, 1, 0.9, 0.5]) for _ in table.kinds]
    written = dice.chance(0.06) * dice.whole(1, count)
    shapes = [texts.number(dice, k) if k in texts.NUMBERS else "" for k in table.kinds]
    sections, breaks = dice.pick([0, 0, 0.15, 0.25]), dice.pick([0, 0, 0.2]) * (not is_ruled)
    stripe, has_leaders = dice.between(0.04, 0.25) * dice.chance(0.15), is_bare and dice.chance(0.2)
    span = dice.whole(2, 4) if dice.chance(0.15) and count > 2 else 1
    indents = dice.pick([0, 0, 0, 2]) * (table.kinds[0] in ("name", "text"))
    has_dittos = dice.chance(0.1)
    dittos = [has_dittos * dice.pick([0, 0.15, 0.5, 0.95]) for _ in table.kinds]
    currency = dice.pick([0, 0, 0, 0.2, 1]) * is_bare
    for row in range(rows := span * max(1, rows // span)):
        if span == 1 and dice.chance(sections):
            table.top += breaks * 10
            title = texts.phrase(dice) + ":" * dice.chance(0.5)
            cells = [table.cell([title], 0, count - 1, LEFT)]
            table.end_row(cells, 0, 0 if is_ruled else None, walls[:: len(walls) - 1 or 1])
        sink = 1 - sink if is_bare and dice.chance(0.15) else sink
        first, cells, has_sign = len(page.lines), [], dice.chance(currency)
        for n, kind in enumerate(table.kinds):
            if (not n and row % span) or (n and not dice.chance(filled[n])):
                continue
            if has_sign and kind in ("amount", "whole") and table.letters(n) > 9:
                cells.append(table.cell(["$"], n, n, LEFT))
            if row and dice.chance(dittos[n]):
                cells.append(table.cell([dice.pick(DITTOS)], n, n, CENTRE))
                cells[-1][0].baseline -= dice.pick([0, 0.7])  # it hangs above the line
            else:
                text = _text(table, n, wraps, titled, shapes[n], is_bare and sink == 1)
                cells.append(table.cell(text, n, n, aligns[n]))
            for line in cells[-1][1:]:
                line.left = min(line.left + hang, line.right - 1)
            for line in cells[-1] if written and n >= written else ():
                line.text, line.height = "", dice.between(1.6, 2.8)
        if cells and is_bare and sink == 1 and len(cells[0]) == 1 and table.kinds[0] not in WORDY:
            cells[0][0].baseline -= (
                max(map(len, cells)) - 1
            ) * table.font.step  # a key stays on top
        for line in cells[0] if cells and indents and dice.chance(0.6) else ():
            line.left, line.right = line.left + indents, line.right + indents / 2 + 1
        for line in cells[0] if span > 1 and not row % span and is_ruled else ():
            line.rows = table.row, table.row + span - 1
            line.baseline += (span - 1) * (table.font.step + table.air) / 2
        table.end_row(cells, sink, int(bool((row + 1) % span)) if is_ruled else None, walls)
        if has_leaders and len(cells) > 1:
            page.leaders.append((cells[-1][0].baseline, cells[-2][-1].right, cells[-1][0].left))
        page.shade(first, stripe * (row % 2))
        table.top += table.font.step * dice.chance(breaks)


def _sums(table: _Table, walls: list[float]) -> None:
    page, dice, last = table.page, table.page.dice, len(table.kinds) - 1
    is_ruled, is_short = table.ruling in ("grid", "rows"), dice.chance(0.6)
    if dice.chance(0.3):  # the form has room for more rows
        for _ in range(rows := dice.whole(1, 8)):
            table.end_row([], 0, 0 if is_ruled else None, walls)
        if rows > 2 and not is_ruled:
            table.number, is_short = page.number(), True
    if dice.chance(0.6):
        page.horizontals.append((table.top, table.edges[dice.pick([0, last])], table.edges[-1]))
    table.top += dice.pick([0, 0, 1, 2.5])
    start, align = dice.pick([(0, LEFT), (0, RIGHT), (last - 1, LEFT)]) if is_short else (0, LEFT)
    colon, ruled_from = ":" * dice.chance(0.3), dice.pick([start, last]) if is_ruled else None
    for _ in range(dice.whole(1, 5) if is_short else 1):
        end = last - 1 if is_short else 0
        cells = [table.cell([texts.phrase(dice, 2) + colon], start, end, align)]
        columns = (n for n in range(end + 1, last + 1) if table.kinds[n] not in WORDY)
        cells += [table.cell([texts.number(dice, "amount")], n, n, RIGHT) for n in columns]
        if len(cells) == 2:
            cells[0][0].baseline += dice.between(-1.5, 1.5) * dice.chance(0.15)  # typed off its row
            cells[0][0].role, cells[1][0].label = Role.LABEL, cells[0][0].block
        table.end_row(cells, 0, ruled_from, table.edges[last:] if is_short else walls)


def table(
    page: Canvas, left: float, right: float, top: float, rows: int = 0, is_headed: bool = False
) -> float:
    dice = page.dice
    font, kinds = page.font.varied(dice, 0.85, 1.05, 0.05), _kinds(dice)
    ruling, pad = dice.weighted(RULINGS), dice.ratio(0.5, 2.2)

    def wanted(kind: str) -> float:
        return font.width("x") * WORDY.get(kind, {"count": 5, "measure": 6}.get(kind, 9)) + 2 * pad

    while len(kinds) > 2 and sum(map(wanted, kinds)) > 1.15 * (right - left):
        del kinds[-2]
    widths = np.array([*map(wanted, kinds)])
    widths *= [dice.between(0.85, 1.4) if kind in WORDY else 1 for kind in kinds]
    width = min(right - left, widths.sum() * dice.pick([1, 1.3, 2, 9]))
    left += (right - left - width) * dice.pick([LEFT, CENTRE, CENTRE, RIGHT])
    edges = (left + np.cumsum([0, *widths]) * width / widths.sum()).tolist()
    air = dice.between(0.2, 2.8) if ruling in ("grid", "rows") else dice.pick([0, 0, 0.6, 1.5, 2.6])
    made = _Table(page, page.number(), kinds, edges, font, ruling, pad, air, top)
    words, figures = (
        dice.pick([LEFT] * 5 + [CENTRE, RIGHT]),
        dice.pick([RIGHT] * 3 + [CENTRE, LEFT]),
    )
    aligns = [words if kind in (*WORDY, "code", "date") else figures for kind in kinds]
    walls = edges[dice.pick([slice(None), slice(None), slice(1, -1), slice(-1)])]
    if ruling != "none" and dice.chance(0.8):
        page.horizontals.append((top, left, edges[-1]))
    has_figures = kinds[-1] in ("amount", "whole", "count", "measure")
    # Two bare columns of words, or a few rows of them, are a table only under headings.
    is_headed |= dice.chance(0.7) or not (has_figures or ruling == "grid")
    if is_headed:
        _headings(made, aligns, walls)
    least = 1 if is_headed and kinds[-2:] == ["amount"] * 2 else 2 if is_headed else 3
    rows = rows or dice.whole(least + (not has_figures), dice.pick([5, 8, 14]))
    _body(made, aligns, walls, min(rows, 260 // len(kinds)))
    if has_figures and dice.chance(0.45):
        _sums(made, walls)
    elif ruling != "none" and dice.chance(0.7):
        page.horizontals.append((made.top, left, edges[-1]))
    return made.top


def like_tables(page: Canvas, left: float, right: float, top: float) -> float:
    """Two that have the same columns, and that only a gap and a second heading part."""
    dice, seed = page.dice, page.dice.whole(0, 10**9)
    for _ in range(2):
        page.dice = Dice(seed)
        top = table(page, left, right, top, dice.whole(2, 7), True) + dice.between(3, 9)
    page.dice = dice
    return top


def till_slip(page: Canvas, left: float, right: float, top: float) -> float:
    """Items whose names stand on a line of their own, above or under their figures."""
    dice, count = page.dice, page.dice.whole(3, 5)
    edges = np.linspace(left, right, count + 1).tolist()
    kinds = [dice.pick(["code", "count"]), "count", *["amount"] * (count - 2)]
    made = _Table(page, page.number(), kinds, edges, page.font, "head", 0.5, 0, top)
    aligns, name_first = [LEFT, *[RIGHT] * (count - 1)], dice.chance(0.6)
    if dice.chance(0.7):
        _headings(made, aligns, [])
    for _ in range(dice.whole(2, 7)):
        for is_name in (name_first, not name_first):
            if is_name:
                cells = [made.cell([texts.phrase(dice, 5)], 0, count - 1, LEFT)]
            else:
                figures = enumerate(texts.number(dice, kind) for kind in kinds)
                cells = [made.cell([text], n, n, aligns[n]) for n, text in figures]
            made.end_row(cells, 0, None, [])
    _sums(made, [])
    return made.top

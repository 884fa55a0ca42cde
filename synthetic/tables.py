"""Tables with known cells: ruled, open-sided or bare, with spans, empty cells and wrapped text."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from PIL import Image

from . import fonts, rules, wear
from .dice import Dice
from .office import Desk
from .sheet import Sheet, write

STYLES = ("grid", "open-sided", "rows", "head", "bare")
HEADINGS = "Item Count Price Weight Amount Stock Date Code Supplier Remarks"
MARGIN = 120  # pixels


@dataclass(frozen=True)
class Cell:
    row: int
    column: int
    lines: tuple[str, ...]
    row_span: int = 1
    column_span: int = 1

    @property
    def text(self) -> str:
        return " ".join(self.lines)


def _entry(d: Desk, kind: str) -> str:
    whole = d.dice.whole
    return {
        "name": d.name(),
        "word": d.name().split()[0],
        "count": str(whole(2, 10 ** whole(1, 3))),
        "price": f"{d.dice.between(-90, 10 ** whole(2, 4)):,.2f}",
        "date": f"{whole(10, 28)}/{whole(1, 12):02}/20{whole(10, 26)}",
    }[kind]


def _cells(d: Desk, style: str) -> tuple[list[Cell], list[str]]:
    """And the kind of each column."""
    dice, walled = d.dice, style in ("grid", "open-sided")
    kinds = [
        "name",
        *(dice.pick(["count", "price", "word", "date"]) for _ in range(dice.whole(1, 3))),
        "price",
    ]
    top = int(len(kinds) > 3 and dice.chance(0.5))
    cells = [Cell(0, 1, (f"{d.name()} Totals",), 1, 2)] * top
    names = dice.numpy.permutation(HEADINGS.split()).tolist()
    cells += [Cell(top, column, (names[column],)) for column in range(len(kinds))]
    covered, rows = 0, top + dice.whole(5, 9)
    for row in range(top + 1, rows + 1):
        if row >= covered:
            span = 2 if walled and row < rows and dice.chance(0.2) else 1
            wrapped = (f"with {d.name().lower()}",) * dice.chance(0.15)
            cells.append(Cell(row, 0, (d.name(), *wrapped), span))
            covered = row + span
        if walled and len(kinds) > 3 and dice.chance(0.12):
            cells.append(Cell(row, 1, (d.name(),), 1, 2))
        taken = cells[-1].column + cells[-1].column_span if cells[-1].row == row else 1
        for column, kind in list(enumerate(kinds))[taken:]:
            cells.append(
                Cell(
                    row,
                    column,
                    (_entry(d, kind),) * (column == len(kinds) - 1 or dice.chance(0.85)),
                )
            )
    return cells, kinds


def generate(seed: int) -> tuple[Image.Image, list[Cell]]:
    """A scanned page with one table under a few lines of prose, and that table's filled cells."""
    dice, style = Dice("table", seed), STYLES[seed % len(STYLES)]
    font = fonts.load(dice.pick(fonts.families(fonts.MEASURING["latin"]))[0], dice.whole(34, 44))
    d = Desk(Sheet(2300, 1700, font.size), dice, font)
    cells, kinds = _cells(d, style)
    widths, counts = np.zeros(len(kinds)), np.ones(cells[-1].row + 1)
    for cell in cells:
        need = max(map(font.getlength, cell.lines), default=0) / cell.column_span
        widths[cell.column :][: cell.column_span] = np.maximum(
            widths[cell.column :][: cell.column_span], need
        )
        counts[cell.row] = max(counts[cell.row], len(cell.lines))
    pad = min(dice.between(0.8, 1.6) * d.em, (2300 - 2 * MARGIN - widths.sum()) / 2 / len(kinds))
    xs = MARGIN + np.cumsum([0, *(widths + 2 * pad)])
    ys = d.prose(60, 2) + 1.5 * d.em + np.cumsum([0, *(d.pitch + 1.2 * d.em * (counts - 1))])
    ink, lines = d.sheet.blank(), d.sheet.blank()
    for cell in cells:
        left, right = xs[cell.column], xs[cell.column + cell.column_span]
        top, bottom = ys[cell.row], ys[cell.row + cell.row_span]
        for n, text in enumerate(cell.lines):
            room = right - left - font.getlength(text)
            figures = kinds[cell.column] in ("count", "price")
            x = left + (room / 2 if cell.column_span > 1 else room - pad if figures else pad)
            write(ink, font, text, x, top + d.pitch / 2 + (0.35 + 1.2 * n) * d.em)
        if style in ("grid", "open-sided", "rows"):
            rules.line(lines, (left, top), (right, top), 3)
            rules.line(lines, (left, bottom), (right, bottom), 3)
        for x in (left, right) if style in ("grid", "open-sided") else ():
            if style == "grid" or xs[0] < x < xs[-1]:
                rules.line(lines, (x, top), (x, bottom), 3)
    body = 1 + (cells[0].column > 0)
    for y in {"head": ys[[0, body, -1]], "bare": []}.get(style, ys[:1]):
        rules.line(lines, (xs[0], y), (xs[-1], y), 3)
    for x in xs[[0, -1]] if style == "grid" else ():
        rules.line(lines, (x, ys[0]), (x, ys[-1]), 3)
    d.sheet.put("print", ink)
    d.sheet.put("rules", lines)
    image = Image.fromarray(
        wear.scan(d.sheet.image[: int(ys[-1]) + MARGIN], dice, "grey", d.em, 1.0)
    )
    image.info["dpi"] = (300, 300)
    return image, [cell for cell in cells if cell.lines]

"""A table as a CSV file, and as rows for HTML."""

import csv
from itertools import product
from pathlib import Path

import regex

from ..arithmetic.amounts import CURRENCY
from ..core.files import OPEN, atomic
from .record import Cell, Table

# A spreadsheet would run these as formulas; it takes the full-width signs for the same.
_FORMULA = regex.compile(r"[-=+@－＝＋＠]")
# Letters stand off the figure, since "-EUR12" would name a cell.
_FIGURE = r"(?:[0-9]+(?:[.,'’ ][0-9]+)*(?:[.,][-–]?)?|[.,][0-9]+)"
_AMOUNT = regex.compile(
    rf"(?P<sign>[-−–+]) ?(?:\p{{Sc}}|(?:{CURRENCY}) )?{_FIGURE}(?: ?[%\p{{Sc}}]| (?:{CURRENCY}))?"
)
_MONEY = regex.compile(r"[%\p{Sc}\p{L}]|[.,][0-9]{1,2}$")  # which no phone number has


def as_spreadsheet_text(text: str) -> str:
    """Return `text`, quoted if it could be a formula. A signed amount stays a number."""
    amount = _AMOUNT.fullmatch(text)
    if amount and amount["sign"] != "+":
        return "-" + text[1:].lstrip()  # a spreadsheet knows no other minus
    is_number = amount and _MONEY.search(text)
    return "'" + text if _FORMULA.match(text) and not is_number else text


def write_csv(table: Table, path: Path, mode: int = OPEN) -> None:
    """A cell that spans is written in its first row and column."""
    rows = [[""] * table.columns for _ in range(table.rows)]
    for cell in table.cells:
        rows[cell.row][cell.column] = as_spreadsheet_text(cell.text)
    with atomic(path, mode) as partial, partial.open("w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file).writerows(rows)


def cell_rows(table: Table) -> list[list[Cell | None]]:
    """Return its rows as HTML wants them: None for an empty cell, and nothing under a span."""
    starts = {(cell.row, cell.column): cell for cell in table.cells}
    covered = {
        (cell.row + down, cell.column + across)
        for cell in table.cells
        for down, across in product(range(cell.row_span), range(cell.column_span))
    } - starts.keys()
    places = ([(row, column) for column in range(table.columns)] for row in range(table.rows))
    return [[starts.get(place) for place in row if place not in covered] for row in places]

"""A table as a CSV file, and as HTML beside its picture."""

import base64
import csv
import io
from html import escape
from pathlib import Path

import regex
from PIL import Image

from ..core.files import OPEN, atomic
from ..core.levels import SURE_WORD
from .record import Cell, Table

PICTURE_MARGIN = 0.015  # of the page

# A spreadsheet would run these as formulas; it takes the full-width signs for the same.
_FORMULA = regex.compile(r"[-=+@－＝＋＠]")
# Letters stand off the figure, since "-EUR12" would name a cell.
_CURRENCY = r"\p{Lu}{0,3}\p{Sc}|\p{Lu}{3}|(?i:kr|zł|kč|ft|s?fr|lei|rs)\.?"
_FIGURE = r"(?:[0-9]+(?:[.,'’ ][0-9]+)*(?:[.,][-–]?)?|[.,][0-9]+)"
_AMOUNT = regex.compile(
    rf"(?P<sign>[-−–+]) ?(?:\p{{Sc}}|(?:{_CURRENCY}) )?{_FIGURE}(?: ?[%\p{{Sc}}]| (?:{_CURRENCY}))?"
)
_MONEY = regex.compile(r"[%\p{Sc}\p{L}]|[.,][0-9]{1,2}$")  # which no phone number has


def as_spreadsheet_text(text: str) -> str:
    """Quote what could be a formula. A signed amount stays a number, so that sums count it."""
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


def cut_out(table: Table, page: str) -> Image.Image:
    """From the picture of its page, which is a data URI."""
    image = Image.open(io.BytesIO(base64.b64decode(page.partition(",")[2])))
    margins = (-PICTURE_MARGIN,) * 2 + (PICTURE_MARGIN,) * 2
    sides = zip(table.box, margins, image.size * 2, strict=True)
    left, top, right, bottom = (round(min(1, max(0, a + b)) * whole) for a, b, whole in sides)
    return image.crop((left, top, max(right, left + 1), max(bottom, top + 1)))


def as_html(table: Table) -> str:
    rows = [["<td></td>"] * table.columns for _ in range(table.rows)]
    for cell in table.cells:
        for row in rows[cell.row : cell.row + cell.row_span]:
            row[cell.column : cell.column + cell.column_span] = [""] * cell.column_span
    for cell in table.cells:
        rows[cell.row][cell.column] = _cell(cell)
    body = "".join(f"<tr>{''.join(row)}</tr>\n" for row in rows)
    return f'<table class="cells">{body}</table>'


def _cell(cell: Cell) -> str:
    text = escape(cell.text)
    if cell.confidence < SURE_WORD:
        text = f'<mark class="doubtful" title="Confidence {cell.confidence:.0%}">{text}</mark>'
    return f'<td dir="auto" rowspan="{cell.row_span}" colspan="{cell.column_span}">{text}</td>'

"""A table as a CSV file, and as HTML beside its picture."""

import base64
import csv
import io
import re
from html import escape
from pathlib import Path

from PIL import Image

from ..core.files import atomic
from ..core.levels import SURE_WORD
from .record import Cell, Table

PICTURE_MARGIN = 0.015  # of the page

# A spreadsheet would run these as formulas; it takes the full-width signs for the same.
_FORMULA = re.compile(r"[-=+@－＝＋＠]")
_NEGATIVE = re.compile(r"-([0-9][0-9.,]*|[.,][0-9]+)%?")


def as_spreadsheet_text(text: str) -> str:
    return "'" + text if _FORMULA.match(text) and not _NEGATIVE.fullmatch(text) else text


def write_csv(table: Table, path: Path) -> None:
    """A cell that spans is written in its first row and column."""
    rows = [[""] * table.columns for _ in range(table.rows)]
    for cell in table.cells:
        rows[cell.row][cell.column] = as_spreadsheet_text(cell.text)
    with atomic(path) as partial, partial.open("w", encoding="utf-8-sig", newline="") as file:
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

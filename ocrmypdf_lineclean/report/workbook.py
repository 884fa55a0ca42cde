"""A document's tables as one workbook, in which amounts are numbers and all else is text."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from rapidfuzz import fuzz
from xlsxwriter import Workbook
from xlsxwriter.format import Format

from ..arithmetic.amounts import POINT_LANGUAGES, Amount, Notation
from ..core.files import atomic
from .record import Cell, PageRecord, Passage, Table

DOUBTFUL, UNBALANCED = "#FFF2B3", "#FFC7CE"
# A table goes on over a page break only past a foot and a head of so many lines at most. Under a
# repeated heading there may be twice as many.
MAX_LINES_BETWEEN = 5
MIN_BOTTOM = 0.5  # of its page, for a table to have run out of room
COLUMN_TOLERANCE = 0.02  # of the page's width
MIN_LIKENESS = 80  # percent, of a heading and its repetition
MAX_WIDTH = 60  # characters, of a column


@dataclass
class Sheet:
    name: str
    cells: list[Cell]


def sheets_of(pages: Sequence[PageRecord]) -> list[Sheet]:
    """Return one for each table, in the order of the pages."""
    sheets: list[Sheet] = []
    for before, page in zip([None, *pages], pages, strict=False):
        for number, table in enumerate(page.tables, 1):
            is_next = number == 1 and before and before.tables and before.page + 1 == page.page
            if before and is_next and (more := _continuation(sheets[-1].cells, before, page)):
                sheets[-1].cells += more
            else:
                sheets.append(Sheet(f"Page {page.page} table {number}", [*table.cells]))
    return sheets


def _continuation(cells: list[Cell], before: PageRecord, page: PageRecord) -> list[Cell]:
    """Return the cells of the page's first table as further rows of `cells`, if they are."""
    table, heading = page.tables[0], _first_row(cells)
    repeats = fuzz.ratio(heading, _first_row(table.cells)) >= MIN_LIKENESS
    has_figures = [any(map(str.isdigit, text)) for text in (_first_row(table.cells), _texts(cells))]
    is_headed_anew = not repeats and has_figures == [False, True]
    between = max(
        _lines_before_table(passages) for passages in (before.passages[::-1], page.passages)
    )
    if is_headed_anew or between > MAX_LINES_BETWEEN * (1 + repeats):
        return []
    columns = _matching_columns(table, cells)
    if not columns or before.tables[-1].box[3] < MIN_BOTTOM:
        return []
    shift = max(cell.row + cell.row_span for cell in cells) - repeats
    return [
        cell.model_copy(update={"row": cell.row + shift, "column": columns[cell.column]})
        for cell in table.cells
        if cell.row >= repeats
    ]


def _texts(cells: Sequence[Cell]) -> str:
    return " ".join(cell.text for cell in cells)


def _first_row(cells: Sequence[Cell]) -> str:
    return _texts([cell for cell in cells if not cell.row])


def _lines_before_table(passages: Sequence[Passage]) -> int:
    first = next(n for n, passage in enumerate(passages) if passage.kind == "table")
    return sum(len(passage.lines) for passage in passages[:first] if passage.kind == "block")


def _extents(cells: Sequence[Cell]) -> dict[int, tuple[float, float]]:
    boxes = defaultdict[int, list[tuple[float, ...]]](list)
    for cell in (cell for cell in cells if cell.column_span == 1):
        boxes[cell.column].append(cell.box)
    return {
        n: (min(b[0] for b in cells), max(b[2] for b in cells))
        for n, cells in sorted(boxes.items())
    }


def _matching_columns(table: Table, cells: list[Cell]) -> dict[int, int]:
    """Return the sheet's column for each of the table's, which may lack one; or nothing."""
    old, new = _extents(cells), _extents(table.cells)
    if len(new) < table.columns or not old:
        return {}

    def shared(first: tuple[float, float], second: tuple[float, float]) -> float:
        return min(first[1], second[1]) - max(first[0], second[0])

    best = {n: max(old, key=lambda m: shared(old[m], extent)) for n, extent in new.items()}
    are_flush = all(shared(old[m], new[n]) > -COLUMN_TOLERANCE for n, m in best.items())
    is_shifted = any(n != m for n, m in best.items())
    is_ambiguous = len({*best.values()}) < len(best) or (
        is_shifted and any(cell.column_span > 1 for cell in table.cells)
    )
    return best if are_flush and not is_ambiguous else {}


def _number_format(amount: Amount) -> str:
    """Return the spreadsheet format that shows the amount's decimals and currency."""
    figure = ("#,##0" if amount.is_grouped else "0") + f".{'0' * amount.decimals}".rstrip(".")
    before = f'"{amount.before}{" " * amount.before[-1].isalpha()}"' if amount.before else ""
    after = {"": "", "%": "%"}.get(amount.after, f'" {amount.after}"')
    return before + figure + after


def _amounts(cells: list[Cell], document: Notation) -> Iterator[tuple[Cell, Amount | None]]:
    """Yield each cell with its amount, in its column's notation; None for text and codes."""
    columns = defaultdict[int, list[Cell]](list)
    for cell in cells:
        columns[cell.column].append(cell)
    of_table = Notation.of((cell.text for cell in cells), document.decimal_mark)
    for column in columns.values():
        notation = Notation.of((cell.text for cell in column), of_table.decimal_mark)
        amounts = [(cell, notation.amount(cell.text)) for cell in column]
        has_codes = any(cell.text.isdecimal() and not amount for cell, amount in amounts)
        has_codes &= not any(amount and amount.decimals for _, amount in amounts)
        yield from ((c, None if has_codes and c.text.isdecimal() else a) for c, a in amounts)


def _notation(pages: Sequence[PageRecord]) -> Notation:
    """Return the notation of a document's cells and sentences, or else of its language."""
    cells = (cell.text for page in pages for table in page.tables for cell in table.cells)
    lines = (line for page in pages for passage in page.passages for line in passage.lines)
    words = (word.rstrip(".,;:") for line in lines for word in line.split())
    has_points = pages[0].language.startswith(POINT_LANGUAGES)
    return Notation.of([*cells, *words], "." if has_points else ",")


def write_workbook(pages: Sequence[PageRecord], path: Path, mode: int) -> None:
    """Write the pages' tables as a workbook, unless there are none."""
    if not (sheets := sheets_of(pages)):
        return
    document = _notation(pages)
    with atomic(path, mode) as partial, Workbook(partial, {"in_memory": True}) as book:

        @cache
        def style(number_format: str, colour: str | None) -> Format:
            return book.add_format(
                {"num_format": number_format} | ({"bg_color": colour} if colour else {})
            )

        for sheet in sheets:
            worksheet, widths = book.add_worksheet(sheet.name), defaultdict[int, int](int)
            for cell, amount in _amounts(sheet.cells, document):
                colour = UNBALANCED if cell.unbalanced else DOUBTFUL if cell.is_doubtful else None
                look = style(_number_format(amount) if amount else "@", colour)
                at = (cell.row, cell.column)
                if cell.row_span * cell.column_span > 1:
                    last = cell.row + cell.row_span - 1, cell.column + cell.column_span - 1
                    worksheet.merge_range(*at, *last, "", look)
                if amount:
                    worksheet.write_number(
                        *at, amount.value / (100 if amount.after == "%" else 1), look
                    )
                else:
                    worksheet.write_string(*at, cell.text, look)
                widths[cell.column] = max(widths[cell.column], len(cell.text) // cell.column_span)
            for column, width in widths.items():
                worksheet.set_column(column, column, min(MAX_WIDTH, width + 3))

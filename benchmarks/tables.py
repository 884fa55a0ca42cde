"""How many cells of tables come out in the right row and column, and how many tables are false."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import product
from pathlib import Path
from typing import Any

import cv2
import numpy as np
from PIL import Image
from rapidfuzz import fuzz

from ocrmypdf_lineclean.core.arrays import Size
from synthetic import corpus, fonts, tables
from synthetic.pdfs import write_pdf
from synthetic.sheet import Sheet, stroke, write

from .accuracy import Table
from .cells import MIN_LIKENESS, item_amounts, line_items, matched
from .runs import read_pages, stored
from .systems import ocr

# Of each published page's tables: the x of the columns' edges and the y of the rows', in
# thousandths of the page, and the rows' slope. "tabular" names other sets' pages with a table.
LABELS = Path(__file__).with_name("table_labels.json")
WITHOUT_TABLES = "books", "testimonies"
LETTER_SIZES = (11, 90)  # pixels at 300 dpi; a cell is filled if it has ink of this height

Place = tuple[int, int]  # a row and a column
Found = dict[str, Any]  # a table, as the report's JSON has it


def _of(part: int, whole: int) -> str:
    return f"{part} of {whole} ({part / max(1, whole):.1%})"


def in_place(pairs: Sequence[tuple[Place, Place]]) -> int:
    """Of pairs of a true and a found place, those in the found row and column that most of their
    true row and column are in. No two true rows or columns get the same one.
    """
    right = np.ones(len(pairs), bool)
    for axis in (0, 1):
        places = matched([(a[axis], b[axis]) for a, b in pairs])
        right &= np.array([places.get(a[axis]) == b[axis] for a, b in pairs], bool)
    return int(right.sum())


def exact_cells(truth: Iterable[tables.Cell], found: Sequence[Found]) -> int:
    """Those with the right text at the right row and column, in the largest table."""
    cells = max((table["cells"] for table in found), key=len, default=[])
    texts = {(cell["row"], cell["column"]): cell["text"] for cell in cells}
    return sum(texts.get((cell.row, cell.column)) == cell.text for cell in truth)


def _found(pages: list[Path], cache: Path, language: str | None = None) -> list[list[Found]]:
    languages = [language or corpus.language(page) for page in pages]
    return [run.tables for run in read_pages(pages, languages, "plugin", cache)]


def _generated(count: int, work: Path, cache: Path) -> Table:
    images, truths = zip(*map(tables.generate, range(count)), strict=True)
    right = sum(map(exact_cells, truths, _found(stored(images, work), cache, "eng")))
    return [[f"Text, row and column, {count} generated tables", _of(right, sum(map(len, truths)))]]


def placed_cells(page: Path, edges: dict[str, Any], found: Sequence[Found]) -> tuple[int, int]:
    """How many filled cells of one labelled table are in their place, and how many it has."""
    with Image.open(page) as image:
        size = np.array(image.size)
    xs, ys = (
        np.multiply(edges[k], side) / 1000
        for k, side in zip(("columns", "rows"), size, strict=True)
    )

    def place(x: float, y: float) -> Place | None:
        y -= edges["slope"] * x
        inside = xs[0] < x < xs[-1] and ys[0] < y < ys[-1]
        return (int(np.searchsorted(ys, y)), int(np.searchsorted(xs, x))) if inside else None

    ink = (corpus.grey(page) < 128).view(np.uint8)
    _, _, stats, middles = cv2.connectedComponentsWithStats(ink)
    letters = (stats[:, 3] >= LETTER_SIZES[0]) & (stats[:, 2:4].max(1) <= LETTER_SIZES[1])
    filled = {place(*middle) for middle in middles[letters & (stats[:, 2] > 3)]} - {None}
    best = 0
    for table in found:
        middles = (np.reshape(cell["box"], (2, 2)).mean(0) for cell in table["cells"])
        places = [place(x * size[0], y * size[1]) for x, y in middles]
        counts = Counter(places)  # a cell that comes out in pieces is wrong
        placed = zip(places, table["cells"], strict=True)
        pairs = [
            (p, (c["row"], c["column"])) for p, c in placed if p and p in filled and counts[p] == 1
        ]
        best = max(best, in_place(pairs))
    return best, len(filled)


def _real(folder: Path, cache: Path) -> Table:
    pages, labels = corpus.half(folder, "tables", False), json.loads(LABELS.read_text())["tables"]
    counts = [
        placed_cells(page, edges, found)
        for page, found in zip(pages, _found(pages, cache), strict=True)
        for edges in labels[page.stem]
    ]
    return [[f"Row and column, {len(counts)} real tables", _of(*np.sum(counts, 0))]]


def _ledgers(folder: Path, cache: Path) -> Table:
    """Their truth has no boxes, so each true cell is paired with the found cell most like it."""
    pages, read, right, total = corpus.files(folder, "ledgers"), 0, 0, 0
    for page, found in zip(pages, _found(pages, cache), strict=True):
        rows = [
            line.split("\t") for line in page.with_suffix(".gt.txt").read_text("utf-8").splitlines()
        ]
        truth = {(r, c): t for r, row in enumerate(rows) for c, t in enumerate(row) if len(t) > 2}
        cells = [*max((table["cells"] for table in found), key=len, default=[])]
        pairs = []
        for place, text in truth.items():
            cell = max(cells, key=lambda cell: fuzz.ratio(text, cell["text"]), default=None)
            if cell and fuzz.ratio(text, cell["text"]) >= MIN_LIKENESS:
                pairs.append((place, (cell["row"], cell["column"])))
                cells.remove(cell)
        read, right, total = read + len(pairs), right + in_place(pairs), total + len(truth)
    return [
        ["Read as one cell, ledgers, typed or written", _of(read, total)],
        ["Of those, in their row and column", _of(right, read)],
    ]


def _false(folder: Path, name: str, cache: Path) -> Table:
    tabular = json.loads(LABELS.read_text())["tabular"]
    pages = [page for page in corpus.half(folder, name, False) if page.stem not in tabular]
    free = sum(not found for found in _found(pages, cache))
    return [[f"No table on {name} that have none", _of(free, len(pages))]]


def _sums(folder: Path, cache: Path) -> Table:
    """Over the line items that have a quantity, a price and an amount."""
    pages = [p for name in ("invoices", "invoices-flat") for p in corpus.half(folder, name, False)]
    counts = Counter[str]()
    for page, run in zip(
        pages, read_pages(pages, ["eng"] * len(pages), "plugin", cache), strict=True
    ):
        items = [*item_amounts(line_items(page), run.tables)]
        pairs = [pair for item in items if len(item) == 3 for pair in item]
        wrong = [cell for text, cell in pairs if text != cell["text"].replace(",", ".")]
        mended = {edit["text"] for edit in run.findings if edit["reason"] == "sum"}
        counts["mended"] += sum(text == cell["text"] in mended for text, cell in pairs)
        counts.update(wrong=len(wrong), marked=sum(cell["unbalanced"] for cell in wrong))
        if all(item and all(text == cell["text"] for text, cell in item) for item in items):
            counts.update(right=1, flagged=any(c["unbalanced"] for item in items for _, c in item))
    tables = [t for found in _found(corpus.half(folder, "tables", False), cache) for t in found]
    flagged = sum(any(cell["unbalanced"] for cell in table["cells"]) for table in tables)
    caught, wrong = (counts["mended"] + counts[key] for key in ("marked", "wrong"))
    return [
        [f"Wrong amounts of invoices, mended ({counts['mended']}) or marked", _of(caught, wrong)],
        ["Rightly read invoices that are flagged", _of(counts["flagged"], counts["right"])],
        ["Flagged in `tables`, read rightly or not", _of(flagged, len(tables))],
    ]


def filled_page(columns: int, rows: int, boxes: bool, cell: Size = (200, 70)) -> Image.Image:
    """Return a page of labelled tick boxes, or of figures in a grid."""
    width, height = cell
    sheet = Sheet(width * columns + 100, height * rows + 100, 32)
    font = fonts.load(fonts.families(fonts.MEASURING["latin"])[0][0], 32)
    ink, square = sheet.blank(), np.array([(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)])
    for n, (column, row) in enumerate(product(range(columns), range(rows))):
        x, y = 50 + column * width, 50 + row * height
        stroke(ink, square * ((30, 30) if boxes else cell) + (x, y + 18 * boxes), 3)
        text = "Paid" if boxes else f"{n * 7.13:.2f}"
        write(ink, font, text, x + max(12, width - 145), y + height // 2 + 11)
    image = Image.fromarray(~ink)
    image.info["dpi"] = (300, 300)
    return image


def growth(work: Path) -> Table:
    """With nine times as many, the CPU time should grow no more than the plain run's."""
    rows = []
    for name, boxes in (("tick boxes", True), ("cells", False)):
        pdfs = [write_pdf([filled_page(7 * n, 15 * n, boxes)], work / f"{n}.pdf") for n in (1, 3)]
        plugin, plain = (
            np.divide(*(ocr(pdf, system, text_only=True)[1].cpu for pdf in pdfs[::-1]))
            for system in ("plugin", "plain")
        )
        rows.append([f"CPU for 945 {name}, to that for 105", f"{plugin:.1f} times ({plain:.1f})"])
    return rows


def cells(folder: Path | None, count: int, work: Path, cache: Path, jobs: int) -> Table:
    with ThreadPoolExecutor(jobs) as pool:
        parts = [pool.submit(_generated, count, work, cache)]
        parts.append(pool.submit(growth, work))
        if folder:
            parts += [pool.submit(part, folder, cache) for part in (_real, _ledgers)]
            parts += [pool.submit(_false, folder, name, cache) for name in WITHOUT_TABLES]
    rows = [row for part in parts for row in part.result()]
    return [["Measure", "Result"], *rows, *(_sums(folder, cache) if folder else ())]

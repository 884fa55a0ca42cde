"""Cells with the right text in the right row and column, on real tables whose text is known."""

from __future__ import annotations

import csv
import re
import tomllib
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path
from typing import Any

from rapidfuzz import fuzz

from synthetic import corpus

LABELS = tomllib.loads(Path(__file__).with_name("labels.toml").read_text("utf-8"))

# Tesseract's English has no raised decimal point, and writes one of these in its place.
_RAISED_POINT = re.compile(r"(?<=\b\d)[-°:·'‘’](?=\d{3}\b)")

MIN_LIKENESS = 70  # percent, for a text to count as read

Rows = list[list[str]]
Pair = tuple[str, dict[str, Any]]  # a true text, and a cell of the report


def with_decimal_points(text: str) -> str:
    """Raised points as the truth of `dense-tables` has them. One that is left out stays wrong."""
    return _RAISED_POINT.sub(".", text)


def pressures(scan: Path) -> Rows:
    """The body of a page of `dense-tables`, with its column of days."""
    with scan.with_suffix(".csv").open(encoding="utf-8", newline="") as file:
        return [[cell.strip() for cell in row] for row in csv.reader(file, quotechar="'")][1:]


def line_items(scan: Path) -> Rows:
    """An invoice's, cut from the lines of its true text."""
    label = LABELS["line-items"][corpus.document("invoices", scan)]
    (first, last), (before, after) = label["lines"], label["columns"]
    lines = scan.with_suffix(".gt.txt").read_text("utf-8").splitlines()[first - 1 : last]
    return [
        [*words[:before], " ".join(words[before:-after]), *words[-after:]]
        for words in map(str.split, lines)
    ]


def right_cells(truth: Rows, tables: Sequence[dict[str, Any]]) -> tuple[int, int]:
    """How many cells of `truth` are right in the best of the report's `tables`, and all of them."""
    cells = {(r, c): _plain(text) for r, row in enumerate(truth) for c, text in enumerate(row)}
    return max((_right_in(cells, table) for table in tables), default=0), len(cells)


def right_digits(truth: Rows, tables: Sequence[dict[str, Any]]) -> tuple[int, int]:
    """The same for the cells that have digits, of which nothing else counts."""

    def digits(text: str) -> str:
        return "".join(filter(str.isdigit, text))

    cells = {
        (r, c): d for r, row in enumerate(truth) for c, t in enumerate(row) if (d := digits(t))
    }
    found = ([cell | {"text": digits(cell["text"])} for cell in table["cells"]] for table in tables)
    return max((_right_in(cells, {"cells": table}) for table in found), default=0), len(cells)


def item_amounts(truth: Rows, tables: Sequence[dict[str, Any]]) -> Iterator[list[Pair]]:
    """Pair each line item's true amounts with the last cells of the row that describes it."""
    rows = [
        [*cells] for table in tables for _, cells in groupby(table["cells"], lambda c: c["row"])
    ]
    for item in truth:
        description = max(item, key=lambda text: sum(map(str.isalpha, text)))
        amounts = item[item.index(description) + 1 :]

        def likeness(row: list[dict[str, Any]], description: str = description) -> float:
            return max(fuzz.ratio(description, _plain(cell["text"])) for cell in row)

        row = max(rows, key=likeness, default=None)
        is_whole = row and likeness(row) >= MIN_LIKENESS and len(row) > len(amounts)
        yield [*zip(amounts, row[-len(amounts) :], strict=True)] if is_whole else []


def right_items(truth: Rows, tables: Sequence[dict[str, Any]]) -> tuple[int, int]:
    """How many line items are one row with the right amounts, and all of them."""
    items = item_amounts(truth, tables)
    return sum(bool(pairs) and all(t == c["text"] for t, c in pairs) for pairs in items), len(truth)


def _right_in(truth: dict[tuple[int, int], str], table: dict[str, Any]) -> int:
    """Each true row and column is matched with the found one that shares most texts with it."""
    places = defaultdict(list)
    for cell in table["cells"]:
        places[_plain(cell["text"])].append((cell["row"], cell["column"]))
    pairs = [(true, found) for true, text in truth.items() for found in places[text]]
    rows, columns = (matched([(a[axis], b[axis]) for a, b in pairs]) for axis in (0, 1))
    return sum(found == (rows.get(true[0]), columns.get(true[1])) for true, found in pairs)


def matched(pairs: Sequence[tuple[int, int]]) -> dict[int, int]:
    """Match true and found numbers one to one, the most frequent of their `pairs` first."""
    result: dict[int, int] = {}
    for (true, found), _ in Counter(pairs).most_common():
        if true not in result and found not in result.values():
            result[true] = found
    return result


def _plain(text: str) -> str:
    """A raised decimal point is a point, and a ligature its letters."""
    return with_decimal_points(unicodedata.normalize("NFKC", text)).replace("·", ".")

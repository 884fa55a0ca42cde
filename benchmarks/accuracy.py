"""Every system on every set, side by side."""

from __future__ import annotations

import sys
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from ocrmypdf_lineclean.compare.metrics import right_words, split_words

from .cells import right_cells, right_digits, right_items
from .runs import PageRun, read_pages, stored
from .sets import PageSet
from .systems import baseline

CLEAR = 0.9  # the confidence with which the plain run reads clear print

Table = list[list[str]]


Share = tuple[int, int]  # a part, and its whole


@dataclass(frozen=True)
class Result:
    """Each list has an entry a page, unless the set has no truth for that measure."""

    pages: list[str]
    texts: list[str]
    word_f1: list[float]  # percent
    cer: list[float]
    numbers: list[Share]  # true words with a digit that are read exactly
    false_numbers: list[int]  # in the text, and not on the page
    order: dict[str, list[Share]]  # under "next" and "value"
    cells: dict[str, list[Share]]  # under "text", "digits" and "items"
    right: list[Counter[str]]  # the true words that were read
    clear: list[Counter[str]]  # of those, the ones that were read with confidence
    spoilt: list[Counter[str]]  # the true words that only the first reading has
    cpu: list[float]  # seconds

    @classmethod
    def of(cls, pages: PageSet, runs: list[PageRun]) -> Result:
        def true_words(texts: Iterable[str]) -> list[Counter[str]]:
            return [right_words(*pages.comparable(n, text)) for n, text in enumerate(texts)]

        runs = [pages.scored_part(index, run) for index, run in enumerate(runs)]
        scores = [pages.score(index, run.text) for index, run in enumerate(runs)]
        right, first = true_words(run.text for run in runs), true_words(map(_first_reading, runs))
        clear = true_words(map(_clear_words, runs))
        linked, tabular = (
            [*zip(truths, runs, strict=False)] for truths in (pages.links, pages.tables)
        )
        counts = {"text": right_cells}
        counts |= {"items": right_items} if "invoices" in pages.name else {"digits": right_digits}
        order = [
            {k: kind.followed(run.words) for k, kind in links.items()} for links, run in linked
        ]
        return cls(
            pages=pages.names,
            texts=[run.text for run in runs],
            word_f1=[100 * score.word_f1 for score in scores],
            cer=[100 * score.cer for score in scores if pages.ordered],
            numbers=[(score.numbers_matched, score.numbers) for score in scores],
            false_numbers=[score.numbers_false for score in scores],
            order={name: [page[name] for page in order] for name in ("next", "value")},
            cells={
                name: [count(t, run.tables) for t, run in tabular] for name, count in counts.items()
            },
            right=right,
            clear=[sure & read for sure, read in zip(clear, right, strict=True)],
            spoilt=[before - after for before, after in zip(first, right, strict=True)],
            cpu=[run.cpu for run in runs],
        )

    def lost(self, plain: Result) -> list[Counter[str]]:
        return [before - after for before, after in zip(plain.right, self.right, strict=True)]

    def clear_lost(self, plain: Result) -> list[Counter[str]]:
        return [before - after for before, after in zip(plain.clear, self.right, strict=True)]


def _clear_words(run: PageRun) -> str:
    return " ".join(text for text, _, confidence in run.words if (confidence or 0) >= CLEAR)


def _first_reading(run: PageRun) -> str:
    """Its words in any order: those of the text, with each edit undone."""
    words = Counter(split_words(run.text))
    for edit in run.findings:
        if edit["reason"] and edit["kind"] not in ("moved", "cancelled"):
            new = edit["text"] if edit["was"] or edit["kind"] != "dropped" else ""
            words.subtract(new.split())
            words.update((edit["was"] or ("" if new else edit["text"])).split())
    return " ".join(words.elements())


def percent(shares: Sequence[Share]) -> float | None:
    part, whole = np.sum(shares, 0) if shares else (0, 0)
    return float(100 * part / whole) if whole else None


def _words(pages: Iterable[Counter[str]]) -> int:
    return sum(page.total() for page in pages)


def _numbers(pages: Iterable[Counter[str]]) -> int:
    return sum(any(map(str.isdigit, word)) for page in pages for word in page.elements())


# Each takes a system's result and the plain run's. A rate is a float, and a count an integer.
MEASURES: dict[str, Callable[[Result, Result], float | None]] = {
    "Word F1": lambda result, _: float(np.mean(result.word_f1)),
    "CER": lambda result, _: float(np.mean(result.cer)) if result.cer else None,
    "Numbers right": lambda result, _: percent(result.numbers),
    "False numbers": lambda result, _: sum(result.false_numbers),
    "Spoilt": lambda result, _: _words(result.spoilt),
    "Numbers spoilt": lambda result, _: _numbers(result.spoilt),
    "Clear print lost": lambda result, plain: _words(result.clear_lost(plain)),
    "Words lost": lambda result, plain: _words(result.lost(plain)),
    "Next": lambda result, _: percent(result.order["next"]),
    "Value": lambda result, _: percent(result.order["value"]),
    "Cells": lambda result, _: percent(result.cells["text"]),
    "Cells' digits": lambda result, _: percent(result.cells.get("digits", ())),
    "Line items": lambda result, _: percent(result.cells.get("items", ())),
}
STRUCTURE = ("Next", "Value", "Cells", "Cells' digits", "Line items")


def shown(value: float | None) -> str:
    return "" if value is None else f"{value:.1f}" if isinstance(value, float) else str(value)


Results = dict[str, dict[str, Result]]  # by set, then by system


def measure(
    sets: Iterable[PageSet], systems: Sequence[str], work: Path, cache: Path, jobs: int
) -> Results:
    def run(pages: PageSet, system: str) -> Result:
        paths = pages.undamaged if system == "ceiling" else pages.pages
        result = Result.of(pages, read_pages(paths, pages.languages, system, cache))
        print(f"{pages.name}, {system}: {np.mean(result.word_f1):.1f}", file=sys.stderr, flush=True)
        return result

    futures = {}
    with ThreadPoolExecutor(jobs) as pool:
        for pages in sets:
            pages.pages, pages.undamaged = stored(pages.pages, work), stored(pages.undamaged, work)
            futures[pages.name] = {
                system: pool.submit(run, pages, system)
                for system in systems
                if system != "ceiling" or pages.undamaged
            }
    return {
        name: {system: job.result() for system, job in row.items()} for name, row in futures.items()
    }


def read_all(
    shares: list[tuple[list[Path], list[str]]], systems: Sequence[str], cache: Path, jobs: int
) -> None:
    """Fill the cache for each share's pages, which have those languages."""
    with ThreadPoolExecutor(jobs) as pool:
        runs = [
            pool.submit(read_pages, *share, system, cache) for system in systems for share in shares
        ]
    for run in runs:
        run.result()


def show(title: str, table: Table) -> None:
    """Print it as Markdown."""
    rule = ["---", *["---:"] * (len(table[0]) - 1)]
    rows = "\n".join(f"| {' | '.join(row)} |" for row in (table[0], rule, *table[1:]))
    print(f"### {title}\n\n{rows}\n", flush=True)


def as_json(results: Results) -> dict[str, Any]:
    def figures(result: Result, plain: Result) -> dict[str, Any]:
        words = {"spoilt": result.spoilt, "lost": result.lost(plain)}
        words["clear_lost"] = result.clear_lost(plain)
        kept = {key: value for key, value in vars(result).items() if key not in ("right", "clear")}
        return kept | {
            key: [sorted(page.elements()) for page in pages] for key, pages in words.items()
        }

    return {
        name: {system: figures(result, row[baseline(system)]) for system, result in row.items()}
        for name, row in results.items()
    }


def means(results: Results, systems: Sequence[str]) -> Table:
    return [["Set", "Pages", *systems]] + [
        [name, str(len(row[systems[0]].pages))]
        + [f"{np.mean(row[system].word_f1):.1f}" if system in row else "" for system in systems]
        for name, row in results.items()
    ]


def side_by_side(results: Results, systems: Sequence[str], measures: Sequence[str]) -> Table:
    """Each cell has one figure for each of `systems`, in their order."""
    table = [["Set", "Pages", *measures]]
    for name, row in results.items():
        cells = (
            [shown(MEASURES[measure](row[system], row["plain"])) for system in systems]
            for measure in measures
        )
        figures = [", ".join(cell) if any(cell) else "" for cell in cells]
        table.append([name, str(len(row["plain"].pages)), *figures])
    return table


def details(results: Results, system: str) -> Table:
    """The plain run's figure is in brackets."""
    compared = ("Word F1", "CER", "Numbers right", "False numbers")
    losses = ("Spoilt", "Numbers spoilt", "Clear print lost", "Words lost")
    table = [["Set", "Pages", "Words", *compared, *losses, "Worst change"]]
    for name, row in results.items():
        if result := row.get(system):
            plain = row[baseline(system)]
            pairs = ([shown(MEASURES[m](run, plain)) for run in (result, plain)] for m in compared)
            table.append([
                name,
                str(len(result.pages)),
                str(_words(result.right)),
                *(ours and f"{ours} ({theirs})" for ours, theirs in pairs),
                *(shown(MEASURES[measure](result, plain)) for measure in losses),
                f"{np.subtract(result.word_f1, plain.word_f1).min():+.1f}",
            ])  # fmt: skip
    return table


def structure(results: Results, systems: Sequence[str]) -> Table:
    """Order and cells, for the sets that have their truth. The plain run gives no tables."""
    table = [["Set", "Measure", *systems]]
    for (name, row), measure in product(results.items(), STRUCTURE):
        values = [MEASURES[measure](row[system], row[baseline(system)]) for system in systems]
        table += [[name, measure, *map(shown, values)]] * (None not in values)
    return table

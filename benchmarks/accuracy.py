"""Every system on every set, side by side."""

from __future__ import annotations

import sys
from collections import Counter
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ocrmypdf_lineclean.compare.metrics import right_words, wrong_digits

from .runs import PageRun, read_pages, stored
from .sets import PageSet
from .systems import baseline

BIG_LOSS = 2.0  # points of word F1

Table = list[list[str]]


@dataclass(frozen=True)
class Result:
    """Each list has an entry a page."""

    pages: list[str]
    texts: list[str]
    word_f1: list[float]  # percent
    cer: list[float]
    right: list[Counter[str]]  # the true words that were read
    wrong_digits: list[int]
    cpu: list[float]  # seconds

    @classmethod
    def of(cls, pages: PageSet, runs: list[PageRun]) -> Result:
        texts = [run.text for run in runs]
        scores = [pages.score(index, text) for index, text in enumerate(texts)]
        pairs = [pages.comparable(index, text) for index, text in enumerate(texts)]
        right, digits = ([count(*pair) for pair in pairs] for count in (right_words, wrong_digits))
        rates = [100 * s.word_f1 for s in scores], [100 * s.cer for s in scores]
        return cls(pages.names, texts, *rates, right, digits, [run.cpu for run in runs])

    def lost(self, plain: Result) -> list[Counter[str]]:
        return [before - after for before, after in zip(plain.right, self.right, strict=True)]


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
            pool.submit(read_pages, *own, system, cache) for system in systems for own in shares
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
        kept = {key: value for key, value in asdict(result).items() if key != "right"}
        return {**kept, "lost": [sorted(words.elements()) for words in result.lost(plain)]}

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


def _share_lost(result: Result, plain: Result, with_digits: bool) -> str:
    lost, read = (
        sum(
            count
            for page in pages
            for word, count in page.items()
            if not with_digits or any(map(str.isdigit, word))
        )
        for pages in (result.lost(plain), plain.right)
    )
    return f"{lost} of {read}" if with_digits else f"{lost / max(1, read):.2%}"


def details(results: Results, system: str) -> Table:
    heads = "Set|Pages|F1, plain|F1|CER, plain|CER|Words lost|With digits|Wrong digits"
    table = [[*heads.split("|"), "Pages losing over 2", "Worst change", "CPU a page"]]
    for name, row in results.items():
        if result := row.get(system):
            plain = row[baseline(system)]
            change = np.subtract(result.word_f1, plain.word_f1)
            rates = (plain.word_f1, result.word_f1, plain.cer, result.cer)
            table.append([
                name,
                str(len(change)),
                *(f"{np.mean(rate):.1f}" for rate in rates),
                _share_lost(result, plain, with_digits=False),
                _share_lost(result, plain, with_digits=True),
                f"{sum(result.wrong_digits)} ({sum(plain.wrong_digits)})",
                str(np.count_nonzero(change < -BIG_LOSS)),
                f"{change.min():+.1f}",
                f"{np.mean(result.cpu):.1f} s ({np.mean(plain.cpu):.1f})",
            ])  # fmt: skip
    return table

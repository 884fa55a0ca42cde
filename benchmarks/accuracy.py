"""Every system on every set, side by side."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np

from .sets import PageSet, write_pdf
from .systems import Cost, ocr

BIG_LOSS = 5.0  # points of word F1

Table = list[list[str]]


@dataclass(frozen=True)
class Result:
    pages: list[str]
    word_f1: list[float]  # percent, for each page
    cer: list[float]
    cost: Cost


Results = dict[str, dict[str, Result]]  # by set, then by system


def measure(sets: Iterable[PageSet], systems: Sequence[str], work: Path, jobs: int) -> Results:
    def run(pages: PageSet, system: str, pdf: Path) -> Result:
        texts, cost = ocr(pdf, system, pages.language)
        scores = [pages.score(index, text) for index, text in enumerate(texts)]
        result = Result(
            pages.names, [100 * s.word_f1 for s in scores], [100 * s.cer for s in scores], cost
        )
        print(f"{pages.name}, {system}: {np.mean(result.word_f1):.1f}", file=sys.stderr, flush=True)
        return result

    futures = {}
    with ThreadPoolExecutor(jobs) as pool:
        for pages in sets:
            pdfs = dict.fromkeys(systems, write_pdf(pages.pages, work / f"{pages.name}.pdf"))
            if pdfs.pop("ceiling", None) and pages.undamaged:
                pdfs["ceiling"] = write_pdf(pages.undamaged, work / f"{pages.name}-undamaged.pdf")
            pages.pages = pages.undamaged = []
            futures[pages.name] = {
                system: pool.submit(run, pages, system, pdf) for system, pdf in pdfs.items()
            }
    return {
        name: {system: job.result() for system, job in row.items()} for name, row in futures.items()
    }


def subset(results: Results, sources: Sequence[str], pages: set[str]) -> dict[str, Result]:
    """The results for `pages`, out of the sets `sources`; the cost is that of those whole sets."""
    row = {}
    for system in results[sources[0]]:
        parts = [results[name][system] for name in sources]
        chosen = [
            page
            for p in parts
            for page in zip(p.pages, p.word_f1, p.cer, strict=True)
            if page[0] in pages
        ]
        cost = Cost(sum(part.cost.cpu for part in parts), max(part.cost.peak for part in parts))
        row[system] = Result(*map(list, zip(*chosen, strict=True)), cost)
    return row


def as_json(results: Results) -> dict[str, Any]:
    return {
        name: {system: asdict(result) for system, result in row.items()}
        for name, row in results.items()
    }


def means(results: Results, systems: Sequence[str]) -> Table:
    return [["Set", "Pages", *systems]] + [
        [name, str(len(row["plain"].pages))]
        + [f"{np.mean(row[system].word_f1):.1f}" if system in row else "" for system in systems]
        for name, row in results.items()
    ]


def details(results: Results, system: str) -> Table:
    table = [
        [
            "Set",
            "CER, plain",
            "CER",
            "Worst page",
            "Worst change",
            "Lose over 5",
            "CPU ratio",
            "Peak MB",
        ]
    ]
    for name, row in results.items():
        if result := row.get(system):
            plain = row["plain"]
            change = np.subtract(result.word_f1, plain.word_f1)
            table.append([
                name,
                f"{np.mean(plain.cer):.1f}",
                f"{np.mean(result.cer):.1f}",
                f"{min(result.word_f1):.1f}",
                f"{change.min():+.1f}",
                f"{np.mean(change < -BIG_LOSS):.0%}",
                f"{result.cost.cpu / plain.cost.cpu:.2f}",
                f"{result.cost.peak:.0f}",
            ])  # fmt: skip
    return table

"""CPU time through the real command, as ratios within one run."""

from __future__ import annotations

import json
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from pathlib import Path

import numpy as np

from ocrmypdf_lineclean.core.command import PLUGIN
from ocrmypdf_lineclean.core.pdfs import count_pages
from synthetic import corpus, kinds
from synthetic.hands import Hands
from synthetic.pdfs import write_pdf

from .accuracy import Table
from .stopwatch import PARTS
from .systems import SYSTEMS, Cost, measured

COMPARED = ("plain", "plugin", "recogniser")
TIMED = (*COMPARED, "rapidocr")
PAGES, ROUNDS = 4, 2  # the systems take turns in each round, since a machine's speed drifts
REAL = ("letters", "legal", "books", "typescripts", "receipts", "forms")
BROKEN_DOWN = ("letters", "receipts")


@dataclass(frozen=True)
class Documents:
    name: str
    pdfs: list[Path]
    flags: tuple[str, ...] = ()
    plain_flags: tuple[str, ...] = ()  # for the plain run alone
    language: str = "eng"

    def flags_for(self, system: str) -> tuple[str, ...]:
        language = () if system == "rapidocr" else ("-l", self.language)
        return self.flags + language + self.plain_flags * (system == "plain")


def _spread(paths: list[Path], count: int) -> list[Path]:
    return [paths[n] for n in np.unique(np.linspace(0, len(paths) - 1, count).round().astype(int))]


def documents(folder: Path | None, work: Path, count: int) -> Iterator[Documents]:
    for name in REAL if folder else ():
        paths = _spread(corpus.half(folder, name, False), count)
        # The forms come as PDFs with a text layer.
        flags = ("--force-ocr",) * (name == "forms")
        pdf = write_pdf([*paths], work / f"{name}.pdf")
        yield Documents(name, [pdf], flags, language=corpus.language(paths[0]))
        if name == "letters":
            alone = [write_pdf([path], work / f"{path.stem}.pdf") for path in paths[::2]]
            yield Documents("letters, each a file of its own", alone)
    faxes = [kinds.generate("fax", seed, Hands(folder)).image for seed in range(count // 2 or 1)]
    pdf = write_pdf([*faxes], work / "faxes.pdf")
    yield Documents("generated faxes, to `--oversample 300`", [pdf], (), ("--oversample", "300"))


def whole_run(pdf: Path, system: str, *flags: str) -> Cost:
    command = [sys.executable, "-m", "ocrmypdf", "-q", *SYSTEMS[system], *flags]
    return measured([*command, pdf, pdf.with_suffix(".out.pdf")], system)


def ratios(sets: list[Documents]) -> Table:
    """Each cell has all rounds together, and in brackets the least and the most of one."""
    table = [["Set", "Pages", "Plain, a page", "Plugin", "With the recogniser", "RapidOCR"]]
    for document in sets:
        times = np.zeros((len(TIMED), ROUNDS))
        for turn, pdf, (n, system) in product(range(ROUNDS), document.pdfs, enumerate(TIMED)):
            times[n, turn] += whole_run(pdf, system, *document.flags_for(system)).cpu
        plain, pages = times[0], sum(map(count_pages, document.pdfs))
        cells = (
            f"{row.sum() / plain.sum():.2f} ({min(row / plain):.2f} to {max(row / plain):.2f})"
            for row in times[1:]
        )
        table.append([document.name, str(pages), f"{plain.mean() / pages:.1f} s", *cells])
    return table


def _parts(pdf: Path, system: str, *flags: str) -> dict[str, float]:
    times = pdf.with_suffix(".json")
    command = [sys.executable, "-m", "benchmarks.stopwatch", times, "-q", *SYSTEMS[system], *flags]
    measured([*command, pdf, pdf.with_suffix(".out.pdf")], system)
    return {**dict.fromkeys(PARTS, 0.0), **json.loads(times.read_text())}


def shares(sets: list[Documents]) -> Table:
    """Each part of a run in percent of the plain run, whose own part is in brackets."""
    columns = [["Part", *PARTS]]
    for document in (document for document in sets if document.name in BROKEN_DOWN):
        plain, ours = (
            _parts(document.pdfs[0], system, *document.flags_for(system))
            for system in COMPARED[::2]
        )
        base = sum(plain.values())
        cells = ([f"{100 * run[part] / base:.0f}" for run in (plain, ours)] for part in PARTS)
        columns.append(
            [document.name, *(new if old == "0" else f"{new} ({old})" for old, new in cells)]
        )
    return [[*row] for row in zip(*columns, strict=True)]


def start_up() -> Table:
    def cost(*flags: str) -> Cost:
        return measured([sys.executable, "-m", "ocrmypdf", *flags, "--help"])

    plain, plugin = np.min([(cost().cpu, cost(*PLUGIN).cpu) for _ in range(5)], 0)
    return [
        ["`ocrmypdf --help`", "CPU"],
        ["plain", f"{plain:.2f} s"],
        ["with the plugin", f"{plugin:.2f} s"],
    ]

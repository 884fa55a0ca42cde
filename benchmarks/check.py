"""Set this tree beside the last release on a fixed sample of pages, and name what fell.

The sample is of the tuning halves, so that its lost words may be looked at and fixed.
"""

from __future__ import annotations

import argparse
import os
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import product
from pathlib import Path
from statistics import fmean

from ocrmypdf_lineclean.reocr.lexicon import Lexicon
from synthetic import corpus
from synthetic.hands import Hands

from . import accuracy, manuscripts, sets
from .accuracy import MEASURES, STRUCTURE, Result, Results, Table, shown
from .release import LAST_RELEASE, ROOT
from .runs import read_pages
from .systems import RELEASED

TRANSCRIBED = {
    "letters": "8500_001 8518_001 8546_001 8586_001 8720_001",
    "legal": "9412_026 9416_009 9438_001 9462_042",
    "books": "a021 d029",
    "testimonies": "deu-EHRI-ET-WL1375B310-02 slk-EHRI-BF-19380423-SK-02",
    "typescripts": "a03 b12 f21 g30 j48",
    "receipts": "318 336 354 372 408 453 552 570",
    "invoices": "00411_perspective_shadow 04394_curled_color 07723_multifold_bright",
    "invoices-flat": "10388",
    "ledgers": "02 38",
    "linked-forms": "0011838621 0012529295 0060165115 71341634",
    "dense-tables": "1898-01",
}
# Pages of those above, for each kind of generated mark.
MARKED = {
    "highlighter": "letters/8500_001",
    "underlines": "legal/9412_026",
    "loops": "books/a021",
    "stamp": "letters/8546_001",
    "together": "letters/8518_001 books/d029",
}
REDUCED = "8504_001 8550_001 8708_001"  # letters, at 100 dpi
UNTRANSCRIBED = {"forms": "10-1978 36-1992", "tables": "9534_001"}
GENERATED = [
    "grid",
    "table",
    "pen-black",
    "hand-over",
    "wavy",
    "chinese",
    "tick-boxes",
    "stamped",
    "accounts",
    "invoice",
]
# These are read with the recogniser too.
RECOGNISED = ("letters", "receipts", "invoices")
MIN_LISTED = 3  # letters; nearly all shorter runs are in a word list

# A set has fallen if a measure differs from the release's by more than this, in points or words.
MAX_CHANGE = {
    "Word F1": -0.3,
    "CER": 1.0,
    "Numbers right": -1.0,
    "False numbers": 2,
    "Spoilt": 2,
    "Clear print lost": 0.5,
    "Next": -1.0,
    "Value": -2.0,
    "Cells": -1.0,
    "Cells' digits": -1.0,
    "Line items": -1.0,
}
GENERATED_SLACK = 3.3  # times as much word F1, since such a set has one page
HANDWRITTEN = ("Word F1", "Numbers right")  # these count handwriting on ledgers, which is masked
MAX_MORE_LINES = 1  # of handwriting


def _named(folder: Path, name: str, stems: str) -> list[Path]:
    paths = {path.stem: path for path in corpus.files(folder, name)}
    if missing := [stem for stem in stems.split() if stem not in paths]:
        raise FileNotFoundError(f"{folder / name} lacks {', '.join(missing)}")
    return [paths[stem] for stem in stems.split()]


def _untranscribed(name: str, paths: list[Path], cache: Path) -> sets.PageSet:
    """Its truth is the listed words of the plain run, which can only show which are lost."""
    languages, lexicon = ["eng"] * len(paths), Lexicon(["eng"])
    truths = [
        " ".join(
            word
            for word in run.text.split()
            if len(stem := word.strip(".,:;()")) >= MIN_LISTED
            and stem.isalpha()
            and stem in lexicon
        )
        for run in read_pages(paths, languages, "plain", cache)
    ]
    return sets.PageSet(name, languages, [path.stem for path in paths], [*paths], [], truths)


def sample(folder: Path, cache: Path) -> Iterator[sets.PageSet]:
    for name, stems in TRANSCRIBED.items():
        yield sets.real(name, _named(folder, name, stems))
    yield sets.reduced("letters-100dpi", _named(folder, "letters", REDUCED))
    for name, stems in UNTRANSCRIBED.items():
        yield _untranscribed(name, _named(folder, name, stems), cache)
    unmarked = []
    for kind, names in MARKED.items():
        paths = [path for name in names.split() for path in _named(folder, *name.split("/"))]
        unmarked += paths
        yield sets.under_marks(kind, paths, cache)
    yield sets.real("unmarked", unmarked)
    hands = Hands(folder)
    yield from (sets.generated(kind, 1, hands) for kind in GENERATED)


def figures(results: Results, system: str, measures: Sequence[str]) -> Table:
    """Each cell has the release, and then this tree."""
    table = [["Set", *measures]]
    for name, row in results.items():
        pair = row[RELEASED[system]], row[system]
        cells = [
            " / ".join(shown(MEASURES[measure](result, row["plain"])) for result in pair)
            if _applies(measure, name, row)
            else ""
            for measure in measures
        ]
        table += [[name, *cells]] * any(cells)
    return table


def _applies(measure: str, name: str, row: dict[str, Result]) -> bool:
    if name in UNTRANSCRIBED:
        return measure in ("Spoilt", "Clear print lost", "Words lost")
    return MEASURES[measure](row["plain"], row["plain"]) is not None


def costs(results: Results, system: str) -> str:
    plain, *totals = (
        sum(sum(row[name].cpu) for row in results.values())
        for name in ("plain", RELEASED[system], system)
    )
    return " / ".join(f"{total / plain:.2f}" for total in totals)


def falls(results: Results, system: str) -> Iterator[str]:
    for (name, row), (measure, allowed) in product(results.items(), MAX_CHANGE.items()):
        if not _applies(measure, name, row) or (name == "ledgers" and measure in HANDWRITTEN):
            continue
        allowed *= GENERATED_SLACK if name in GENERATED and measure == "Word F1" else 1
        old, new = (MEASURES[measure](row[s], row["plain"]) for s in (RELEASED[system], system))
        if (new - old) / allowed > 1:
            yield f"{name}, {system}: {measure} went from {shown(old)} to {shown(new)}"


def written_falls(release: Counter[str], tree: Counter[str]) -> Iterator[str]:
    for name, sign in {"bitten": 1, "torn": 1, "bent": 1, "levelled": -1}.items():
        if sign * (tree[name] - release[name]) > MAX_MORE_LINES:
            yield f"manuscripts: {tree[name]} lines are {name}, and {release[name]} were"


def lost_words(results: Results, system: str) -> Iterator[str]:
    """For each page. A star marks a word that the release still read, and ! one of clear print."""
    for name, row in results.items():
        result, released, plain = row[system], row[RELEASED[system]], row["plain"]
        lists = result.lost(plain), released.lost(plain), result.clear_lost(plain)
        for page, lost, before, clear in zip(result.pages, *lists, strict=True):
            if words := [
                w + "*" * (w in lost - before) + "!" * (w in clear) for w in lost.elements()
            ]:
                yield f"{name}/{page}: {'  '.join(words)}"


def show(results: Results, system: str) -> None:
    title = f"Release {LAST_RELEASE[:7]} / this tree: {system}"
    accuracy.show(title, figures(results, system, [m for m in MEASURES if m not in STRUCTURE]))
    accuracy.show("Order and cells", figures(results, system, STRUCTURE))
    print(f"CPU, to the plain run's: {costs(results, system)}\n")
    print("### Words lost (* the release read it, ! clear print)\n")
    print(*lost_words(results, system), "", sep="\n")


def check(folder: Path, jobs: int) -> tuple[list[str], float]:
    """Print the figures. Return what fell, and the mean of the sets' word F1."""
    cache = ROOT / "build" / "runs"
    pages = [*sample(folder, cache)]
    written = _named(folder, "manuscripts", " ".join(corpus.CHECKED_MANUSCRIPTS))
    chosen = {
        "plugin": pages,
        "recogniser": [page_set for page_set in pages if page_set.name in RECOGNISED],
    }
    fallen, word_f1 = [], []
    with tempfile.TemporaryDirectory(prefix="lineclean-check-") as work:
        for system, page_sets in chosen.items():
            systems = ("plain", RELEASED[system], system)
            results = accuracy.measure(page_sets, systems, Path(work), cache, jobs)
            show(results, system)
            fallen += falls(results, system)
            word_f1 += [fmean(row[system].word_f1) for row in results.values()]
    lines = {
        "Release": manuscripts.measure(written, True),
        "This tree": manuscripts.measure(written),
    }
    accuracy.show("Lines of real handwriting", manuscripts.table(lines))
    fallen += written_falls(*lines.values())
    print("### What fell\n", *(fallen or ["Nothing."]), sep="\n")
    return fallen, fmean(word_f1)


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.check", description=__doc__)
    parser.add_argument("corpus", type=Path, help="the folder of real scans")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    given = parser.parse_args()
    try:
        fallen, _ = check(given.corpus, given.jobs)
    except FileNotFoundError as error:
        parser.error(str(error))
    return int(bool(fallen))


if __name__ == "__main__":
    sys.exit(main())

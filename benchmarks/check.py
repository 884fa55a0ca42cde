"""Set this tree beside the last release on a fixed sample of pages, and name what fell.

The sample is of the tuning halves, so that its lost words may be looked at and fixed.
"""

from __future__ import annotations

import argparse
import os
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ocrmypdf_lineclean.reocr.lexicon import Lexicon
from synthetic import corpus
from synthetic.hands import Hands

from . import accuracy, manuscripts, sets
from .accuracy import Result, Results, Table
from .release import LAST_RELEASE, ROOT
from .runs import read_pages

TRANSCRIBED = {
    "letters": "8500_001 8518_001 8546_001 8586_001 8720_001",
    "legal": "9412_026 9416_009 9438_001 9462_042",
    "books": "a021 d029",
    "testimonies": "dan-EHRI-DR-19410127-DK-02 deu-EHRI-ET-WL1375B310-02 "
    "slk-EHRI-BF-19380423-SK-02",
    "typescripts": "a03 b12 f21 g30 j48",
    "receipts": "318 336 354 372 408 453 552 570",
    "invoices": "00411_perspective_shadow 04394_curled_color 07723_multifold_bright",
    "invoices-flat": "10388",
    "ledgers": "02 38",
}
REDUCED = "8504_001 8550_001 8708_001"  # letters, at 100 dpi
UNTRANSCRIBED = {"forms": "10-1978 27-1996 36-1992", "tables": "9534_001"}
MANUSCRIPTS = "notebook02 will00 will01 will02 will05"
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
SYSTEMS = ("plain", "release", "plugin", "recogniser")
MIN_LISTED = 3  # letters; nearly all shorter runs are in a word list

# A set has fallen if it is worse than the release by more than this.
MAX_F1_FALL = {True: 0.3, False: 1.0}  # points, for real and for generated pages
MAX_CER_RISE = 1.0  # points
MAX_MORE_LOST = 1  # words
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
    hands = Hands(folder)
    yield from (sets.generated(kind, 1, hands) for kind in GENERATED)


def _lost(result: Result, plain: Result) -> int:
    return sum(map(Counter.total, result.lost(plain)))


def figures(results: Results) -> Table:
    """Each cell has the release, this tree, and this tree with the recogniser."""
    table = [["Set", "Pages", "Word F1", "CER", "Words lost", "CPU, to plain"]]
    for name, row in results.items():
        plain, runs = row["plain"], [row[system] for system in SYSTEMS[1:]]
        scored = [] if name in UNTRANSCRIBED else runs
        cells = (
            [f"{np.mean(run.word_f1):.1f}" for run in scored],
            [f"{np.mean(run.cer):.1f}" for run in scored],
            [str(_lost(run, plain)) for run in runs],
            [f"{sum(run.cpu) / sum(plain.cpu):.1f}" for run in runs],
        )
        table.append([name, str(len(plain.pages)), *map(" / ".join, cells)])
    return table


def falls(results: Results) -> Iterator[str]:
    for name, row in results.items():
        old, plain = row["release"], row["plain"]
        for system in SYSTEMS[2:]:
            new, where = row[system], f"{name}, {system}"
            f1, cer = (
                np.mean(new.word_f1) - np.mean(old.word_f1),
                np.mean(new.cer) - np.mean(old.cer),
            )
            if name not in UNTRANSCRIBED and -f1 > MAX_F1_FALL[name not in GENERATED]:
                worst = new.pages[np.argmin(np.subtract(new.word_f1, old.word_f1))]
                yield f"{where}: word F1 fell by {-f1:.1f}, most on {worst}"
            if name not in UNTRANSCRIBED and cer > MAX_CER_RISE:
                worst = new.pages[np.argmax(np.subtract(new.cer, old.cer))]
                yield f"{where}: CER rose by {cer:.1f}, most on {worst}"
            if (more := _lost(new, plain) - _lost(old, plain)) > MAX_MORE_LOST:
                yield f"{where}: {more} more words are lost"


def written_falls(release: Counter[str], tree: Counter[str]) -> Iterator[str]:
    for name, sign in {"bitten": 1, "torn": 1, "bent": 1, "levelled": -1}.items():
        if sign * (tree[name] - release[name]) > MAX_MORE_LINES:
            yield f"manuscripts: {tree[name]} lines are {name}, and {release[name]} were"


def lost_words(results: Results) -> Iterator[str]:
    """For each page; a star marks a word that the release still read."""
    for name, row in results.items():
        for system in SYSTEMS[2:]:
            pages = row[system].pages, *(row[own].lost(row["plain"]) for own in (system, "release"))
            for page, lost, before in zip(*pages, strict=True):
                if words := [word + "*" * (word in lost - before) for word in lost.elements()]:
                    yield f"{name}/{page}, {system}: {'  '.join(words)}"


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.check", description=__doc__)
    parser.add_argument("corpus", type=Path, help="the folder of real scans")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    given, cache = parser.parse_args(), ROOT / "build" / "runs"
    try:
        pages = [*sample(given.corpus, cache)]
        written = _named(given.corpus, "manuscripts", MANUSCRIPTS)
    except FileNotFoundError as error:
        parser.error(str(error))
    with tempfile.TemporaryDirectory(prefix="lineclean-check-") as work:
        results = accuracy.measure(pages, SYSTEMS, Path(work), cache, given.jobs)
    accuracy.show(f"Release {LAST_RELEASE[:7]} / this tree / with the recogniser", figures(results))
    print("### Words lost (* the release read it)\n", *lost_words(results), "", sep="\n")
    lines = {
        "Release": manuscripts.measure(written, True),
        "This tree": manuscripts.measure(written),
    }
    accuracy.show("Lines of real handwriting", manuscripts.table(lines))
    fallen = [*falls(results), *written_falls(*lines.values())]
    print("### What fell\n", *(fallen or ["Nothing."]), sep="\n")
    return int(bool(fallen))


if __name__ == "__main__":
    sys.exit(main())

"""Choose among rounds of training by the whole of `make check`, and leave the best in the package.

The round with the fewest falls wins, so that no kind of page pays for another. Word F1 breaks ties.
"""

from __future__ import annotations

import argparse
import os
import shutil
from pathlib import Path

from .check import check
from .release import ROOT
from .runs import digest_of


def install(folder: Path) -> None:
    for weights in folder.glob("*.onnx"):
        (shipped,) = (ROOT / "ocrmypdf_lineclean").rglob(weights.name)
        shutil.copy(weights, shipped)
    digest_of.cache_clear()


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.rounds", description=__doc__)
    parser.add_argument("corpus", type=Path, help="the folder of real scans")
    parser.add_argument("work", type=Path, help="the folder that has a network's round-N folders")
    parser.add_argument("--last", type=int, default=3, help="how many rounds to try")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    given, merits = parser.parse_args(), {}
    rounds = sorted(given.work.glob("round-*"), key=lambda path: int(path.name.split("-")[1]))
    for folder in rounds[::-1][: given.last]:
        install(folder)
        fallen, word_f1 = check(given.corpus, given.jobs)
        merits[folder] = -len(fallen), word_f1
        print(f"\n{folder}: {len(fallen)} falls, mean word F1 {word_f1:.2f}\n", flush=True)
    install(best := max(merits, key=merits.__getitem__))
    print(f"{best} is in the package")


if __name__ == "__main__":
    main()

"""Measure the plugin beside its rivals, and print the figures as Markdown."""

from __future__ import annotations

import argparse
import json
import os
import tempfile
from pathlib import Path

from synthetic import corpus

from . import accuracy, cost, manuscripts, search, tables
from .accuracy import show
from .awkward import awkward_pdfs
from .forms import boxes_and_stamps
from .kills import random_kills, watched_kills
from .masking import masked_print
from .papers.table import dewarping_rival, paper_measures
from .release import ROOT
from .sets import QUICK, page_sets
from .systems import SYSTEMS, baseline
from .verdicts import verdicts

PARTS = (
    *("accuracy", "masking", "forms", "tables", "search", "manuscripts", "papers", "dewarp"),
    *("verdicts", "pdfs", "kills", "watch", "cost", "memory"),
)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("corpus", type=Path, nargs="?", help="the folder of real scans")
    parser.add_argument(
        "--quick", action="store_true", help="a few sets and systems, in about three minutes"
    )
    parser.add_argument("--parts", nargs="+", choices=PARTS, help="default: all")
    parser.add_argument("--sets", nargs="+", default=[], metavar="SET", help="default: all")
    parser.add_argument("--systems", nargs="+", choices=SYSTEMS, help="default: all")
    parser.add_argument("--pages", type=int, default=4, help="of each generated kind")
    parser.add_argument("--real-pages", type=int, help="at most, of each real set; for cost, 10")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    parser.add_argument("--json", type=Path, help="write each page's figures and text here")
    parser.add_argument(
        "--cache",
        type=Path,
        default=ROOT / "build" / "runs",
        help="where each page's results are kept",
    )
    given = parser.parse_args()
    if given.quick:
        parser.set_defaults(parts=["accuracy"], sets=QUICK, real_pages=6, pages=3)
        parser.set_defaults(systems=["plain", "clean-deskew", "opening", "plugin", "ceiling"])
        given = parser.parse_args()
    parts, chosen = given.parts or PARTS, given.systems or [s for s in SYSTEMS if s != "harmful"]
    systems = list(dict.fromkeys([*map(baseline, chosen), *chosen]))
    os.environ["OMP_THREAD_LIMIT"] = "1"

    with tempfile.TemporaryDirectory(prefix="lineclean-benchmarks-") as folder:
        work = Path(folder)
        if "accuracy" in parts:
            sets = page_sets(given.corpus, given.pages, given.sets, given.real_pages)
            results = accuracy.measure(sets, systems, work, given.cache, given.jobs)
            if given.json:
                given.json.write_text(json.dumps(accuracy.as_json(results)))
            show("Mean word F1", accuracy.means(results, systems))
            for system in systems:
                if system != baseline(system):
                    show(f"Each set with {system}", accuracy.details(results, system))
        if "masking" in parts and given.corpus:
            show("Print masked", masked_print(given.corpus, given.real_pages))
        if "forms" in parts:
            table = boxes_and_stamps(given.corpus, 3 * given.pages, work, given.cache, given.jobs)
            show("Tick boxes and stamps", table)
        if "tables" in parts:
            show(
                "Tables",
                tables.cells(given.corpus, 10 * given.pages, work, given.cache, given.jobs),
            )
        if "search" in parts:
            show("Phrases found", search.searches(given.pages, work))
        if "manuscripts" in parts and given.corpus:
            show("Real handwriting", manuscripts.published(given.corpus))
        if "papers" in parts:
            show("The papers' measures", paper_measures(given.corpus, given.pages, work))
        if "dewarp" in parts:
            show("page-dewarp", dewarping_rival(given.pages, work))
        if "verdicts" in parts and given.corpus:
            sets = page_sets(given.corpus, 0, given.sets or [*corpus.TRANSCRIBED], given.real_pages)
            show("Without true text", verdicts(sets, work, given.cache, given.jobs))
        if "watch" in parts:
            show("A watched folder", watched_kills(work, 200))
        if "pdfs" in parts and given.corpus:
            show("Awkward PDFs", awkward_pdfs(given.corpus, work))
        if "kills" in parts:
            show("Random kills", random_kills(work, 200))
        if "cost" in parts:
            ratios, shares = cost.whole_runs(given.corpus, work, given.real_pages or 10)
            show("CPU", ratios)
            show("Where it goes", shares)
        if "memory" in parts:
            show("Growth", cost.growth(given.corpus, work))
            show("Memory over pages", cost.long_document(work, 500))
            show("Start-up", cost.start_up())


if __name__ == "__main__":
    main()

"""Measure the plugin beside its rivals, and print the figures as Markdown."""

from __future__ import annotations

import argparse
import multiprocessing
import os
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from pathlib import Path

from .accuracy import show
from .parts import ALONE, NEED_CORPUS, PARTS, READING, SIDE_BY_SIDE, Job, run_part
from .release import ROOT
from .sets import QUICK
from .systems import SYSTEMS


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("corpus", type=Path, nargs="?", help="the folder of real scans")
    parser.add_argument(
        "--quick", action="store_true", help="a few sets and systems, in about three minutes"
    )
    parser.add_argument("--parts", nargs="+", choices=PARTS, help="default: all")
    parser.add_argument(
        "--sets", nargs="+", default=[], metavar="SET", help="default: the real ones"
    )
    parser.add_argument(
        "--systems",
        nargs="+",
        default=[],
        choices=SYSTEMS,
        help="for accuracy; default: plugin and recogniser",
    )
    parser.add_argument("--pages", type=int, default=2, help="of each generated kind")
    parser.add_argument("--real-pages", type=int, help="at most, of each real set")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    parser.add_argument("--json", type=Path, help="write each page's figures and text here")
    parser.add_argument(
        "--cache",
        type=Path,
        default=ROOT / "build" / "runs",
        help="where results are kept, so that a stopped run goes on",
    )
    given = parser.parse_args()
    if given.quick:
        parser.set_defaults(parts=["accuracy"], sets=QUICK, real_pages=6, pages=3)
        parser.set_defaults(systems=["plain", "clean-deskew", "opening", "plugin", "ceiling"])
        given = parser.parse_args()
    os.environ["OMP_THREAD_LIMIT"] = "1"
    names = {name for name in given.parts or PARTS if given.corpus or name not in NEED_CORPUS}
    job = Job(
        given.corpus,
        tuple(given.sets),
        tuple(given.systems),
        given.pages,
        given.real_pages,
        given.json,
        given.cache,
        given.jobs,
    )
    for stage, workers in ((READING, 1), (SIDE_BY_SIDE, given.jobs), (ALONE, 1)):
        chosen = [name for name in stage if name in names]
        share = replace(job, jobs=max(1, given.jobs // max(1, min(workers, len(chosen)))))
        with ProcessPoolExecutor(workers, multiprocessing.get_context("spawn")) as pool:
            for tables in pool.map(run_part, chosen, [share] * len(chosen)):
                for title, table in tables:
                    show(title, table)


if __name__ == "__main__":
    main()

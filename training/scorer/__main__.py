"""Fit the second look's scorer on the corpus's training documents and on generated pages."""

from __future__ import annotations

import argparse
import os
import pickle
import zlib
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import cv2
import numpy as np

from ocrmypdf_lineclean.core.arrays import Array
from ocrmypdf_lineclean.core.files import atomic
from ocrmypdf_lineclean.reocr.scorer import as_rows
from synthetic.dice import Dice
from synthetic.sheet import Sheet

from . import labels, pages, samples
from .network import fit

# Of the pages. The engine's crops are slow to read, but pages with masked print always get them.
WITH_BOTH_READERS = 0.35

Table = tuple[list[str], Array, Array]  # the features' names, a row of them a word, and its labels


def _read(page: pages.Page, folder: Path) -> tuple[list[samples.ReadPage], str | Sheet]:
    image, language, truth, mistakes = pages.drawn(page, folder)
    plan = samples.planned(image, mistakes)
    engine = samples.Tesseract(language, plan.is_dark_on_light)
    both = mistakes is not None or Dice("readers", page).chance(WITH_BOTH_READERS)
    return samples.read_page(plan, language, engine, both), truth


def page_samples(page: pages.Page, folder: Path, work: Path) -> Table:
    """Its readings are kept, since they take most of the time."""
    cv2.setNumThreads(1)
    kept = work / "{}-{}.pickle".format(*page)
    if not kept.exists():
        with atomic(kept) as partial_file:
            partial_file.write_bytes(zlib.compress(pickle.dumps(_read(page, folder)), 1))
    runs, truth = pickle.loads(zlib.decompress(kept.read_bytes()))
    if isinstance(truth, str):
        labeller = labels.labels_from_text(truth, capitals="receipts" in page[0])
    else:
        scale = runs[0].ink.size[0] / truth.width
        labeller = labels.labels_from_sheet(truth, scale, runs[0].language == "chi_sim")
    found = [s for run in runs for s in samples.samples(run, labeller, Dice("samples", page))]
    names = sorted({name for features, _ in found for name in features})
    answers = np.array([label for _, label in found], bool).reshape(-1, 2)
    return names, as_rows([features for features, _ in found], names), answers


def stacked(tables: list[Table]) -> Table:
    """A feature that no word of a page has is 0 there."""
    names = sorted({name for table in tables for name in table[0]})
    whole = [np.zeros((len(rows), len(names)), np.float32) for _, rows, _ in tables]
    for wide, (some, rows, _) in zip(whole, tables, strict=True):
        wide[:, [*map(names.index, some)]] = rows
    return names, np.vstack(whole), np.vstack([answers for _, _, answers in tables])


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m training.scorer", description=__doc__)
    parser.add_argument("corpus", type=Path, help="the folder of real scans")
    parser.add_argument("--work", type=Path, default=Path("build/scorer"), help="gets scorer.npz")
    given = parser.parse_args()
    os.environ["OMP_THREAD_LIMIT"] = "1"
    sample = partial(page_samples, folder=given.corpus, work=given.work)
    with ProcessPoolExecutor() as pool:
        names, rows, answers = stacked([*pool.map(sample, pages.pages(given.corpus))])
    print(f"{len(answers)} words; right, on print: {answers.mean(0).round(3)}")
    np.savez(given.work / "scorer.npz", **fit(names, rows, answers))


if __name__ == "__main__":
    main()

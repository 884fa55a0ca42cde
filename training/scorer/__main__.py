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
from PIL import Image
from sklearn.neural_network import MLPClassifier

from ocrmypdf_lineclean.core.arrays import Array
from ocrmypdf_lineclean.core.files import atomic
from ocrmypdf_lineclean.reocr.features import Features
from ocrmypdf_lineclean.reocr.hypotheses import Source
from synthetic import corpus, fonts, kinds
from synthetic.dice import Dice
from synthetic.hands import Hands
from synthetic.sheet import Sheet
from synthetic.slips import slip

from . import samples

# The other sets may only be measured on. Of these, every nth page of the tuning half is read.
REAL_SETS = {"more-receipts": 1, "testimonies": 1, "typescripts": 2, "books": 3}
SLIPS = 80
SEEDS = (1000,)  # far from those that the benchmarks use
# The first have words without true boxes, and the office kinds are kept for measuring.
LEFT_OUT = ("sideways", "fractions", "figures", "stamp", *kinds.OFFICE, *kinds.PHOTOGRAPHED)
# A run seldom has every reading of a place, so each page is also shown without some.
UNREAD = ((), (Source.CLEANED_CROP,), (Source.SCAN_CROP,), (Source.SCAN_CROP, Source.CLEANED_CROP))
# Some languages come with no word list.
WITHOUT_LEXICON = 0.15  # of the samples of a page
WITH_MISTAKES = 0.5  # of the generated pages
WITHOUT_INK = 0.1  # of the words, as those of stamps are scored
NETWORKS, HIDDEN = 4, 32  # their mean is steadier than any one

Page = tuple[str, int | str]  # a set or a kind, and a file or a seed


def pages(folder: Path) -> list[Page]:
    real = (
        (name, path.name)
        for name, step in REAL_SETS.items()
        for path in corpus.half(folder, name, tuning=True)[::step]
    )
    generated = ((kind, seed) for kind in kinds.KINDS if kind not in LEFT_OUT for seed in SEEDS)
    return [*real, *generated, *(("slip", n) for n in range(SLIPS))]


def _read(page: Page, folder: Path) -> tuple[samples.ReadPage, str | Sheet]:
    """Its readings, and its true text or the sheet that it was drawn on."""
    (kind, which), dice = page, Dice("mistakes", page)
    if kind in REAL_SETS:
        path = folder / kind / str(which)
        read = samples.read_page(Image.open(path), corpus.language(path))
        return read, path.with_suffix(".gt.txt").read_text("utf-8")
    hands, mistakes = Hands(folder, training=True), dice if dice.chance(WITH_MISTAKES) else None
    if kind == "slip":
        families = fonts.TRAINING[Dice(page).pick(["mono", "latin"])]
        image, sheet = slip(Dice("slip", which), hands, families)
        return samples.read_page(image, "eng", mistakes), sheet
    made = kinds.generate(kind, int(which), hands)
    read = samples.read_page(made.image, made.language, mistakes)
    return read, made.sheet.text if made.bend else made.sheet


def page_samples(page: Page, folder: Path, work: Path) -> list[tuple[Features, samples.Label]]:
    """Its readings are kept, since they take most of the time."""
    cv2.setNumThreads(1)
    kept = work / "{}-{}.pickle".format(*page)
    if not kept.exists():
        with atomic(kept) as partial_file:
            partial_file.write_bytes(zlib.compress(pickle.dumps(_read(page, folder)), 1))
    read, truth = pickle.loads(zlib.decompress(kept.read_bytes()))
    if isinstance(truth, str):
        labeller = samples.labels_from_text(truth, capitals="receipts" in page[0])
    else:
        labeller = samples.labels_from_sheet(truth, read)
    dice = Dice("samples", page)
    return [
        sample
        for unread in UNREAD
        for sample in samples.samples(read, labeller, unread, not dice.chance(WITHOUT_LEXICON))
    ]


def fit(features: list[Features], labels: Array) -> dict[str, Array]:
    """Several small networks as one, with the scaling of their input folded in."""
    names = [*features[0]]
    rows = np.array([[own[name] for name in names] for own in features], np.float32)
    mean, spread = rows.mean(0), rows.std(0) + 0.01
    scaled, of_ink = (rows - mean) / spread, [name.startswith("ink") for name in names]
    scaled[np.ix_(np.random.default_rng(0).random(len(rows)) < WITHOUT_INK, of_ink)] = 0
    networks = [
        MLPClassifier(
            (HIDDEN,), alpha=0.3, batch_size=512, learning_rate_init=0.002, random_state=n, tol=1e-3
        ).fit(scaled, labels)
        for n in range(NETWORKS)
    ]
    hidden = np.hstack([network.coefs_[0] for network in networks]) / spread[:, None]
    weights = {
        "means": mean,
        "hidden": hidden,
        "hidden_bias": np.hstack([network.intercepts_[0] for network in networks]) - mean @ hidden,
        "output": np.vstack([network.coefs_[1] for network in networks]) / NETWORKS,
        "output_bias": np.mean([network.intercepts_[1] for network in networks], 0),
    }
    return {"names": np.array(names), **{k: v.astype(np.float32) for k, v in weights.items()}}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m training.scorer", description=__doc__)
    parser.add_argument("corpus", type=Path, help="the folder of real scans")
    parser.add_argument("--work", type=Path, default=Path("build/scorer"), help="gets scorer.npz")
    given = parser.parse_args()
    os.environ["OMP_THREAD_LIMIT"] = "1"
    sample = partial(page_samples, folder=given.corpus, work=given.work)
    with ProcessPoolExecutor() as pool:
        features, labels = zip(
            *(own for page in pool.map(sample, pages(given.corpus)) for own in page), strict=True
        )
    print(f"{len(labels)} words; right, on print: {np.mean(labels, 0).round(2)}")
    np.savez(given.work / "scorer.npz", **fit([*features], np.array(labels)))


if __name__ == "__main__":
    main()

"""Fit the second look's judge on the corpus's training documents and on generated pages."""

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
from synthetic import corpus, fonts, kinds
from synthetic.dice import Dice
from synthetic.hands import Hands
from synthetic.slips import slip

from . import samples

REAL_SETS = ("books", "testimonies", "typescripts")  # the others may only be measured on
SLIPS = 120
SEEDS = (1000,)  # far from those that the benchmarks use
# The first have words without true boxes, and the office kinds are kept for measuring.
LEFT_OUT = ("sideways", "fractions", "figures", "stamp", *kinds.OFFICE)
# Some languages come with no word list.
WITHOUT_LEXICON = 0.15  # of the pages
WITH_MISTAKES = 0.5  # of the generated pages
NETWORKS, HIDDEN = 5, 24  # their mean is steadier than any one

Source = tuple[str, int | str]


def _sample(source: Source, folder: Path, work: Path) -> tuple[Array, Array]:
    """One page's evidence and labels. Its readings are kept, since they take most of the time."""
    cv2.setNumThreads(1)
    (kind, which), hands = source, Hands(folder, training=True)
    kept = work / f"{kind}-{which}.pickle"
    if not kept.exists():
        mistakes = dice if (dice := Dice("mistakes", source)).chance(WITH_MISTAKES) else None
        if kind in REAL_SETS:
            path = folder / kind / str(which)
            page = samples.read_page(Image.open(path), corpus.language(path))
            labels = samples.labels_from_text(page, path.with_suffix(".gt.txt").read_text("utf-8"))
        elif kind == "slip":
            families = fonts.TRAINING[Dice(source).pick(["mono", "latin"])]
            image, sheet = slip(Dice("slip", which), hands, families)
            labels = samples.labels_from_sheet(
                page := samples.read_page(image, "eng", mistakes), sheet
            )
        else:
            made = kinds.generate(kind, int(which), hands)
            page = samples.read_page(made.image, made.language, mistakes)
            if made.bend:
                labels = samples.labels_from_text(page, made.sheet.text)
            else:
                labels = samples.labels_from_sheet(page, made.sheet)
        with atomic(kept) as partial_file:
            partial_file.write_bytes(zlib.compress(pickle.dumps((page, labels)), 1))
    page, labels = pickle.loads(zlib.decompress(kept.read_bytes()))
    rows = samples.evidence(page, not Dice("lexicon", source).chance(WITHOUT_LEXICON))
    return np.vstack(rows) if rows else np.empty((0, 0)), np.array(labels)


def fit(evidence: Array, labels: Array) -> dict[str, Array]:
    """Several small networks as one, with the scaling of their input folded in."""
    mean, spread = evidence.mean(0), evidence.std(0) + 0.01
    networks = [
        MLPClassifier(
            (HIDDEN,), alpha=0.05, learning_rate_init=0.002, early_stopping=True, random_state=n
        ).fit((evidence - mean) / spread, labels)
        for n in range(NETWORKS)
    ]
    hidden = np.hstack([network.coefs_[0] for network in networks]) / spread[:, None]
    return {
        "hidden": hidden,
        "hidden_bias": np.hstack([network.intercepts_[0] for network in networks]) - mean @ hidden,
        "output": np.vstack([network.coefs_[1] for network in networks]) / NETWORKS,
        "output_bias": np.mean([network.intercepts_[1] for network in networks], 0),
    }


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m training.verdict", description=__doc__)
    parser.add_argument("corpus", type=Path, help="the folder of real scans")
    parser.add_argument("--work", type=Path, default=Path("build/verdict"), help="gets judge.npz")
    given = parser.parse_args()
    os.environ["OMP_THREAD_LIMIT"] = "1"
    sources: list[Source] = [("slip", n) for n in range(SLIPS)]
    sources += [(kind, seed) for kind in kinds.KINDS if kind not in LEFT_OUT for seed in SEEDS]
    sources += [(s, path.name) for s in REAL_SETS for path in corpus.half(given.corpus, s, True)]
    with ProcessPoolExecutor() as pool:
        pages = [*pool.map(partial(_sample, folder=given.corpus, work=given.work), sources)]
    evidence, labels = map(np.vstack, zip(*(page for page in pages if len(page[1])), strict=True))
    print(f"{len(labels)} words of {len(pages)} pages; right, on print: {labels.mean(0).round(2)}")
    weights = {name: value.astype(np.float32) for name, value in fit(evidence, labels).items()}
    np.savez(given.work / "judge.npz", **weights)


if __name__ == "__main__":
    main()

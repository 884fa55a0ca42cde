"""Choose among the last rounds' weights by what Tesseract reads on pages that none has seen."""

from __future__ import annotations

import shutil
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from unittest import mock

import cv2
import numpy as np
import pytesseract

from ocrmypdf_lineclean import clean_page
from ocrmypdf_lineclean.cleaning.layers import network
from ocrmypdf_lineclean.cleaning.restore import mending
from ocrmypdf_lineclean.compare.metrics import score
from ocrmypdf_lineclean.core import arrays
from ocrmypdf_lineclean.core.arrays import Array
from synthetic import corpus, rules
from synthetic.dice import Dice
from synthetic.digits import wrong_digits
from synthetic.hands import Hands
from synthetic.sheet import Sheet

CANDIDATES = 3  # the last rounds
PAGES = 6  # of each kind
DIGIT_COST = 0.1  # points of word F1 on a page, beyond the word that a wrong digit costs
EM = 44  # pixels, on a letter at 300 dpi
PLACES = {
    "layers.onnx": (network, "U_NET"),
    "scout.onnx": (network, "SCOUT"),
    "mender.onnx": (mending, "MENDER"),
}

TruePage = tuple[Array, Path]


def _some(folder: Path, name: str) -> Iterator[TruePage]:
    paths = corpus.half(folder, name, tuning=True)
    return ((corpus.grey(path), path) for path in paths[:: len(paths) // PAGES][:PAGES])


def worn_pages(folder: Path) -> list[TruePage]:
    """For the mender, which is trained on none of these sets."""
    letters = _some(folder, "letters")
    coarse = [(arrays.resize(g, arrays.scaled(arrays.size_of(g), 1 / 3)), p) for g, p in letters]
    return [*coarse, *_some(folder, "receipts"), *_some(folder, "testimonies")]


def marked_pages(folder: Path) -> list[TruePage]:
    """For the layers: letters as they are, and legal pages under a grid or handwriting."""
    pages, hands = [*_some(folder, "letters")], Hands(folder, training=True)
    for index, (grey, path) in enumerate(_some(folder, "legal")):
        sheet, dice = Sheet(*arrays.size_of(grey), EM), Dice("selection", index)
        if index % 2:
            sheet.put("rules", rules.ruling(sheet, dice, True, dice.between(-1, 1)))
        else:
            passage = hands.passage(dice, EM, (sheet.width, sheet.height // 2))
            sheet.put("handwriting", passage, y=sheet.height / 4)
        pages.append((cv2.min(grey, arrays.luma(sheet.image)), path))
    return pages


def _merit(weights: list[Path], pages: list[TruePage]) -> float:
    merits = []
    with ExitStack() as stack:
        for file in weights:
            module, name = PLACES[file.name]
            trial = replace(getattr(module, name), weights=file)
            stack.enter_context(mock.patch.object(module, name, trial))
        for grey, path in pages:
            text = pytesseract.image_to_string(clean_page(grey).image, corpus.language(path))
            pair = path.with_suffix(".gt.txt").read_text("utf-8"), text
            pair = (pair[0], text.upper()) if path.parent.name == "receipts" else pair
            merits.append(100 * score(*pair).word_f1 - DIGIT_COST * wrong_digits(*pair))
    return float(np.mean(merits))


def select(work: Path, rounds: int, pages: list[TruePage], destination: Path) -> None:
    """Copy the best of the last rounds' weights in `work` to `destination`."""
    merits = {}
    for index in range(rounds)[-CANDIDATES:]:
        weights = sorted((work / f"round-{index}").glob("*.onnx"))
        merits[index] = _merit(weights, pages)
        print(f"{weights[0].stem}, round {index}: merit {merits[index]:.2f}", flush=True)
    for file in (work / f"round-{max(merits, key=merits.__getitem__)}").glob("*.onnx"):
        shutil.copy(file, destination)

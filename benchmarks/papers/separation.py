"""Print or handwriting, word by word: Dhanalakshmi and Sankar."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from PIL import Image
from rapidfuzz.distance import LCSseq

from ocrmypdf_lineclean import clean_page
from ocrmypdf_lineclean.compare.metrics import score, total
from ocrmypdf_lineclean.core import arrays
from ocrmypdf_lineclean.core.arrays import Array
from ocrmypdf_lineclean.core.components import Components
from synthetic import corpus, kinds
from synthetic.hands import Hands
from synthetic.pdfs import write_pdf

from ..systems import ocr


def _pages(folder: Path, count: int, training: bool) -> Iterator[tuple[Image.Image, Array, Array]]:
    """Each page with its masks of print and of handwriting: mixed pages, then real books."""
    hands = Hands(folder, training)
    for seed in range(count):
        for kind in ("hand-beside", "form"):
            page = kinds.generate(kind, seed + 1000 * training, hands)
            yield (
                page.image,
                page.sheet.layers["print"] > 127,
                page.sheet.layers["handwriting"] > 127,
            )
    for path in corpus.files(folder, "books", training)[::5][: count // 2]:
        ink = corpus.grey(path) < 128
        yield Image.open(path), ink, np.zeros_like(ink)


def _words(ink: Array) -> Iterator[tuple[tuple[slice, slice], Array]]:
    parts = Components.of(arrays.dilate(ink.view(np.uint8), 11, 3))
    for label in np.flatnonzero((parts.count(ink) > 120) & (parts.height < 250)):
        window = parts.window(label)
        yield window, ink[window] & (parts.labels[window] == label)


def _shape(word: Array) -> list[float]:
    """The paper's features: density, two projection measures, and the longest vertical edge."""
    edges = Components.of(arrays.opening((word[:, 1:] & ~word[:, :-1]).view(np.uint8), 1, 3))
    jump = np.abs(np.diff(word.sum(1))).max() / word.shape[1]
    return [
        word.mean(),
        word.sum(0).std() / word.shape[0],
        jump,
        edges.height.max() / word.shape[0],
    ]


def _expanded(shapes: Array, like: Array) -> Array:
    unit = np.column_stack([(shapes - like.mean(0)) / like.std(0), np.ones(len(shapes))])
    return np.asarray((unit[:, :, None] * unit[:, None]).reshape(len(shapes), -1))


def measure(folder: Path, count: int) -> dict[str, tuple[float, float, int]]:
    """For each method: the share of words right, of printed words masked, and the words counted."""
    shapes: dict[bool, list[list[float]]] = {True: [], False: []}
    written: dict[bool, list[bool]] = {True: [], False: []}
    masked = []
    for training in (True, False):
        for image, *inks in _pages(folder, count, training):
            mask = None if training else clean_page(image).masks["handwriting"]
            for by_hand, ink in enumerate(inks):
                for window, word in _words(ink & (np.asarray(image.convert("L")) < 170)):
                    shapes[training].append(_shape(word))
                    written[training].append(bool(by_hand))
                    if mask is not None:
                        masked.append(mask[window][word].mean() > 0.5)
    # A least-squares SVM with a quadratic kernel stands in for the paper's pair of SVMs.
    known, truth = np.array(shapes[True]), np.array(written[False])
    weights = np.linalg.lstsq(_expanded(known, known), np.where(written[True], 1.0, -1.0))[0]
    calls = {
        "plugin": np.array(masked),
        "features": _expanded(np.array(shapes[False]), known) @ weights > 0,
    }
    return {
        name: ((said == truth).mean(), said[~truth].mean(), len(truth))
        for name, said in calls.items()
    }


def forms(folder: Path, count: int, work: Path) -> tuple[float, float]:
    """The share of handwriting's characters that are gone, and of printed words that are read."""
    pages = [kinds.generate("form", seed, Hands(folder)) for seed in range(count)]
    pdf, junk = write_pdf([page.image for page in pages], work / "forms.pdf"), []
    # Against the page with its rules removed: with them on, Tesseract skips whole rows.
    for system in ("no-handwriting", "plugin"):
        pairs = list(zip((page.sheet.text for page in pages), ocr(pdf, system)[0], strict=True))
        squeezed = [["".join(text.split()) for text in pair] for pair in pairs]
        junk.append(sum(len(read) - LCSseq.similarity(truth, read) for truth, read in squeezed))
    words = total(score(*pair) for pair in pairs)
    return 1 - junk[1] / max(1, junk[0]), words.words_matched / words.words

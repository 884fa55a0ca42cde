"""Real print from the training documents, at the working size, with nothing else on it."""

from __future__ import annotations

import difflib
from pathlib import Path

import cv2
import numpy as np
import pytesseract

from ocrmypdf_lineclean.cleaning.evidence.x_height import measure_x_height
from ocrmypdf_lineclean.cleaning.prepare.paper import contrast_curve, find_paper
from ocrmypdf_lineclean.core import arrays
from ocrmypdf_lineclean.core.arrays import X_HEIGHT, Array
from ocrmypdf_lineclean.core.components import Components
from synthetic import corpus

# Kept larger than the working size, so that samples are reduced from it as scans are.
STORED_HEIGHT = 1.4 * X_HEIGHT  # pixels
MAX_WORD_HEIGHT = 2.4 * STORED_HEIGHT  # a taller word has other ink on it
MIN_LIKENESS = 0.7  # of a reading to a true word


def extract(folder: Path, destination: Path) -> None:
    """Write each training page's print to `destination` as ink coverage."""
    partial = destination.with_suffix(".partial")
    partial.mkdir(parents=True, exist_ok=True)
    for name in ("books", "typescripts", "testimonies", "more-receipts"):
        for path in corpus.files(folder, name, training=True):
            cover = _print_of(path)
            if name in ("testimonies", "more-receipts"):
                cover = _true_words(cover, path)
            if cover.size:
                cv2.imwrite(str(partial / f"{name}-{path.stem}.png"), cover)
    partial.rename(destination)


def _true_words(cover: Array, path: Path) -> Array:
    """What the engine reads as a word of the true text, or nearly so.

    These sets do not label their pen marks and handwriting. As in the second look, a reading is the
    proof that ink is print.
    """
    truth = sorted(set(path.with_suffix(".gt.txt").read_text(encoding="utf-8").upper().split()))
    read = pytesseract.image_to_data(
        ~cover, corpus.language(path), "--psm 4", output_type=pytesseract.Output.DICT
    )
    keep = np.zeros_like(cover)
    for text, *box in zip(
        *(read[key] for key in ("text", "left", "top", "width", "height")), strict=True
    ):
        left, top, width, height = box
        is_true = difflib.get_close_matches(text.upper(), truth, 1, MIN_LIKENESS)
        if height < MAX_WORD_HEIGHT and is_true:
            keep[top : top + height, left : left + width] = 255
    parts = Components.of(arrays.above(cover, 90))
    return cover & arrays.dilate(parts.mask(parts.count(keep) > 0.8 * parts.area), 5)


def _print_of(path: Path) -> Array:
    grey = corpus.grey(path)
    size, height = arrays.size_of(grey), measure_x_height(grey) or X_HEIGHT
    working = arrays.resize(grey, arrays.scaled(size, X_HEIGHT / height))
    paper, scale = find_paper(working), STORED_HEIGHT / height
    flat = paper.flatten(arrays.resize(grey, arrays.scaled(size, scale), cv2.INTER_CUBIC))
    cover = 255 - cv2.LUT(flat, contrast_curve(paper.flatten(working)))
    keep = np.zeros_like(cover)
    if path.with_suffix(".alto.xml").exists():
        lines = corpus.alto_lines(path)
        for line in sorted(lines, key=lambda line: line.marked):
            cv2.fillPoly(keep, [(line.outline * scale).astype(np.int32)], 0 if line.marked else 255)
        keep = arrays.dilate(keep, 5)
    else:
        keep[:] = 255
    # The sets do not label rules or borders, so whatever might be one is left out.
    solid = arrays.above(cover, 90)
    long = arrays.opening(solid, 4 * STORED_HEIGHT, 1) | arrays.opening(solid, 1, 5 * STORED_HEIGHT)
    cover &= keep & ~arrays.dilate(long, 9)
    left, top, width, rows = cv2.boundingRect(arrays.above(cover, 128))
    return cover[top : top + rows, left : left + width]

"""Real print from the training documents, at the working size, with nothing else on it."""

from __future__ import annotations

from pathlib import Path

import cv2
import numpy as np

from ocrmypdf_lineclean.cleaning.evidence.x_height import measure_x_height
from ocrmypdf_lineclean.cleaning.prepare.paper import contrast_curve, find_paper
from ocrmypdf_lineclean.core import arrays
from ocrmypdf_lineclean.core.arrays import X_HEIGHT, Array
from synthetic import corpus

# Kept larger than the working size, so that samples are reduced from it as scans are.
STORED_HEIGHT = 1.4 * X_HEIGHT  # pixels


def extract(folder: Path, destination: Path) -> None:
    """Write each training page's print to `destination` as ink coverage."""
    destination.mkdir(parents=True, exist_ok=True)
    for name in ("books", "typescripts"):
        for path in corpus.files(folder, name, training=True):
            cv2.imwrite(str(destination / f"{name}-{path.stem}.png"), _print_of(path))


def _print_of(path: Path) -> Array:
    grey = corpus.grey(path)
    size, height = arrays.size_of(grey), measure_x_height(grey) or X_HEIGHT
    working = arrays.resize(grey, arrays.scaled(size, X_HEIGHT / height))
    paper, scale = find_paper(working), STORED_HEIGHT / height
    flat = paper.flatten(arrays.resize(grey, arrays.scaled(size, scale), cv2.INTER_CUBIC))
    cover = 255 - cv2.LUT(flat, contrast_curve(paper.flatten(working)))
    keep = np.zeros_like(cover)
    if path.parent.name == "typescripts":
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

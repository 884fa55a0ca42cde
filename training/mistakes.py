"""Find where the network takes real print for something else, to show it those places again."""

from __future__ import annotations

from pathlib import Path

import numpy as np
import onnxruntime

from ocrmypdf_lineclean.cleaning.evidence.features import STRIDE, features
from ocrmypdf_lineclean.core import arrays
from ocrmypdf_lineclean.core.arrays import X_HEIGHT
from ocrmypdf_lineclean.core.components import Components
from synthetic import corpus

from .real_print import STORED_HEIGHT

# Smaller losses are dust that the real pages carry.
MIN_LOST = 12  # pixels
MOST_PER_PAGE = 12


def find_mistakes(weights: Path, real_print: Path) -> list[tuple[str, int, int]]:
    """(file name, x, y) of the largest patches of print that the network would remove."""
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = 1
    session = onnxruntime.InferenceSession(weights, options)
    found = []
    for path in sorted(real_print.glob("*.png")):
        cover = corpus.grey(path)
        size = arrays.size_of(cover)
        columns, rows = arrays.scaled(size, X_HEIGHT / STORED_HEIGHT / STRIDE)
        page = 255 - arrays.resize(cover, (columns * STRIDE, rows * STRIDE))
        planes = features(page, np.arange(256, dtype=np.uint8))
        layers = session.run(None, {"planes": planes[None]})[0][0]
        # Doubt about which kind of ink it is splits the cover, and makes it flicker along a line.
        foreign = arrays.above(layers[1:].sum(0).clip(0, 255).astype(np.uint8), 100)
        lost = Components.of(arrays.closing(foreign, X_HEIGHT, 1) & arrays.above(planes[0], 128))
        for label in np.argsort(-lost.area)[:MOST_PER_PAGE]:
            if lost.area[label] >= MIN_LOST:
                x, y = lost.left[label] / page.shape[1], lost.top[label] / page.shape[0]
                found.append((path.name, int(x * size[0]), int(y * size[1])))
    return found

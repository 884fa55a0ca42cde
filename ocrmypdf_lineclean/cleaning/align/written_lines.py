"""Find the baselines of handwriting with a small U-Net, as kraken and ARU-Net do.

The network draws a ridge along each baseline. Where it is unsure, its ridge is low and wide.
"""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ...core import arrays
from ...core.arrays import Array, Mask
from ...core.components import Components
from ...core.networks import Network, cells_with

BASELINES = Network(Path(__file__).with_name("baselines.onnx"), cell=32)
LETTER_HEIGHT = 7  # pixels, on the page that the network sees
RIDGE = 1.3  # pixels; the spread of a ridge in the network's targets
CLEARANCE = 13  # pixels; rows that have one crest at most
MIN_RIDGE = 70  # of 255
MAX_CERTAINTY = 0.95  # people who trace a baseline agree no better
# In letter heights.
MIN_LENGTH = 10  # a shorter line says more about its letters than about its course
END = 1  # a ridge frays this near its ends


@dataclass(frozen=True)
class Baseline:
    points: Array  # (n, 2), from the left, one letter height apart
    certainty: Array  # (n,) the height of its ridge at each, from 0 to 1

    @property
    def errors(self) -> Array:
        """Each point's standard error in letter heights: the blur that lowers a ridge so far."""
        return RIDGE / LETTER_HEIGHT * np.sqrt(1 / self.certainty.clip(max=MAX_CERTAINTY) ** 2 - 1)


def find_baselines(ink: Mask, letter_height: float) -> list[Baseline]:
    """Return the baselines of the handwriting, in the pixels of `ink`."""
    size = arrays.scaled(arrays.size_of(ink), LETTER_HEIGHT / letter_height)
    ridges, scale = _ridges(arrays.resize(ink, size)), np.divide(arrays.size_of(ink), size)
    # Where two ridges run into each other, the crest of the lower one ends.
    crests = arrays.above(ridges, MIN_RIDGE) * (ridges == arrays.dilate(ridges, 1, CLEARANCE))
    parts, found = Components.of(arrays.dilate(crests, 1, 3)), []
    for label in np.flatnonzero(parts.width > MIN_LENGTH * LETTER_HEIGHT):
        ridge = np.where(parts.shape_of(label), ridges[parts.window(label)], 0) / 255
        x = np.arange(END * LETTER_HEIGHT, ridge.shape[1] - END * LETTER_HEIGHT, LETTER_HEIGHT)
        weights = (ridge[:, x] - ridge[:, x].max(0) / 2).clip(0)
        y = np.arange(len(ridge)) @ weights / weights.sum(0)
        points = (np.stack([x, y], 1) + parts.box(label)[:2] + 0.5) * scale
        found.append(Baseline(points, ridge[:, x].max(0)))
    return found


def _ridges(ink: Array) -> Array:
    cell, (rows, columns) = BASELINES.cell, ink.shape
    padded = np.pad(ink, ((cell, cell + -rows % cell), (cell, cell + -columns % cell)))[None]
    ridges = np.zeros_like(padded)
    BASELINES.run(padded, arrays.dilate(cells_with(ink, cell), 3, 1), ridges)
    return ridges[0, cell : cell + rows, cell : cell + columns]

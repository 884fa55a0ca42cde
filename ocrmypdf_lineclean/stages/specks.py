"""Find dust and halftone dots, and spare full stops, accents and the dots of other scripts."""

from __future__ import annotations

import cv2
import numpy as np

from . import arrays
from .arrays import TEXT_HEIGHT, Array, Components
from .layers import Layers

# No larger than a full stop.
MAX_EXTENT = 0.33  # text heights
# Punctuation lies this close to a letter, the last dot of a spaced ellipsis included.
MAX_PUNCTUATION_GAP = 3.0  # text heights
# Text has at most a few dots in a square three text heights wide.
CROWD = 9


class Specks:
    """The small dots of a working-size page."""

    def __init__(self, ink: Array) -> None:
        self._parts = Components.of(arrays.above(ink, 90))
        self._small = self._parts.extent <= MAX_EXTENT * TEXT_HEIGHT
        self._small[0] = False

    def crowded(self) -> Array:
        """The mask of areas with too many dots for text, where the network should sort them."""
        parts, shape = self._parts, self._parts.labels.shape
        counts = np.zeros((shape[0] // TEXT_HEIGHT + 1, shape[1] // TEXT_HEIGHT + 1), np.float32)
        np.add.at(
            counts,
            (parts.top[self._small] // TEXT_HEIGHT, parts.left[self._small] // TEXT_HEIGHT),
            1,
        )
        crowds = (cv2.boxFilter(counts, -1, (3, 3), normalize=False) >= CROWD).astype(np.uint8)
        return cv2.resize(crowds, shape[::-1], interpolation=cv2.INTER_NEAREST)

    def dust(self, layers: Layers) -> Array:
        """The mask of dots that belong to no layer, or that lie far from all other ink."""
        parts = self._parts
        claimed = parts.total(layers.print) + parts.total(layers.foreign)
        unclaimed = claimed < 0.2 * parts.total(layers.ink)
        reach = 2 * MAX_PUNCTUATION_GAP * TEXT_HEIGHT
        larger = parts.mask(~self._small) | arrays.above(layers.foreign, 90)
        lonely = parts.count(arrays.dilate(larger, reach, reach / 2)) == 0
        return parts.mask(self._small & (unclaimed | lonely))

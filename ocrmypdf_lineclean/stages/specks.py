"""Find dust and halftone dots, and spare full stops, accents and the dots of other scripts."""

from __future__ import annotations

import cv2
import numpy as np

from . import arrays
from .arrays import TEXT_HEIGHT, Array, Components
from .layers import Layers

# No larger than a full stop.
MAX_EXTENT = 0.38  # text heights
# Punctuation lies this close to a letter, the last dot of a spaced ellipsis included.
MAX_PUNCTUATION_GAP = 3.0  # text heights
# Text has at most a few dots in a square three text heights wide, or in a row as large.
CROWD = 9
# Tesseract reads dots this faint as quotation marks and commas.
MIN_INK = 45  # of 255
# A page with this many dots far from any text has them among the text too.
MIN_DUSTY = 25
# Less ink than a full stop has in all but the thinnest type.
MAX_DUST_MASS = 6.0  # pixels
# A dot this close to a letter may be a piece of it, or its accent.
MAX_CRUMB_GAP = 0.25  # text heights


class Specks:
    """The small dots of a working-size page."""

    def __init__(self, ink: Array) -> None:
        self._parts = Components.of(arrays.above(ink, MIN_INK))
        self._small = self._parts.extent <= MAX_EXTENT * TEXT_HEIGHT
        self._small[0] = False

    def dots(self) -> Array:
        return self._parts.mask(self._small)

    def crowded(self) -> Array:
        """The mask of areas with too many dots for text, where the network should sort them."""
        parts, shape = self._parts, self._parts.shape
        counts = np.zeros((shape[0] // TEXT_HEIGHT + 1, shape[1] // TEXT_HEIGHT + 1), np.float32)
        dots = self._small & (parts.area > 2)
        np.add.at(counts, (parts.top[dots] // TEXT_HEIGHT, parts.left[dots] // TEXT_HEIGHT), 1)
        crowds = cv2.boxFilter(counts, -1, (3, 3), normalize=False) >= CROWD
        crowds |= cv2.boxFilter(counts, -1, (7, 1), normalize=False) >= CROWD - 1
        return cv2.resize(crowds.view(np.uint8), shape[::-1], interpolation=cv2.INTER_NEAREST)

    def dust(self, layers: Layers) -> Array:
        """The mask of dots that belong to no layer, or that lie far from all other ink."""
        parts = self._parts
        claimed = parts.total(layers.print) + parts.total(layers.foreign)
        unclaimed = claimed < 0.2 * parts.total(layers.ink)
        reach = 2 * MAX_PUNCTUATION_GAP * TEXT_HEIGHT
        larger = parts.mask(~self._small) | arrays.above(layers.foreign, 90)
        # Dots that lie close together may be dot-matrix letters, or very small ones.
        larger |= arrays.opening(arrays.dilate(parts.mask(self._small & ~unclaimed), 5), 13, 1)
        lonely = parts.count(arrays.dilate(larger, reach, reach / 2)) == 0
        dust, mass = self._small & (unclaimed | lonely), parts.total(layers.ink) / 255
        if np.count_nonzero(self._small & lonely) >= MIN_DUSTY:
            # The dust in the margins shows what the dust between the words looks like.
            light = mass <= min(MAX_DUST_MASS, np.quantile(mass[self._small & lonely], 0.9))
            apart = parts.count(arrays.dilate(larger, 2 * MAX_CRUMB_GAP * TEXT_HEIGHT)) == 0
            dust |= self._small & light & apart
        return parts.mask(dust)

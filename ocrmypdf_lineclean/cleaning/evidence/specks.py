"""The small dots of a page: punctuation, dust, halftone or leaders."""

import cv2
import numpy as np

from ...core import arrays
from ...core.arrays import X_HEIGHT, Array, Cover, Mask
from ...core.components import Components

# No larger than a full stop.
MAX_EXTENT = 0.38  # x-heights
# Text has at most a few dots in a square three x-heights wide, or in a row as large.
CROWD = 9
# Tesseract reads dots this faint as quotation marks and commas.
MIN_INK = 45  # of 255


class Specks:
    """The small dots of a working-size page."""

    def __init__(self, ink: Cover) -> None:
        self.parts = Components.of(arrays.above(ink, MIN_INK))
        self.small = self.parts.extent <= MAX_EXTENT * X_HEIGHT
        self.small[0] = False

    def dots(self) -> Mask:
        return self.parts.mask(self.small)

    def crowded(self) -> Array:
        """Return the mask of areas with too many dots for text, which the network must classify."""
        parts, shape = self.parts, self.parts.shape
        counts = np.zeros((shape[0] // X_HEIGHT + 1, shape[1] // X_HEIGHT + 1), np.float32)
        dots = self.small & (parts.area > 2)
        np.add.at(counts, (parts.top[dots] // X_HEIGHT, parts.left[dots] // X_HEIGHT), 1)
        crowds = cv2.boxFilter(counts, -1, (3, 3), normalize=False) >= CROWD
        crowds |= cv2.boxFilter(counts, -1, (7, 1), normalize=False) >= CROWD - 1
        return cv2.resize(crowds.view(np.uint8), shape[::-1], interpolation=cv2.INTER_NEAREST)

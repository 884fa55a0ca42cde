"""Find what shows through from the back of the sheet."""

import cv2
import numpy as np

from ...core import arrays
from ...core.arrays import X_HEIGHT, Array, Grey
from ...core.components import Components
from ..evidence.show_through import ShowThrough

# Ink depths, of 255: the least and the most of show-through, and the least of print on the front.
LEVELS = (25, 135, 200)
MIN_LETTERS = 60  # of the back, that touch nothing on the front
# With fewer dark letters, the pale ones are faded print, and what is dark is an edge or a logo.
MIN_FRONT = 0.25  # for each of the back's
# Faded type has letters of every depth, while front and back make two separate groups.
MAX_BETWEEN = 0.05  # of all the letters
# Grey print stands in separate lines, while show-through overlaps the lines of the front.
MIN_OVERLAP = 0.06  # of the paper between the front's letters
# A letter's hairlines join its dark strokes over this far. Letters lie further apart.
MAX_HAIRLINE = 5  # pixels, at half size


def find_show_through(flat: Grey, curve: Array) -> ShowThrough | None:
    """Return the show-through of a flattened working-size page with that contrast `curve`."""
    depth = cv2.LUT(np.ascontiguousarray(flat[::2, ::2]), 255 - curve)
    front = arrays.above(depth, LEVELS[1])
    near = arrays.dilate(front, 3)
    faint, gaps = arrays.above(depth, LEVELS[0]), arrays.closing(front, X_HEIGHT, 1) & ~near
    if cv2.countNonZero(faint & gaps) <= MIN_OVERLAP * cv2.countNonZero(gaps):
        return None
    parts = Components.of(faint)
    deepest = np.zeros(len(parts), np.uint8)
    np.maximum.at(deepest, parts.owners, depth.ravel()[parts.pixels])
    inside = (parts.top > 0) & (parts.top + parts.height < len(depth))
    inside &= (parts.left > 0) & (parts.left + parts.width < depth.shape[1])
    deepest = deepest[inside & (parts.height > X_HEIGHT / 3)]
    back, between, dark = np.bincount(np.digitize(deepest, LEVELS[1:]), minlength=3)
    if back < MIN_LETTERS or dark < MIN_FRONT * back or between > MAX_BETWEEN * len(deepest):
        return None
    white = 255 - np.quantile(deepest[deepest < LEVELS[1]], 0.95)
    letters = arrays.dilate(arrays.closing(front, MAX_HAIRLINE), 3)
    return ShowThrough(int(np.searchsorted(curve, white)), letters)

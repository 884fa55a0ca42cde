"""Take out the fine dots that a one-bit scanner makes of a shaded row."""

import cv2
import numpy as np

from ...core import arrays
from ...core.arrays import Array
from ...core.components import Components

# Of the pixels of a dithered area, this many are black with four white neighbours.
MIN_LONE = 0.04
WINDOW = 15  # pixels; several dots, and less than a row of a table
BLUR = 0.9  # pixels; evens the dots out, and leaves a stroke of two pixels dark
# The darkest that blurred dots get, and the palest that a stroke does.
INK = (0.2, 0.62)  # of the way from the area's mean to black

_CROSS = cv2.getStructuringElement(cv2.MORPH_CROSS, (3, 3))
_CROSS[1, 1] = 0


def descreened(image: Array) -> Array:
    """Return a page with white paper where it was dithered; any other page is returned as it is."""
    if image.ndim == 3 or cv2.countNonZero(cv2.inRange(image[::16], 1, 254)):
        return image
    lone = cv2.erode(image, _CROSS) & ~image
    if cv2.countNonZero(lone) < MIN_LONE * (10 * WINDOW) ** 2:
        return image
    dense = arrays.above(cv2.blur(lone, (WINDOW, WINDOW)), 255 * MIN_LONE)
    areas, result = Components.of(arrays.closing(dense, 3 * WINDOW, WINDOW)), image.copy()
    for label in np.flatnonzero(np.minimum(areas.width, areas.height)[1:] > WINDOW) + 1:
        window, inside = areas.window(label), areas.shape_of(label)
        blurred = cv2.GaussianBlur(image[window], (0, 0), BLUR)
        tint = np.median(blurred[inside])
        levels = np.interp(np.arange(256), tint * np.subtract(1, INK[::-1]), (0, 255))
        result[window][inside] = cv2.LUT(blurred, levels.astype(np.uint8))[inside]
    return result

"""Take out the dots that a one-bit scanner makes of a shaded row: its dither, or a halftone."""

import cv2
import numpy as np

from ...core import arrays
from ...core.arrays import Array
from ...core.components import Components

MIN_DOTTED = 0.04  # of a shaded area's pixels are of dots
WINDOW = 15  # pixels; several dots, and less than a row of a table
MAX_DOT = 5  # pixels across, of a halftone
MAX_PITCH = 9  # pixels between its dots; dot-matrix print has wider gaps between letters and lines
MIN_AREA = (100, 30)  # pixels across and down, without such a gap
MIN_DOTS = 0.5  # to a square of that pitch; small, broken print has fewer
BLUR = 0.9  # pixels; evens lone dots out, and leaves a stroke of two pixels dark. Larger need more
# The darkest that blurred dots get, and the palest that a stroke does.
INK = (0.2, 0.62)  # of the way from the area's mean to black

_CROSS = cv2.getStructuringElement(cv2.MORPH_CROSS, (3, 3))
_CROSS[1, 1] = 0


def descreened(image: Array) -> Array:
    """Return a page with white paper where it was shaded; any other page is returned as it is."""
    if image.ndim == 3 or cv2.countNonZero(cv2.inRange(image[::16], 1, 254)):
        return image
    dots = (cv2.erode(image, _CROSS) & ~image) | _halftone_dots(image)
    if cv2.countNonZero(dots) < MIN_DOTTED * (10 * WINDOW) ** 2:
        return image
    dense = arrays.above(cv2.blur(dots, (WINDOW, WINDOW)), 255 * MIN_DOTTED)
    areas, result = Components.of(arrays.closing(dense, 3 * WINDOW, WINDOW)), image.copy()
    for label in np.flatnonzero(np.minimum(areas.width, areas.height)[1:] > WINDOW) + 1:
        window, inside = areas.window(label), areas.shape_of(label)
        dot_area = max(1, np.median(Components.of(dots[window], 4).area))
        blurred = cv2.GaussianBlur(image[window], (0, 0), BLUR * np.cbrt(dot_area))
        tint = np.median(blurred[inside])
        levels = np.interp(np.arange(256), tint * np.subtract(1, INK[::-1]), (0, 255))
        result[window][inside] = cv2.LUT(blurred, levels.astype(np.uint8))[inside]
    return result


def _halftone_dots(image: Array) -> Array:
    """Return the small pieces of ink in areas that have many of them, and no bare paper."""
    covered = arrays.opening(arrays.dilate(~image, MAX_PITCH), *MIN_AREA)
    if not cv2.countNonZero(covered):
        return covered
    areas, pieces = Components.of(covered), Components.of(~image & covered, 4)
    is_dot, area_of = pieces.extent <= MAX_DOT, np.zeros(len(pieces), int)
    area_of[pieces.run_labels] = areas.at(pieces.starts)
    counts = np.bincount(area_of, is_dot, len(areas))
    return pieces.mask(is_dot & (counts > MIN_DOTS * areas.area / MAX_PITCH**2)[area_of])

"""Tell a pen's ink from the print's by its hue."""

from dataclasses import replace

import cv2
import numpy as np

from ...core import arrays
from ...core.arrays import X_HEIGHT, Array
from ...core.levels import HALF, HINT
from .layers import Layers

MIN_SOLID = 140  # of 255; a paler pixel has more of the paper's colour than of the ink's
MIN_PEN_HUE, MIN_PEN_SHARE = 12, 0.7  # levels from the print's hue; and a pixel's share of that
PEN_REACH, PRINT_WINDOW = 1.2, (8 * X_HEIGHT + 1, 2 * X_HEIGHT + 1)  # x-heights; pixels


def with_pen_colour(layers: Layers) -> Layers:
    """Return the layers with pen-coloured ink beside a pen's strokes moved to the marks.

    A tick or a loop that touches letters has their shapes, and the network overlooks its colour.
    """
    if layers.hues is None or layers.mostly_written:
        return layers
    solid, by_pen = arrays.above(layers.ink, MIN_SOLID), cv2.add(layers.marks, layers.handwriting)
    pen = solid & arrays.above(by_pen, HALF) & arrays.below(layers.print, HINT)
    printed = solid & arrays.above(layers.print, HALF)
    if not (cv2.hasNonZero(pen) and cv2.hasNonZero(printed)):
        return layers
    pen_hue, print_hue = (
        np.array([arrays.percentile(hue, 0.5, pixels) for hue in layers.hues])
        for pixels in (pen, printed)
    )
    if np.hypot(*(pen_hue - print_hue)) < MIN_PEN_HUE:
        return layers
    coloured = arrays.above(hue_share(layers, print_hue, pen_hue), MIN_PEN_SHARE).astype(np.uint8)
    of_pen, of_all = (cv2.blur(ink, PRINT_WINDOW) for ink in (printed & coloured, printed))
    is_rare = cv2.compare(of_pen, of_all // 4, cv2.CMP_LE)
    taken = arrays.dilate(coloured & solid, 3) & ~(printed & ~coloured) & is_rare
    taken &= arrays.dilate(pen, 2 * PEN_REACH * X_HEIGHT)
    marks = cv2.max(layers.marks, layers.print & taken)
    return replace(layers, print=layers.print & ~taken, marks=marks)


def hue_share(layers: Layers, start: Array, end: Array) -> Array:
    """Return how far each pixel's hue lies from `start`, at 0, towards `end`, at 1."""
    assert layers.hues is not None
    way = (end - start) / np.sum((end - start) ** 2)
    red_green, blue_yellow = layers.hues
    return cv2.addWeighted(red_green, way[0], blue_yellow, way[1], -way @ start, None, cv2.CV_32F)

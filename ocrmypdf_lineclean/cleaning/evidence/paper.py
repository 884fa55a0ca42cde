"""A page's paper, which can be divided out of a picture of any size."""

from dataclasses import dataclass
from typing import cast

import cv2
import numpy as np

from ...core import arrays
from ...core.arrays import Array, Frozen, Mask, Plane

# Keeps faint strokes above Tesseract's one threshold for the page.
GAMMA = 1.3


@dataclass(frozen=True)
class Panel:
    """An area of light print on a dark ground."""

    outline: Array  # (n, 2), as fractions of the page's width and height
    ground: int
    letters: int


@dataclass(frozen=True)
class Paper(Frozen):
    """What the page would look like with no ink on it."""

    ground: Array  # half size, grey or RGB, tints included
    plain: Array  # the same without tints
    tints: Mask  # half-size mask of tinted areas that carry print
    panels: tuple[Panel, ...]
    negative: bool = False  # the page is light on dark, and all of the above describes its inverse

    def flatten(self, image: Plane) -> Plane:
        """`image` (uint8, grey or RGB, any size) as dark ink on white paper."""
        size, image = arrays.size_of(image), ~image if self.negative else image
        ground = arrays.luma(self.ground) if image.ndim == 2 else self.ground
        if ground.min() == 255:
            flat = image.copy()
        else:
            flat = cast(Plane, np.require(arrays.resize(ground, size), requirements="W"))
            cv2.divide(image, flat, flat, scale=255)
        for panel in self.panels:
            outline = np.round(panel.outline * size).astype(np.int32)
            rim = max(2, round(2.5 * size[0] / ground.shape[1]))
            left, top, width, height = cv2.boundingRect(outline)
            left, top = max(0, left - rim), max(0, top - rim)
            window = np.s_[top : top + height + 2 * rim, left : left + width + 2 * rim]
            levels = np.interp(np.arange(256), (panel.ground, panel.letters), (255, 0))
            turned = cv2.LUT(arrays.luma(image[window]), levels.astype(np.uint8))
            inside = np.zeros_like(turned)
            cv2.fillPoly(inside, [outline - (left, top)], 255)
            cv2.polylines(turned, [outline - (left, top)], True, 255, rim)
            cv2.polylines(inside, [outline - (left, top)], True, 255, rim)
            chosen = inside > 0
            flat[window][chosen] = turned[chosen] if image.ndim == 2 else turned[chosen][:, None]
        return flat


def gentle(curve: Array) -> Array:
    """A contrast curve that clips less and darkens the middle tones.

    Tesseract's recogniser reads grey levels, and clipping fills in the counters of blurred type.
    """
    ink, white = np.count_nonzero(curve == 0) - 1, 256 - np.count_nonzero(curve == 255)
    ends = (max(0, ink - 0.35 * (white - ink)), min(255, white + 0.03 * (white - ink)))
    return np.asarray(255 * np.interp(np.arange(256), ends, (0, 1)) ** GAMMA + 0.5, np.uint8)

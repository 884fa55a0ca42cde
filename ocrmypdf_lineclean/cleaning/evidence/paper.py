"""A page's paper, which can be divided out of a picture of any size."""

from dataclasses import dataclass
from typing import cast

import cv2
import numpy as np

from ...core import arrays
from ...core.arrays import Array, Frozen, Mask, Plane
from .panels import Panel

# Keeps faint strokes above Tesseract's one threshold for the page.
GAMMA = 1.3


@dataclass(frozen=True)
class Paper(Frozen):
    """What the page would look like with no ink on it."""

    ground: Array  # half size, grey or RGB, tints included
    plain: Array  # the same without tints
    tints: Mask  # half-size mask of tinted areas that carry print
    panels: tuple[Panel, ...]
    negative: bool = False  # the page is light on dark, and all of the above describes its inverse

    def flatten(self, image: Plane) -> Plane:
        """Return `image` (uint8, grey or RGB, any size) as dark ink on white paper."""
        size, image = arrays.size_of(image), ~image if self.negative else image
        ground = arrays.luma(self.ground) if image.ndim == 2 else self.ground
        if ground.min() == 255:
            flat = image.copy()
        else:
            flat = cast(Plane, np.require(arrays.resize(ground, size), requirements="W"))
            cv2.divide(image, flat, flat, scale=255)
        for panel in self.panels:
            panel.invert(image, flat, max(2, round(2.5 * size[0] / ground.shape[1])))
        return flat


def gentle(curve: Array) -> Array:
    """Return a contrast curve that clips less and darkens the middle tones.

    Tesseract's recogniser reads grey levels, and clipping fills in the counters of blurred type.
    """
    ink, white = np.count_nonzero(curve == 0) - 1, 256 - np.count_nonzero(curve == 255)
    ends = (max(0, ink - 0.35 * (white - ink)), min(255, white + 0.03 * (white - ink)))
    return np.asarray(255 * np.interp(np.arange(256), ends, (0, 1)) ** GAMMA + 0.5, np.uint8)

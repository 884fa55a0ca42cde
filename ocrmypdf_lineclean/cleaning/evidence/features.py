"""What the network sees. Training and inference both go through here."""

import cv2
import numpy as np

from ...core import arrays
from ...core.arrays import Array

LAYERS = ("print", "rules", "marks", "handwriting")  # the network's outputs, in order
NEUTRAL = 128  # the level of a colour channel on black, grey or white
STRIDE = 32  # pixels; the sides of the network's input are multiples of this

_OPPONENTS = np.array([[0.5, -0.5, 0, NEUTRAL], [-0.25, -0.25, 0.5, NEUTRAL]], np.float32)


def ink_depth(flat: Array, curve: Array) -> Array:
    return cv2.LUT(arrays.luma(flat), 255 - curve)


def features(flat: Array, curve: Array) -> Array:
    """Return (3, height, width) uint8: the ink's depth, its red-green and its blue-yellow.

    `flat` is a flattened working-size page, grey or RGB, and `curve` its contrast curve.
    """
    planes = np.full((3, *flat.shape[:2]), NEUTRAL, np.uint8)
    planes[0] = ink_depth(flat, curve)
    if flat.ndim == 3:
        planes[1], planes[2] = (cv2.transform(flat, row[None]) for row in _OPPONENTS)
    return planes

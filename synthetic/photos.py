"""A page as a phone sees it, and a screened picture."""

from __future__ import annotations

import cv2
import numpy as np

from ocrmypdf_lineclean.core.arrays import Array

from .bends import Bend
from .dice import Dice

DESKS = ((150, 105, 60), (90, 88, 85), (45, 60, 80))
LIGHTS = ((1.0, 0.97, 0.9), (0.75, 0.85, 1.0), (1.0, 0.8, 0.55))


def placed(dice: Dice, size: tuple[int, int], degrees: float, slant: float) -> Bend:
    """The page turned, with each corner out by up to `slant` of its size."""
    corners = np.array([(0, 0), (1, 0), (1, 1), (0, 1)], np.float32) * size
    seen = corners + dice.numpy.uniform(-slant, slant, (4, 2)) * size
    seen = cv2.transform(seen[None], cv2.getRotationMatrix2D((0, 0), degrees, 1))[0]
    margin = 0.06 * max(size)
    seen -= seen.min(0) - margin
    back = cv2.getPerspectiveTransform(seen.astype(np.float32), corners.astype(np.float32))

    def source(x: Array, y: Array) -> tuple[Array, Array]:
        across, down, depth = (a * x + b * y + c for a, b, c in back)
        return across / depth, down / depth

    width, height = (seen.max(0) + margin).astype(int).tolist()
    return Bend(source, (width, height))


def on_a_desk(page: Array, bend: Bend, dice: Dice) -> Array:
    """In RGB, under coloured light, with the hard shadow of a hand or a phone across it."""
    picture = bend.apply(page).astype(np.float32)
    sheet = bend.apply(np.full(page.shape[:2], 255, np.uint8), 0)[..., None] / np.float32(255)
    shape = picture.shape[:2]
    desk = (1 + 0.1 * dice.field(shape, 4) + 0.1 * dice.field(shape, 90))[..., None] * dice.pick(
        DESKS
    )
    shadow = np.clip(dice.field(shape, max(shape) / 2) * 40, 0, 1)[..., None]
    light = np.float32(dice.pick(LIGHTS)) * (0.9 - dice.between(0.3, 0.5) * shadow)
    picture = cv2.GaussianBlur((picture * sheet + desk * (1 - sheet)) * light, (0, 0), 1.0)
    return np.clip(picture + dice.numpy.normal(0, 2, (*shape, 1)), 0, 255).astype(np.uint8)


def halftone(dice: Dice, shape: tuple[int, int], pitch: float) -> Array:
    """The ink of a picture in a 45-degree screen."""
    y, x = np.indices(shape) * np.pi * 2**0.5 / pitch
    screen = np.cos(x + y) + np.cos(x - y)
    return np.asarray(255 * (screen < dice.field(shape, min(shape) / 3)), np.uint8)

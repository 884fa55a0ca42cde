"""Known warps: waves, book curl, and blocks pasted in askew."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import cv2
import numpy as np

from ocrmypdf_lineclean.core.arrays import Array

from .dice import Dice


@dataclass(frozen=True)
class Bend:
    """`source` takes x and y on the bent page to x and y on the flat one."""

    source: Callable[[Array, Array], tuple[Array, Array]]
    size: tuple[int, int] | None = None  # of the bent page, if it is not that of the flat one

    def apply(self, image: Array, paper: int = 255) -> Array:
        y, x = np.indices(self.size[::-1] if self.size else image.shape[:2], np.float32)
        across, down = (part.astype(np.float32) for part in self.source(x, y))
        return cv2.remap(image, across, down, cv2.INTER_LINEAR, borderValue=(paper,) * 3)

    def landed(self, points: Array) -> Array:
        """Where (n, 2) points of the flat page lie on the bent one."""
        guess = np.array(points, float)
        for _ in range(12):  # Newton's method
            here, right, below = (
                np.stack(self.source(*(guess + d).T), 1) for d in ((0, 0), (1, 0), (0, 1))
            )
            slopes = np.stack([right - here, below - here], 2)
            guess -= (np.linalg.pinv(slopes) @ (here - points)[..., None])[..., 0]
        return guess


def wave(dice: Dice, em: float) -> Bend:
    height, length = em * dice.between(0.4, 0.8), em * dice.between(20, 40)
    phase, drift = dice.between(0, 6.3), dice.between(-0.06, 0.06) / em
    return Bend(lambda x, y: (x, y - height * np.sin(2 * np.pi * x / length + phase + drift * y)))


def curl(dice: Dice, em: float, size: tuple[int, int]) -> Bend:
    """Lines dip towards the spine, the lower ones more."""
    depth, spine = em * dice.between(2, 3.5), dice.pick([0, size[0]])
    top = dice.between(-0.6, 0.6)

    def source(x: Array, y: Array) -> tuple[Array, Array]:
        nearness = 1 - np.abs(x - spine) / size[0]
        return x, y - depth * nearness**3 * (top + (1 - top) * y / size[1])

    return Bend(source)


def pasted(dice: Dice, size: tuple[int, int], steepest: float) -> Bend:
    """The upper and the lower half, each turned about its own centre."""
    angles = np.radians([-dice.between(3, steepest), dice.between(3, steepest)]) * dice.pick(
        [-1, 1]
    )

    def source(x: Array, y: Array) -> tuple[Array, Array]:
        lower = y > size[1] / 2
        angle, middle = np.where(lower, *angles), np.where(lower, 0.75, 0.25) * size[1]
        dx, dy = x - size[0] / 2, y - middle
        down = middle - np.sin(angle) * dx + np.cos(angle) * dy
        down = np.where(lower, np.maximum(down, size[1] / 2), np.minimum(down, size[1] / 2))
        return size[0] / 2 + np.cos(angle) * dx + np.sin(angle) * dy, down

    return Bend(source)

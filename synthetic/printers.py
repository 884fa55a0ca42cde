"""How typewriters, till printers and copiers spoil clean type. Each takes and gives a cover."""

from __future__ import annotations

import cv2
import numpy as np

from ocrmypdf_lineclean.core import arrays
from ocrmypdf_lineclean.core.arrays import Array

from .dice import Dice


def _soft(cover: Array, sigma: float) -> Array:
    return cv2.GaussianBlur(cover.astype(np.float32) / 255, (0, 0), max(0.3, sigma))


def _cover(share: Array) -> Array:
    return np.asarray(255 * np.clip(share, 0, 1), np.uint8)


def typed(cover: Array, dice: Dice, em: float) -> Array:
    """Keys struck with uneven force through a woven ribbon or carbon paper, some of them dirty."""
    shape, ink = cover.shape, _soft(cover, em * dice.ratio(0.012, 0.045))
    if dice.chance(0.4):
        counters = _soft(arrays.closing(cover, em * dice.between(0.15, 0.3)), 0.04 * em)
        dirty = np.clip(dice.field(shape, 0.6 * em) - dice.between(0.2, 1.2), 0, 0.6)
        ink = np.maximum(ink, counters * dirty)
    force = dice.between(0.08, 0.42) * dice.field(shape, 0.65 * em)
    force += dice.between(0.03, 0.25) * dice.field(shape, 0.25 * em)
    weave = dice.between(0.04, 0.32) * dice.field(shape, max(1, em * dice.ratio(0.025, 0.07)))
    ink *= np.exp(force + weave) * dice.ratio(1.3, 3.6)
    ink = np.maximum(ink - dice.between(0, 0.35), 0)
    return _cover(1.05 * (1 - np.exp(-ink * dice.between(1.2, 2.5))))


def thermal(cover: Array, dice: Dice, em: float) -> Array:
    """A till's print head: coarse dots, weak or dead ones that leave streaks, and fading."""
    size = arrays.size_of(cover)
    coarse = arrays.scaled(size, min(1, dice.between(17, 34) / em))
    dots = arrays.above(arrays.resize(cover, coarse), dice.between(60, 130)).astype(np.float32)
    weak = dice.numpy.random(coarse[0]) < dice.pick([0, 0.02, 0.07])
    dots[:, weak] *= dice.between(0, 0.5)
    dots *= np.clip(1 - dice.between(0, 0.3) * (1 + dice.field((1, coarse[0]), 12)), 0.25, 1)
    dots *= 1 + dice.between(0, 0.22) * dice.field(dots.shape, 1)
    ink = _soft(cv2.resize(dots, size, interpolation=cv2.INTER_NEAREST), 0.016 * em)
    faded = dice.between(0, 0.25) * (1 + dice.field(cover.shape, em * dice.ratio(0.5, 5)))
    return _cover(ink * dice.between(1, 1.5) * np.clip(1 - faded, 0.25, 1))


def photocopied(cover: Array, dice: Dice, em: float) -> Array:
    """Copies of copies, from a machine set too light, which breaks type, or too dark."""
    level = dice.between(0.26, 0.46) + dice.between(0, 0.05) * dice.field(cover.shape, 3 * em)
    for _ in range(dice.whole(1, 3)):
        ink = _soft(cover, em * dice.between(0.012, 0.026))
        ink *= 1 + dice.between(0.05, 0.25) * dice.field(cover.shape, max(1, 0.05 * em))
        cover = _cover((ink - level) * 6 + 0.5)
    return cover

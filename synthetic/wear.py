"""What printers, copiers, fax machines and scanners do to a page."""

from __future__ import annotations

import cv2
import numpy as np
from PIL import Image

from ocrmypdf_lineclean.core import arrays
from ocrmypdf_lineclean.core.arrays import Array

from .dice import Dice


def _levels(image: Array) -> Array:
    return np.clip(image, 0, 255).astype(np.uint8)


def patchy(cover: Array, dice: Dice, grain: float, depth: float) -> Array:
    """Ink that took unevenly."""
    return _levels(
        cover * np.clip(1 - depth * (0.6 + dice.field(cover.shape, max(1, grain))), 0, 1)
    )


def ragged(cover: Array, dice: Dice, em: float) -> Array:
    """Ink that spread or starved, with rough edges."""
    soft = cv2.GaussianBlur(cover, (0, 0), max(0.5, em * dice.between(0.015, 0.035))).astype(
        np.float32
    )
    soft *= 1 + dice.between(0.05, 0.3) * dice.field(cover.shape, max(1, 0.07 * em))
    return _levels((soft - dice.between(45, 115)) * 4 + 128 * (soft > 10))


def dot_matrix(cover: Array, dice: Dice, em: float, fine: bool = False) -> Array:
    """Print rebuilt from pins, which stand well apart if `fine`, or from thermal pixels."""
    size, pitch = (
        arrays.size_of(cover),
        max(2, round(em * dice.between(0.07, 0.14 if fine else 0.11))),
    )
    pins = arrays.above(arrays.resize(cover, arrays.scaled(size, 1 / pitch)), 85)
    if dice.chance(0.3):
        pins[:, dice.numpy.random(pins.shape[1]) < 0.05] = 0
    dot = np.ones((pitch, pitch))
    if dice.chance(0.6) or fine:
        radius = pitch * (dice.between(0.28, 0.42) if fine else 0.45)
        offsets = np.indices(dot.shape) - (pitch - 1) / 2
        dot = np.clip(radius + 0.5 - np.hypot(offsets[0], offsets[1]), 0, 1)
    return arrays.resize(_levels(np.kron(pins, dot)), size)


def specks(shape: tuple[int, int], dice: Dice, em: float, density: float) -> Array:
    """Toner dust: `density` specks to a square em, each smaller than a full stop."""
    cover = np.zeros(shape, np.uint8)
    count = int(density * cover.size / em**2)
    cover[dice.numpy.integers(0, shape[0], count), dice.numpy.integers(0, shape[1], count)] = 255
    side = max(1, round(em * dice.between(0.02, 0.065)))
    return cv2.dilate(cover, np.ones((side, side), np.uint8))


def faxed(grey: Array, dice: Dice) -> Array:
    """A whole page through a fax machine at 200 dpi, then stored at about 90."""
    size = arrays.scaled(arrays.size_of(grey), 2200 / max(grey.shape))
    page = arrays.resize(grey, size).astype(np.float32)
    page = page / np.maximum(arrays.closing(page, 31), 1) + 0.04 * dice.field(page.shape, 2)
    ink = np.quantile(page, 0.01)
    page = arrays.above(page, ink + (1 - ink) * dice.between(0.4, 0.6)).astype(np.uint8)
    page &= ~specks(page.shape, dice, 30, 0.3)
    return cv2.resize(page, arrays.scaled(size, 0.45), interpolation=cv2.INTER_AREA)


def scan(image: Array, dice: Dice, mode: str, em: float, harshness: float = 1.0) -> Array:
    """An RGB sheet as a scanner returns it; `mode` is "colour", "grey" or "one-bit".

    "as drawn" is one-bit without blur, for a sheet that has the scanner's own dither on it.
    """
    if mode == "as drawn":
        return arrays.above(arrays.luma(image), 127)
    if mode == "colour":
        tint = (dice.between(0.95, 1), dice.between(0.93, 0.97), dice.between(0.83, 0.96), 0)
        image = cv2.multiply(image, tint)
    else:
        image = arrays.luma(image)
    blur = max(0.3, em * dice.between(0.01, 0.02) * harshness**0.5)
    page = cv2.GaussianBlur(image, (0, 0), blur).astype(np.float32)
    grain = (
        dice.between(1.5, 5) * harshness * dice.numpy.standard_normal(page.shape[:2], np.float32)
    )
    if mode == "one-bit":
        return arrays.above(_levels(page + 2 * grain), dice.between(125, 170))
    light = dice.between(0.9, 0.99) + 0.015 * harshness * dice.field(page.shape, 25 * em)
    if page.ndim == 3:
        light, grain = light[..., None], grain[..., None]
    quality = [cv2.IMWRITE_JPEG_QUALITY, int(max(25, 95 - dice.between(5, 25) * harshness))]
    packed = cv2.imencode(".jpg", _levels(page * light + grain), quality)[1]
    return np.asarray(cv2.imdecode(packed, cv2.IMREAD_UNCHANGED))


def dithered(grey: Array) -> Array:
    """A grey page as a one-bit scanner in its photo mode returns it."""
    return np.asarray(Image.fromarray(grey).convert("1").convert("L"))


def through_fax(grey: Array, dice: Dice, em: float) -> Array:
    """A page of 11-point type sent at 200 dpi, with 200 or 100 rows to the inch."""
    size, scale = arrays.size_of(grey), min(1, dice.between(26, 36) / em)
    columns, rows = arrays.scaled(size, scale)
    sent = cv2.resize(grey, (columns, rows // dice.whole(1, 2)), interpolation=cv2.INTER_AREA)
    sent = arrays.above(_levels(sent + 12 * dice.field(sent.shape, 1)), dice.between(130, 190))
    return cv2.resize(sent, size, interpolation=cv2.INTER_NEAREST)

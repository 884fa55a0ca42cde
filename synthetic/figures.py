"""Print that is not running text, and must survive all the same."""

from __future__ import annotations

import cv2
import numpy as np
from PIL.ImageFont import FreeTypeFont

from ocrmypdf_lineclean.core.arrays import Array

from .dice import Dice
from .sheet import stroke, write


def barcode(dice: Dice, em: float) -> Array:
    bars = np.repeat(np.arange(60) % 2 * 255, dice.numpy.integers(1, 5, 60)).astype(np.uint8)
    size = (int(em * dice.between(6, 12)), int(em * dice.between(1.2, 4)))
    return cv2.resize(bars[None], size, interpolation=cv2.INTER_AREA)


def matrix_code(dice: Dice, em: float) -> Array:
    cells = (dice.numpy.random((25, 25)) < 0.5).astype(np.uint8) * 255
    eye = np.pad(np.pad(np.full((3, 3), 255), 1), 1, constant_values=255)
    cells[:7, :7] = cells[-7:, :7] = cells[:7, -7:] = eye
    side = int(em * dice.between(3, 7))
    return cv2.resize(cells, (side, side), interpolation=cv2.INTER_NEAREST)


def picture(dice: Dice, em: float) -> Array:
    shape = (int(em * dice.between(4, 9)), int(em * dice.between(4, 10)))
    tone = (
        140 + 60 * dice.field(shape, 2 * em) + dice.between(5, 40) * dice.field(shape, em / 4 + 1)
    )
    if dice.chance(0.5):
        tone = 255.0 * (tone > 128 + 70 * dice.field(shape, 1.5))
    return np.clip(tone, 0, 255).astype(np.uint8)


def logo(dice: Dice, em: float) -> Array:
    side = int(em * dice.between(2, 5))
    cover = np.zeros((side, side), np.uint8)
    cv2.circle(cover, (side // 2, side // 2), side // 2 - 1, 255, -1, cv2.LINE_AA)
    for level in (0, 255, 0):
        cv2.fillPoly(cover, [dice.numpy.integers(0, side, (3, 2), np.int32)], level, cv2.LINE_AA)
    return cover


def bar_chart(dice: Dice, em: float) -> Array:
    cover = np.zeros((int(6 * em), int(9 * em)), np.uint8)
    for x in np.arange(0, 8 * em, 1.7 * em):
        cover[int(dice.between(0, 5) * em) :, int(x) : int(x + 1.1 * em)] = 255
    return cover


def fraction(dice: Dice, font: FreeTypeFont) -> Array:
    em = font.size
    parts = [dice.pick(["1", "3", "x", "n", "2a", "12", "dy"]) for _ in range(2)]
    width = max(font.getlength(part) for part in parts) + 0.2 * em
    cover = np.zeros((int(2.6 * em), int(width) + 2), np.uint8)
    for part, baseline in zip(parts, (0.95 * em, 2.15 * em), strict=True):
        write(cover, font, part, (width - font.getlength(part)) / 2, baseline)
    stroke(cover, [(1, 1.25 * em), (width, 1.25 * em)], 0.05 * em)
    return cover


def guilloche(shape: tuple[int, int], em: float, dice: Dice) -> Array:
    """One family of the waving hairlines that a certificate is printed on."""
    y, x = np.indices(shape, np.float32)
    pitch, length = em * dice.between(0.25, 0.5), em * dice.between(0.5, 1.5)
    y += em * dice.between(0.3, 0.9) * np.sin(x / length + y / em * dice.between(0.05, 0.3))
    apart = abs(y % pitch - pitch / 2) / np.hypot(*np.gradient(y))
    return np.asarray(255 * np.clip(em * dice.between(0.02, 0.035) + 0.5 - apart, 0, 1), np.uint8)


def halftone(shape: tuple[int, int], em: float, dice: Dice) -> Array:
    """The dots that a one-bit scan makes of a shaded table row."""
    pitch = max(3.0, em * dice.between(0.1, 0.2))
    y, x = np.indices(shape, np.float32) * (2 * np.pi / pitch)
    screen = (
        np.cos(x) + np.cos(y) if dice.chance(0.5) else np.cos((x + y) / 1.4) + np.cos((x - y) / 1.4)
    )
    screen += 0.15 * dice.field(shape, 2)
    return np.asarray(np.clip((screen - dice.between(0.9, 1.5)) * 700, 0, 255), np.uint8)

"""A sheet of paper that remembers which layer each drop of ink belongs to."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import cv2
import numpy as np
from PIL import Image, ImageDraw, ImageFont

from ocrmypdf_lineclean.cleaning.evidence.features import LAYERS
from ocrmypdf_lineclean.core.arrays import Array

Colour = tuple[int, int, int]
BLACK: Colour = (15, 15, 15)


class Word(NamedTuple):
    text: str
    left: float
    top: float
    right: float
    bottom: float
    baseline: float


@dataclass
class Sheet:
    width: int
    height: int
    em: float  # the body font's size in pixels
    opaque: bool = False  # whether ink hides, rather than darkens, the ink that it crosses
    lines: list[list[Word]] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.image = np.full((self.height, self.width, 3), 255, np.uint8)
        self.layers = {name: self.blank() for name in LAYERS}

    @property
    def text(self) -> str:
        return "\n".join(" ".join(word.text for word in line) for line in self.lines)

    def blank(self) -> Array:
        return np.zeros((self.height, self.width), np.uint8)

    def put(
        self, layer: str | None, cover: Array, colour: Colour = BLACK, x: float = 0, y: float = 0
    ) -> None:
        """Lay ink with coverage `cover` (uint8) at (x, y); `layer` None is dirt or tint."""
        left, top, width, height = cv2.boundingRect(cover)
        dx, dy = round(x), round(y)
        x0, y0 = max(0, left + dx), max(0, top + dy)
        x1, y1 = min(self.width, left + width + dx), min(self.height, top + height + dy)
        if x1 <= x0 or y1 <= y0:
            return
        cover, window = cover[y0 - dy : y1 - dy, x0 - dx : x1 - dx], np.s_[y0:y1, x0:x1]
        ink = cv2.merge([cv2.convertScaleAbs(cover, None, c / 255 - 1, 255) for c in colour])
        under = self.image[window]
        hides = self.opaque and layer is not None
        self.image[window] = (
            cv2.min(under, ink) if hides else cv2.multiply(under, ink, scale=1 / 255)
        )
        if layer:
            self.layers[layer][window] = cv2.max(self.layers[layer][window], cover)


def write(cover: Array, font: ImageFont.FreeTypeFont, text: str, x: float, y: float) -> Word:
    """Draw `text` into `cover` with its baseline starting at (x, y)."""
    left, top, right, bottom = (round(side) for side in font.getbbox(text, anchor="ls"))
    patch = Image.new("L", (max(1, right - left), max(1, bottom - top)))
    ImageDraw.Draw(patch).text((-left, -top), text, 255, font, anchor="ls")
    paste(cover, np.asarray(patch), round(x) + left, round(y) + top)
    return Word(text, x + left, y + top, x + right, y + bottom, y)


def paste(cover: Array, patch: Array, x: int, y: int) -> None:
    """Add `patch` to `cover` at (x, y), cut off at the edges."""
    window = cover[max(0, y) : max(0, y + patch.shape[0]), max(0, x) : max(0, x + patch.shape[1])]
    part = patch[max(0, -y) :, max(0, -x) :][: window.shape[0], : window.shape[1]]
    np.maximum(window, part, out=window)


def typeset(
    cover: Array,
    font: ImageFont.FreeTypeFont,
    words: Iterator[str],
    box: tuple[float, float, float, float],
    pitch: float,
    right_to_left: bool = False,
) -> list[list[Word]]:
    """Fill `box` (left, top, right, bottom) with lines `pitch` pixels apart."""
    left, top, right, bottom = box
    space = max(font.getlength(" "), 0.25 * font.size)
    lines, word = [], next(words)
    for baseline in np.arange(top + font.size, bottom, pitch):
        line: list[Word] = []
        used = 0.0
        while used + (width := font.getlength(word)) <= right - left or not line:
            x = right - used - width if right_to_left else left + used
            line.append(write(cover, font, word, x, float(baseline)))
            used, word = used + width + space, next(words)
        lines.append(line)
    return lines


def stroke(cover: Array, points: Array | Sequence[tuple[float, float]], width: float) -> None:
    """Draw a smooth-edged line of any fractional `width` through `points`."""
    path = np.asarray(points, np.float64)
    left, top = np.maximum(np.floor(path.min(0) - width - 2), 0).astype(int)
    right, bottom = np.minimum(path.max(0) + width + 2, cover.shape[::-1]).astype(int)
    if right <= left or bottom <= top:
        return
    fine = np.zeros((4 * (bottom - top), 4 * (right - left)), np.uint8)
    path = np.round((path - (left, top)) * 4).astype(np.int32)
    cv2.polylines(fine, [path], False, 255, max(1, round(4 * width) - 1))
    paste(cover, cv2.resize(fine, None, fx=0.25, fy=0.25, interpolation=cv2.INTER_AREA), left, top)


def turned(cover: Array, degrees: float) -> Array:
    """`cover` rotated about its centre, on a canvas large enough to hold it."""
    image = Image.fromarray(cover).rotate(degrees, Image.Resampling.BILINEAR, expand=True)
    return np.array(image)

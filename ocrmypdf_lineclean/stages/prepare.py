"""Bring a page to the working text height, on flat paper, at full contrast."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from ..model.features import features
from . import arrays
from .arrays import TEXT_HEIGHT, Array, Size
from .paper import Paper, contrast_curve, find_paper, gentle, is_negative
from .text_height import measure_text_height

# Enlarging adds no detail, so small text is brought only to the least that the network knows.
MIN_WORKING_HEIGHT = 0.875 * TEXT_HEIGHT
# Tesseract reads text of these heights as well as any, so such pages are not resampled for it.
READABLE = (18, 30)  # pixels
MAX_CRISP_HEIGHT = 42  # pixels; large print has no grain for a reduction to smooth away
MIN_CRISP_PAPER, MAX_CRISP_INK = 205, 70  # grey levels
# For all other pages, by the height as scanned. Text that is nearly large enough gains no more
# from a greater enlargement, which costs time.
OCR_TEXT_HEIGHTS = {8: 22, 12: 19, 18: 19, 30: 22}  # pixels
# Tesseract thins a line to its own size without smoothing it, so grain and jagged edges reach
# the recogniser unless they are smoothed first.
SMOOTHING = 0.036  # text heights
# Beyond this there is no detail left to bring out.
MAX_ENLARGEMENT = 4.0
# No page is enlarged past this: a false measure on a picture or on dust must stay cheap.
MAX_ENLARGED_PIXELS = 16_000_000


@dataclass(frozen=True)
class Page:
    """A page at the working size, where text is TEXT_HEIGHT pixels high."""

    original: Array  # uint8, grey or RGB, as it came
    grey: Array
    text_height: float  # pixels of the original
    paper: Paper
    curve: Array  # the contrast curve
    planes: Array  # the network's input

    @property
    def ink(self) -> Array:
        """uint8: 0 on paper, 255 on full ink."""
        return np.asarray(self.planes[0])

    @property
    def size(self) -> Size:
        return arrays.size_of(self.ink)

    @cached_property
    def crisp(self) -> bool:
        """Whether the page already is dark ink on even paper, which evening out cannot improve."""
        paper = arrays.luma(self.paper.plain)
        dark, light = (arrays.percentile(paper, share) for share in (0.01, 0.99))
        even = dark > max(MIN_CRISP_PAPER, 0.9 * light) and not (
            self.paper.panels or self.paper.negative
        )
        return even and not self.paper.tints.any() and bool(self.curve[MAX_CRISP_INK])

    @property
    def ocr_scale(self) -> float:
        if READABLE[0] <= self.text_height <= (MAX_CRISP_HEIGHT if self.crisp else READABLE[1]):
            return 1.0
        wanted = np.interp(self.text_height, [*OCR_TEXT_HEIGHTS], [*OCR_TEXT_HEIGHTS.values()])
        return _bounded(wanted / self.text_height, self.original)

    def evened(self, size: Size) -> Array:
        """The page in grey at `size`, as black ink on white paper."""
        grey = arrays.resize(self.grey, size, cv2.INTER_CUBIC)
        return cv2.LUT(self.paper.flatten(grey), gentle(self.curve))

    def smoothed(self, image: Array) -> Array:
        """A picture of this page, softened for OCR; enlargement has done that already."""
        scale = image.shape[1] / self.original.shape[1]
        variance = (SMOOTHING * self.text_height * scale) ** 2 - (0.35 * scale) ** 2 * (scale > 1)
        return cv2.GaussianBlur(image, (5, 5), variance**0.5) if variance > 0.1 else image


def _bounded(scale: float, image: Array) -> float:
    room = (MAX_ENLARGED_PIXELS / (image.shape[0] * image.shape[1])) ** 0.5
    return float(min(scale, MAX_ENLARGEMENT, max(1.0, room)))


def prepare(image: Array, aspect: float = 1.0, text_height: float | None = None) -> Page:
    """Analyse a uint8 grey or RGB image whose pixels are `aspect` times as tall as wide.

    The text height is measured unless it is given.
    """
    square = (image.shape[1], max(1, round(image.shape[0] * np.clip(aspect, 0.25, 4))))
    grey = arrays.luma(image)
    negative = is_negative(grey)
    if text_height is None:
        text_height = (
            measure_text_height(arrays.resize(~grey if negative else grey, square)) or READABLE[1]
        )
    working_height = float(np.clip(text_height, MIN_WORKING_HEIGHT, TEXT_HEIGHT))
    size = arrays.scaled(square, _bounded(working_height / text_height, image))
    working = arrays.resize(image, size, cv2.INTER_CUBIC)
    paper = find_paper(working, negative)
    flat = paper.flatten(working)
    curve = contrast_curve(arrays.luma(flat))
    return Page(image, grey, text_height, paper, curve, features(flat, curve))

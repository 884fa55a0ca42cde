"""The usual recipe for removing lines, as a plugin: `ocrmypdf --plugin benchmarks.rivals`."""

from __future__ import annotations

import cv2
import numpy as np
from ocrmypdf import hookimpl
from PIL import Image

from ocrmypdf_lineclean.core.arrays import Array

LINE_LENGTH = 40  # pixels at 300 dpi, as the recipe is usually given


def opened(grey: Array, dpi: float = 300) -> Array:
    """Whiten whatever survives a long horizontal or vertical opening."""
    ink = cv2.threshold(grey, 0, 255, cv2.THRESH_BINARY_INV | cv2.THRESH_OTSU)[1]
    length = max(10, round(LINE_LENGTH * dpi / 300))
    lines = np.zeros_like(ink)
    for shape in ((1, length), (length, 1)):
        lines |= cv2.morphologyEx(ink, cv2.MORPH_OPEN, np.ones(shape, np.uint8), iterations=2)
    return cv2.max(grey, cv2.dilate(lines, np.ones((3, 3), np.uint8)))


@hookimpl
def filter_ocr_image(image: Image.Image) -> Image.Image:
    result = Image.fromarray(opened(np.asarray(image.convert("L")), image.info["dpi"][0]))
    result.info["dpi"] = image.info["dpi"]
    return result

"""Bring a page to the working x-height, on flat paper, at full contrast."""

import cv2
import numpy as np

from ...core import arrays
from ...core.arrays import X_HEIGHT, Array
from ..evidence.features import features, ink_depth
from ..evidence.page import READABLE, Page, bounded
from ..evidence.x_height import measure_x_height
from .dither import descreened
from .paper import contrast_curve, find_paper, is_negative
from .patterns import without_pattern
from .pictures import find_pictures, without_pictures
from .show_through import find_show_through

# Enlarging adds no detail, so small text is brought only to the least that the network knows.
MIN_WORKING_HEIGHT = 0.875 * X_HEIGHT
MIN_SIDE = 8  # pixels; OpenCV takes an array of up to four for a colour
RIM = 2 * X_HEIGHT  # pixels, in which a sheet's edge may lie
MIN_PALER = 60  # grey levels


def prepare(
    image: Array, dpi: tuple[float, float] | None = None, x_height: float | None = None
) -> Page:
    """Return the working-size page of a grey or RGB image. Its x-height is measured if unknown."""
    aspect = dpi[0] / dpi[1] if dpi else 1.0
    square = (image.shape[1], max(1, round(image.shape[0] * np.clip(aspect, 0.25, 4))))
    pictures = find_pictures(arrays.luma(image))
    scan, image = image, without_pattern(descreened(without_pictures(image, pictures)))
    grey = arrays.luma(image)
    negative = is_negative(grey)
    if x_height is None:
        x_height = (
            measure_x_height(arrays.resize(~grey if negative else grey, square)) or READABLE[1]
        )
    working_height = float(np.clip(x_height, MIN_WORKING_HEIGHT, X_HEIGHT))
    size = arrays.scaled(square, bounded(working_height / x_height, image))
    size = max(MIN_SIDE, size[0]), max(MIN_SIDE, size[1])
    working = arrays.resize(image, size, cv2.INTER_CUBIC)
    paper = find_paper(working, negative)
    flat = paper.flatten(working)
    curve = _curve_of_print(flat_grey := arrays.luma(flat))
    back = find_show_through(flat_grey, curve)
    flat = back.whitened(flat) if back else flat
    planes = features(flat, curve) if flat.ndim == 3 else ink_depth(flat, curve)[None]
    return Page(scan, grey, x_height, paper, curve, planes, image is not scan, back, pictures)


def _curve_of_print(flat: Array) -> Array:
    """Return the contrast curve, without regard to a black edge around faded print."""
    whole = contrast_curve(flat)
    if min(flat.shape) < 8 * RIM:
        return whole
    inner = contrast_curve(flat[RIM:-RIM, RIM:-RIM])
    paler = np.count_nonzero(inner == 0) - np.count_nonzero(whole == 0)
    return inner if paler > MIN_PALER else whole

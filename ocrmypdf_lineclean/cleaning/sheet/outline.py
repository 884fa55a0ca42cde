"""Tell the sheet from the desk: it reaches from its text to the next sharp edge of the paper."""

import cv2
import numpy as np

from ...core import arrays
from ...core.arrays import Array, Mask
from ...core.components import Components
from .survey import Survey

REDUCTION = 3
MIN_EDGE = 0.09  # a step in the logarithm of brightness, within two reduced pixels
MIN_COLOUR_EDGE = 0.06  # the same, in a colour's share of the brightness
MAX_UNLIKE = 0.35  # in the logarithm of a colour, between two pieces of one sheet
DARK = 12  # grey levels that are added first, or the noise of a deep shadow would be edges
MAX_LEAK = 9  # reduced pixels; a narrower gap in the sheet's edge lets no desk in
MIN_TEXT = 0.04  # of all lines, for a piece of paper to be part of the sheet
TEXT_MARGIN = 3.0  # letter heights around a line, which are kept wherever it lies
MAX_LINE_GAP = 2.0  # letter heights between the lines of a passage
MIN_PASSAGE = 14  # square letter heights of text; such a passage is print, wherever it lies
MAX_DESK = 190  # of 255 times the paper's brightness, in a gap between the sheet and its hull


def sheet_mask(found: Survey) -> Mask:
    """Return the sheet's mask at the survey's size. When in doubt, desk is taken for sheet."""
    size = arrays.size_of(found.ink)
    small = arrays.scaled(size, 1 / REDUCTION)
    paper = arrays.closing(arrays.resize(found.grey, small), 2.5 * found.height / REDUCTION)
    steps = _steps(np.log(paper + np.float32(DARK))) / MIN_EDGE
    colour = (
        np.ones((*paper.shape, 3), np.float32)
        if found.light.colour is None
        else arrays.resize(found.light.colour, small)
    )
    steps = np.maximum(steps, _steps(colour).max(2) / MIN_COLOUR_EDGE)
    text = arrays.above(arrays.resize(found.lines, small), 0)
    pieces = Components.of(arrays.erode((steps < 1).view(np.uint8) * 255, MAX_LEAK), 4)
    if not (counts := pieces.count(text)).any():
        return ~arrays.blank(found.ink)
    # Folds, hard shadows and pictures part a sheet too. A piece with next to no text belongs to
    # it only if it looks the same, since a few grains of the desk line up by chance.
    tones = np.array([pieces.total(channel) for channel in cv2.split(colour * paper[..., None])]).T
    tones /= pieces.area.clip(1)[:, None]
    alike = np.abs(np.log((tones + DARK) / (tones[counts.argmax()] + DARK))).max(1) < MAX_UNLIKE
    unit = found.height / REDUCTION
    passages = Components.of(arrays.dilate(text, MAX_LINE_GAP * unit))
    sure = text & passages.mask(passages.count(text) > MIN_PASSAGE * unit**2)
    bare = (counts > MIN_TEXT * counts.sum()) | (alike & (counts > 0))
    bare = arrays.dilate(pieces.mask(bare | (pieces.count(sure) > unit**2)), MAX_LEAK)
    sheet = _hull(bare)
    near = arrays.dilate(text & bare, 2 * TEXT_MARGIN * unit) & arrays.dilate(sheet, 2 * unit)
    near |= arrays.dilate(sure, 2 * TEXT_MARGIN * unit)
    shade = cv2.divide(paper, arrays.resize(found.light.paper, small), scale=255)
    gaps = Components.of(~sheet | (arrays.below(shade, MAX_DESK) & ~bare))
    desk = arrays.dilate(gaps.mask(gaps.count(~sheet) > 0), 3) & ~_hull(near & bare) & ~near
    return arrays.above(arrays.resize(~desk, size), 127)


def _steps(plane: Array) -> Array:
    return cv2.morphologyEx(plane, cv2.MORPH_GRADIENT, np.ones((3, 3), np.uint8))


def _hull(mask: Mask) -> Mask:
    hull = arrays.blank(mask)
    cv2.fillConvexPoly(hull, cv2.convexHull(cv2.findNonZero(mask)), 255)
    return hull

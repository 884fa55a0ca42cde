"""Cluster a page's inks by colour, and tell those that its print uses from those it does not."""

from dataclasses import replace

import cv2
import numpy as np

from ...core import arrays
from ...core.arrays import X_HEIGHT, Array
from ...core.levels import HALF, HINT
from .features import NEUTRAL
from .layers import Groups, Layers
from .page import Page

CLUSTERS = 5
MAX_SAMPLES = 4000
# Clusters closer than this to one of print are the same ink, lighter or darker.
MIN_DISTANCE = 16.0  # in the a-b plane of CIELAB
# An ink is one of the print's if the network calls this much of it print.
MIN_PRINT_SHARE = 0.35
# Added to the network's certainty for an ink that the print does not use. Too small to act alone.
COLOUR_BONUS = 0.15
MIN_SOLID = 140  # of 255; a paler pixel has more of the paper's colour than of the ink's
MIN_PEN_HUE, MIN_PEN_SHARE = 12, 0.7  # levels from the print's hue; and a pixel's share of that
PEN_REACH, PRINT_WINDOW = 1.2, (8 * X_HEIGHT + 1, 2 * X_HEIGHT + 1)  # x-heights; pixels


def _chromas(page: Page, pixels: Array) -> Array:
    """Return (n, 2): CIELAB a and b of the flattened page at the flat indices `pixels`."""
    depth, red_green, blue_yellow = (
        plane.ravel()[pixels].astype(np.float32) for plane in page.planes
    )
    red_green, blue_yellow = red_green - NEUTRAL, blue_yellow - NEUTRAL
    offsets = np.stack([red_green, -red_green, 2 * blue_yellow], 1)
    rgb = (
        offsets
        + (np.maximum(255 - depth, 60) - offsets @ np.array([0.299, 0.587, 0.114], np.float32))[
            :, None
        ]
    )
    return np.asarray(cv2.cvtColor(np.clip(rgb / 255, 0, 1)[None], cv2.COLOR_RGB2Lab)[0, :, 1:])


def _nearest(points: Array, centres: Array) -> Array:
    return np.asarray(((points[:, None] - centres) ** 2).sum(2).argmin(1))


def _cluster(points: Array) -> Array:
    """Return k-means centres. They start at outlying points, so that nothing is random."""
    centres = np.median(points, 0)[None]
    for _ in range(CLUSTERS - 1):
        distance = ((points[:, None] - centres) ** 2).sum(2).min(1)
        centres = np.vstack([centres, points[np.argsort(distance)[int(0.99 * len(points))]]])
    for _ in range(5):
        owner = _nearest(points, centres)
        centres = np.array([points[owner == n].mean(0) for n in np.unique(owner)])
    return centres


def with_pen_colour(layers: Layers) -> Layers:
    """Return the layers with pen-coloured ink beside a pen's strokes moved to the marks.

    A tick or a loop that touches letters has their shapes, and the network overlooks its colour.
    """
    if layers.hues is None or layers.mostly_written:
        return layers
    solid, by_pen = arrays.above(layers.ink, MIN_SOLID), cv2.add(layers.marks, layers.handwriting)
    pen = solid & arrays.above(by_pen, HALF) & arrays.below(layers.print, HINT)
    printed = solid & arrays.above(layers.print, HALF)
    if not (cv2.hasNonZero(pen) and cv2.hasNonZero(printed)):
        return layers
    pen_hue, print_hue = (
        np.array([arrays.percentile(hue, 0.5, pixels) for hue in layers.hues])
        for pixels in (pen, printed)
    )
    if np.hypot(*(pen_hue - print_hue)) < MIN_PEN_HUE:
        return layers
    coloured = arrays.above(hue_share(layers, print_hue, pen_hue), MIN_PEN_SHARE).astype(np.uint8)
    of_pen, of_all = (cv2.blur(ink, PRINT_WINDOW) for ink in (printed & coloured, printed))
    is_rare = cv2.compare(of_pen, of_all // 4, cv2.CMP_LE)
    taken = arrays.dilate(coloured & solid, 3) & ~(printed & ~coloured) & is_rare
    taken &= arrays.dilate(pen, 2 * PEN_REACH * X_HEIGHT)
    marks = cv2.max(layers.marks, layers.print & taken)
    return replace(layers, print=layers.print & ~taken, marks=marks)


def hue_share(layers: Layers, start: Array, end: Array) -> Array:
    """Return how far each pixel's hue lies from `start`, at 0, towards `end`, at 1."""
    assert layers.hues is not None
    way = (end - start) / np.sum((end - start) ** 2)
    red_green, blue_yellow = layers.hues
    return cv2.addWeighted(red_green, way[0], blue_yellow, way[1], -way @ start, None, cv2.CV_32F)


def foreign_ink_share(page: Page, layers: Layers, groups: Groups) -> Array:
    """Return, for each group, the share of its pixels in an ink that the print does not use."""
    shares = np.zeros(len(groups.parts))
    solid = (
        np.flatnonzero(page.ink.ravel() > MIN_SOLID)
        if page.original.ndim == 3
        else np.empty(0, int)
    )
    if len(solid) < 50:
        return shares
    solid = solid[:: 1 + len(solid) // MAX_SAMPLES]
    points = _chromas(page, solid)
    centres = _cluster(points)
    owner = _nearest(points, centres)
    printed = layers.print.ravel()[solid] > layers.foreign.ravel()[solid]
    counts = np.bincount(owner, minlength=len(centres))
    of_print = np.bincount(owner, printed, len(centres)) > MIN_PRINT_SHARE * counts
    if not of_print.any():
        return shares
    is_foreign = np.linalg.norm(centres[:, None] - centres[of_print], axis=2).min(1) > MIN_DISTANCE
    step = 1 + len(groups.pixels) // (20 * MAX_SAMPLES)
    pixels, owners = groups.pixels[::step], groups.owners[::step]
    foreign = np.bincount(
        owners, is_foreign[_nearest(_chromas(page, pixels), centres)], len(shares)
    )
    return np.asarray(foreign / np.maximum(np.bincount(owners, minlength=len(shares)), 1))

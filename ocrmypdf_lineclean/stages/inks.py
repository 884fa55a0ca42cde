"""Cluster a page's inks by colour, and tell those that its print uses from those it does not."""

from __future__ import annotations

import cv2
import numpy as np

from ..model.features import NEUTRAL
from . import arrays
from .arrays import Array
from .layers import Groups, Layers
from .prepare import Page

CLUSTERS = 5
MAX_SAMPLES = 4000
# Clusters closer than this to one of print are the same ink, lighter or darker.
MIN_DISTANCE = 16.0  # in the a-b plane of CIELAB
# An ink is one of the print's if the network calls this much of it print.
MIN_PRINT_SHARE = 0.35
MIN_TINT = 14  # levels from NEUTRAL
# An ink that passes less of its own colour than this hides the print under it.
MIN_PASSED = 110  # of 255
# Print is whole below the first of these, and absent above the second.
THROUGH = (50, 170)  # of 255 for what the ink alone passes
# Under a clear ink, a guess at print is cut back from the first of these and gone at the second.
NOTHING_THROUGH = (130, 225)
# An ink is clear if this many pixels of sure print under it are mostly seen.
MIN_CROSSINGS = 100


def _chromas(page: Page, pixels: Array) -> Array:
    """(n, 2): CIELAB a and b of the flattened page at the flat indices `pixels`."""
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
    """k-means from the points that lie farthest apart, so that it needs no random start."""
    centres = np.median(points, 0)[None]
    for _ in range(CLUSTERS - 1):
        distance = ((points[:, None] - centres) ** 2).sum(2).min(1)
        centres = np.vstack([centres, points[np.argsort(distance)[int(0.99 * len(points))]]])
    for _ in range(5):
        owner = _nearest(points, centres)
        centres = np.array([points[owner == n].mean(0) for n in np.unique(owner)])
    return centres


def show_through(page: Page, layers: Layers) -> Array:
    """Add to the print layer, in place, the dark print that is seen through coloured ink.

    A coloured ink lets its own colour pass, so in that colour only print is dark. Returns the mask
    of such ink.
    """
    if page.original.ndim == 2:
        return np.zeros_like(page.ink)
    tinted = cv2.max(*(cv2.absdiff(plane, NEUTRAL) for plane in page.planes[1:]))
    pure = arrays.above(layers.foreign, 200) & arrays.below(layers.print, 30)
    pure &= arrays.above(tinted, MIN_TINT)
    if not cv2.countNonZero(pure):
        return pure
    red, green, blue = cv2.split(
        page.paper.flatten(arrays.resize(page.original, page.size, cv2.INTER_CUBIC))
    )
    passed = cv2.max(cv2.max(red, green), blue)
    coarse = arrays.scaled(page.size, 1 / 8)
    total, count = (
        cv2.blur(cv2.resize(part.astype(np.float32), coarse, interpolation=cv2.INTER_AREA), (7, 7))
        for part in (passed & pure, pure)
    )
    level = (255 * total / np.maximum(count, 1e-3)).astype(np.uint8)
    level = cv2.resize(level, page.size, interpolation=cv2.INTER_NEAREST)
    share = cv2.divide(passed, np.maximum(level, 1), scale=255)
    seen = cv2.LUT(share, np.interp(np.arange(256), THROUGH, (255, 0)).astype(np.uint8))
    clear = arrays.above(level, MIN_PASSED) & arrays.above(layers.foreign, 100)
    crossings = clear & arrays.above(layers.print, 200) & arrays.above(layers.foreign, 200)
    if (
        cv2.countNonZero(crossings) > MIN_CROSSINGS
        and arrays.percentile(share, 0.75, crossings) < NOTHING_THROUGH[0]
    ):
        most = np.interp(np.arange(256), NOTHING_THROUGH, (255, 0)).astype(np.uint8)
        np.minimum(layers.print, cv2.LUT(share, most) | ~clear, out=layers.print)
    np.maximum(layers.print, seen & clear, out=layers.print)
    return arrays.dilate(clear, 3)


def foreign_ink_share(page: Page, layers: Layers, groups: Groups) -> Array:
    """For each group, the share of its pixels in an ink that the print does not use."""
    shares = np.zeros(len(groups.parts))
    solid = np.flatnonzero(page.ink.ravel() > 140) if page.original.ndim == 3 else np.empty(0, int)
    if len(solid) < 50:
        return shares
    solid = solid[:: 1 + len(solid) // MAX_SAMPLES]
    points = _chromas(page, solid)
    centres = _cluster(points)
    owner, printed = (
        _nearest(points, centres),
        layers.print.ravel()[solid] > layers.foreign.ravel()[solid],
    )
    counts = np.bincount(owner, minlength=len(centres))
    of_print = np.bincount(owner, printed, len(centres)) > MIN_PRINT_SHARE * counts
    if not of_print.any():
        return shares
    apart = np.linalg.norm(centres[:, None] - centres[of_print], axis=2).min(1) > MIN_DISTANCE
    step = 1 + len(groups.pixels) // (20 * MAX_SAMPLES)
    pixels, owners = groups.pixels[::step], groups.owners[::step]
    foreign = np.bincount(owners, apart[_nearest(_chromas(page, pixels), centres)], len(shares))
    return np.asarray(foreign / np.maximum(np.bincount(owners, minlength=len(shares)), 1))

"""Read dark print straight through a coloured ink."""

from dataclasses import replace
from functools import reduce

import cv2
import numpy as np

from ...core import arrays
from ...core.arrays import X_HEIGHT
from ...core.levels import FULL, STROKE
from ..evidence.features import NEUTRAL
from ..evidence.layers import Layers
from ..evidence.lines import LONG
from ..evidence.page import Page

MIN_TINT = 14  # levels from NEUTRAL
# An ink that passes less of its own colour than this hides the print under it.
MIN_PASSED = 110  # of 255
# Print is whole below the first of these, and absent above the second.
THROUGH = (50, 170)  # of 255 for what the ink alone passes
# Under a clear ink, a guess at print is cut back from the first of these and gone at the second.
NOTHING_THROUGH = (130, 225)
# An ink is clear if this many pixels of sure print under it are mostly seen.
MIN_CROSSINGS = 100
MAX_PRINT_IN_PURE = 30  # of 255; with more, a pixel does not show the ink's own colour


def with_print_seen_through(page: Page, layers: Layers) -> Layers:
    """Return the layers with the dark print that shows through coloured ink added as print.

    A coloured ink lets its own colour pass, so in that colour only print is dark.
    """
    if page.original.ndim == 2:
        return layers
    pure = arrays.above(layers.foreign, FULL) & arrays.below(layers.print, MAX_PRINT_IN_PURE)
    pure &= arrays.above(cv2.max(*(cv2.absdiff(p, NEUTRAL) for p in page.planes[1:])), MIN_TINT)
    if not cv2.countNonZero(pure):
        return layers
    passed = _strongest_channel(page)
    coarse = arrays.scaled(page.size, 1 / 8)
    total, count = (
        cv2.blur(cv2.resize(part.astype(np.float32), coarse, interpolation=cv2.INTER_AREA), (7, 7))
        for part in (passed & pure, pure)
    )
    level = (255 * total / np.maximum(count, 1e-3)).astype(np.uint8)
    level = cv2.resize(level, page.size, interpolation=cv2.INTER_NEAREST)
    share = cv2.divide(passed, np.maximum(level, 1), scale=255)
    seen = cv2.LUT(share, np.interp(np.arange(256), THROUGH, (255, 0)).astype(np.uint8))
    clear = arrays.above(level, MIN_PASSED) & arrays.above(layers.foreign, STROKE)
    # A black rule beside a coloured pen is not print that is seen through it.
    ruled = arrays.above(layers.rules, STROKE)
    by_pen = arrays.above(cv2.add(layers.marks, layers.handwriting), STROKE)
    clear &= ~ruled | by_pen | arrays.dilate(pure & ruled & ~by_pen, 2 * X_HEIGHT)
    printed = layers.print
    crossings = clear & arrays.above(layers.print, FULL) & arrays.above(layers.foreign, FULL)
    if (
        cv2.countNonZero(crossings) > MIN_CROSSINGS
        and arrays.percentile(share, 0.75, crossings) < NOTHING_THROUGH[0]
    ):
        most = np.interp(np.arange(256), NOTHING_THROUGH, (255, 0)).astype(np.uint8)
        printed = cv2.min(printed, cv2.LUT(share, most) | ~clear)
    long = arrays.opening(arrays.above(seen, STROKE), LONG * X_HEIGHT, 1)  # no letter is
    printed = cv2.max(printed, seen & clear & ~arrays.dilate(long, 3))
    return replace(layers, print=printed, translucent=arrays.dilate(clear, 3))


def _strongest_channel(page: Page) -> arrays.Array:
    flat = page.paper.flatten(arrays.resize(page.original, page.size, cv2.INTER_CUBIC))
    return reduce(cv2.max, (cv2.extractChannel(flat, channel) for channel in range(3)))

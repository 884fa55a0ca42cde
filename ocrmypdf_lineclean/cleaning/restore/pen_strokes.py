"""Join the ends of a pen stroke across an erased rule, for handwriting that is kept.

A pen's line is thin, and the network unsure just where it runs under a rule, so its cover there
is spread too thinly to be seen.
"""

import cv2
import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...core import arrays
from ...core.arrays import Array, Cover, Mask
from ...core.components import Components
from ...core.levels import HALF, STROKE
from ..evidence.layers import Layers, pen_gain

TRACES = (60, 35, 20, 10)  # of 255; levels of cover that still show where a stroke runs
MIN_LOOP = 60  # of 255; a fainter trace may join two strokes, but closes no loop
REACH = 4  # pixels to each side; spans a thick rule at a slant
SLANTS = range(30, 151, 15)  # degrees; flatter joins would run along the rule


def _line(degrees: int) -> Array:
    end = np.array([np.cos(np.radians(degrees)), np.sin(np.radians(degrees))])
    x, y = (REACH * end / np.abs(end).max()).round().astype(int).tolist()
    kernel = np.zeros((2 * REACH + 1,) * 2, np.uint8)
    for sign in (1, -1):
        cv2.line(kernel, (REACH, REACH), (REACH + sign * x, REACH + sign * y), 1)
    return kernel


def bridges(layers: Layers, printed: Cover, rules: Mask) -> Mask:
    """Return the ink under `rules` that joins two ends of what a pen wrote."""
    if not cv2.countNonZero(rules):
        return rules
    by_pen = cv2.add(layers.handwriting, layers.marks)
    cover = cv2.min(cv2.add(by_pen, printed), layers.ink)
    seen = arrays.above(cover, max(STROKE, HALF / pen_gain(by_pen)))
    near = arrays.dilate(arrays.above(by_pen, STROKE), 2 * REACH + 1)
    hidden = arrays.dilate(rules, 3) & near & ~seen & arrays.above(layers.ink, STROKE // 2)
    if not cv2.countNonZero(hidden):
        return hidden
    most = cv2.min(arrays.dilate(cover, 3, 1), arrays.dilate(cover, 1, 3))
    crests, joins = cover & hidden & cv2.compare(cover, most, cv2.CMP_GE), arrays.blank(seen)
    straight = arrays.blank(seen)
    for degrees in SLANTS:
        straight |= cv2.morphologyEx(seen, cv2.MORPH_CLOSE, _line(degrees))
    # The likeliest joins come first, so that a stroke needs no less likely one beside them.
    for level in TRACES:
        trace = arrays.above(crests, level)
        joins |= _joining(trace & ~joins, seen | joins, loops=level >= MIN_LOOP)
    for trace in (straight & hidden, arrays.above(cover, TRACES[-1]) & hidden):
        joins |= _joining(trace & ~joins, seen | joins, loops=False)
    return joins


def _joining(candidates: Mask, strokes: Mask, loops: bool) -> Mask:
    """Return the `candidates` that join two `strokes`, or with `loops` two ends of one."""
    parts = Components.of(candidates)
    ends = Components.of(strokes & arrays.dilate(candidates, 7) if loops else strokes)
    y, x = np.divmod(parts.pixels, strokes.shape[1])
    touched = sliding_window_view(np.pad(ends.labels, 1), (3, 3))[y, x].reshape(-1, 9)
    first, last = np.full(len(parts), len(ends)), np.zeros(len(parts), int)
    np.minimum.at(first, parts.owners, np.where(touched, touched, len(ends)).min(1))
    np.maximum.at(last, parts.owners, touched.max(1))
    return parts.mask(first < last)

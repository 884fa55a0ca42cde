"""The bars of fractions, and the walls of a plan."""

import cv2
import numpy as np

from ...core import arrays
from ...core.arrays import X_HEIGHT, Array, Mask
from ...core.boxes import window
from ...core.components import Components
from ...core.levels import FAINT, HALF, STROKE
from ..evidence.layers import Layers
from ..evidence.lines import MIN_HEAVY, heavy_lines

# In x-heights.
MAX_BAR = (0.6, 40.0)  # thick with its slope, and long
MAX_TERM_GAP = 1.3  # from a fraction's bar to its numerator, and to its denominator
MAX_OVERHANG = 0.5  # of a term, past the bar
MAX_OFF_CENTRE = 1.0
WORD_GAP = 1.5
MIN_FILLED = 0.45  # of the bar's length, by the longer term


def find_fraction_bars(layers: Layers) -> Mask:
    """Return the mask of free-standing lines that have a term centred above and one below."""
    lines = Components.of(arrays.above(layers.foreign, FAINT))
    is_bar = (lines.width > X_HEIGHT) & (lines.width < MAX_BAR[1] * X_HEIGHT)
    is_bar &= lines.height < MAX_BAR[0] * X_HEIGHT + 0.03 * lines.width
    printed = arrays.above(layers.print, HALF)
    for label in np.flatnonzero(is_bar):
        left, top, right, bottom = lines.box(label)
        reach, gap = 2 * WORD_GAP * X_HEIGHT, MAX_TERM_GAP * X_HEIGHT
        sides = (left, top - gap, right, top - 2), (left, bottom + 2, right, bottom + gap)
        start = max(0, left - int(reach))
        terms = [_term(printed[window(side, reach)], left - start, right - start) for side in sides]
        is_bar[label] = min(terms) > 0 and max(terms) > MIN_FILLED * (right - left)
    return lines.mask(is_bar)


def _term(strip: Array, left: int, right: int) -> int:
    """Return the width of the print that is centred between `left` and `right`; 0 if it is not."""
    if not strip.size:
        return 0
    phrases = Components.of(arrays.closing(strip.max(0)[None], WORD_GAP * X_HEIGHT, 1))
    ends = phrases.left + phrases.width
    over = (phrases.left < right) & (ends > left)
    if not over.any():
        return 0
    start, end = int(phrases.left[over].min()), int(ends[over].max())
    within = max(left - start, end - right) < MAX_OVERHANG * X_HEIGHT
    centred = abs(start + end - left - right) / 2 < MAX_OFF_CENTRE * X_HEIGHT
    return end - start if within and centred else 0


def find_walls(layers: Layers) -> Mask:
    """Return the mask of heavy lines that meet at corners, as heavy ruling does not."""
    heavy = heavy_lines(arrays.above(layers.ink, HALF))
    if not cv2.hasNonZero(heavy):
        return heavy
    parts = Components.of(arrays.dilate(heavy, 5))
    level, upright = (
        parts.count(arrays.opening(heavy, *size)) > 0
        for size in ((MIN_HEAVY * X_HEIGHT, 1), (1, MIN_HEAVY * X_HEIGHT))
    )
    return arrays.above(layers.ink, STROKE) & parts.mask(level & upright)

"""Give a whole line to one layer, where the network's label varies along it."""

from dataclasses import replace

import cv2
import numpy as np

from ...core import arrays
from ...core.arrays import X_HEIGHT, Array, Mask
from ...core.components import Components
from ...core.levels import FAINT, STROKE
from ...core.windows import Window
from ..evidence.layers import Layers
from ..evidence.lines import LONG, line_components, wobble

# A ruled line strays less than this from a smooth arc, and a hand more.
MAX_WOBBLE = 0.3  # pixels
MAX_PEN_LINE = 35.0  # x-heights; about six words
# The share of a line that must be called a rule, by whether it is straight and whether it is long.
# A pen can be straight for a few words, and a rule on a curled page is not straight.
MIN_RULED_SHARES = {(True, True): 0, (True, False): 0.35, (False, True): 0.5, (False, False): 0.9}
MAX_SLANT = 0.3  # across for each pixel down
# Of an upright stroke's cover, for it to be a rule, or a written letter's stem.
MIN_RULED, MIN_WRITTEN = 0.8, 0.6


def with_whole_lines(layers: Layers) -> Layers:
    """Return the layers with each line given wholly to the rules or to the marks.

    Through a word, a printed line looks like a pen's, so the network's label varies along it.
    """
    return _with_pen_bars(_with_lines(_with_lines(layers, vertical=False), vertical=True))


def _with_pen_bars(layers: Layers) -> Layers:
    """Return the layers with upright strokes that are neither rule nor writing as marks."""
    if cv2.add(layers.marks, layers.handwriting).max() < FAINT or layers.mostly_written:
        return layers
    unprinted = cv2.max(layers.foreign, cv2.subtract(layers.ink, layers.print))
    lines = line_components(arrays.above(unprinted, FAINT), True, LONG * X_HEIGHT)
    whole = np.maximum(lines.total(layers.foreign), 1)
    is_mixed = lines.total(layers.rules) < MIN_RULED * whole
    is_mixed &= lines.total(layers.handwriting) < MIN_WRITTEN * whole
    is_mixed &= (whole > lines.total(layers.print)) & (lines.height < MAX_PEN_LINE * X_HEIGHT)
    is_mixed &= lines.width < MAX_SLANT * lines.height
    if not cv2.hasNonZero(by_pen := lines.mask(is_mixed)):
        return layers
    rules, handwriting = layers.rules & ~by_pen, layers.handwriting & ~by_pen
    marks = cv2.max(layers.marks, unprinted & by_pen)
    return replace(layers, rules=rules, marks=marks, handwriting=handwriting)


def _with_lines(layers: Layers, vertical: bool) -> Layers:
    """Return the layers with each mixed line of one direction given to rules or to marks."""
    if layers.marks.max() <= STROKE:
        return layers
    either = cv2.add(layers.rules, layers.marks)
    mask = layers.proposed(either)
    lines = line_components(mask, vertical, LONG * X_HEIGHT)
    ruled = lines.total(layers.rules) / np.maximum(lines.total(either), 1)
    is_long = lines.extent > MAX_PEN_LINE * X_HEIGHT
    if not len(mixed := np.flatnonzero(((ruled > 0.05) | is_long) & (ruled < 0.97))):
        return layers
    rules, marks = layers.rules.copy(), layers.marks.copy()
    for label in mixed.tolist():
        for window, on_line in _strokes(lines, label, mask):
            cover = np.where(on_line, either[window], 0).astype(np.float32)
            is_straight = wobble(cover.T if vertical else cover)[0] < MAX_WOBBLE
            needed = MIN_RULED_SHARES[is_straight, bool(is_long[label])]
            is_rule = layers.rules[window][on_line].sum() >= needed * cover.sum()
            winner, loser = (rules, marks) if is_rule else (marks, rules)
            winner[window][on_line], loser[window][on_line] = either[window][on_line], 0
    return replace(layers, rules=rules, marks=marks)


def _strokes(lines: Components, label: int, mask: Mask) -> list[tuple[Window, Array]]:
    """Return the line; or each of two that run side by side, as a flourish does along its field."""
    window, on_line = lines.window(label), lines.shape_of(label)
    parts = Components.of(mask[window] & on_line)
    long = np.flatnonzero(parts.extent > max(on_line.shape) / 2)
    if len(long) < 2:
        return [(window, on_line)]
    return [(window, arrays.dilate(parts.mask(np.arange(len(parts)) == n), 3) > 0) for n in long]

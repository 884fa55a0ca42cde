"""Give a whole line to one layer, where the network changes its mind along it."""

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
MAX_SLANT = 0.3  # across for each pixel down
# Of an upright stroke's cover, for it to be a rule, or a written letter's stem.
MIN_RULED, MIN_WRITTEN = 0.8, 0.6


def with_whole_lines(layers: Layers) -> Layers:
    """Give each line wholly to the rules or to the marks.

    Through a word, a printed line looks like a pen's, so the network changes its mind along it.
    """
    return _with_level_lines(_with_upright_lines(layers))


def _with_upright_lines(layers: Layers) -> Layers:
    """An upright stroke of mixed cover is a pen's. A table's rule is not in doubt."""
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


def _with_level_lines(layers: Layers) -> Layers:
    either = cv2.add(layers.rules, layers.marks)
    if not (layers.marks.max() > STROKE and layers.rules.max() > STROKE):
        return layers
    mask = layers.proposed(either)
    lines = line_components(mask, False, LONG * X_HEIGHT)
    ruled = lines.total(layers.rules) / np.maximum(lines.total(either), 1)
    if not len(mixed := np.flatnonzero((ruled > 0.05) & (ruled < 0.97))):
        return layers
    rules, marks = layers.rules.copy(), layers.marks.copy()
    for window, on_line in (stroke for n in mixed.tolist() for stroke in _strokes(lines, n, mask)):
        cover = np.where(on_line, either[window], 0).astype(np.float32)
        # A pen can be straight for a few words, and a rule on a curled page is not straight.
        needed = (0.35, 0.05) if wobble(cover)[0] < MAX_WOBBLE else (0.9, 0.5)
        long = np.count_nonzero(on_line.any(0)) > MAX_PEN_LINE * X_HEIGHT
        is_rule = layers.rules[window][on_line].sum() > needed[int(long)] * cover.sum()
        winner, loser = (rules, marks) if is_rule else (marks, rules)
        winner[window][on_line], loser[window][on_line] = either[window][on_line], 0
    return replace(layers, rules=rules, marks=marks)


def _strokes(lines: Components, label: int, mask: Mask) -> list[tuple[Window, Array]]:
    """Return the line; or each of two that run side by side, as a flourish does along its field."""
    window, on_line = lines.window(label), lines.shape_of(label)
    parts = Components.of(mask[window] & on_line)
    long = np.flatnonzero(parts.width > on_line.shape[1] / 2)
    if len(long) < 2:
        return [(window, on_line)]
    return [(window, arrays.dilate(parts.mask(np.arange(len(parts)) == n), 3) > 0) for n in long]

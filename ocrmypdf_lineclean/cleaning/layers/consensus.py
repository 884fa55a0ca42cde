"""Give a whole line or stroke to one layer, where the network changes its mind along it."""

from dataclasses import replace

import cv2
import numpy as np

from ...core import arrays
from ...core.arrays import X_HEIGHT, Array
from ...core.components import Components
from ...core.levels import FAINT, HINT, STROKE
from ..evidence.layers import Layers
from ..evidence.lines import LONG, line_components

# A ruled line strays less than this from a smooth arc, and a hand more.
MAX_WOBBLE = 0.3  # pixels
MAX_PEN_LINE = 35.0  # x-heights; about six words


def with_whole_lines(layers: Layers) -> Layers:
    """Give each level line wholly to the rules or to the marks; their sum stays.

    Through a word, a printed line looks like a pen's, so the network changes its mind along it.
    """
    either = cv2.add(layers.rules, layers.marks)
    if not (layers.marks.max() > STROKE and layers.rules.max() > STROKE):
        return layers
    mask = layers.proposed(either)
    lines = line_components(mask, False, LONG * X_HEIGHT)
    ruled = lines.total(layers.rules) / np.maximum(lines.total(either), 1)
    if not len(mixed := np.flatnonzero((ruled > 0.05) & (ruled < 0.97))):
        return layers
    rules, marks = layers.rules.copy(), layers.marks.copy()
    for n in mixed:
        window, own = lines.window(n), lines.own(n)
        cover = np.where(own, either[window], 0).astype(np.float32)
        # A pen can be straight for a few words, and a rule on a curled page is not straight.
        needed = (0.35, 0.05) if _wobble(cover) < MAX_WOBBLE else (0.9, 0.5)
        is_rule = ruled[n] > needed[int(lines.width[n] > MAX_PEN_LINE * X_HEIGHT)]
        winner, loser = (rules, marks) if is_rule else (marks, rules)
        winner[window][own], loser[window][own] = either[window][own], 0
    return replace(layers, rules=rules, marks=marks)


def _wobble(cover: Array) -> float:
    """How far the middle of a roughly level line strays from a parabola, in pixels."""
    weights = cover.sum(0)
    x = np.flatnonzero(weights > 0.5 * weights.mean())
    if len(x) < X_HEIGHT:
        return 0.0
    middle = (np.arange(len(cover)) @ cover)[x] / weights[x]
    return float(np.quantile(np.abs(middle - np.polyval(np.polyfit(x, middle, 2), x)), 0.7))


def with_flourishes(layers: Layers) -> Layers:
    """Give a written stroke's loops and flourishes to the handwriting.

    Taken for marks, they would be cut out of a signature that is to be kept.
    """
    if min(layers.handwriting.max(), layers.marks.max()) < FAINT:
        return layers
    by_pen = cv2.add(layers.handwriting, layers.marks)
    strokes = Components.of(arrays.above(by_pen, HINT))
    written = strokes.total(layers.handwriting) > strokes.total(layers.marks)
    pixels = strokes.pixels[written[strokes.owners]]
    handwriting, marks = layers.handwriting.copy(), layers.marks.copy()
    handwriting.flat[pixels], marks.flat[pixels] = by_pen.flat[pixels], 0
    return replace(layers, handwriting=handwriting, marks=marks)

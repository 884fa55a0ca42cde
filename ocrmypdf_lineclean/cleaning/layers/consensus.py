"""Give a whole line or stroke to one layer, where the network changes its mind along it."""

from dataclasses import replace

import cv2
import numpy as np

from ...core import arrays
from ...core.arrays import X_HEIGHT, Array, Mask
from ...core.components import Components
from ...core.levels import FAINT, HALF, HINT, STROKE
from ...core.windows import Window
from ..evidence.layers import Layers
from ..evidence.lines import LONG, line_components, wobble

# A ruled line strays less than this from a smooth arc, and a hand more.
MAX_WOBBLE = 0.3  # pixels
MAX_PEN_LINE = 35.0  # x-heights; about six words
MIN_STROKE = 3.0  # x-heights; longer than a stroke of any letter
MAX_BAR_WIDTH = 1.0  # x-heights, with its slant
MAX_PEN_WIDTH = 0.3  # x-heights
MIN_LEAD = 1.3  # of all other layers over the print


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
    """The line; or each of two that run side by side, as a flourish does along its field."""
    window, on_line = lines.window(label), lines.shape_of(label)
    parts = Components.of(mask[window] & on_line)
    long = np.flatnonzero(parts.width > on_line.shape[1] / 2)
    if len(long) < 2:
        return [(window, on_line)]
    return [(window, arrays.dilate(parts.mask(np.arange(len(parts)) == n), 3) > 0) for n in long]


def with_unclaimed_strokes(layers: Layers) -> Layers:
    """Give the marks a long, thin stroke that is plainly no print, and that no layer wants."""
    unclaimed = cv2.subtract(layers.ink, cv2.add(layers.foreign, layers.print))
    if cv2.countNonZero(arrays.above(unclaimed, STROKE)) < MIN_STROKE * X_HEIGHT:
        return layers
    strokes = Components.of(arrays.above(layers.ink, HALF) & arrays.below(layers.print, STROKE))
    long = strokes.extent > MIN_STROKE * X_HEIGHT
    chosen = long & (strokes.area < MAX_PEN_WIDTH * X_HEIGHT * strokes.extent)
    if not chosen.any():
        return layers
    foreign = strokes.total(layers.foreign)
    chosen &= (foreign > MIN_LEAD * strokes.total(layers.print)) & (
        strokes.total(unclaimed) > foreign
    )
    if not chosen.any():
        return layers
    added = unclaimed & arrays.dilate(strokes.mask(chosen), 3)
    return replace(layers, marks=cv2.add(layers.marks, added))


def with_bars(layers: Layers) -> Layers:
    """Give the marks a long upright stroke that stands apart from all writing.

    It looks like a written letter's stem, and is too little ink to be accepted as a word.
    """
    if layers.handwriting.max() < STROKE or layers.mostly_written:
        return layers
    strokes = Components.of(arrays.above(layers.foreign, HINT))
    bars = (strokes.height > MIN_STROKE * X_HEIGHT) & (strokes.width < MAX_BAR_WIDTH * X_HEIGHT)
    if not (
        bars := bars & (strokes.total(layers.handwriting) > 0.1 * strokes.total(layers.foreign))
    ).any():
        return layers
    writing = arrays.above(layers.handwriting, STROKE) & ~strokes.mask(bars)
    bars &= strokes.count(arrays.dilate(writing, 2 * MIN_STROKE * X_HEIGHT, 1)) == 0
    taken = cv2.add(layers.handwriting, layers.rules) & strokes.mask(bars)
    rules, handwriting = (
        cv2.subtract(layer, taken) for layer in (layers.rules, layers.handwriting)
    )
    return replace(layers, rules=rules, marks=cv2.add(layers.marks, taken), handwriting=handwriting)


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

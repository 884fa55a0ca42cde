"""Tell a line that cancels print from a crease, a streak or ruling that only runs through it.

A strike runs through the middle of its letters, and starts and ends with them.
"""

from dataclasses import dataclass

import cv2
import numpy as np

from ...core import arrays
from ...core.arrays import X_HEIGHT, Array, Mask
from ...core.boxes import window
from ...core.components import Components
from ...core.findings import Finding
from ...core.levels import FAINT, FULL, HALF, HINT
from ..evidence.direction import turned_back, upright
from ..evidence.features import LAYERS
from ..evidence.layers import Found, Layers

# In x-heights.
MIN_LENGTH = 1.6  # through two digits
MAX_GAP = 0.8  # where the network loses it among the letters
MAX_HEIGHT = 2.2  # of a scribble or a cross, beside its slope
MAX_THICKNESS = {"pale": 0.4, "dark": 0.7}  # highlighter is broader, and so is a border
LETTER_HEIGHTS = (0.6, 4.0)
MAX_OVERSHOOT = {"pen": 4.5, "rule": 2.5}  # past its first and its last letter
SHORT = 4.0  # a shorter one may be a stroke of the letters themselves
MIN_TURN = 0.8  # up or down from its end, where it goes on as a loop, a frame or a signature
LOOK_AHEAD, STRAY = 10.0, 0.35  # along its line and across it, for the rest of a crease
BARE = 0.8  # above and below that line, bare paper has no print
MAX_SLOPE = 0.06
# Shares.
CORE = 0.55  # of a letter's height, around its middle
MIN_CROSSED, ALL_CROSSED = 0.6, 0.9  # of the letters that it touches
MIN_CROSSED_MIDDLE = 0.75  # of those in its middle third
MIN_FILLED = 0.25  # of its length; a table's row has gaps
MIN_UNBROKEN = 0.93  # of its length; a row of asterisks has notches
MAX_RUN_ON = 0.35  # of the bare paper ahead of it
MIN_CERTAINTY, MIN_CERTAINTY_SHORT = 0.65, 0.75
MIN_DEPTH = 70  # of 255; pencil is darker than this


@dataclass(frozen=True)
class _Stroke:
    """A roughly level line of ink that is not print."""

    box: tuple[int, int, int, int]
    pixels: Array  # boolean, within that box

    @property
    def area(self) -> tuple[slice, slice]:
        return np.s_[self.box[1] : self.box[3], self.box[0] : self.box[2]]

    @property
    def length(self) -> int:
        return self.pixels.shape[1]

    def levels(self, columns: Array) -> Array:
        """Return the rows at which its straight continuation passes the page's `columns`."""
        y, x = np.nonzero(self.pixels)
        slope = np.polyfit(x, y, 1)[0] if self.length > SHORT * X_HEIGHT else 0
        return np.asarray(self.box[1] + y.mean() + slope * (columns - self.box[0] - x.mean()))


def find_strikes(layers: Layers) -> Found:
    """Return the mask of the strokes that cancel print, with a finding for each."""
    down, mask = layers.runs_down, arrays.blank(layers.ink)
    if layers.foreign.max() < HALF:
        return Found(mask)
    if down:
        layers = Layers(*(upright(getattr(layers, name), down) for name in ("ink", *LAYERS)))
    foreign, mask = arrays.above(layers.foreign, FAINT), upright(mask, down)
    joined = arrays.closing(arrays.dilate(foreign, 1, 5), MAX_GAP * X_HEIGHT, 1)
    lines = Components.of(arrays.opening(joined, X_HEIGHT, 1))
    is_level = lines.height < MAX_HEIGHT * X_HEIGHT + MAX_SLOPE * lines.width
    on_print = lines.count(arrays.above(layers.print, HALF) & foreign) > X_HEIGHT / 2
    for label in np.flatnonzero(is_level & on_print & (lines.width > MIN_LENGTH * X_HEIGHT)):
        stroke = _Stroke(
            lines.box(label), lines.shape_of(label) & (foreign[lines.window(label)] > 0)
        )
        if _cancels_print(stroke, layers, foreign):
            mask[stroke.area][stroke.pixels] = 255
    mask = turned_back(mask, down)
    passages = Components.of(arrays.dilate(mask, 1.5 * X_HEIGHT))
    certainty = turned_back(layers.certainty, down) & mask
    confidence = passages.total(certainty) / np.maximum(255 * passages.count(mask), 1)
    labels = range(1, len(passages))
    return Found(mask, [Finding("struck", passages.box(n), float(confidence[n])) for n in labels])


def _cancels_print(stroke: _Stroke, layers: Layers, foreign: Mask) -> bool:
    """Whether the stroke is thin, dark and unbroken, and runs through letters and no further."""
    is_short = stroke.length < SHORT * X_HEIGHT
    certainty, ruled, whole = (
        float(plane[stroke.area][stroke.pixels].mean())
        for plane in (layers.certainty, layers.rules, layers.foreign)
    )
    depths = (layers.ink[stroke.area] * stroke.pixels).max(0)
    is_pale = np.quantile(layers.ink[stroke.area][stroke.pixels], 0.25) < FULL
    if np.median(stroke.pixels.sum(0)) > MAX_THICKNESS["pale" if is_pale else "dark"] * X_HEIGHT:
        return False
    if certainty < 255 * (MIN_CERTAINTY_SHORT if is_short else MIN_CERTAINTY):
        return False
    if np.median(depths) < MIN_DEPTH or not _is_unbroken(stroke, layers):
        return False
    touched, crossed = _letters_along(stroke, layers)
    if touched.sum() < max(X_HEIGHT, MIN_FILLED * stroke.length):
        return False
    is_through = crossed.sum() > MIN_CROSSED * touched.sum()
    if not (is_through or _crosses_the_middle(stroke, touched, crossed)):
        return False
    kind = "rule" if 2 * ruled > whole else "pen"
    first, last = np.flatnonzero(touched)[[0, -1]]
    if max(first, stroke.length - last) > MAX_OVERSHOOT[kind] * X_HEIGHT:
        return False
    # A correction may be written on from one end of a clear strike.
    is_clear = kind == "pen" and not is_short and crossed.sum() > ALL_CROSSED * touched.sum()
    pen = foreign & arrays.below(layers.rules, HALF) if kind == "pen" else foreign
    return _turning_ends(stroke, pen) <= int(is_clear) and not _runs_on(stroke, layers)


def _crosses_the_middle(stroke: _Stroke, touched: Array, crossed: Array) -> bool:
    """Whether it cuts the letters of its middle third, as a slanting stroke or a cross does."""
    middle = np.s_[stroke.length // 3 : 2 * stroke.length // 3]
    pixels = stroke.pixels[:, middle]
    heights = len(pixels) - pixels.argmax(0) - pixels[::-1].argmax(0)
    is_narrow = np.median(heights) < MAX_THICKNESS["dark"] * X_HEIGHT
    least = MIN_CROSSED_MIDDLE * max(touched[middle].sum(), X_HEIGHT)
    return bool(is_narrow and crossed[middle].sum() > least)


def _is_unbroken(stroke: _Stroke, layers: Layers) -> bool:
    """Whether it has no gaps in the page's ink. The network loses a thin stroke within letters."""
    columns = np.arange(stroke.box[0], stroke.box[2])
    rows = stroke.levels(columns).round().astype(int) + np.arange(-1, 2)[:, None]
    on_its_line = layers.ink[rows.clip(0, len(layers.ink) - 1), columns].max(0)
    stroke_depths = (layers.ink[stroke.area] * stroke.pixels).max(0)
    depths = np.maximum(stroke_depths, on_its_line)
    return bool(np.mean(depths > np.quantile(stroke_depths, 0.25) / 2) > MIN_UNBROKEN)


def _letters_along(stroke: _Stroke, layers: Layers) -> tuple[Array, Array]:
    """Return for each of the stroke's columns if it touches a letter, and if it cuts its core."""
    rows, columns = window(stroke.box, 0, LETTER_HEIGHTS[1] * X_HEIGHT)
    printed = layers.print[rows, columns.start : stroke.box[2]]
    letters = Components.of(arrays.closing(arrays.above(printed, HALF), 1, 3))
    line = arrays.blank(printed)
    line[stroke.box[1] - rows.start :][: len(stroke.pixels)][stroke.pixels] = 255
    near = letters.count(arrays.dilate(line, 1, X_HEIGHT / 2)) > 0
    touched, crossed = np.zeros((2, stroke.length), bool)
    for label in np.flatnonzero(near & (letters.height > X_HEIGHT / 4)):
        left, top, right, bottom = letters.box(label)
        touched[left:right] = True
        if LETTER_HEIGHTS[0] < (bottom - top) / X_HEIGHT < LETTER_HEIGHTS[1]:
            rim = round((1 - CORE) / 2 * (bottom - top))
            core, all_of_it = line[top + rim : bottom - rim, left:right], line[:, left:right]
            crossed[left:right] |= 3 * np.count_nonzero(core, 0) > np.count_nonzero(all_of_it, 0)
    return touched, crossed


def _turning_ends(stroke: _Stroke, ink: Mask) -> int:
    """Return how many of the stroke's ends go on upwards or downwards in `ink`."""
    count = 0
    for column in (stroke.box[0], stroke.box[2] - 1):
        row = float(stroke.levels(np.array(column)))
        reach = (MIN_TURN + 0.5) * X_HEIGHT
        area = window((column, row, column, row), 2 * X_HEIGHT, reach)
        parts = Components.of(arrays.dilate(ink[area], 3))
        start = arrays.blank(ink[area])
        start[window((column - area[1].start, row - area[0].start) * 2, 4, X_HEIGHT / 3)] = 255
        tops = area[0].start + parts.top
        strays = np.maximum(row - tops, tops + parts.height - row)
        count += bool((strays[parts.count(start) > 0] >= reach - 1).any())
    return count


def _runs_on(stroke: _Stroke, layers: Layers) -> bool:
    """Whether its line shows, however faintly, on the bare paper before and after it."""
    (left, _, right, _), (height, width) = stroke.box, layers.ink.shape
    reach = round(LOOK_AHEAD * X_HEIGHT)
    columns = np.r_[max(0, left - reach) : left, right : min(width, right + reach)]
    if left == 0 or right == width:
        return True  # off the page
    offsets = np.arange(-round(BARE * X_HEIGHT), round(BARE * X_HEIGHT) + 1)
    rows = (stroke.levels(columns) + offsets[:, None]).round().astype(int).clip(0, height - 1)
    # The network may take the line itself for print, so only what lies beside it is asked.
    on_it = abs(offsets) < STRAY * X_HEIGHT
    bare = cv2.dilate(layers.print[rows[~on_it], columns].max(0)[None], np.ones((1, 5)))[0] < HINT
    inked = layers.ink[rows[on_it], columns].max(0) > HINT / 2
    return bool((bare & inked).sum() > max(X_HEIGHT, MAX_RUN_ON * bare.sum()))

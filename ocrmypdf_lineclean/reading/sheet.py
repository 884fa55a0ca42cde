"""Cut the doubtful stretches out, stack them on one sheet, and sort out the words read on it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import cast

import cv2
import numpy as np

from ..cleaning.evidence.direction import turned_back
from ..cleaning.restore import mend
from ..core import arrays
from ..core.arrays import X_HEIGHT, Array, Grey, Size
from ..core.components import Components
from .doubts import Doubt
from .engine import Engine
from .words import Word, flatten

# Room for a letter that the first reading's box cuts, and for an accent or a descender.
MARGINS = (1.2, 0.7)  # x-heights, across and down
# Ink that is centred this far beyond the first or last word is its punctuation.
OVERHANG = 0.45  # x-heights
MAX_BORDER = 0.4  # x-heights; thinner ink that runs right through a cutting is a cell's side
ROW_GAP = 0.8  # x-heights, beside the margins
# Paler print would fall under the sheet's threshold, and is darkened unless it is mere grain.
PALE, MIN_CONTRAST = 90, 25  # grey levels
MAX_SIDE = 32000  # pixels; Tesseract takes no more
# Words of other heights than these are brought to them for the mender.
LINE_HEIGHTS, MAX_ZOOM = (1.4, 2.6), 2.0  # x-heights; times the working size
MENDED_ZOOM = 1.25


@dataclass(frozen=True)
class Cutting:
    """One stretch as one picture of the page shows it."""

    pixels: Array
    corner: Array  # (x, y) in that picture
    zoom: Array  # that picture's pixels to a working one, across and down


def cut_out(doubt: Doubt, picture: Grey, size: Size) -> Cutting:
    """The stretch alone, with the ink of other lines and words painted over.

    `size` is the working size.
    """
    zoom = np.divide(arrays.size_of(picture), size)
    box, margins = np.reshape(doubt.box, (2, 2)), np.multiply(MARGINS, X_HEIGHT)
    corner = np.clip((box[0] - margins) * zoom, 0, np.subtract(picture.shape[::-1], 1)).astype(int)
    right, bottom = np.maximum((box[1] + margins) * zoom, corner + 1).astype(int)
    pixels = np.array(picture[corner[1] : bottom, corner[0] : right])
    level, ink = cv2.threshold(pixels, 0, 255, cv2.THRESH_BINARY_INV | cv2.THRESH_OTSU)
    paper = min(255, max(arrays.percentile(pixels, 0.7), int(level) + 1))

    parts = Components.of(ink)
    x = (corner[0] + parts.left + parts.width / 2) / zoom[0]
    y = (corner[1] + parts.top + parts.height / 2) / zoom[1]
    top, foot = _band(doubt, x)
    own = (x > box[0, 0] - OVERHANG * X_HEIGHT) & (x < box[1, 0] + OVERHANG * X_HEIGHT)
    own &= (y > top) & (y < foot)
    # A letter that runs into a line above or below is centred there, but reaches the middle here.
    middle = (top + foot) / 2 * zoom[1] - corner[1]
    own |= (parts.top < middle) & (parts.top + parts.height > middle) & ~_at_side(parts)
    own &= (parts.height < len(pixels) - 1) | (parts.width > MAX_BORDER * X_HEIGHT * zoom[0])
    other = arrays.dilate(parts.mask(~own), 5) & ~arrays.dilate(parts.mask(own), 3)
    pixels[other > 0] = paper
    # On white, like the sheet: the engine finds all its lines with one threshold.
    dark = arrays.percentile(pixels, 0.2, ink) if cv2.countNonZero(ink) else 0
    black = dark - (paper - dark) / 3 if PALE < dark < paper - MIN_CONTRAST else 0
    levels = np.interp(np.arange(256), (black, paper), (0, 255)).round().astype(np.uint8)
    return Cutting(cv2.LUT(pixels, levels), corner, zoom)


def mended(cutting: Cutting, doubt: Doubt) -> Cutting:
    """The cutting with its print drawn anew, at a size that suits the mender."""
    boxes = [*(word.box for word in doubt.words), *doubt.unread]
    height = max(bottom - top for _, top, _, bottom in boxes) / X_HEIGHT
    zoom = min(MAX_ZOOM, np.clip(height, *LINE_HEIGHTS) / max(height, 1e-3))
    own = arrays.size_of(cutting.pixels)
    size = arrays.scaled(tuple(np.divide(own, cutting.zoom)), zoom)
    pixels = mend(arrays.resize(cast(Grey, cutting.pixels), size, cv2.INTER_CUBIC))
    pixels = arrays.resize(pixels, arrays.scaled(size, MENDED_ZOOM), cv2.INTER_CUBIC)
    scale = np.divide(arrays.size_of(pixels), own)
    return Cutting(pixels, cutting.corner * scale, cutting.zoom * scale)


def _at_side(parts: Components) -> Array:
    """Letters of a neighbouring word, which the cutting's ends run through or just take in."""
    reach = parts.shape[0] / 3
    return (parts.left + parts.width < reach) | (parts.left > parts.shape[1] - reach)


def _band(doubt: Doubt, x: Array) -> tuple[Array, Array]:
    """The top and the foot of the line at each of `x`."""
    points = [((box[0] + box[2]) / 2, box[1], box[3]) for box in doubt.unread]
    for word in doubt.words:
        across, baseline = word.ends.mean(0)
        rise, fall = max(word.rise, word.ascent), max(word.fall, 0.3 * word.ascent)
        points.append((across, baseline - rise, baseline + fall))
    across, top, foot = np.array(sorted(points)).T
    return np.interp(x, across, top), np.interp(x, across, foot)


def read_sheet(cuttings: Sequence[Cutting], engine: Engine, runs_down: bool) -> list[list[Word]]:
    """The words on each cutting, in working coordinates, from one call of `engine`.

    The list ends where the sheet is full.
    """
    if not cuttings:
        return []
    gap = round(ROW_GAP * X_HEIGHT * max(cutting.zoom[1] for cutting in cuttings))
    tops = np.cumsum([gap, *(len(cutting.pixels) + gap for cutting in cuttings)])
    fitting = cuttings[: int(np.count_nonzero(tops[1:] <= MAX_SIDE))]
    width = max(cutting.pixels.shape[1] for cutting in fitting) + 2 * gap
    sheet = np.full((tops[len(fitting)], width), 255, np.uint8)
    for cutting, top in zip(fitting, tops, strict=False):
        rows, columns = cutting.pixels.shape
        sheet[top : top + rows, gap : gap + columns] = cutting.pixels

    page, text = engine.read_lines(turned_back(sheet, runs_down), runs_down)
    read: list[list[Word]] = [[] for _ in fitting]
    for word in flatten(page, text, 1.0, runs_down):
        row = int(np.searchsorted(tops, word.middle[1] + gap / 2)) - 1
        if 0 <= row < len(fitting) and word.rise + word.fall < tops[row + 1] - tops[row]:
            cutting = cuttings[row]
            ends = (word.ends - (gap, tops[row]) + cutting.corner) / cutting.zoom
            rise, fall, ascent = np.divide((word.rise, word.fall, word.ascent), cutting.zoom[1])
            read[row].append(replace(word, ends=ends, rise=rise, fall=fall, ascent=ascent))
    return read

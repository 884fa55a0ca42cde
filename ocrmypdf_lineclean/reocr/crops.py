"""Cut a candidate out of a picture of the page, for a reader."""

from dataclasses import dataclass, replace
from typing import cast

import cv2
import numpy as np

from ..cleaning.restore import mend
from ..core import arrays
from ..core.arrays import X_HEIGHT, Array, Grey
from ..core.components import Components
from ..text.regions import Kind, Region
from .candidates import Candidate
from .hypotheses import Source
from .masks import PageMasks

# Room for a letter that the first reading's box cuts, and for an accent or a descender.
MARGINS = (1.2, 0.7)  # x-heights, across and down
# Ink that is centred this far beyond the first or last word is its punctuation.
OVERHANG = 0.45  # x-heights
COMMA_DROP = 0.3  # x-heights; an unread phrase's box holds only its letters
MAX_BORDER = 0.4  # x-heights; thinner ink that runs right through a crop is a cell's side
# Paler print would fall under a montage's threshold, and is darkened unless it is mere grain.
PALE, MIN_CONTRAST = 90, 25  # grey levels
# Words of other heights than these are brought to them for the mender.
LINE_HEIGHTS, MAX_ZOOM = (1.4, 2.6), 2.0  # x-heights; times the working size
MENDED_ZOOM = 1.25


@dataclass(frozen=True)
class Band:
    """Where one line of text runs, in working pixels."""

    ends: Array  # (2, 2): the left and the right end of its middle
    height: float  # from its ascenders to its descenders


@dataclass(frozen=True)
class LineCrop:
    """A stretch of line, or the few lines of a stamp, as one picture of the page shows it."""

    region: Region
    source: Source
    pixels: Array
    corner: Array  # (x, y) in that picture
    zoom: Array  # that picture's pixels to a working one, across and down
    bands: tuple[Band, ...]


def cut_out(candidate: Candidate, source: Source, masks: PageMasks) -> LineCrop:
    """The stretch alone, with the ink of other lines and words painted over."""
    picture = masks.scan if source is Source.SCAN_CROP else masks.cleaned
    zoom = np.divide(arrays.size_of(picture), masks.size)
    box, margins = np.reshape(candidate.box, (2, 2)), np.multiply(MARGINS, X_HEIGHT)
    corner = np.clip((box[0] - margins) * zoom, 0, np.subtract(picture.shape[::-1], 1)).astype(int)
    right, bottom = np.maximum((box[1] + margins) * zoom, corner + 1).astype(int)
    pixels = np.array(picture[corner[1] : bottom, corner[0] : right])
    level, ink = cv2.threshold(pixels, 0, 255, cv2.THRESH_BINARY_INV | cv2.THRESH_OTSU)
    paper = min(255, max(arrays.percentile(pixels, 0.7), int(level) + 1))

    parts = Components.of(ink)
    x = (corner[0] + parts.left + parts.width / 2) / zoom[0]
    y = (corner[1] + parts.top + parts.height / 2) / zoom[1]
    across, tops, feet = _outline(candidate)
    top, foot = np.interp(x, across, tops), np.interp(x, across, feet)
    own = (x > box[0, 0] - OVERHANG * X_HEIGHT) & (x < box[1, 0] + _overhang(candidate))
    own &= (y > top) & (y < foot)
    # A letter that runs into a line above or below is centred there, but reaches the middle here.
    middle = (top + foot) / 2 * zoom[1] - corner[1]
    own |= (parts.top < middle) & (parts.top + parts.height > middle) & ~_at_side(parts)
    own &= (parts.height < len(pixels) - 1) | (parts.width > MAX_BORDER * X_HEIGHT * zoom[0])
    other = arrays.dilate(parts.mask(~own), 5) & ~arrays.dilate(parts.mask(own), 3)
    pixels[other > 0] = paper
    # On white, like a montage: the engine finds all its lines with one threshold.
    dark = arrays.percentile(pixels, 0.2, ink) if cv2.countNonZero(ink) else 0
    black = dark - (paper - dark) / 3 if PALE < dark < paper - MIN_CONTRAST else 0
    levels = np.interp(np.arange(256), (black, paper), (0, 255)).round().astype(np.uint8)
    band, (left, _, right, _) = _band(candidate), candidate.doubted
    middles = np.interp((left, right), *band.ends.T) + np.array([[-0.5], [0.5]]) * band.height
    region = Region(Kind.LINE, (left, middles.min(), right, middles.max()))
    return LineCrop(region, source, cv2.LUT(pixels, levels), corner, zoom, (band,))


def mended(crop: LineCrop, candidate: Candidate) -> LineCrop:
    """The crop with its print drawn anew, at a size that suits the mender."""
    boxes = [*(word.box for word in candidate.words), *candidate.unread]
    height = max(bottom - top for _, top, _, bottom in boxes) / X_HEIGHT
    zoom = min(MAX_ZOOM, np.clip(height, *LINE_HEIGHTS) / max(height, 1e-3))
    own = arrays.size_of(crop.pixels)
    size = arrays.scaled(tuple(np.divide(own, crop.zoom)), zoom)
    pixels = mend(arrays.resize(cast(Grey, crop.pixels), size, cv2.INTER_CUBIC))
    pixels = arrays.resize(pixels, arrays.scaled(size, MENDED_ZOOM), cv2.INTER_CUBIC)
    scale = np.divide(arrays.size_of(pixels), own)
    return replace(crop, pixels=pixels, corner=crop.corner * scale, zoom=crop.zoom * scale)


def _overhang(candidate: Candidate) -> float:
    """At its end. After unread letters a typed comma stands further off, and is in no box."""
    return OVERHANG * X_HEIGHT * (1 + any(b[2] == candidate.box[2] for b in candidate.unread))


def _at_side(parts: Components) -> Array:
    """Letters of a neighbouring word, which the crop's ends run through or just take in."""
    reach = parts.shape[0] / 3
    return (parts.left + parts.width < reach) | (parts.left > parts.shape[1] - reach)


def _outline(candidate: Candidate) -> Array:
    """(3, n): points along the line, with its top and its foot at each."""
    points = [((b[0] + b[2]) / 2, b[1], b[3] + COMMA_DROP * X_HEIGHT) for b in candidate.unread]
    for word in candidate.words:
        rise, fall = max(word.rise, word.ascent), max(word.fall, 0.3 * word.ascent)
        points.append((word.middle[0], word.baseline - rise, word.baseline + fall))
    return np.array(sorted(points)).T


def _band(candidate: Candidate) -> Band:
    """From the words' baseline and their usual size, since single boxes take in other ink."""
    left, top, right, bottom = candidate.box
    x = np.array([left - OVERHANG * X_HEIGHT, right + _overhang(candidate)])
    if not candidate.words:
        return Band(np.stack([x, np.full(2, (top + bottom) / 2)], 1), 1.15 * (bottom - top))
    points = np.vstack([word.ends for word in candidate.words])
    slope = (
        np.polyfit(points[:, 0], points[:, 1], 1)[0] if np.ptp(points[:, 0]) > 4 * X_HEIGHT else 0
    )
    baseline = slope * x + np.median(points[:, 1] - slope * points[:, 0])
    rise = max(X_HEIGHT, *(word.rise for word in candidate.words))
    ascent = max(0.6 * X_HEIGHT, min(1.3 * rise, np.median([w.ascent for w in candidate.words])))
    return Band(np.stack([x, baseline - 0.38 * ascent], 1), float(1.3 * ascent))

"""Lift a stamp's ink off the page, and turn it level."""

from collections.abc import Iterator

import cv2
import numpy as np

from ...core import arrays
from ...core.arrays import Array
from ...core.geometry import rotated
from ...core.levels import HALF
from ...text.regions import Kind, Region
from ..crops import Band, LineCrop
from ..hypotheses import Source
from ..masks import PageMasks
from .finder import Stamp

# Date stamps have narrow, worn type, which Tesseract reads differently at each width and weight.
# Each is a widening, and a blur in pixels of the crop.
RENDERINGS = {Source.SCAN_CROP: (1.5, 0.0), Source.CLEANED_CROP: (1.1, 1.2)}
LETTER_HEIGHT = 30  # pixels, in the crop
MIN_ROW = 0.15  # of a line's fullest row of pixels; an emptier one lies outside it
MAX_VALLEY = 0.45  # of the fullest rows above and below; a fuller one parts no lines
MIN_LINE = 0.45  # of a letter's height
CAPITALS = 0.8  # their height, of a line's from its ascenders to its descenders


def stamp_crops(stamp: Stamp, masks: PageMasks, sources: tuple[Source, ...]) -> list[LineCrop]:
    """One for each of its angles and of `sources`, in the frame in which its lines are level."""
    ink = _ink(stamp, masks)
    return [_levelled(stamp, ink, angle, source) for angle in stamp.angles for source in sources]


def _ink(stamp: Stamp, masks: PageMasks) -> Array:
    """Light on dark, without what lies between its letters."""
    left, top, right, bottom = stamp.box
    if stamp.coloured and masks.tint is not None:
        tint, printed = (plane[top:bottom, left:right] for plane in (masks.tint, masks.printed))
        # Black print hides the colour, so where it crosses a stroke, the stroke is closed over it.
        tint = cv2.max(tint, arrays.closing(tint, 5) & arrays.dilate(printed, 3))
        full = max(1, arrays.percentile(tint, 0.7, stamp.letters))
        ink = cv2.convertScaleAbs(tint, None, 255 / full)
    else:
        zoom = np.divide(arrays.size_of(masks.scan), masks.size)
        x0, y0, x1, y1 = np.round(np.tile(zoom, 2) * stamp.box).astype(int)
        ink = ~masks.scan[y0 : max(y1, y0 + 1), x0 : max(x1, x0 + 1)]
        ink = cv2.subtract(ink, arrays.percentile(ink, 0.4))
    near = arrays.resize(arrays.dilate(stamp.letters, 7), arrays.size_of(ink))
    return np.asarray(ink & arrays.above(near, HALF))


def _rows(profile: Array, start: int, least: float) -> Iterator[tuple[int, int]]:
    """The top and the foot of each line, from the ink in each row of pixels."""
    rim = np.minimum(np.maximum.accumulate(profile), np.maximum.accumulate(profile[::-1])[::-1])
    depth = (profile + 1) / (rim + 1)
    if depth.min() < MAX_VALLEY:
        cut = int(depth.argmin())
        yield from _rows(profile[:cut], start, least)
        yield from _rows(profile[cut:], start + cut, least)
    elif np.ptp(full := np.flatnonzero(profile >= MIN_ROW * profile.max())) >= least:
        yield start + int(full[0]), start + int(full[-1]) + 1


def _bands(points: Array, height: float) -> list[Band]:
    """The lines that levelled `points` of ink fall into."""
    levels, bands = points[:, 1] - (top := points[:, 1].min()), []
    profile = np.convolve(np.bincount(levels.astype(int)), np.ones(3) / 3, "same")
    for start, end in _rows(profile, 0, MIN_LINE * height):
        x, middle = points[(levels >= start) & (levels < end), 0], top + (start + end) / 2
        if len(x) and np.ptp(x) > end - start:
            bands.append(
                Band(np.array([(x.min(), middle), (x.max(), middle)]), (end - start) / CAPITALS)
            )
    return bands


def _levelled(stamp: Stamp, ink: Array, angle: float, source: Source) -> LineCrop:
    (left, top, right, bottom), (widening, blur) = stamp.box, RENDERINGS[source]
    level = rotated(np.argwhere(stamp.letters)[:, ::-1] + (left, top), angle)
    bands = _bands(level, stamp.height)
    # Tilted letters that run together measure too tall.
    tallest = CAPITALS * max((band.height for band in bands), default=np.inf)
    height = float(np.clip(tallest, stamp.height / 2, stamp.height))
    corner, end = level.min(0) - height / 2, level.max(0) + height / 2
    scale = LETTER_HEIGHT / height * np.array([widening, 1])
    size = np.ceil((end - corner) * scale).astype(int)
    # From a pixel of the crop to one of `ink`.
    grid = rotated(np.array([(0, 0), (1, 0), (0, 1)]) / scale + corner, -angle) - (left, top)
    grid = grid * np.divide(arrays.size_of(ink), (right - left, bottom - top))
    matrix = np.stack([grid[1] - grid[0], grid[2] - grid[0], grid[0]], 1)
    soft = cv2.GaussianBlur(ink, (0, 0), max(0.5, 0.6 * np.hypot(*matrix[:, 1])))
    flags = cv2.INTER_CUBIC | cv2.WARP_INVERSE_MAP
    pixels = cv2.warpAffine(soft, matrix, size.tolist(), flags=flags)
    pixels = cv2.GaussianBlur(pixels, (0, 0), blur) if blur else pixels
    region = Region(Kind.STAMP, (*corner.tolist(), *end.tolist()), angle)
    return LineCrop(region, source, ~pixels, corner * scale, scale, tuple(bands))

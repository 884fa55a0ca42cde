"""Make of a sheet the page that all later stages take for the scan."""

import cv2
import numpy as np

from ...core import arrays
from ...core.arrays import Array, Grey, Mask
from ...core.boxes import window
from ...core.components import Components
from ...core.findings import Box
from ..evidence.sheet import LETTER_HEIGHT, Sheet
from ..evidence.x_height import measure_x_height

X_HEIGHTS = (0.6, 1.1)  # that can be true, of the usual letter's height
REDUCTION = 4  # of the maps of contrast
STROKE = 0.55  # letter heights; wider than one, also in bold type
# Glare and shade leave some lines pale. Each is brought to full depth, by at most this factor.
MAX_GAIN, FULL_DEPTH = 3.0, 180
GAIN_STEPS = 85  # so that the most fills a byte
MIN_PRINT = 0.4  # of the text's usual depth; outside the text, paler ink is a wrinkle of the desk
PAGE_MARGIN = 0.1  # of the sheet's sides; no desk reaches further in
MIN_PALE = 0.2  # the same; paler ink among the text shows through from the back
MAX_BAND, MIN_BAND = 165, 1.5  # a dark band's grey level, and its height in letter heights
MIN_LIGHT = 50  # grey levels of its letters above it


def flat_page(sheet: Sheet) -> tuple[Array, float]:
    """Return the dewarped, evenly lit page and its x-height."""
    photo = sheet.photo
    if sheet.enlargement < 0.6:  # interpolation alone would alias
        photo = arrays.resize(photo, arrays.scaled(arrays.size_of(photo), sheet.enlargement))
    page = sheet.mesh.apply(sheet.lit(photo), sheet.size)
    small = arrays.scaled(sheet.size, 1 / REDUCTION)
    text = arrays.above(sheet.mesh.apply(sheet.text, small, fill=0), 127)
    if sheet.light and cv2.countNonZero(text):
        page = _at_full_depth(_with_bands_turned(page), text, sheet.box)
    measured = measure_x_height(cv2.max(arrays.luma(page), ~arrays.resize(text, sheet.size)))
    # On a sparse page, the title or a picture can still outweigh the text.
    low, high = np.multiply(X_HEIGHTS, sheet.letter_height)
    return page, measured if measured and low < measured < high else (low + high) / 2


def _with_bands_turned(page: Array) -> Array:
    """Return the page with light letters on dark bands made dark on white."""
    grey, size = arrays.luma(page), arrays.size_of(page)
    unit, small = LETTER_HEIGHT / 2, arrays.resize(arrays.luma(page), arrays.scaled(size, 0.5))
    # Only what is thicker than a stroke can seed a band.
    seeds = arrays.opening(arrays.below(small, MAX_BAND), STROKE * unit, 3)
    bands = Components.of(
        arrays.opening(arrays.closing(seeds, 2 * unit, unit), 4 * unit, MIN_BAND * unit)
    )
    solid = bands.count(arrays.below(small, MAX_BAND)) > 0.65 * bands.area
    page = page.copy()
    for label in np.flatnonzero(solid & (bands.height < 0.2 * len(small))):
        left, top, right, bottom = (2 * side for side in bands.box(label))
        area = np.s_[max(0, top - 6) : bottom + 6, max(0, left - 6) : right + 6]
        inside = arrays.blank(grey[area])
        outline = np.argwhere(bands.shape_of(label))[:, ::-1] * 2 + (min(6, left), min(6, top))
        cv2.fillConvexPoly(inside, cv2.convexHull(outline), 255)
        if (turned := _turned(grey[area], inside)) is not None:
            where = arrays.dilate(inside, 13) > 0
            page[area][where] = turned[where] if page.ndim == 2 else turned[where][:, None]
    return page


def _turned(band: Array, inside: Mask) -> Grey | None:
    """Return the band as dark letters on white; None if it has no light letters."""
    core, filled = arrays.erode(inside, 7), band.copy()
    if not cv2.countNonZero(core):
        return None
    filled[core == 0] = arrays.percentile(band, 0.4, core)
    bare = cv2.min(filled, arrays.dilate(arrays.opening(filled, STROKE * LETTER_HEIGHT), 9))
    ground = cv2.medianBlur(bare, 2 * LETTER_HEIGHT + 1)
    light, dark = cv2.subtract(filled, ground) & core, cv2.subtract(ground, filled) & core
    if (depth := arrays.percentile(light, 0.99, core)) < MIN_LIGHT:
        return None
    light = cv2.convertScaleAbs(cv2.subtract(light, depth // 5), None, 320 / depth)
    dark = cv2.divide(cv2.subtract(dark, ground // 5), np.maximum(ground, 1), scale=400)
    return ~cv2.max(light, dark & ~arrays.above(arrays.dilate(light, LETTER_HEIGHT), 127))


def _at_full_depth(page: Array, text: Mask, sheet: Box) -> Array:
    """Return the page with pale lines darkened, and the rest of the desk and shadows whitened.

    `page` is written to, as a photo's is large.
    """
    grey, size, unit = arrays.luma(page), arrays.size_of(page), LETTER_HEIGHT / REDUCTION
    strokes = cv2.subtract(arrays.closing(grey, STROKE * LETTER_HEIGHT), cv2.blur(grey, (2, 2)))
    depth = cv2.resize(
        arrays.dilate(strokes, REDUCTION), arrays.size_of(text), interpolation=cv2.INTER_NEAREST
    )
    del strokes
    local = cv2.blur(arrays.dilate(depth, 4 * unit, 1.5 * unit), (int(unit),) * 2)
    usual = arrays.percentile(local, 0.5, text)
    hull = arrays.blank(text)
    cv2.fillConvexPoly(hull, cv2.convexHull(cv2.findNonZero(text)), 255)
    kept = arrays.dilate(hull, 6 * unit) | arrays.above(local, MIN_PRINT * usual)
    # A column of pale amounts may be too short to count as lines of text.
    corners = np.reshape(sheet, (2, 2)) * arrays.size_of(text)
    inner = corners + PAGE_MARGIN * (corners[::-1] - corners)
    kept[window(tuple(inner.ravel()))] = 255
    gain = np.clip(FULL_DEPTH / np.maximum(local, np.float32(1)), 1, MAX_GAIN)
    gain = np.where(local > MIN_PALE * usual, gain, 1) * (kept > 0)
    gain = arrays.resize(cv2.blur((GAIN_STEPS * gain).astype(np.uint8), (3, 3)), size)
    # The paper's own grain is not deepened.
    floor = arrays.percentile(~grey, 0.5, arrays.resize(hull, size))
    for n in range(page.size // grey.size):
        ink = cv2.subtract(~cv2.extractChannel(page, n), floor)
        cv2.insertChannel(~cv2.multiply(ink, gain, scale=1 / GAIN_STEPS), page, n)
    return page

"""Tell paper from ink: shading, tints, highlighter bands and light-on-dark panels.

Everything here is estimated on a page whose text is X_HEIGHT pixels high, and can then be
applied at any size.
"""

import cv2
import numpy as np

from ...core import arrays
from ...core.arrays import X_HEIGHT, Array
from ...core.components import Components
from ..evidence.panels import Panel
from ..evidence.paper import Paper

UNIT = X_HEIGHT / 2  # pixels to an x-height in the half-size maps used here

# Wider than a stroke of body text and narrower than a highlighter.
TINT_WINDOW = 0.8  # x-heights
# Taller than the blot that a fat, blurred letter makes.
MIN_TINT = 1.3  # x-heights
# Wider than the strokes of a headline, so that they never pass for paper.
PAPER_WINDOW = 7.0  # x-heights
# Darker areas are borders, panels or pictures; brightening them only brings up noise.
DARKEST_PAPER = 0.3  # of the page's paper level
# A tint with less print on it than this may be a fat coloured letter, and stays.
MIN_PRINT_ON_TINT = 0.03  # of its area
# An area with a wider spread of tones, and no dark print, is a picture. Flattened, its grain
# would be read as text.
MAX_TINT_SPREAD = 26  # grey levels, as a standard deviation
# Stretching fainter ink to black would turn show-through on a blank page into text.
FAINTEST_INK = 56  # grey levels below the paper
# Paper grain and JPEG ripple lie within this of the paper level.
GRAIN = 0.08  # of the ink's depth

# Grey levels, of 255.
MIN_LIGHT_PAGE = 150  # a page with a lighter median is no negative
MIN_LETTER_CONTRAST = 50  # more than grain or shading differs from its surroundings
MAX_TINT = 232  # as a share of the paper; anything lighter is its own unevenness
MAX_PANEL = 165  # the same; white letters are legible only on a darker ground
MIN_INK_ON_TINT, MAX_DARK_PRINT = 75, 110  # the first is a depth; grain reaches neither
MIN_PANEL_CONTRAST = 60  # between a panel and its letters
BORDER_SHARE = 0.28  # of a panel; a table's black borders run through and around its heading
MIN_EDGED = 0.55  # of a solid area lies between a panel's edges; the rest is bold print beside it
MIN_SQUARE = 0.85  # of the rectangle around it
MIN_FLAT_PAPER = 200  # on a flattened page, a darker usual tone is a picture
MIN_STROKE_CONTRAST = 40  # show-through is fainter


def is_negative(grey: Array) -> bool:
    """Whether a page of any size is light print on a dark ground all over."""
    step = 1 + max(grey.shape) // 1000
    survey = np.ascontiguousarray(grey[::step, ::step])
    if arrays.percentile(survey, 0.5) > MIN_LIGHT_PAGE:
        return False
    ground = cv2.medianBlur(survey, 41)
    lighter, darker = (
        cv2.countNonZero(arrays.above(cv2.subtract(*pair), MIN_LETTER_CONTRAST))
        for pair in ((survey, ground), (ground, survey))
    )
    return lighter > 3 * darker


def find_paper(image: Array, negative: bool = False) -> Paper:
    """Estimate the paper of a working-size page (uint8, grey or RGB)."""
    size = arrays.scaled(arrays.size_of(image), 0.5)
    half = arrays.resize(~image if negative else image, size)
    local = arrays.closing(half, TINT_WINDOW * UNIT)
    coarse = arrays.resize(local, arrays.scaled(size, 0.25))
    coarse = arrays.closing(coarse, PAPER_WINDOW * UNIT / 4)
    level = max(1, arrays.percentile(arrays.luma(coarse), 0.9))
    if (dark := arrays.luma(coarse) < DARKEST_PAPER * level).any():
        bright = coarse[arrays.luma(coarse) >= level]
        coarse[dark] = np.median(bright, 0) if len(bright) else level
    plain = arrays.resize(np.maximum(cv2.blur(coarse, (3, 3)), 1), size)

    depth = cv2.divide(local, plain, scale=255)
    if depth.ndim == 3:
        red, green, blue = cv2.split(depth)
        depth = cv2.min(cv2.min(red, green), blue)
    grey, local_grey = arrays.luma(half), arrays.luma(local)
    tinted = arrays.below(depth, MAX_TINT) & arrays.above(local_grey, DARKEST_PAPER * level)
    broad = arrays.erode(tinted, MIN_TINT * UNIT)
    ground, tinted = plain, tinted if cv2.countNonZero(broad) else broad
    if cv2.countNonZero(tinted):
        parts = Components.of(tinted)
        on_tint = cv2.divide(grey, local_grey, scale=255)
        inked, dark_ink = (
            parts.count(arrays.below(on_tint, level)) > MIN_PRINT_ON_TINT * parts.area
            for level in (255 - MIN_INK_ON_TINT, MAX_DARK_PRINT)
        )
        area, tones = np.maximum(parts.area, 1), depth.astype(np.float32)
        even = parts.total(tones**2) / area - (parts.total(tones) / area) ** 2 < MAX_TINT_SPREAD**2
        tinted = parts.mask((dark_ink | (inked & even)) & (parts.count(broad) > 0))
        ground = plain.copy()
        # Widened a little, or the tint's edge would stay as an outline.
        cv2.copyTo(np.maximum(arrays.erode(local, 3), 1), arrays.dilate(tinted, 5), ground)
    return Paper(ground, plain, tinted, _find_panels(grey, arrays.luma(plain)), negative)


def _find_panels(grey: Array, plain: Array) -> tuple[Panel, ...]:
    """Return the solid dark rectangles that have holes of the size of letters."""
    brightest = cv2.max(
        plain,
        arrays.resize(
            arrays.dilate(arrays.resize(plain, arrays.scaled(arrays.size_of(plain), 0.125)), 15),
            arrays.size_of(plain),
        ),
    )
    dark = arrays.below(cv2.divide(grey, brightest, scale=255), MAX_PANEL)
    # Only what is thicker than a rule can seed a panel, so a table's grid is not part of one.
    seeds = arrays.opening(dark, 3)
    solid = arrays.opening(arrays.closing(seeds, 1.6 * UNIT), 2.5 * UNIT, 1.4 * UNIT)
    outlines, _ = cv2.findContours(solid, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)
    panels = []
    for outline in outlines:
        left, top, width, height = cv2.boundingRect(outline)
        if height < 1.6 * UNIT or width < 3 * UNIT:
            continue
        if (hull := _rectangle(outline, seeds)) is None:
            continue
        window = np.s_[top : top + height, left : left + width]
        inside = np.zeros((height, width), np.uint8)
        cv2.fillPoly(inside, [hull - (left, top)], 255)
        ground = arrays.percentile(grey[window], 0.5, inside)
        darkest = arrays.percentile(grey[window], BORDER_SHARE, inside)
        letters = arrays.percentile(grey[window], 0.998, arrays.erode(inside, 3))
        # A picture, or dark print on a tint, has no flat ground at the dark end of its tones.
        if letters - ground < MIN_PANEL_CONTRAST or ground - darkest > 0.15 * (letters - ground):
            continue
        holes = Components.of(arrays.above(grey[window], (ground + letters) / 2) & inside)
        # A sliver that lies wholly on its outline is the paper beside a panel that lies askew.
        inner = holes.total(arrays.erode(np.pad(inside, 1), 3)[1:-1, 1:-1]) > 0
        framed = inner & (holes.top > 0) & (holes.top + holes.height < height)
        lettered = framed & (holes.height > 0.5 * UNIT) & (holes.height < 8 * UNIT)
        light = holes.area[inner].sum()
        if lettered.sum() >= 2 and 0.6 * light < holes.area[lettered].sum() < 0.35 * width * height:
            share = (hull[:, 0] + 0.5) / arrays.size_of(grey)
            panels.append(Panel(share, ground + (letters - ground) // 8, letters))
    return tuple(panels)


def _rectangle(outline: Array, seeds: Array) -> Array | None:
    """Return the hull of a solid area, without the print that clings to it, if it is square."""
    left, top, width, height = cv2.boundingRect(outline)
    inside, area = np.zeros((height, width), np.uint8), cv2.contourArea(outline)
    cv2.fillPoly(inside, [outline - (left, top)], 255)
    # Only the panel has long straight edges.
    dark = np.pad(seeds[top : top + height, left : left + width] & inside, 1)
    edges = arrays.opening(dark, min(width / 2, 6 * UNIT), 1)
    inside &= arrays.closing(edges, 1, 3 * UNIT)[1:-1, 1:-1]
    shapes = [(outline, area)]
    if (edged := cv2.countNonZero(inside)) >= MIN_EDGED * area:
        shapes.insert(0, (cv2.findNonZero(inside) + np.array((left, top), np.int32), edged))
    square = (points for points, filled in shapes if filled >= MIN_SQUARE * _frame_area(points))
    return next(map(cv2.convexHull, square), None)


def _frame_area(points: Array) -> float:
    return float(np.prod(cv2.minAreaRect(points)[1]))


def contrast_curve(flat: Array) -> Array:
    """Return the lookup table that takes a flattened page's ink to black and grain to white."""
    sample = np.ascontiguousarray(flat[::2, ::2])
    paper = arrays.percentile(sample, 0.6)
    paper = paper if paper > MIN_FLAT_PAPER else 255
    # Thin strokes alone set the level, so that a black border does not hide faint print.
    strokes = arrays.above(
        cv2.subtract(arrays.closing(sample, TINT_WINDOW * UNIT), sample), MIN_STROKE_CONTRAST
    )
    ink = arrays.percentile(sample, 0.15, strokes) if cv2.countNonZero(strokes) else 0
    ink = min(ink, paper - FAINTEST_INK)
    white = paper - GRAIN * (paper - ink) if paper < 255 or ink > 0 else 255
    return np.interp(np.arange(256), (ink, white), (0, 255)).round().astype(np.uint8)

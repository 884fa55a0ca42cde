"""Measure the height of a page's text from its ink, since a file's DPI is often false."""

import cv2
import numpy as np

from ...core import arrays
from ...core.arrays import Array, Mask
from ...core.components import Components

# A page is first measured at about this size, which is quick and enough for most type.
SURVEY_PIXELS = 3_000_000
# Letters lower than this run together and hide their height: measure again, larger.
LEGIBLE_HEIGHT = 8  # pixels
# Less is paper grain.
MIN_CONTRAST = 36  # grey levels
MIN_EDGE = 30  # grey levels between neighbours, at the side of a letter
# Body type is about this tall for the width of its strokes, and at most this tall.
HEIGHT_PER_STROKE, MAX_HEIGHT_PER_STROKE = 6.0, 11.0
MIN_NEIGHBOURS, MAX_LETTER_GAP = 3, 8  # letters, itself included; within about so many heights
X_TO_CAPITAL = 0.74  # of the height of a capital
# A Hangul syllable is a stack of separate letters, as are many Chinese characters.
MAX_STACK_GAP = 0.35  # of the height of one piece
STACK_HEIGHTS = (1.55, 2.6)  # the same; taller stacks are lines that touch, or print on its side
MIN_STACKED, MAX_TALLER = 0.4, 0.1  # of the length of the text
MAX_STACKS_PER_PIECE = 0.82  # Latin letters stay as many as they were, but for their dots
MAX_STACK_ASPECT = 1.15  # a syllable is square; written words that touch are wider
X_TO_STACK = 0.85  # at a smaller size, the network takes their level strokes for rules


def measure_x_height(grey: Array) -> float | None:
    """Return the height of a small letter such as x, in pixels; None without ink."""
    size = arrays.size_of(grey)
    step = 1
    while grey.size / step**2 > SURVEY_PIXELS:
        step *= 2
    while True:
        survey = arrays.resize(grey, arrays.scaled(size, 1 / step))
        if step > 1 and survey.size > 4 * SURVEY_PIXELS:
            break
        ink = _ink(_densest_part(survey))
        height = letter_height(ink) or _dot_matrix_height(ink) or _height_from_strokes(ink)
        if step == 1 or (height and height >= LEGIBLE_HEIGHT):
            return height and height * step
        step //= 2
    return measure_x_height(_densest_part(grey, 4 * SURVEY_PIXELS))


def _densest_part(grey: Array, pixels: int = SURVEY_PIXELS) -> Array:
    """Return the part of at most `pixels` that has the most edges."""
    if grey.size <= pixels:
        return grey
    rows = min(grey.shape[0], max(int(pixels**0.5), pixels // grey.shape[1]))
    columns = min(grey.shape[1], pixels // rows)
    parts = (
        grey[top : top + rows, left : left + columns]
        for top in {*range(0, grey.shape[0] - rows, rows), grey.shape[0] - rows}
        for left in {*range(0, grey.shape[1] - columns, columns), grey.shape[1] - columns}
    )
    return max(
        parts, key=lambda part: int((np.abs(np.diff(part[::8].astype(np.int16))) > MIN_EDGE).sum())
    )


def _ink(grey: Array) -> Mask:
    """Return the mask of ink, binarised halfway between the local extremes as Bernsen does."""
    size = arrays.size_of(grey)
    coarse = arrays.scaled(size, 0.25)
    soft = cv2.blur(grey, (2, 2))
    light = cv2.resize(arrays.dilate(soft, 5), coarse, interpolation=cv2.INTER_NEAREST)
    dark = cv2.resize(arrays.erode(soft, 5), coarse, interpolation=cv2.INTER_NEAREST)
    light, dark = arrays.dilate(light, 7), arrays.erode(dark, 7)
    level = cv2.addWeighted(light, 0.55, dark, 0.45, 0)
    level &= arrays.above(cv2.subtract(light, dark), MIN_CONTRAST)
    level = cv2.resize(level, size, interpolation=cv2.INTER_NEAREST)
    return arrays.above(cv2.subtract(level, grey), 0)


def _edges(ink: Mask) -> Array:
    """Return how many of each pixel's four sides face paper."""
    sides = np.array([[0, -1, 0], [-1, 4, -1], [0, -1, 0]], np.float32)
    return cv2.filter2D(ink & 1, -1, sides)


def _has_neighbours(parts: Components, letters: Array) -> Array:
    """Return which have others of about their size close by. A frame or a logo has none."""
    octaves = np.log2(parts.height.clip(1)).astype(int)
    x, y = parts.left + parts.width // 2, parts.top + parts.height // 2
    result = np.zeros(len(parts), bool)
    for octave in np.unique(octaves[letters]):
        cell, alike = MAX_LETTER_GAP << octave, letters & (abs(octaves - octave) <= 1)
        counts = np.zeros(np.array(parts.shape) // cell + 1, np.float32)
        np.add.at(counts, (y[alike] // cell, x[alike] // cell), 1)
        counts = cv2.boxFilter(counts, -1, (3, 3), None, (-1, -1), False, cv2.BORDER_CONSTANT)
        result |= (octaves == octave) & (counts[y // cell, x // cell] >= MIN_NEIGHBOURS)
    return result


def letter_height(ink: Mask) -> float | None:
    """Return the usual height of the letter-shaped parts of a mask; None if it has too few."""
    parts = Components.of(ink)
    stroke = 2 * parts.area / np.maximum(parts.total(_edges(ink)), 1)
    letters = (
        (parts.height >= 4)
        & (parts.height > 3.2 * stroke)  # not a dot, a dash or a blot
        & (parts.height < 30 * stroke)  # not a frame or a flourish
        & (parts.width < 8 * parts.height)
        & (parts.height < 5 * parts.width)
    )
    letters &= _has_neighbours(parts, letters)
    if letters.sum() < 3 or parts.area[letters].sum() < 0.01 * parts.area.sum():
        return None
    order = np.argsort(parts.height[letters])
    heights = parts.height[letters][order]
    # By the length of line that they fill, so that dust counts for little.
    weights = np.minimum(parts.width[letters][order], 2 * heights) * np.minimum(heights, 12)
    usual = heights[np.searchsorted(np.cumsum(weights), 0.45 * weights.sum())]
    alike = (heights >= 0.85 * usual) & (heights <= 1.15 * usual)
    height = float(np.average(heights[alike], weights=weights[alike]))
    if stack := _stack_height(parts, height):
        return stack * X_TO_STACK
    # In prose, capitals and ascenders stand above the usual letter. If next to nothing does, the
    # usual letter is itself a capital or a digit.
    taller = weights[heights > 1.2 * height].sum() / weights.sum()
    if taller < 0.08:
        return height * X_TO_CAPITAL
    # Chinese, Arabic and Devanagari shapes span the whole line; their thin strokes give that away.
    most = MAX_HEIGHT_PER_STROKE * float(np.median(stroke[letters][order][alike]))
    return float(np.clip(most, height * X_TO_CAPITAL, height))


def _stack_height(parts: Components, piece_height: float) -> float | None:
    """Return the height of characters that are stacks of pieces; None in any other script."""
    pieces = (parts.extent < 4 * piece_height) & (parts.area > 0)
    stacks = Components.of(arrays.closing(parts.mask(pieces), 1, MAX_STACK_GAP * piece_height))
    heights = stacks.height / piece_height
    characters = (heights > 0.5) & (stacks.width < 8 * stacks.height)
    piece_count = np.count_nonzero(pieces & (parts.height > 0.3 * piece_height))
    if not 0 < np.count_nonzero(characters) < MAX_STACKS_PER_PIECE * piece_count:
        return None
    heights, widths = heights[characters], stacks.width[characters]
    taller = heights > STACK_HEIGHTS[1]
    stacked = (heights > STACK_HEIGHTS[0]) & ~taller
    stacked_share, taller_share = (widths[kind].sum() / widths.sum() for kind in (stacked, taller))
    if stacked_share < MIN_STACKED or taller_share > MAX_TALLER:
        return None
    if np.median(widths[stacked] / heights[stacked]) > MAX_STACK_ASPECT * piece_height:
        return None
    return piece_height * float(np.quantile(heights[stacked], 0.75))


def _dot_matrix_height(ink: Mask) -> float | None:
    """Return the letter height of dot-matrix print, once the gaps between its dots are closed."""
    parts = Components.of(ink)
    if parts.area[parts.extent < LEGIBLE_HEIGHT].sum() < 0.5 * parts.area.sum():
        return None
    heights = (letter_height(arrays.closing(ink, gap)) for gap in (3, 5))
    return next((height for height in heights if height and height >= LEGIBLE_HEIGHT), None)


def _height_from_strokes(ink: Mask) -> float | None:
    """Return a rough figure for pages on which lines join all the letters into one shape."""
    area = cv2.countNonZero(ink)
    if area < 20:
        return None
    stroke = 2 * area / max(1.0, float(_edges(ink).sum()))
    # Blots and pictures have "strokes" of any width, and must not shrink the page to nothing.
    return max(LEGIBLE_HEIGHT - 1.0, min(HEIGHT_PER_STROKE * stroke, max(ink.shape) / 50))

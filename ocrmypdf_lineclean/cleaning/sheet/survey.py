"""Find the letters that stand in lines on a reduced picture, whatever its light and its angle."""

from dataclasses import dataclass

import cv2
import numpy as np

from ...core import arrays
from ...core.arrays import Array, Grey, Mask
from ...core.components import Components
from ...core.geometry import rotated
from ..evidence.light import Light, brightness
from .directions import points_of, sharpness

LONG_SIDE = 1600  # pixels; the body text of a photographed A4 sheet is then about eight high
PAPER_WINDOW = 45  # pixels; taller than a table's dark heading
STROKE_WINDOW = 13  # pixels
MIN_DEPTH, MIN_LETTER_DEPTH = 16, 18  # of 255 below the paper: any of a letter's ink, and its core
LETTER_SIZES = (4, 150)  # pixels; a blurred word is one piece
GRAIN_WINDOW, GRAIN_WEIGHT = 31, 5.0  # pixels; how much deeper than the grain a letter is
MIN_BREADTH = 1.05  # pixels
MIN_LIGHT_DEPTH, MAX_BAND = 90, 125  # of 255: light letters above their ground, and that ground
MIN_LETTERS = 25
INK_WINDOW = 8.0  # letter heights
MAX_LEAD = 1.2  # one long line must not outvote many tiles of text
MIN_IN_LINE = 4  # letters
TILE = 160  # pixels
ANGLES = np.radians(np.arange(-89, 90, 2))
LETTER_GAP, MIN_LINE, MAX_THICKNESS = 1.3, 3.0, 3.5  # letter heights


@dataclass(frozen=True)
class Survey:
    grey: Grey
    light: Light
    ink: Mask
    lines: Mask  # the ink of the letters that stand in lines
    angle: float  # of most lines, from -90 to 90 degrees, in radians, clockwise
    height: float  # of a letter


def survey(scan: Array) -> Survey | None:
    """Return the picture's text lines, angle and light; None if it has too few lines."""
    size = arrays.scaled(arrays.size_of(scan), min(1, LONG_SIDE / max(scan.shape[:2])))
    small = arrays.resize(scan, size)
    flat = cv2.GaussianBlur(Light.of(brightness(small), PAPER_WINDOW).shade(small), (3, 3), 0.6)
    depth = cv2.subtract(arrays.closing(flat, STROKE_WINDOW), flat)
    ink = arrays.above(cv2.subtract(depth, arrays.dilate(depth, STROKE_WINDOW) // 2), 0)
    ink &= arrays.above(depth, MIN_DEPTH)
    parts = Components.of(ink)
    letters = (parts.extent >= LETTER_SIZES[0]) & (parts.extent < LETTER_SIZES[1])
    # Print has bare paper around it, and the grain of a desk has none.
    grain = cv2.blur(arrays.erode(~flat, 7), (GRAIN_WINDOW,) * 2)
    core = cv2.subtract(depth, cv2.convertScaleAbs(grain, None, GRAIN_WEIGHT, MIN_LETTER_DEPTH))
    letters &= parts.count(arrays.above(core, 0)) > 0.2 * parts.area
    # A crack between two boards is no wider than its stroke.
    letters &= _breadths(parts) > MIN_BREADTH
    if letters.sum() < MIN_LETTERS:
        return None
    ways = [(*_in_lines(parts, letters, angle), angle) for angle in _angles(parts.mask(letters))]
    lines, height, angle = max(ways, key=lambda way: way[0].sum(), default=(letters[:0], 0, 0))
    if lines.sum() < MIN_LETTERS:
        return None
    light = Light.of(small, INK_WINDOW * height)
    text = parts.mask(lines) | _light_lines(light.shade(small), angle)
    return Survey(brightness(small), light, ink, text, angle, height)


def _light_lines(flat: Grey, angle: float) -> Mask:
    """Return the mask of lines of light letters on a dark band."""
    ground = arrays.opening(flat, STROKE_WINDOW)
    ink = arrays.above(cv2.subtract(flat, ground), MIN_LIGHT_DEPTH)
    parts = Components.of(ink & arrays.below(arrays.dilate(ground, 5), MAX_BAND))
    letters = (
        (parts.extent >= LETTER_SIZES[0]) & (parts.extent < LETTER_SIZES[1]) & (parts.area > 0)
    )
    return parts.mask(_in_lines(parts, letters, angle)[0] if letters.any() else letters)


def _breadths(parts: Components) -> Array:
    """Return the standard deviation of each component's pixels across its longest direction."""
    y, x = np.divmod(parts.pixels.astype(float), parts.shape[1])
    mx, my, xx, yy, xy = (
        np.bincount(parts.owners, moment, len(parts)) / parts.area.clip(1)
        for moment in (x, y, x * x, y * y, x * y)
    )
    xx, yy, xy = xx - mx**2, yy - my**2, xy - mx * my
    return np.sqrt(((xx + yy) / 2 - np.hypot((xx - yy) / 2, xy)).clip(0))


def _angles(letters: Mask) -> list[float]:
    """Return the angles at which the letters line up best, and those at right angles to them."""
    _, energies = sharpness(points_of(letters), ANGLES, TILE)
    if not len(energies):
        return []
    leads = np.log(energies + 1) - np.log(np.median(energies, 1, keepdims=True) + 1)
    votes = np.convolve(np.square(leads.clip(0, MAX_LEAD)).sum(0), (1, 2, 3, 2, 1), "same")
    best = ANGLES[votes.argmax()]
    other = ANGLES[np.argmax(votes * (abs(np.sin(2 * (ANGLES - best))) > 0.5))]
    return [
        float(candidate)
        for angle in (best, other)
        for candidate in (angle, angle % np.pi - np.pi / 2)
    ]


def _in_lines(parts: Components, letters: Array, angle: float) -> tuple[Array, float]:
    """Return which letters form a line with others at that angle; and their usual height."""
    is_letter = letters[parts.owners]
    level = rotated(np.stack(np.divmod(parts.pixels[is_letter], parts.shape[1])[::-1], 1), angle)
    low, high = np.full((len(parts), 2), np.inf), np.full((len(parts), 2), -np.inf)
    for axis, values in enumerate((level - level.min(0)).T):
        np.minimum.at(low[:, axis], parts.owners[is_letter], values)
        np.maximum.at(high[:, axis], parts.owners[is_letter], values)
    labels = np.flatnonzero(letters & (parts.area > 0))
    low, high = low[labels], high[labels] + 1
    heights = high[:, 1] - low[:, 1]
    # The middles of neighbouring letters are joined, as far as each one's own height reaches.
    reach = np.stack([LETTER_GAP / 2 * heights, -0.3 * heights], 1)
    corners = np.hstack([low - reach, high + reach]).clip(0).astype(int)
    bands = np.zeros(corners[:, :1:-1].max(0) + 2, np.uint8)
    for left, top, right, bottom in corners.tolist():
        bands[top : bottom + 1, left : right + 1] = 255
    rows = Components.of(bands, connectivity=4)
    row = rows.at(corners[:, 1] * bands.shape[1] + corners[:, 0])
    count = np.bincount(row, minlength=len(rows)).clip(1)
    usual = np.bincount(row, heights, len(rows)) / count
    is_line = (
        (count >= MIN_IN_LINE) & (usual > LETTER_SIZES[0]) & (rows.height < MAX_THICKNESS * usual)
    )
    is_line &= rows.width > (MIN_LINE + LETTER_GAP) * usual
    result = np.zeros(len(parts), bool)
    result[labels[is_line[row]]] = True
    return result, float(np.median(heights[is_line[row]])) if result.any() else 0.0

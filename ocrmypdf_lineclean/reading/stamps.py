"""Lift stamps and other turned text off the page, level them, and read them as blocks."""

from collections.abc import Iterator
from dataclasses import dataclass

import cv2
import numpy as np

from ..core import arrays
from ..core.arrays import X_HEIGHT, Array, Mask
from ..core.components import Components
from ..core.geometry import rotated
from ..core.levels import HALF
from .scene import Scene, window
from .sheet import Cutting
from .words import Word

MIN_TINT = 45  # of 255; a stamp's ink is this coloured, and paper's grain is not
MIN_OWN_INK = 0.85  # of a word's, to be the stamp's; print under it shows black between its strokes
TRUSTED = 0.75  # confidence; such a word of the first reading is print
LETTER_SIZES = (0.5, 5.0)  # x-heights
MAX_GAP = 2.2  # x-heights between a stamp's letters and lines
MIN_LETTERS = 4
MAX_STAMP = 60  # x-heights
MAX_STAMPS = 6  # on a page, the largest
# Level text is read by the first reading and its doubts, unless it was erased as a mark.
MIN_TILT = np.radians(3)
MIN_ERASED = 0.1
# Letters in lines pile up this much more at their angle than at most others; a blot's do not.
MIN_SHARPNESS = 2.5
# Past this the text may as well be upside down, so it is read both ways.
MAX_UPRIGHT = np.radians(50)
MIN_BLOCK = 4.5  # letter heights; three lines
# The slanted strokes of a written line pile up too, but across it.
MIN_LENGTH = 0.6  # of the lines, against the height of all of them
# Date stamps have narrow, worn type, which reads differently at each width and weight.
LOOKS = ((1.5, 0.0), (1.1, 1.2))  # a widening, and a blur in pixels of the sheet
MIN_ROW = 0.15  # of the fullest row of pixels; an emptier one lies between lines
LETTER_HEIGHT = 30  # pixels, on the sheet


@dataclass(frozen=True, eq=False)
class Stamp:
    """One way up, and one look, in which a stamp may be read."""

    box: tuple[int, int, int, int]
    coloured: bool
    angle: float  # of its lines, in radians, clockwise
    corner: Array  # of its cutting, in the frame in which those are level
    cutting: Cutting  # whose working coordinates start at that corner

    def covers(self, word: Word, scene: Scene) -> bool:
        """Whether `word`, of another reading, is a piece of this stamp."""
        (x, y), (left, top, right, bottom) = word.middle, self.box
        if not (left < x < right and top < y < bottom):
            return False
        if not self.coloured or scene.tint is None:
            return word.turned or word.confidence < TRUSTED
        area = window(word.box)
        ink = (scene.kept[area] | scene.marked[area] | scene.written[area]) > 0
        return bool(np.mean(scene.tint[area][ink] > MIN_TINT) > MIN_OWN_INK) if ink.any() else False


def _is_trusted(word: Word) -> bool:
    return word.confidence >= TRUSTED and not word.turned and len(word.text) > 1


def find_stamps(words: list[Word], scene: Scene) -> list[Stamp]:
    black = scene.kept | scene.marked | scene.written
    for word in words:
        if _is_trusted(word):
            black[window(word.box, 1, 1)] = 0
    inks = [(black, False)]
    if scene.tint is not None:
        tinted = arrays.above(scene.tint, MIN_TINT)
        inks = [(black & ~arrays.dilate(tinted, 5), False), (tinted, True)]
    groups = [(*group, coloured) for ink, coloured in inks for group in _groups(ink, coloured)]
    found: list[list[Stamp]] = []
    for box, letters, height, coloured in sorted(groups, key=lambda g: -cv2.countNonZero(g[1])):
        angle = _angle(letters)
        area = np.s_[box[1] : box[3], box[0] : box[2]]
        erased = np.count_nonzero(letters & (scene.marked[area] | scene.written[area]))
        lifted = coloured and erased > MIN_ERASED * cv2.countNonZero(letters)
        if angle is None or len(found) == MAX_STAMPS:
            continue
        reverse = angle - np.copysign(np.pi, angle)
        if abs(angle) > MIN_TILT or lifted:
            ways = [angle, reverse][: 1 + (abs(angle) > MAX_UPRIGHT)]
        else:
            ways = []
        tries = [(way, look) for way in ways for look in LOOKS]
        # A block of level lines, of which nothing could be read, may be upside down.
        rows, trusted = (
            len(letters) / height,
            (w.box for w in words if _is_trusted(w) and len(w.text) > 2),
        )
        if (
            reverse not in ways
            and rows > MIN_BLOCK
            and not any(box[0] < b[0] < box[2] and box[1] < b[1] < box[3] for b in trusted)
        ):
            tries.append((reverse, LOOKS[0]))
        if tries:
            found.append([_levelled(box, letters, height, *t, coloured, scene) for t in tries])
    return [stamp for ways in found for stamp in ways]


def _groups(ink: Mask, coloured: bool) -> Iterator[tuple[tuple[int, int, int, int], Array, float]]:
    """Letters that lie close together: their box, their mask in it, and their usual size."""
    if not cv2.countNonZero(ink):
        return
    parts = Components.of(arrays.closing(ink, 3))
    size = parts.extent / X_HEIGHT
    # Letters that run together are long, but not thick as well.
    thickness = 2.5 * parts.area / np.maximum(np.hypot(parts.width, parts.height), 1) / X_HEIGHT
    is_letter = (
        (size > LETTER_SIZES[0]) & (parts.area > 1.5 * X_HEIGHT) & (thickness < LETTER_SIZES[1])
    )
    is_letter &= (size < LETTER_SIZES[1]) | (parts.area > 0.2 * parts.width * parts.height) & (
        thickness > 0.8
    )
    # Colour is stored coarsely, and so a coloured word may be one piece. Highlighter is solid.
    is_word = (
        (thickness > 0.8) & (size > 2 * thickness) & (parts.area < 0.6 * parts.width * parts.height)
    )
    worth = np.where(coloured & is_word, 2, 1)[is_letter]
    if worth.sum() < MIN_LETTERS:
        return
    letters = parts.mask(is_letter)
    groups = Components.of(arrays.dilate(letters, MAX_GAP * X_HEIGHT))
    firsts = np.zeros(len(parts), int)
    firsts[parts.owners] = parts.pixels
    owner = groups.at(firsts[is_letter])
    sizes = np.minimum(parts.extent, 1.4 * np.minimum(parts.width, parts.height))[is_letter]
    for label in np.flatnonzero(np.bincount(owner, worth) >= MIN_LETTERS):
        if groups.extent[label] < MAX_STAMP * X_HEIGHT:
            area = groups.window(label)
            own = letters[area] * (groups.within(area) == label)
            yield groups.box(label), own, float(np.median(sizes[owner == label]))


def _angle(letters: Array) -> float | None:
    """That of the lines, from -90 to 90 degrees; None if the ink falls into none."""
    points = np.argwhere(letters)[:, ::-1].astype(np.float32)
    points = points[:: 1 + len(points) // 3000]
    angles = np.radians(np.arange(-89, 91))
    rows = (points @ np.stack([-np.sin(angles), np.cos(angles)]) / 2).T
    # The edges of the lines count, and not the outline, which a block of short lines has as well.
    profiles = (np.bincount(row) for row in (rows - rows.min(1, keepdims=True)).astype(int))
    edges = np.array([np.square(np.convolve(p, (1, 1, 1, -1, -1, -1))).sum() for p in profiles])
    best = int(edges.argmax())
    length, height = np.ptp(rotated(points, angles[best]), axis=0)
    lined = edges[best] > MIN_SHARPNESS * np.median(edges) and length > MIN_LENGTH * height
    return float(angles[best]) if lined else None


def _line_height(levels: Array) -> float:
    """From how far down each pixel lies. Tilted letters that run together measure too tall."""
    profile = np.bincount((levels - levels.min()).astype(int))
    edges = np.flatnonzero(np.diff(profile > MIN_ROW * profile.max(), prepend=False, append=False))
    return float(np.diff(edges)[::2].max())


def _levelled(
    box: tuple[int, int, int, int],
    letters: Array,
    height: float,
    angle: float,
    look: tuple[float, float],
    coloured: bool,
    scene: Scene,
) -> Stamp:
    left, top, right, bottom = box
    if coloured and scene.tint is not None:
        tint = scene.tint[top:bottom, left:right]
        # Black print hides the colour, so where it crosses a stroke, the stroke is closed over it.
        tint = cv2.max(
            tint, arrays.closing(tint, 5) & arrays.dilate(scene.printed[top:bottom, left:right], 3)
        )
        ink = cv2.convertScaleAbs(tint, None, 255 / max(1, arrays.percentile(tint, 0.7, letters)))
    else:
        zoom = np.divide(arrays.size_of(scene.scan), arrays.size_of(scene.kept))
        x0, y0, x1, y1 = np.round(np.tile(zoom, 2) * box).astype(int)
        ink = ~scene.scan[y0 : max(y1, y0 + 1), x0 : max(x1, x0 + 1)]
        ink = cv2.subtract(ink, arrays.percentile(ink, 0.4))
    ink = ink & arrays.above(arrays.resize(arrays.dilate(letters, 7), arrays.size_of(ink)), HALF)
    level = rotated(np.argwhere(letters)[:, ::-1] + (left, top), angle)
    height = float(np.clip(_line_height(level[:, 1]), height / 2, height))
    corner = level.min(0) - height / 2
    scale = LETTER_HEIGHT / height * np.array([look[0], 1])
    size = np.ceil((level.max(0) + height / 2 - corner) * scale).astype(int)
    # From a pixel of the cutting to one of `ink`.
    grid = rotated(np.array([(0, 0), (1, 0), (0, 1)]) / scale + corner, -angle) - (left, top)
    grid = grid * np.divide(arrays.size_of(ink), (right - left, bottom - top))
    matrix = np.stack([grid[1] - grid[0], grid[2] - grid[0], grid[0]], 1)
    soft = cv2.GaussianBlur(ink, (0, 0), max(0.5, 0.6 * np.hypot(*matrix[:, 1])))
    pixels = cv2.warpAffine(
        soft, matrix, size.tolist(), flags=cv2.INTER_CUBIC | cv2.WARP_INVERSE_MAP
    )
    pixels = cv2.GaussianBlur(pixels, (0, 0), look[1]) if look[1] else pixels
    return Stamp(box, coloured, angle, corner, Cutting(~pixels, np.zeros(2), scale))

"""Find the blocks of letters that are coloured, or lie at an angle to the page's lines."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

import cv2
import numpy as np

from ...core import arrays, boxes
from ...core.arrays import X_HEIGHT, Array, Mask
from ...core.boxes import window
from ...core.components import Components
from ...core.geometry import rotated
from ...text.words import Word
from ..align import Line, Slot
from ..masks import PageMasks

MIN_TINT = 45  # of 255; a stamp's ink is this coloured, and paper's grain is not
MIN_OWN_INK = 0.85  # of a word's, to be the stamp's; print under it shows black between its strokes
TRUSTED = 0.75  # confidence; such a word of a level line is print
MIN_TRUSTED_LETTERS = 3  # the engine is sure of shorter scraps when it reads across turned text
MAX_SPACE = 1.5  # x-heights between the words of a sentence
LETTER_SIZES = (0.5, 5.0)  # x-heights
MAX_GAP = 2.6  # x-heights between a stamp's letters and lines
MIN_LETTERS = 4
MAX_STAMP = 60  # x-heights
MAX_STAMPS = 6  # on a page, the largest
# Level text is read as the page's lines are, unless it was erased as a mark.
MIN_TILT = np.radians(3)
MIN_ERASED = 0.1
# Letters in lines pile up this much more at their angle than at most others; a blot's do not.
MIN_SHARPNESS = 2.5
# Past this the text may as well be upside down, so it is read both ways.
MAX_UPRIGHT = np.radians(50)
MIN_BLOCK = 3.0  # letter heights; two lines
# The slanted strokes of a written line pile up too, but across it.
MIN_LENGTH = 0.6  # of the lines, against the height of all of them


@dataclass(frozen=True, eq=False)
class Stamp:
    """A block that may be one. Only its reading can tell."""

    box: tuple[int, int, int, int]
    letters: Array  # their mask, in that box
    height: float  # of a letter
    coloured: bool
    angles: tuple[float, ...]  # at which its lines may run, in radians, clockwise

    def has_ink_of(self, word: Word, masks: PageMasks) -> bool:
        """Whether `word`, of another reading, lies on this stamp's own ink."""
        if not boxes.contains(self.box, word.middle):
            return False
        area = window(word.box)
        ink = (masks.kept[area] | masks.marked[area] | masks.written[area]) > 0
        if self.coloured and masks.tint is not None:
            own = masks.tint[area] > MIN_TINT
        else:
            page = arrays.blank(masks.kept)
            page[self.box[1] : self.box[3], self.box[0] : self.box[2]] = self.letters
            own = arrays.dilate(page[area], 7) > 0
        return bool(ink.any() and own[ink].mean() > MIN_OWN_INK)


def _is_trusted(slot: Slot) -> bool:
    return any(
        len(word.text) >= MIN_TRUSTED_LETTERS
        and not word.turned
        and (word.confidence >= TRUSTED or len(slot.votes(word)) > 1)
        for word in slot.words
    )


def _sentences(lines: list[Line]) -> Iterator[Slot]:
    """The slots of each run of closely set words of which one is trusted."""
    for line in lines:
        pairs = zip(line, line[1:], strict=False)
        apart = [boxes.gap_across(a.box, b.box) > MAX_SPACE * X_HEIGHT for a, b in pairs]
        for _, run in groupby(zip(np.cumsum([0, *apart]), line, strict=True), lambda own: own[0]):
            slots = [slot for _, slot in run]
            if any(map(_is_trusted, slots)):
                yield from slots


def find_stamps(lines: list[Line], masks: PageMasks) -> list[Stamp]:
    black, sentences = masks.ink(), [*_sentences(lines)]
    for slot in sentences:
        black[window(slot.box, 1, 1)] = 0
    inks = [(black, False)]
    if masks.tint is not None:
        tinted = arrays.above(masks.tint, MIN_TINT)
        inks = [(black & ~arrays.dilate(tinted, 5), False), (tinted, True)]
    groups = [(*group, coloured) for ink, coloured in inks for group in _groups(ink, coloured)]
    found: list[Stamp] = []
    for box, letters, height, coloured in sorted(groups, key=lambda g: -cv2.countNonZero(g[1])):
        if len(found) == MAX_STAMPS or (angle := _angle(letters)) is None:
            continue
        area = np.s_[box[1] : box[3], box[0] : box[2]]
        erased = np.count_nonzero(letters & (masks.marked[area] | masks.written[area]))
        lifted = coloured and erased > MIN_ERASED * cv2.countNonZero(letters)
        # A block of level lines, of which nothing could be read, may be upside down.
        unread = not any(boxes.contains(box, slot.words[0].middle) for slot in sentences)
        reversible = abs(angle) > MAX_UPRIGHT or (unread and len(letters) > MIN_BLOCK * height)
        angles = [angle] * bool(abs(angle) > MIN_TILT or lifted)
        angles += [angle - float(np.copysign(np.pi, angle))] * bool(reversible)
        if angles:
            found.append(Stamp(box, letters, height, coloured, tuple(angles)))
    return found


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

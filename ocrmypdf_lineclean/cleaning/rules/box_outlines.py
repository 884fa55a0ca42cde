"""Find the small squares and circles that may be tick boxes."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import cv2
import numpy as np

from ...core import arrays
from ...core.arrays import X_HEIGHT, Array, Mask
from ...core.components import Components

SIDES = (0.8, 3.4)  # x-heights; smaller is a bullet, and larger a field to write in
MIN_ROUND = 1.045  # x-heights across; just more than an o
ASPECTS = (0.8, 1.6)  # width over height
# Each side of a square is inked over this much of its length; that of an O or a D is not.
MIN_SIDE = 0.86
SAME_SIZE = 0.15  # of a side
MIN_RING = 0.94
# A letter has a neighbour nearer than this, and a comb's box has another box nearer than its width.
MIN_GAP = 0.36  # x-heights
MIN_SPACE = 0.55  # x-heights; a word's space, which no letter of heavy typewriting has
MIN_WORN_SIDE = 0.79  # enough for a box of the same size as the page's other ones


@dataclass(frozen=True)
class Outline:
    left: int
    top: int
    right: int
    bottom: int
    is_round: bool
    confidence: float

    @property
    def side(self) -> int:
        return self.bottom - self.top


class Outlines:
    """Many, as arrays, so that one is compared with all in a single step."""

    def __init__(self, outlines: Iterable[Outline]) -> None:
        self.all = [*outlines]
        values = [(o.left, o.top, o.right, o.side, o.is_round) for o in self.all]
        self.left, self.top, self.right, self.side, self.is_round = np.reshape(values, (-1, 5)).T

    def other_than(self, box: Outline) -> Array:
        return np.asarray((self.left != box.left) | (self.top != box.top))

    def like(self, box: Outline) -> Array:
        """Which have its shape and size."""
        apart = abs(self.side - box.side), abs(self.right - self.left - (box.right - box.left))
        return np.asarray(
            (self.is_round == box.is_round) & (np.maximum(*apart) <= SAME_SIZE * box.side)
        )


class Candidates:
    """The pieces of a page's ink that have the size of a box."""

    def __init__(self, ink: Mask) -> None:
        # A worn box falls apart, and its tick may run into the label; its sides are still there.
        side = 0.6 * SIDES[0] * X_HEIGHT
        straight = arrays.closing(arrays.opening(ink, side, 1) | arrays.opening(ink, 1, side), 3)
        whole, sides = _sized(Components.of(ink)), _sized(Components.of(straight))
        self._ink, self._boxes = ink, np.concatenate([whole, sides])
        self._is_whole = np.arange(len(self._boxes)) < len(whole)

    def outlines(self, only_spaced: bool = False) -> Iterator[Outline]:
        """With `only_spaced`, those with a space on each side, which few letters have."""
        seen = arrays.blank(self._ink)  # the middles of the outlines so far
        chosen = self._spaced() if only_spaced else slice(None)
        for box, is_whole in zip(self._boxes[chosen].tolist(), self._is_whole[chosen], strict=True):
            left, top, right, bottom = box
            if seen[top:bottom, left:right].any():
                continue
            if max(right - left, bottom - top) < 2 * X_HEIGHT and _in_a_word(self._ink, *box):
                continue
            window = self._ink[top:bottom, left:right] > 0
            if found := _square(window) or (_circle(window) if is_whole else None):
                x0, y0, x1, y1, is_round, confidence = found
                seen[top + (y0 + y1) // 2, left + (x0 + x1) // 2] = 255
                yield Outline(left + x0, top + y0, left + x1, top + y1, is_round, confidence)

    def _spaced(self) -> Array:
        left, top, right, bottom = self._boxes.T[..., None]
        steps = np.arange(2, int(MIN_SPACE * X_HEIGHT))
        x = np.hstack([left - 1 - steps, right + steps]).clip(0, self._ink.shape[1] - 1)
        y = (top + (bottom - top) * np.linspace(0.5, 0.9, 5)).astype(int)
        return np.asarray(np.count_nonzero(self._ink[y[:, :, None], x[:, None]], (1, 2)) <= 2)


def _sized(parts: Components) -> Array:
    """(n, 4) boxes."""
    least, most = np.multiply(SIDES, X_HEIGHT)
    sized = (np.minimum(parts.width, parts.height) >= least) & (parts.extent < 2.5 * most)
    sides = parts.left, parts.top, parts.left + parts.width, parts.top + parts.height
    return np.stack(sides, 1)[sized & (parts.area > 0)]


Shape = tuple[int, int, int, int, bool, float]  # as an outline, within a window


def _in_a_word(ink: Mask, left: int, top: int, right: int, bottom: int) -> bool:
    """Whether it has a neighbour close by, as most letters have."""
    rows, gap = ink[top + 2 : bottom - 2], int(MIN_GAP * X_HEIGHT)
    if np.count_nonzero(rows[:, right + 1 : right + gap].any(1)) > (bottom - top) / 3:
        return True
    before = rows[:, max(0, left - gap) : max(0, left - 2)]
    return bool(np.count_nonzero(before.any(1)) > (bottom - top) / 2)


def _edges(lengths: Array) -> list[int]:
    """The starts and ends of the runs of rows or columns that could be a side."""
    long = [False, *(lengths >= MIN_SIDE * SIDES[0] * X_HEIGHT).tolist(), False]
    return [n for n in range(len(long) - 1) if long[n] != long[n + 1]]


def _square(window: Array) -> Shape | None:
    rows, columns = _edges(window.sum(1)), _edges(window.sum(0))
    best: Shape | None = None
    if not 2 <= len(rows) <= 8 or not 2 <= len(columns) <= 8:
        return None
    for top, bottom in ((a, b) for a in rows[::2] for b in rows[1::2]):
        for left, right in ((a, b) for a in columns[::2] for b in columns[1::2]):
            width, height = right - left, bottom - top
            if (
                not SIDES[0] <= height / X_HEIGHT <= SIDES[1]
                or not ASPECTS[0] <= width / height <= ASPECTS[1]
            ):
                continue
            part = window[top:bottom, left:right]
            sides = part[:2].any(0), part[-2:].any(0), part[:, :2].any(1), part[:, -2:].any(1)
            inked = min(float(side.mean()) for side in sides)
            # The sides of a cell, of a # and of the character for mouth run on past the corners.
            feet = window[bottom : bottom + 2, [left + 1, right - 2]]
            arms = (
                window[[top + 1, bottom - 2], right : right + 4],
                window[[top + 1, bottom - 2], max(0, left - 4) : left],
            )
            runs_on = (len(feet) == 2 and feet.all()) or any(
                a.shape[1] == 4 and a.all() for a in arms
            )
            if inked >= MIN_SIDE and not runs_on and (best is None or inked > best[5]):
                best = (left, top, right, bottom, False, inked)
    return best


def _circle(window: Array) -> Shape | None:
    if min(window.shape) < MIN_ROUND * X_HEIGHT - 1:
        return None
    solid = cv2.copyMakeBorder(window.view(np.uint8), 1, 1, 1, 1, cv2.BORDER_CONSTANT)
    outline = cv2.findContours(solid, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]
    cv2.drawContours(solid, outline, -1, 1, cv2.FILLED)
    depth = cv2.distanceTransform(solid, cv2.DIST_L2, cv2.DIST_MASK_PRECISE)
    radius = float(depth.max())
    if not MIN_ROUND <= 2 * radius / X_HEIGHT <= SIDES[1]:
        return None
    y, x = np.argwhere(depth > radius - 0.4).mean(0) - 1
    turn = np.linspace(0, 2 * np.pi, 48, endpoint=False)

    def inked(*radii: float) -> float:
        reach, padded = np.array(radii)[:, None], np.pad(window, 6)
        rows, columns = (
            np.round(6 + c + reach * f(turn)).astype(int) for c, f in ((y, np.sin), (x, np.cos))
        )
        return float(padded[rows, columns].any(0).mean())

    # Outside a true circle there is nothing but its tick; an O or a 0 bulges.
    if (ring := inked(radius - 1.5, radius - 0.7)) < MIN_RING or inked(radius + 1.2) > 0.25:
        return None
    left, top = max(0, round(x - radius + 0.5)), max(0, round(y - radius + 0.5))
    return left, top, left + round(2 * radius), top + round(2 * radius), True, ring


def others_like(known: Outlines, ink: Mask) -> Iterator[Outline]:
    """Further squares of the size of the `known` ones, however worn or overwritten they are."""
    width, height = np.median([known.right - known.left, known.side], 1).astype(int).tolist()
    # How much of a side that starts at each pixel is inked, give or take a pixel.
    across, down = (
        cv2.blur(arrays.dilate(ink, *slack), size, anchor=(0, 0))
        for slack, size in (((1, 3), (width, 1)), ((3, 1), (1, height)))
    )
    rows, columns = ink.shape[0] - height + 1, ink.shape[1] - width + 1
    sides = (
        across[:rows, :columns],
        across[-rows:, :columns],
        down[:rows, :columns],
        down[:rows, -columns:],
    )
    least = cv2.min(cv2.min(sides[0], sides[1]), cv2.min(sides[2], sides[3]))
    spots = Components.of(arrays.above(least, 255 * MIN_WORN_SIDE))
    for label in np.flatnonzero((spots.extent < height / 2) & (spots.area > 0)):
        near = least[spots.window(label)]
        top, left = (
            np.argwhere(near == near.max()).mean(0).round().astype(int) + spots.box(label)[1::-1]
        )
        if ((abs(known.left - left) > width / 2) | (abs(known.top - top) > height / 2)).all():
            yield Outline(
                int(left),
                int(top),
                int(left) + width,
                int(top) + height,
                False,
                int(near.max()) / 255,
            )

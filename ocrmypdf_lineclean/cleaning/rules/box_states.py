"""Say what is in a box: nothing, a tick or a cross, or something to read."""

import cv2
import numpy as np

from ...core import arrays
from ...core.arrays import X_HEIGHT, Array, Cover, Mask
from ...core.components import Components
from ...core.levels import HALF
from .box_outlines import Outline

MIN_MARK = 0.07  # of the inside; less is dust
MAX_DUST = 0.06  # square x-heights, however large the box
# A digit may touch its box too, but leaves most of its width free.
MIN_SPREAD = 0.5
MAX_STRAY = 0.3  # of a mark's largest piece
MIN_FILLED = 0.8
MIN_TYPED = 0.4  # of a mark is print to the network; of a pen's tick, less
MAX_OVERHANG = 0.9  # of its side; ink that runs on further is a word
MIN_OVERTYPED = 0.25  # of the inside
MIN_WALL = 0.7  # of the middle of a row is inked, if the row is part of a side


def state_of(box: Outline, ink: Mask, printed: Cover) -> str:
    """Empty, marked or filled; blotted if that is unclear; nothing if it holds a character."""
    window = ink[box.top : box.bottom, box.left : box.right] > 0
    # The thinnest place of the outline, since a mark thickens it elsewhere.
    middle = [n * (size - 1) // 6 for size in window.shape for n in (2, 3, 4)]
    rays = [window[y, ::step] for y in middle[:3] for step in (1, -1)]
    rays += [window[::step, x] for x in middle[3:] for step in (1, -1)]
    walls = sorted(int(np.argmin(np.append(ray[1:], False))) + 1 for ray in rays)
    wall = min(walls[len(walls) // 3] + 1, box.side // 3)
    inside = np.zeros_like(window)
    top, bottom, left, right = (
        _wall(side, wall) for side in (window, window[::-1], window.T, window.T[::-1])
    )
    inside[top:-bottom, left:-right] = True
    if box.is_round:
        y, x = np.indices(window.shape) - (np.array(window.shape)[:, None, None] - 1) / 2
        inside = np.hypot(x, y) < box.side / 2 - wall - 0.3
    mark = window & inside
    share = mark.sum() / max(1, inside.sum())
    if share > MIN_FILLED:
        return "filled"
    if share < MIN_MARK and mark.sum() < MAX_DUST * X_HEIGHT**2:
        return "empty" if walls[len(walls) // 2] < box.side / 4.5 else ""
    typed = np.mean(printed[box.top : box.bottom, box.left : box.right][mark] > HALF) > MIN_TYPED
    if typed and _keeps_within(box, mark, inside, ink):
        parts = Components.of(mark.view(np.uint8))
        main = parts.mask(parts.area > MAX_STRAY * parts.area.max()) > 0
        return "marked" if _is_sign(mark) or _is_sign(main) else ""
    # Bars from wall to wall make a character such as that for sun, or a small table.
    if not box.is_round and any((mark.sum(a) >= inside.sum(a).max()).any() for a in (0, 1)):
        return "blotted"
    rim = inside & ~(arrays.erode(inside.view(np.uint8), 3) > 0)
    touches = (mark & rim).any() and mark.any(0).sum() > MIN_SPREAD * inside.any(1).sum()
    if _is_sign(mark) or (touches and _slants(mark)):
        return "marked"
    return "blotted" if touches else ""


def is_overtyped(box: Outline, state: str, ink: Mask) -> bool:
    """Whether crosses are typed over it that are too wide for it, as in XX."""
    reach = round(MAX_OVERHANG * box.side)
    if box.left < reach:
        return False
    window = ink[box.top : box.bottom, box.left - reach : box.right + reach]
    parts = Components.of(window)
    own = parts.mask(parts.area == parts.area.max())
    left, _, width, _ = cv2.boundingRect(own)
    inside = own[3:-3, reach + 3 : -reach - 3] > 0
    wide = width > box.right - box.left + 2 and left > 0 and left + width < window.shape[1]
    inked = inside.size and inside.mean() > MIN_OVERTYPED
    return bool(wide and inked and (state == "marked" or _slants(inside)))


def _keeps_within(box: Outline, mark: Array, inside: Array, ink: Mask) -> bool:
    """A figure may stand on its box's foot, but a typed x that misses runs into or through it."""
    columns = np.flatnonzero(inside.any(0))
    across = slice(box.left + 2, box.right - 2)
    beyond = ink[max(0, box.top - 3) : box.top - 1, across], ink[box.bottom + 2 :][:2, across]
    return not (mark[:, columns[[0, -1]]].any() or any(side.any() for side in beyond))


def _wall(window: Array, least: int) -> int:
    """How far down the top side reaches; one side may be thicker than the rest, or askew."""
    width = window.shape[1]
    inked = window[: len(window) // 4, width // 4 : -width // 4].mean(1) > MIN_WALL
    return max(least, int(np.argmin(np.append(inked[2:], False))) + 3 * int(inked[2:3].any()))


def _slants(mark: Array) -> bool:
    """Whether its strokes run mostly aslant, as no digit's and few letters' do."""
    soft = cv2.GaussianBlur(np.pad(mark, 3).astype(np.float32), (0, 0), 1)
    slope = cv2.Sobel(soft, -1, 1, 0) + 1j * cv2.Sobel(soft, -1, 0, 1)
    return bool((np.abs(slope) * np.cos(4 * np.angle(slope))).sum() < 0.25 * np.abs(slope).sum())


def _is_typed_cross(part: Array) -> bool:
    """Two arms above a waist and two below it, with or without serifs."""
    height, width = part.shape
    runs = np.count_nonzero(np.diff(part.view(np.int8), axis=1, prepend=0) > 0, 1)
    arms = (runs[: height // 3] == 2).any() and (runs[-height // 3 :] == 2).any()
    # Down its middle an X has only its waist, where a figure has a top or a foot.
    spine = np.flatnonzero(part[:, width // 2]) / height
    return bool(arms and len(spine) and spine.min() > 0.2 and spine.max() < 0.85 and _slants(part))


def _is_sign(mark: Array) -> bool:
    """Whether a mark that stands free is a cross, a tick, a slash or a dot."""
    left, top, width, height = cv2.boundingRect(mark.view(np.uint8))
    part = mark[top : top + height, left : left + width]
    if width < 0.55 * height or min(width, height) < 4:
        return False
    steps = np.linspace(0.1, 0.9, 9)
    y, x = (steps * height).astype(int), (steps * width).astype(int)
    thick = arrays.dilate(part.view(np.uint8), 3, 1) > 0
    waist = part[height // 2]
    crossed = (
        thick[y, x].mean() > 0.85
        and thick[y, x[::-1]].mean() > 0.85
        and not (waist[0] or waist[-1])
    )
    single = (
        np.count_nonzero(np.diff(part.view(np.int8), axis=0, prepend=0) > 0, 0) <= 1
    ).mean() > 0.9
    rising = (
        part[: height // 4 + 1, -width // 4 :].any()
        and part[-height // 4 :, : width * 3 // 5].any()
    )
    return bool(
        (crossed and not part[[0, -1], width // 2].any())
        or _is_typed_cross(part)
        or (single and rising and _slants(part))
        or part.mean() > 0.72
    )

"""Tell an underscore between two words from the rule that it lies on or beside."""

import cv2
import numpy as np

from ...core import arrays
from ...core.arrays import X_HEIGHT, Mask
from ...core.components import Components
from ...core.levels import HALF
from ..evidence.layers import Layers
from ..evidence.lines import LONG, MAX_UNDERSCORE

LENGTHS = (0.55, 1.7)  # x-heights; about a letter's width
# It adds this much ink to the line's on both sides of it; a dash of a dashed line adds none.
MIN_EXTRA = 0.6  # pixels of thickness
MAX_LETTER_GAP = 0.8  # x-heights from the letter on each side; a monospaced l stands well back
# It is a dash if so many like it lie under the letters around it, this far across and down.
MIN_DASHES, DASH_REACH = 3, (6 * X_HEIGHT, 3)


def _under_letter(box: tuple[int, int, int, int], layers: Layers) -> bool:
    left, top, right, _ = box
    above = layers.print[top - X_HEIGHT : top - 4, (2 * left + right) // 3 + 2 : right - 4]
    return bool((above > HALF).any())


def find_underscores(rules: Mask, layers: Layers) -> Mask:
    """Return the mask of short level strokes near `rules`, with a letter at each end."""
    result = arrays.blank(rules)
    if not cv2.countNonZero(rules):
        return result
    ink = arrays.above(layers.ink, HALF) & arrays.dilate(rules, X_HEIGHT, 9)
    rest = ink & ~arrays.opening(ink, LONG * X_HEIGHT, 1)
    parts, gap = (
        Components.of(arrays.opening(rest, LENGTHS[0] * X_HEIGHT, 1)),
        int(MAX_LETTER_GAP * X_HEIGHT),
    )
    short = (parts.width < LENGTHS[1] * X_HEIGHT) & (parts.height < MAX_UNDERSCORE * X_HEIGHT)
    short &= (parts.area > 0) & (parts.left > X_HEIGHT + 2) & (parts.top > X_HEIGHT + 2)
    labels = np.flatnonzero(short)
    lettered = np.array([_under_letter(parts.box(n), layers) for n in labels], bool)
    dashes = np.stack([parts.left, parts.top], 1)[labels[lettered]]
    for label in labels[~lettered]:
        left, top, right, bottom = parts.box(label)
        if np.count_nonzero((abs(dashes - (left, top)) < DASH_REACH).all(1)) >= MIN_DASHES:
            continue
        letters = layers.print[top - X_HEIGHT : top - 4] > HALF
        sides = letters[:, left - gap : left + 2], letters[:, right - 2 : right + gap]
        if not all(side.any() for side in sides):
            continue
        band = np.s_[top - 1 : bottom + 5]
        thickness = np.median(layers.ink[band, left:right].sum(0))
        beside = (
            layers.rules[band, x : x + X_HEIGHT].sum(0) for x in (left - X_HEIGHT - 2, right + 2)
        )
        if all(
            len(side) and thickness - np.quantile(side, 0.8) > 255 * MIN_EXTRA for side in beside
        ):
            result[top - 1 : bottom, left - 1 : right + 1] = 255
    return result

"""Take back full stops and the tails of commas that are only guessed under a rule."""

import numpy as np

from ...core import arrays
from ...core.arrays import X_HEIGHT, Cover, Mask
from ...core.components import Components
from ...core.levels import HALF, HINT

MAX_SPACE = 2.5  # x-heights, after a full stop
MAX_DOT = 0.4  # x-heights, across
MAX_COMMA = 0.7  # x-heights, down
MIN_DOT = 3  # pixels; less of a dot than this shows nothing of its shape


def without_guessed_marks(printed: Cover, solid: Mask, level: Mask) -> Cover:
    """`solid` is all the ink, and `level` the level rules in it."""
    parts = Components.of(arrays.above(printed, HINT) & arrays.dilate(level, 1, 1.5 * X_HEIGHT))
    small = (parts.width < 1.5 * MAX_DOT * X_HEIGHT) & (parts.height < MAX_COMMA * X_HEIGHT)
    result, seen = printed.copy(), solid & ~level
    for label in np.flatnonzero(small & (parts.count(level) > 0)):
        left, top, right, bottom = parts.box(label)
        on_mark = parts.shape_of(label)
        y, x = np.nonzero(on_mark & (seen[top:bottom, left:right] > 0))
        if not len(y):
            # The network expects a full stop where text ends, also after a number in a box.
            after = np.s_[max(0, top - X_HEIGHT) : top, right : right + int(MAX_SPACE * X_HEIGHT)]
            if not (printed[after] > HALF).any():
                result[top:bottom, left:right][on_mark] = 0
        elif MIN_DOT <= (width := np.ptp(x) + 1) <= MAX_DOT * X_HEIGHT and np.ptp(y) < width:
            # A round dot stands on the rule, and nothing shows below it: 43.8 is not 43,8.
            foot = top + y.min() + width
            result[foot:bottom, left:right] &= ~level[foot:bottom, left:right]
    return result

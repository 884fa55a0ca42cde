"""Say whether a passage of handwriting looks like a signature. Whose it is cannot be told."""

import numpy as np

from ...core import arrays
from ...core.arrays import X_HEIGHT, Array, Mask
from ...core.components import Components

# In x-heights.
WIDTHS, HEIGHTS = (5.5, 50.0), (1.9, 14.0)
MIN_JOINED = 5.2  # the usual extent of its strokes; capitals and figures stand apart
# More print than this before its line is a sentence with a blank in it, and not "By:".
MIN_LABEL, LABEL_REACH, MAX_LABEL_GAP = 3.3, 14.0, 2.5
FLOURISH = (5.5, 11.0)  # a height and an extent that are a signature's even there


def is_signature(points: Array, printed: Mask, line_start: tuple[int, int] | None) -> bool:
    """Whether a passage looks like a signature.

    `points` are (x, y) of all its ink, and `line_start` of the rule that it stands on.
    """
    corner, (width, height) = points.min(0), np.ptp(points, axis=0) + 1
    x, y = (points - corner).T
    strokes = Components.of(arrays.dilate(arrays.mask_of(y * width + x, (height, width)), 3))
    joined = np.average(strokes.extent, weights=strokes.area) / X_HEIGHT
    tall = np.ptp(np.quantile(y, (0.03, 0.97))) / X_HEIGHT
    if not (WIDTHS[0] < width / X_HEIGHT < WIDTHS[1] and HEIGHTS[0] < tall < HEIGHTS[1]):
        return False
    if line_start and _follows_a_label(printed, *line_start):
        return bool(tall > FLOURISH[0] and joined > FLOURISH[1])
    return bool(joined > MIN_JOINED)


def _follows_a_label(printed: Mask, x: int, y: int) -> bool:
    rows = printed[max(0, y - X_HEIGHT) : y]
    inked = np.count_nonzero(rows[:, max(0, x - int(LABEL_REACH * X_HEIGHT)) : x + X_HEIGHT], 0) > 0
    close = inked[-int((MAX_LABEL_GAP + 1) * X_HEIGHT) :].any()
    return bool(close and inked.sum() > MIN_LABEL * X_HEIGHT)

"""What can be seen within a solid dark area: print that shows through it, or a light label."""

import cv2
import numpy as np

from ...core import arrays
from ...core.arrays import Array, Grey, Mask
from ...core.components import Components

# In x-heights.
RIM = 0.15  # where the paper blurs into the area
LETTER_HEIGHTS = (0.5, 3.5)
LETTER_GAP = 1.5
GROUND_WINDOW = 2.0  # print covers less than half of it
# In grey levels.
MIN_LABEL_CONTRAST = 36
MIN_DEPTH = 2  # a contrast curve brings out this much, though the eye does not see it
MIN_DEPTH_TO_GRAIN = 1.8  # grain strays as far above the ground as below it, and print does not
MIN_LETTERS = 2
# Of its convex hull. The paper that two passes of a felt tip leave between them is a patch, or a
# sliver with a branch.
LETTER_SOLIDITY = (0.2, 0.78)


def letter_sized(pieces: Components, unit: float) -> Array:
    return (pieces.height > LETTER_HEIGHTS[0] * unit) & (pieces.height < LETTER_HEIGHTS[1] * unit)


def showing_share(grey: Grey, body: Mask, unit: float) -> float:
    """Return the share of the length of `body` along which print shows through it.

    An x-height is `unit` pixels.
    """
    tone = arrays.percentile(grey, 0.5, body)
    light = arrays.above(grey, tone + MIN_LABEL_CONTRAST)
    inside = arrays.erode(body, 2 * RIM * unit) & ~arrays.dilate(light, 2 * RIM * unit)
    if cv2.countNonZero(inside) < unit**2 / 2:
        return 0
    filled = np.where(inside, grey, np.uint8(tone))
    ground = cv2.medianBlur(filled, int(GROUND_WINDOW * unit) | 1)
    depth = cv2.GaussianBlur(ground - filled.astype(np.float32), (0, 0), 0.05 * unit)
    lighter, darker = np.abs(np.quantile(depth[inside > 0], (0.04, 0.96)))
    # Toner is glossier than felt tip, so it can also come out lighter.
    if lighter > darker:
        depth, lighter, darker = -depth, darker, lighter
    if darker < max(MIN_DEPTH, MIN_DEPTH_TO_GRAIN * lighter):
        return 0
    pieces = Components.of((depth > darker / 2).view(np.uint8) * 255 & inside)
    letters = letter_sized(pieces, unit) & (pieces.count(arrays.erode(inside, 5)) > pieces.area / 3)
    if np.count_nonzero(letters) < MIN_LETTERS:
        return 0
    printed = arrays.closing(pieces.mask(letters), LETTER_GAP * unit, 1).any(0)
    return float(np.count_nonzero(printed) / np.count_nonzero(inside.any(0)))


def label_of(shade: Grey, panel: Mask, tone: int, unit: float) -> tuple[int, float]:
    """Return the number of light, letter-sized holes in `panel`, whose ground has that `tone`.

    Also return the width in x-heights of those among them that have the shape of letters.
    """
    holes = Components.of(arrays.above(shade, tone + MIN_LABEL_CONTRAST), connectivity=4)
    enclosed = letter_sized(holes, unit) & (holes.count(panel) > 0.9 * holes.area)
    width = 0
    for label in np.flatnonzero(enclosed):
        hull = cv2.convexHull(cv2.findNonZero(holes.shape_of(label).view(np.uint8)))
        solidity = holes.area[label] / (cv2.contourArea(hull) + cv2.arcLength(hull, True) / 2 + 1)
        width += holes.width[label] * (LETTER_SOLIDITY[0] < solidity < LETTER_SOLIDITY[1])
    return int(enclosed.sum()), width / unit

"""Find the desk that is left inside a sheet's outline, which errs on the side of the sheet."""

import cv2
import numpy as np

from ...core import arrays
from ...core.arrays import Array, Mask
from ...core.components import Components
from ...core.levels import HALF
from .survey import Survey

REDUCTION = 2
# Of the darkest colour, under even light.
MAX_TINGE, MAX_INK = 232, 120
MIN_BARE = 0.6  # of a piece of paper; a patch of a grainy desk has less
# In letter heights.
TEXT_MARGIN = 3.0
PAGE_MARGIN = 4.0  # what looks like text nearer to the outline may be the desk's grain
MAX_GAP = 4.0  # between the tinges of one patch of desk
RIM = 1.0  # along the outline
MIN_SOLID = 2.5  # the thickness of a band or a picture that is printed up to the sheet's edge


def without_desk(scan: Array, found: Survey, outline: Mask) -> Mask:
    """Return `outline` without the tinges that reach in from its edge.

    The text's area stays, and so does dark ink that stands clear of the edge.
    """
    size, unit = arrays.scaled(arrays.size_of(outline), 1 / REDUCTION), found.height / REDUCTION
    evened = found.light.evened(arrays.resize(scan, size))
    darkest = evened if evened.ndim == 2 else evened.min(2)
    tinged, dark = arrays.below(darkest, MAX_TINGE), arrays.below(darkest, MAX_INK)

    pieces = Components.of(arrays.above(arrays.resize(outline, size), HALF))
    is_paper = (pieces.count(~tinged) > MIN_BARE * pieces.area) | (
        pieces.area == pieces.area[1:].max()
    )
    sheet = pieces.mask(is_paper)
    rim = ~arrays.erode(sheet, 2 * RIM * unit)
    rim[[0, -1]] = rim[:, [0, -1]] = 255
    text = arrays.above(arrays.resize(found.lines, size), 0) & sheet
    if not cv2.hasNonZero(inner := text & arrays.erode(sheet, 2 * PAGE_MARGIN * unit)):
        return outline

    inks = Components.of(dark & sheet)
    kept = inks.mask(inks.count(rim) == 0) | arrays.opening(dark & sheet, MIN_SOLID * unit)
    kept |= text & ~rim
    corners = cv2.boxPoints(cv2.minAreaRect(cv2.findNonZero(inner))).astype(np.int32)
    type_area = cv2.fillConvexPoly(arrays.blank(kept), corners, 255)
    kept = arrays.dilate(kept, 2 * unit) | arrays.dilate(type_area, 2 * TEXT_MARGIN * unit) & ~rim
    patches = Components.of(arrays.dilate(tinged & sheet & ~kept, MAX_GAP * unit))
    desk = ~sheet | (patches.mask(patches.count(rim) > 0) & ~kept)
    return outline & ~arrays.above(arrays.resize(desk, arrays.size_of(outline)), HALF)

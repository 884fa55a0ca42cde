"""Find screened pictures and fields of specks, whose dots would be taken for very small print."""

import cv2
import numpy as np

from ...core import arrays
from ...core.arrays import Array, Grey
from ...core.components import Components
from ...core.windows import Window

CELL = 32  # pixels
MAX_DOT = 9  # pixels
MIN_DOTS = 8  # in a cell
MIN_CELLS = 6  # along each side; a shaded row of a table is lower
MIN_CONTRAST = 40  # grey levels between a dot and its surroundings
MAX_ANISOTROPY = 1.5  # small print makes rows, and dots are alike both ways
MIN_TONES = 110  # grey levels from a picture's light parts to its dark ones; a tint is even
# Print under a stamp is chopped into dots too, but bare paper runs between its lines.
MAX_BARE, MIN_PAPER = 0.35, 200  # of a picture's area; the grey level of bare paper
MAX_LETTERS = 1  # pieces larger than a dot, in a field of specks


def find_pictures(grey: Grey) -> tuple[Window, ...]:
    """Return the windows of the page's halftone pictures and fields of specks."""
    if not _has_dots(grey):
        return ()
    mean = cv2.blur(grey, (MAX_DOT, MAX_DOT))
    counts = np.zeros(np.add(grey.shape, CELL - 1) // CELL)
    # In the shadows of a picture, the dots are white.
    for depth in (cv2.subtract(mean, grey), cv2.subtract(grey, mean)):
        parts = Components.of(arrays.above(depth, MIN_CONTRAST), connectivity=4)
        dots = (parts.extent <= MAX_DOT) & (parts.area > 0)
        np.add.at(counts, (parts.top[dots] // CELL, parts.left[dots] // CELL), 1)
    screened = arrays.opening(arrays.closing((counts >= MIN_DOTS).view(np.uint8) * 255, 3), 3)
    fields = Components.of(screened)
    large = (np.minimum(fields.width, fields.height) >= MIN_CELLS) & (
        2 * fields.area > fields.width * fields.height
    )
    areas = (np.multiply(fields.box(n), CELL).tolist() for n in np.flatnonzero(large))
    windows = (np.s_[top:bottom, left:right] for left, top, right, bottom in areas)
    return tuple(_to_the_margin(grey, window) for window in windows if _is_picture(grey[window]))


def _has_dots(grey: Grey) -> bool:
    """Whether a few sampled rows cross a halftone. A page of text pays only for this."""
    rows = grey[:: CELL // 2 + 1, : grey.shape[1] // CELL * CELL].astype(np.int16)
    edges = np.diff(rows, axis=1, append=0) > MIN_CONTRAST
    counts = edges.reshape(len(rows), -1, CELL).sum(2, np.uint8)
    # Between two lines of print, some row is bare.
    return bool(counts.size and (arrays.erode(cv2.blur(counts, (5, 1)), 1, 9) >= 2).any())


def _is_picture(area: Array) -> bool:
    """Whether a dotted area is a picture or mere specks, and no small print or tint."""
    ink = (255 - area).astype(np.float32)
    rows, columns = (
        np.abs(cv2.blur(ink, long) - cv2.blur(ink, (CELL, CELL))).mean()
        for long in ((CELL, 3), (3, CELL))
    )
    if max(rows, columns) > MAX_ANISOTROPY * min(rows, columns):
        return False
    if np.ptp(np.quantile(cv2.blur(ink, (2 * CELL,) * 2)[::8, ::8], (0.05, 0.95))) > MIN_TONES:
        bare = arrays.opening(arrays.above(area, MIN_PAPER), MAX_DOT)
        return bool(cv2.countNonZero(bare) < MAX_BARE * bare.size)
    parts = Components.of(arrays.below(area, 127))
    return bool(np.count_nonzero(parts.area > MAX_DOT**2 / 2) <= MAX_LETTERS)


def _to_the_margin(grey: Grey, area: Window) -> Window:
    """Return `area` widened to the bare paper around the picture, by a cell at most."""
    spans = []
    for axis, span in enumerate(area):
        strip = grey[:, area[1]].min(1) if axis == 0 else grey[area[0]].min(0)
        bare = np.flatnonzero(cv2.erode(strip[None], np.ones((1, MAX_DOT), np.uint8))[0] > 160)
        before, after = (
            bare[abs(bare - end) < 2 * CELL].tolist() for end in (span.start, span.stop)
        )
        spans.append(slice(max(before, default=span.start), min(after, default=span.stop)))
    return spans[0], spans[1]


def without_pictures(image: Array, pictures: tuple[Window, ...]) -> Array:
    result = image.copy() if pictures else image
    for area in pictures:
        result[area] = 255
    return result

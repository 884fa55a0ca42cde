"""Turn a panel of light print on a dark ground into dark print on white."""

from dataclasses import dataclass
from itertools import pairwise

import cv2
import numpy as np

from ...core import arrays
from ...core.arrays import Array, Grey

STRETCH = 30  # rims; an edge is located over each such length, which is several letters
BLURRED = 0.7  # of the greatest change of tone; rows with more are the edge itself


@dataclass(frozen=True)
class Panel:
    outline: Array  # (n, 2), as fractions of the page's width and height
    ground: int
    letters: int

    def invert(self, image: Array, flat: Array, rim: int) -> None:
        """Draw its part of `image` into `flat`. Its outline is known to within `rim` pixels."""
        outline = np.round(self.outline * arrays.size_of(image)).astype(np.int32)
        left, top, width, height = cv2.boundingRect(outline)
        left, top = max(0, left - 2 * rim), max(0, top - 2 * rim)
        window = np.s_[top : top + height + 4 * rim, left : left + width + 4 * rim]
        grey, outline = arrays.luma(image[window]), outline - (left, top)
        levels = np.interp(np.arange(256), (self.ground, self.letters), (255, 0))
        turned = cv2.LUT(grey, levels.astype(np.uint8))
        inside = cv2.fillPoly(np.zeros_like(turned), [outline], 255)
        for plane in (turned, inside):
            cv2.polylines(plane, [outline], True, 255, rim)
        outside = arrays.luma(flat[window])
        sides = np.dstack([grey, cv2.LUT(grey, levels.astype(np.uint8)), outside])
        corners = cv2.approxPolyDP(cv2.convexHull(outline), rim, True)[:, 0]
        for start, end in pairwise([*corners, corners[0]]):
            if np.hypot(*(end - start)) >= STRETCH * rim:
                _join_at_edge(sides, turned, start, end, rim)
        chosen = inside > 0
        flat[window][chosen] = turned[chosen] if flat.ndim == 2 else turned[chosen][:, None]


def _join_at_edge(sides: Array, turned: Grey, start: Array, end: Array, rim: int) -> None:
    """Draw the strokes that reach one edge. `sides` has the scan, the panel and the page."""
    length = int(np.hypot(*(end - start)))
    along = (end - start) / length
    inwards = np.array([-along[1], along[0]])
    to_page = np.column_stack([along, inwards, start + 2 * rim * (along - inwards)])
    size, back = (length - 4 * rim, 4 * rim + 1), cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
    scan, panel, page = cv2.split(
        cv2.warpAffine(sides, to_page, size, flags=back, borderMode=cv2.BORDER_REPLICATE)
    )
    # Paper and letters alike change their tone at the edge, so no row has as much change.
    parts = np.array_split(
        abs(np.gradient(scan.astype(np.float32), axis=0)), length // (STRETCH * rim), 1
    )
    changes = np.stack([part.mean(1) for part in parts], 1)
    weights = (changes - BLURRED * changes.max(0)).clip(0) + 1e-9
    edge = cv2.resize((np.arange(size[1]) @ weights / weights.sum(0))[None], (size[0], 1))[0]
    rows, columns = np.indices(scan.shape)
    strip = np.where(rows > edge, panel, page)
    # Where the edge itself lies, a stroke is known only by its two ends.
    reach = 0.5 + np.median((weights > 1).sum(0)) / 2
    first, last = (np.round(edge + way * reach).clip(0, size[1] - 1).astype(int) for way in (-1, 1))
    ends = strip[first, columns[0]][None], strip[last, columns[0]][None]
    wider = [arrays.erode(end, 3, 1) for end in ends]
    joined = np.minimum(np.maximum(ends[0], wider[1]), np.maximum(ends[1], wider[0]))
    strip = np.where((first < rows) & (rows < last), joined, strip)
    cv2.warpAffine(
        strip, to_page, arrays.size_of(turned), turned, borderMode=cv2.BORDER_TRANSPARENT
    )

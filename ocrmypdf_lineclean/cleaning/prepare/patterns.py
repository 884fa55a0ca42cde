"""Whiten the security pattern of a certificate, a card or a cheque: it is paper."""

import cv2
import numpy as np

from ...core import arrays
from ...core.arrays import Array, Grey, Mask
from ...core.components import Components

CELL = 48  # pixels; several of its lines
LINE = 9  # pixels; wider than one of them
MIN_DEPTH = 12  # grey levels, after the blur, which leaves the paper's grain less
MIN_DENSITY = 0.14  # of a cell lies under its lines; ruling has less
# Its lines run on through several cells, and faded letters do not.
MIN_LONG = 0.6
MIN_CELLS = 24
MIN_LEAD = 45  # grey levels from its darkest lines down to the print
MIN_PALENESS = 0.42  # of the way from the print to the paper; a dark grid is darkest at letters too
MAX_STRAIGHT = 0.15  # of its lines run level, or upright
MIN_LETTERS = 12
BLUR = 0.9  # pixels; pales a hairline much more than a letter's stroke


def without_pattern(image: Array) -> Array:
    """Return the page without its pattern, or unchanged if it has none under darker print."""
    grey = arrays.luma(image)
    if min(grey.shape) < 4 * CELL or not _may_have_pattern(grey):
        return image
    rows, columns = (side // CELL for side in grey.shape)
    soft = cv2.GaussianBlur(grey, (0, 0), BLUR)
    lines = Components.of(arrays.above(cv2.subtract(arrays.closing(soft, LINE), soft), MIN_DEPTH))
    long_lines = lines.mask(lines.extent > 2 * CELL)
    if _is_grid(long_lines):
        return image
    every, long, tones = (
        plane[: rows * CELL, : columns * CELL].reshape(rows, CELL, columns, CELL)
        for plane in (lines.mask(lines.area > 0), long_lines, soft)
    )
    density, darkest = long.mean((1, 3)) / 255, tones.min((1, 3))
    patterned = (density > MIN_DENSITY) & (density > MIN_LONG * every.mean((1, 3)) / 255)
    patterned = arrays.opening(patterned.view(np.uint8) * 255, 3)
    fields, result = Components.of(arrays.closing(patterned, 9)), image
    for label in np.flatnonzero(fields.area >= MIN_CELLS):
        field = fields.mask(np.arange(len(fields)) == label)
        levels = darkest[(field & patterned) > 0]
        ink = float(levels.min())
        if (
            len(bare := levels[levels > max(ink + MIN_LEAD, np.quantile(levels, 0.8) - MIN_LEAD)])
            < MIN_CELLS / 2
        ):
            continue
        white = float(np.quantile(bare, 0.05))
        if white - ink < MIN_PALENESS * ((paper := arrays.percentile(soft, 0.95)) - ink):
            continue
        area = arrays.resize(arrays.dilate(field, 5), arrays.size_of(grey)) > 0
        letters = Components.of(arrays.below(soft, (ink + white) / 2) & area.view(np.uint8) * 255)
        if np.count_nonzero((letters.height > LINE) & (letters.extent < 3 * CELL)) >= MIN_LETTERS:
            curve = np.interp(np.arange(256), (ink, white), (0, paper)).astype(np.uint8)
            whitened = cv2.LUT(soft, curve)
            result = (
                np.where(area, whitened, result)
                if image.ndim == 2
                else np.where(area[..., None], whitened[..., None], result)
            )
    return result


def _is_grid(lines: Mask) -> bool:
    """Whether it is squared paper. That is left to the network, which spares pale pen strokes."""
    runs = (arrays.opening(lines, *size) for size in ((CELL, 1), (1, CELL)))
    return min(map(cv2.countNonZero, runs)) > MAX_STRAIGHT * cv2.countNonZero(lines)


def _may_have_pattern(grey: Grey) -> bool:
    """Whether any of a few sampled cells is full of lines, with nothing as dark as print."""
    rows, columns = (side // CELL for side in grey.shape)
    cells = grey[: rows * CELL, : columns * CELL].reshape(rows, CELL, columns, CELL)[1::3, :, 1::3]
    sample = np.ascontiguousarray(cells).reshape(len(cells) * CELL, -1)
    lined = (cv2.subtract(arrays.closing(sample, LINE), sample) > MIN_DEPTH).reshape(cells.shape)
    pale = cells.min((1, 3)) > int(sample.min()) + MIN_LEAD
    return bool(np.count_nonzero(pale & (lined.mean((1, 3)) > MIN_DENSITY)) >= 2)

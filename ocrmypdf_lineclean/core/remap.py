"""Resample a picture through a smooth map, tile by tile."""

from collections.abc import Callable, Iterator
from itertools import product

import cv2
import numpy as np

from . import arrays
from .arrays import Array
from .windows import Window

TILE = 1024  # pixels; cv2.remap cannot address 32768, and its maps are eight bytes a pixel
REACH = 4  # pixels of the source around a point, for the cubic kernel


def remapped(
    image: Array,
    sources: Callable[[Array], Array],
    box: tuple[int, int, int, int],
    step: int,
    fill: int | None = None,
) -> Iterator[tuple[Window, Array, Array]]:
    """Return each tile of `box` in the target: its window, its pixels and its further values.

    `sources` gives (n, 2) points of the target their places in `image`, and may add columns of
    values. It is asked every `step` pixels. Beyond the image lies `fill`, or else its edge.
    """
    size, (left, top, right, bottom) = np.array(arrays.size_of(image)), box
    border = cv2.BORDER_REPLICATE if fill is None else cv2.BORDER_CONSTANT
    for y, x in product(range(top, bottom, TILE), range(left, right, TILE)):
        width, height = min(TILE, right - x), min(TILE, bottom - y)
        # With one sample to spare on each side.
        xs, ys = (np.arange(-step / 2, side + 1.5 * step, step) for side in (width, height))
        grid = np.stack(np.meshgrid(x + xs, y + ys), 2)
        coarse = sources(grid.reshape(-1, 2)).reshape(len(ys), len(xs), -1)
        low = np.clip(coarse[..., :2].min((0, 1)) - REACH, 0, size - 1).astype(int)
        high = np.clip(coarse[..., :2].max((0, 1)) + REACH, low + 1, size).astype(int)
        coarse[..., :2] = (coarse[..., :2] - low - 0.5).clip(-99, 32000)
        fine = cv2.resize(coarse.astype(np.float32), None, fx=step, fy=step)
        fine = fine[step : step + height, step : step + width]
        source, colour = image[low[1] : high[1], low[0] : high[0]], (fill or 0,) * 3
        pixels = cv2.remap(
            source, fine[..., :2], np.empty(0), cv2.INTER_CUBIC, None, border, colour
        )
        yield np.s_[y : y + height, x : x + width], pixels, fine[..., 2:]

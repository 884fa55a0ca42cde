"""The invertible map between the original page and the cleaned one."""

from dataclasses import dataclass

import cv2
import numpy as np

from . import arrays
from .arrays import Array, Plane, Size
from .levels import HALF

FIELD_STEP = 8  # working pixels between the samples of a bend
REGION_STEP = 4  # working pixels to a cell of a block's region
_TILE = 2048  # pixels; cv2.remap cannot address 32768, and its maps are eight bytes a pixel


def sample(grid: Array, x: Array, y: Array) -> Array:
    """Bilinear values of `grid` at fractional indices, held constant past its edges."""
    x, y = np.clip(x, 0, grid.shape[1] - 1), np.clip(y, 0, grid.shape[0] - 1)
    left, top = x.astype(int), y.astype(int)
    right, bottom = np.minimum(left + 1, grid.shape[1] - 1), np.minimum(top + 1, grid.shape[0] - 1)
    dx, dy = x - left, y - top
    upper = grid[top, left] * (1 - dx) + grid[top, right] * dx
    return np.asarray(
        upper * (1 - dy) + (grid[bottom, left] * (1 - dx) + grid[bottom, right] * dx) * dy
    )


def rotated(points: Array, angle: float) -> Array:
    """(n, 2) points in the frame whose x axis lies at `angle` radians, clockwise on the page."""
    cos, sin = np.cos(angle), np.sin(angle)
    return np.asarray(points @ np.array([[cos, -sin], [sin, cos]]))


@dataclass(frozen=True)
class Bend:
    """How far each point of a levelled block lies below its straight line."""

    drop: Array  # sampled every FIELD_STEP pixels
    corner: tuple[float, float]  # where the first sample lies

    def at(self, x: Array, y: Array) -> Array:
        return sample(
            self.drop, (x - self.corner[0]) / FIELD_STEP, (y - self.corner[1]) / FIELD_STEP
        )


@dataclass(frozen=True)
class Warp:
    """Turns one block level, takes out its bend, and sets it down. All in working pixels."""

    angle: float
    bend: Bend | None = None
    scale: float = 1.0
    shift: tuple[float, float] = (0.0, 0.0)
    region: Array | None = None  # the mask of what it moves, in cells; None for the whole page

    def forward(self, points: Array) -> Array:
        level = rotated(points, self.angle)
        if self.bend:
            level[:, 1] -= self.bend.at(level[:, 0], level[:, 1])
        return np.asarray(level * self.scale + self.shift)

    def backward(self, points: Array) -> Array:
        level = (points - self.shift) / self.scale
        if self.bend:
            straight = level[:, 1].copy()
            # Converges because a bend that squeezes lines by half is never accepted.
            for _ in range(12):
                level[:, 1] = straight + self.bend.at(level[:, 0], level[:, 1])
        return rotated(level, -self.angle)

    def holds(self, points: Array) -> Array:
        """How far inside the block each original point is, from 0 to 255."""
        if self.region is None:
            return np.full(len(points), 255.0)
        cells = points / REGION_STEP - 0.5
        return sample(self.region, cells[:, 0], cells[:, 1])


@dataclass(frozen=True)
class CoordinateMap:
    """Takes (n, 2) arrays of (x, y) between the original image and the cleaned one."""

    original_size: Size
    cleaned_size: Size
    working_size: Size
    warps: tuple[Warp, ...] = ()

    def to_original(self, points: Array, anchor: Array | None = None) -> Array:
        """Where cleaned points came from. With `anchor`, all move as that one point's block."""
        working = np.reshape(points, (-1, 2)) * np.divide(self.working_size, self.cleaned_size)
        probes = working
        if anchor is not None:
            probes = np.reshape(anchor, (1, 2)) * np.divide(self.working_size, self.cleaned_size)
        result, best = working, np.zeros(len(probes))
        for warp in self.warps:
            inside = warp.holds(warp.backward(probes))
            if (inside > best).any():
                result = np.where((inside > best)[:, None], warp.backward(working), result)
                best = np.maximum(best, inside)
        return np.asarray(result * np.divide(self.original_size, self.working_size))

    def to_cleaned(self, points: Array) -> Array:
        """Where original points went."""
        working = np.reshape(points, (-1, 2)) * np.divide(self.working_size, self.original_size)
        result = working
        for warp in self.warps:
            result = np.where((warp.holds(working) > HALF)[:, None], warp.forward(working), result)
        return np.asarray(result * np.divide(self.cleaned_size, self.working_size))

    def straighten(self, image: Plane, paper: Array | None = None) -> Plane:
        """Apply the warps to a dark-on-light image of the page, of any size.

        Uncovered areas are filled from `paper` (any size), or with white.
        """
        if not self.warps:
            return image
        size = arrays.size_of(image)
        blank = np.full_like(image, 255) if paper is None else arrays.resize(paper, size)
        result = image.copy()
        for warp in self.warps:
            if warp.region is None:
                result[:] = blank
            else:
                cv2.copyTo(blank, arrays.above(arrays.resize(warp.region, size), HALF), result)
        for warp in self.warps:
            self._paint(warp, image, result)
        return result

    def _paint(self, warp: Warp, image: Array, result: Array) -> None:
        size = np.array(arrays.size_of(image))
        ratio = size / self.working_size
        low, high = np.zeros(2, int), size
        if warp.region is not None:
            cells = (np.argwhere(warp.region)[:, ::-1] + 0.5) * REGION_STEP
            landed = warp.forward(cells) * ratio
            low = np.maximum(landed.min(0) - REGION_STEP * ratio, 0).astype(int)
            high = np.minimum(landed.max(0) + REGION_STEP * ratio, size).astype(int)
        for top in range(low[1], high[1], _TILE):
            for left in range(low[0], high[0], _TILE):
                width, height = min(_TILE, high[0] - left), min(_TILE, high[1] - top)
                # The map is smooth: work it out every eighth pixel, with one sample to spare.
                xs, ys = left + np.arange(-4, width + 12, 8), top + np.arange(-4, height + 12, 8)
                grid = warp.backward(np.stack(np.meshgrid(xs, ys), 2).reshape(-1, 2) / ratio)
                source = (grid * ratio).reshape(len(ys), len(xs), 2)
                inside = warp.holds(grid).reshape(source.shape[:2])
                inside *= ((source >= 0) & (source <= size)).all(2)
                x0, y0 = np.clip(source.min((0, 1)) - 4, 0, size - 1).astype(int)
                x1, y1 = np.clip(source.max((0, 1)) + 4, (x0 + 1, y0 + 1), size).astype(int)
                coarse = (source - (x0 + 0.5, y0 + 0.5)).astype(np.float32)
                fine, mask = (
                    cv2.resize(part, None, fx=8, fy=8)[8 : 8 + height, 8 : 8 + width]
                    for part in (coarse, inside.astype(np.uint8))
                )
                moved = cv2.remap(
                    image[y0:y1, x0:x1],
                    fine,
                    np.empty(0),
                    cv2.INTER_CUBIC,
                    borderMode=cv2.BORDER_REPLICATE,
                )
                window = result[top : top + height, left : left + width]
                if warp.region is not None:
                    moved = cv2.min(moved, window)
                window[:] = cv2.copyTo(moved, arrays.above(mask, HALF), window.copy())

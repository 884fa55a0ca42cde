"""The invertible map between the original page and the cleaned one."""

from dataclasses import dataclass
from typing import cast

import cv2
import numpy as np

from . import arrays
from .arrays import Array, Plane, Size
from .findings import Box
from .levels import HALF
from .remap import remapped

FIELD_STEP = 8  # working pixels between the samples of a bend
REGION_STEP = 4  # working pixels to a cell of a block's region
NEWTON_STEPS = 6
MAX_STRETCH = 4.0  # of an area, against most others
MESH_STEP, WARP_STEP = 16, 8  # pixels between the points at which a map is worked out


def sample(grid: Array, x: Array, y: Array) -> Array:
    """Return bilinear values of `grid` at fractional indices, constant past its edges."""
    x, y = np.clip(x, 0, grid.shape[1] - 1), np.clip(y, 0, grid.shape[0] - 1)
    left, top = x.astype(int), y.astype(int)
    right, bottom = np.minimum(left + 1, grid.shape[1] - 1), np.minimum(top + 1, grid.shape[0] - 1)
    dx, dy = x - left, y - top
    upper = grid[top, left] * (1 - dx) + grid[top, right] * dx
    return np.asarray(
        upper * (1 - dy) + (grid[bottom, left] * (1 - dx) + grid[bottom, right] * dx) * dy
    )


def rotated(points: Array, angle: float) -> Array:
    """Return (n, 2) points in the frame whose x axis lies at `angle` radians, clockwise."""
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
        """Return how far inside the block each original point is, from 0 to 255."""
        if self.region is None:
            return np.full(len(points), 255.0)
        cells = points / REGION_STEP - 0.5
        return sample(self.region, cells[:, 0], cells[:, 1])


@dataclass(frozen=True)
class Mesh:
    """Takes a whole page to where a grid of its points goes."""

    targets: Array  # (rows, columns, 2)
    step: float  # between those points, from the page's corner

    def _at(self, points: Array) -> tuple[Array, Array, Array]:
        """Return where the points go, and the slopes across and down. The grid's edge runs on."""
        cells, last = points / self.step, np.array(self.targets.shape[1::-1]) - 2
        (x, y), rest = (corner := np.clip(cells, 0, last).astype(int)).T, cells - corner
        start, right, below = self.targets[y, x], self.targets[y, x + 1], self.targets[y + 1, x]
        twist = self.targets[y + 1, x + 1] - right - below + start
        within = rest.clip(0, 1)
        across, down = right - start + twist * within[:, 1:], below - start + twist * within[:, :1]
        moved = start + across * rest[:, :1] + down * rest[:, 1:]
        return moved - twist * within.prod(1, keepdims=True), across / self.step, down / self.step

    def forward(self, points: Array) -> Array:
        return self._at(points)[0]

    def backward(self, points: Array) -> Array:
        """Return where the points came from, by Newton's method from the middle of the page."""
        middle = np.array(self.targets.shape[1::-1]) * self.step / 2
        guess = np.tile(middle, (len(points), 1))
        for _ in range(NEWTON_STEPS):
            moved, (a, c), (b, d) = (part.T for part in self._at(guess))
            x, y = points.T - moved
            guess += np.stack([d * x - b * y, a * y - c * x], 1) / (a * d - b * c)[:, None]
        return guess

    def box_before(self, box: Box, size: Size) -> Box:
        """Return the box around where `box` came from, on a page of `size`."""
        corners = self.backward(np.array([(x, y) for x in box[::2] for y in box[1::2]], float))
        (left, top), (right, bottom) = np.clip([corners.min(0), corners.max(0)], 0, size).tolist()
        return left, top, right, bottom

    @property
    def scale(self) -> float:
        """The median enlargement over the page."""
        return float(np.sqrt(np.median(self._areas()))) / self.step

    def _areas(self) -> Array:
        across, down = np.diff(self.targets[1:], axis=1), np.diff(self.targets[:, 1:], axis=0)
        return np.asarray(across[..., 0] * down[..., 1] - across[..., 1] * down[..., 0])

    def apply(self, image: Plane, size: Size, inverse: bool = False, fill: int = 255) -> Plane:
        """Return a picture of the page, moved, at `size`. The mesh is for a page one unit wide."""
        move = self.forward if inverse else self.backward

        def sources(points: Array) -> Array:
            return np.asarray(move(points / size[0]) * image.shape[1])

        result = np.empty((*size[::-1], *image.shape[2:]), np.uint8)
        for window, pixels, _ in remapped(image, sources, (0, 0, *size), MESH_STEP, fill):
            result[window] = pixels
        return cast(Plane, result)

    def is_sound(self) -> bool:
        """Whether no part of the page is folded over, crushed or blown up."""
        areas = self._areas()
        return bool(areas.min() > np.median(areas) / MAX_STRETCH > areas.max() / MAX_STRETCH**2)

    def scaled(self, scale: float) -> "Mesh":
        """Return the mesh for a picture that is `scale` times as large."""
        return Mesh(self.targets * scale, self.step * scale)


@dataclass(frozen=True)
class CoordinateMap:
    """Takes (n, 2) arrays of (x, y) between the original image and the cleaned one."""

    original_size: Size
    cleaned_size: Size
    working_size: Size
    warps: tuple[Warp, ...] = ()
    sheet: Mesh | None = None  # lays a photo flat before the warps; for a picture one unit wide

    @property
    def moves(self) -> bool:
        """Whether it does more than resize."""
        return bool(self.warps or self.sheet)

    def to_original(self, points: Array, anchor: Array | None = None) -> Array:
        """Return where cleaned points came from. With `anchor`, all move as that point's block."""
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
        result = result * np.divide(self.original_size, self.working_size)
        width = self.original_size[0]
        return np.asarray(self.sheet.backward(result / width) * width if self.sheet else result)

    def to_cleaned(self, points: Array) -> Array:
        """Return where original points went."""
        points, width = np.reshape(points, (-1, 2)), self.original_size[0]
        points = self.sheet.forward(points / width) * width if self.sheet else points
        working = points * np.divide(self.working_size, self.original_size)
        result = working
        for warp in self.warps:
            result = np.where((warp.holds(working) > HALF)[:, None], warp.forward(working), result)
        return np.asarray(result * np.divide(self.cleaned_size, self.working_size))

    def straighten(self, image: Plane, paper: Array | None = None) -> Plane:
        """Return a dark-on-light image of the page, of any size, with the warps applied.

        Uncovered areas are filled from `paper` (any size), or with white.
        """
        image = self.sheet.apply(image, arrays.size_of(image)) if self.sheet else image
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
        """Draw the part of `image` that `warp` moves into `result`."""
        size = np.array(arrays.size_of(image))
        ratio = size / self.working_size
        low, high = np.zeros(2, int), size
        if warp.region is not None:
            cells = (np.argwhere(warp.region)[:, ::-1] + 0.5) * REGION_STEP
            landed = warp.forward(cells) * ratio
            low = np.maximum(landed.min(0) - REGION_STEP * ratio, 0).astype(int)
            high = np.minimum(landed.max(0) + REGION_STEP * ratio, size).astype(int)

        def sources(points: Array) -> Array:
            working = warp.backward(points / ratio)
            on_the_page = ((working >= 0) & (working <= self.working_size)).all(1)
            return np.column_stack([working * ratio, warp.holds(working) * on_the_page])

        box = low[0], low[1], high[0], high[1]
        for window, pixels, inside in remapped(image, sources, box, WARP_STEP):
            if warp.region is not None:
                pixels = cv2.min(pixels, result[window])
            mask = (inside[..., 0] > HALF).view(np.uint8)
            result[window] = cv2.copyTo(pixels, mask, result[window].copy())

"""Upright boxes, as (left, top, right, bottom)."""

from collections.abc import Iterable

import numpy as np

from .arrays import Array
from .findings import Box


def as_array(boxes: Iterable[Box]) -> Array:
    """Return (n, 4), also for no boxes."""
    return np.array([*boxes], float).reshape(-1, 4)


def around(boxes: Iterable[Box]) -> Box:
    left, top, right, bottom = zip(*boxes, strict=True)
    return min(left), min(top), max(right), max(bottom)


def contains(box: Box, point: Array) -> bool:
    return bool(box[0] <= point[0] <= box[2] and box[1] <= point[1] <= box[3])


def gap_across(first: Box, second: Box) -> float:
    """Return the distance between their sides; negative if one reaches over the other."""
    return max(first[0] - second[2], second[0] - first[2])


def shared_sides(box: Box, others: Array) -> tuple[Array, Array]:
    """Return the width and the height that `box` shares with each of (n, 4); gaps are negative."""
    across = np.minimum(others[:, 2], box[2]) - np.maximum(others[:, 0], box[0])
    return across, np.minimum(others[:, 3], box[3]) - np.maximum(others[:, 1], box[1])


def window(box: Box, across: float = 0, down: float = 0) -> tuple[slice, slice]:
    """Return the rows and columns of `box` with a margin, clipped at the top and the left."""
    left, top, right, bottom = box
    rows = slice(max(0, int(top - down)), max(0, int(bottom + down) + 1))
    return rows, slice(max(0, int(left - across)), max(0, int(right + across) + 1))


def count(mask: Array, box: Box, across: float = 0, down: float = 0) -> int:
    """Return how many pixels of `mask` lie in `box` and its margin."""
    return int(np.count_nonzero(mask[window(box, across, down)]))

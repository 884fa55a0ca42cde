"""Connected components, measured from their runs of set pixels."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any, cast

import numpy as np

from .arrays import Array, Mask

# Runs that fill more of an image than this are quicker to write out with the gaps between them.
DENSE = 0.15
# Large arrays are made a band at a time, to save memory.
BAND = 500_000  # pixels


@dataclass(frozen=True)
class Components:
    """One mask's components. Arrays have one entry a label; label 0 is the background."""

    shape: tuple[int, ...]  # of the mask
    left: Array
    top: Array
    width: Array
    height: Array
    area: Array
    # The mask as level runs of pixels, in the order of the page.
    starts: Array  # flat indices
    lengths: Array
    run_labels: Array

    @classmethod
    def of(cls, mask: Array, connectivity: int = 8) -> Components:
        """Label a mask's runs. Most masks are nearly empty, so that is quicker than its pixels."""
        y, x, lengths = _runs(mask)
        columns = mask.shape[1]
        owners = _run_labels(y * (columns + 2) + x, lengths, columns + 2, connectivity)
        count = owners.max(initial=0) + 1
        left, top = np.full((2, count), mask.size)
        right, bottom = np.zeros((2, count), int)
        for low, high, first, end in ((left, right, x, x + lengths), (top, bottom, y, y + 1)):
            np.minimum.at(low, owners, first)
            np.maximum.at(high, owners, end)
            low[0] = 0
        left, top, width, height = np.array([left, top, right - left, bottom - top], np.int32)
        area = np.bincount(owners, lengths, count).astype(int)
        return cls(mask.shape, left, top, width, height, area, y * columns + x, lengths, owners)

    @cached_property
    def pixels(self) -> Array:
        """The flat indices of all the mask's pixels."""
        return _pixels(self.starts, self.lengths)

    @cached_property
    def owners(self) -> Array:
        """The label of each of `pixels`."""
        return np.repeat(self.run_labels, self.lengths)

    def __len__(self) -> int:
        return len(self.area)

    @cached_property
    def labels(self) -> Array:
        return _painted(self.shape, self.starts, self.lengths, self.run_labels.astype(np.int32))

    def within(self, window: tuple[slice, slice]) -> Array:
        """Return `labels[window]`, without the cost of the whole image."""
        (top, bottom, _), (left, right, _) = (
            part.indices(side) for part, side in zip(window, self.shape, strict=True)
        )
        rows = slice(*np.searchsorted(self.starts, (top * self.shape[1], bottom * self.shape[1])))
        y, x = np.divmod(self.starts[rows], self.shape[1])
        first = np.maximum(x, left)
        lengths = np.minimum(x + self.lengths[rows], right) - first
        shape, inside = (max(0, bottom - top), max(0, right - left)), lengths > 0
        starts = (y - top) * shape[1] + first - left
        return _painted(shape, starts[inside], lengths[inside], self.run_labels[rows][inside])

    def shape_of(self, label: int | np.integer[Any]) -> Array:
        """Return which pixels of its window are the component's."""
        return np.asarray(self.within(self.window(label)) == label)

    def at(self, pixels: Array) -> Array:
        """Return the labels at flat indices that lie on the mask."""
        return np.asarray(self.run_labels[np.searchsorted(self.starts, pixels, "right") - 1])

    @property
    def extent(self) -> Array:
        return np.maximum(self.width, self.height)

    def total(self, image: Array) -> Array:
        """Return the sum of `image` over each component."""
        return self._sums(image.ravel().__getitem__)

    def count(self, mask: Mask) -> Array:
        """Return how many pixels of each component lie in `mask`."""
        flat = mask.ravel()
        return self._sums(lambda pixels: flat[pixels] != 0).astype(int)

    def _sums(self, values_at: Callable[[Array], Array]) -> Array:
        """Return each component's sum. Runs are taken in batches, since indices are large."""
        ends, totals = np.cumsum(self.lengths), np.zeros(len(self))
        cuts = np.searchsorted(ends, np.arange(0, ends[-1:].sum(), BAND), "right")
        for first, last in pairwise([*np.unique(cuts), len(ends)]):
            starts, lengths = self.starts[first:last], self.lengths[first:last]
            values = values_at(_pixels(starts, lengths))
            run_sums = np.add.reduceat(values, np.cumsum(lengths) - lengths, dtype=float)
            totals += np.bincount(self.run_labels[first:last], run_sums, len(self))
        return totals

    def mask(self, chosen: Array) -> Mask:
        """Return the mask of the components for which `chosen` is true."""
        runs = chosen[self.run_labels]
        values = np.full(np.count_nonzero(runs), 255, np.uint8)
        return cast(Mask, _painted(self.shape, self.starts[runs], self.lengths[runs], values))

    def box(self, label: int | np.integer[Any]) -> tuple[int, int, int, int]:
        """Return (left, top, right, bottom), the last two exclusive."""
        left, top = int(self.left[label]), int(self.top[label])
        return left, top, left + int(self.width[label]), top + int(self.height[label])

    def window(self, label: int | np.integer[Any]) -> tuple[slice, slice]:
        left, top, right, bottom = self.box(label)
        return slice(top, bottom), slice(left, right)


def _runs(mask: Array) -> tuple[Array, Array, Array]:
    """Return the y, x and length of each run."""
    rows, stride = np.flatnonzero(mask.max(1)), mask.shape[1] + 2
    step, edges = max(1, BAND // stride), [np.empty(0, np.intp)]
    for first in range(0, len(rows), step):
        band = rows[first : first + step]
        padded = np.zeros((len(band), stride), bool)
        np.not_equal(mask[band], 0, out=padded[:, 1:-1])
        edges.append(first * stride + np.flatnonzero(padded.ravel()[1:] != padded.ravel()[:-1]))
    starts, ends = np.concatenate(edges).reshape(-1, 2).T
    y, x = np.divmod(starts, stride)
    return rows[y], x, ends - starts


def _run_labels(starts: Array, lengths: Array, stride: int, connectivity: int) -> Array:
    """Return each run's label, by union-find. `starts` index an image that has blank margins."""
    ends, reach = starts + lengths, int(connectivity == 8)
    # The runs from `first` up to `last` touch each run from the row above.
    first = np.searchsorted(ends, starts - stride - reach, "right")
    last = np.searchsorted(starts, ends - stride + reach)
    runs = np.arange(len(starts))
    roots = _roots(np.where(first < last, first, runs))
    # A run joins those above it, each to the next.
    bridges = np.flatnonzero(last - first > 1)
    joined = _pixels(first[bridges], (last - first)[bridges] - 1)
    while len(joined := joined[roots[joined] != roots[joined + 1]]):
        left, right = roots[joined], roots[joined + 1]
        np.minimum.at(roots, np.maximum(left, right), np.minimum(left, right))
        roots = _roots(roots)
    return np.asarray(np.cumsum(roots == runs)[roots])


def _roots(parents: Array) -> Array:
    """Return the root of each node of a forest."""
    while not np.array_equal(grandparents := parents[parents], parents):
        parents = grandparents
    return parents


def _painted(shape: tuple[int, ...], starts: Array, lengths: Array, values: Array) -> Array:
    """Return an image in which each run of pixels has its value, and all else is 0."""
    size = shape[0] * shape[1]
    if lengths.sum() < DENSE * size:
        image = np.zeros(size, values.dtype)
        image[_pixels(starts, lengths)] = np.repeat(values, lengths)
        return image.reshape(shape)
    edges = np.stack([starts, starts + lengths], 1).ravel()
    with_gaps = np.zeros(len(edges) + 1, values.dtype)
    with_gaps[1::2] = values
    return np.repeat(with_gaps, np.diff(edges, prepend=0, append=size)).reshape(shape)


def _pixels(starts: Array, lengths: Array) -> Array:
    pixels = np.repeat(starts - (np.cumsum(lengths) - lengths), lengths)
    pixels += np.arange(len(pixels))
    return pixels

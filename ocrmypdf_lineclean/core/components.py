"""Connected components, measured from their runs of set pixels."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any, cast

import cv2
import numpy as np

from .arrays import Array, Mask

# Runs that fill more of an image than this are quicker to write out with the gaps between them.
DENSE = 0.15
# A mask is labelled in bands, parted at empty rows, which keeps the labels' memory small.
BAND = 500_000  # pixels


@dataclass(frozen=True)
class Components:
    """Those of one mask. Arrays have one entry a label; label 0 is the background."""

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
        # Most masks are nearly empty, and labelling costs by area: leave out the empty rows, and
        # measure from the runs alone.
        used = mask.max(1) > 0
        used[1:] |= used[:-1].copy()
        used[0] = True
        rows, columns = np.flatnonzero(used), mask.shape[1]
        gaps = np.flatnonzero(np.diff(rows) > 1) + 1
        cuts = gaps[np.diff(gaps * columns // BAND, prepend=0) > 0]
        count, bands = 1, []
        for band in np.split(rows, cuts):
            bands.append(runs := _runs(mask, band, connectivity, count))
            count = int(runs[3].max(initial=count - 1)) + 1
        y, x, lengths, owners = map(np.concatenate, zip(*bands, strict=True))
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


def _runs(mask: Array, rows: Array, connectivity: int, first: int) -> tuple[Array, ...]:
    """Return the y, x, length and label of each run in `rows`, with labels from `first` on."""
    packed = np.zeros((len(rows), mask.shape[1] + 2), bool)
    np.not_equal(mask if len(rows) == len(mask) else mask[rows], 0, out=packed[:, 1:-1])
    edges = np.flatnonzero(packed.ravel()[1:] != packed.ravel()[:-1])
    depth = cv2.CV_16U if len(edges) < 2**16 else cv2.CV_32S
    bits = packed.view(np.uint8)[:, 1:]
    labels = cv2.connectedComponents(bits, connectivity=connectivity, ltype=depth)[1]
    y, x = np.divmod(edges[::2], packed.shape[1])
    return rows[y], x, edges[1::2] - edges[::2], labels[y, x].astype(np.intp) + (first - 1)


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

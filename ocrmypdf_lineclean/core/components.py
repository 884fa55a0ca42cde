"""Connected components, measured from their set pixels alone."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import cv2
import numpy as np

from .arrays import Array, Mask, mask_of


@dataclass(frozen=True)
class Components:
    """Those of one mask. Arrays have one entry a label; label 0 is the background."""

    shape: tuple[int, ...]  # of the mask
    left: Array
    top: Array
    width: Array
    height: Array
    area: Array
    pixels: Array  # flat indices of all the mask's pixels
    owners: Array  # the label of each of those

    @classmethod
    def of(cls, mask: Array, connectivity: int = 8) -> Components:
        # Most masks are nearly empty, and labelling costs by area: leave out the empty rows, and
        # measure from the set pixels alone.
        used = mask.max(1) > 0
        used[1:] |= used[:-1].copy()
        used[0] = True
        rows, columns = np.flatnonzero(used), mask.shape[1]
        packed = mask if len(rows) == len(mask) else mask[rows]
        count, labels = cv2.connectedComponents(packed, connectivity=connectivity)
        pixels = np.flatnonzero(packed.ravel() != 0)
        owners = labels.ravel()[pixels].astype(np.intp)
        del labels
        y = (pixels // columns).astype(np.int32)
        x, y = (pixels - y * columns).astype(np.int32), rows.astype(np.int32)[y]
        if packed is not mask:
            pixels[:] = y * columns + x
        left, top = np.full((2, count), mask.size, np.int32)
        right, bottom = np.full((2, count), -1, np.int32)
        for low, high, values in ((left, right, x), (top, bottom, y)):
            np.minimum.at(low, owners, values)
            np.maximum.at(high, owners, values)
            low[0] = 0
        area = np.bincount(owners, minlength=count)
        return cls(mask.shape, left, top, right - left + 1, bottom - top + 1, area, pixels, owners)

    def __len__(self) -> int:
        return len(self.area)

    @cached_property
    def labels(self) -> Array:
        labels = np.zeros(self.shape, np.int32)
        labels.ravel()[self.pixels] = self.owners
        return labels

    def at(self, pixels: Array) -> Array:
        """The labels at flat indices that lie on the mask."""
        return np.asarray(self.owners[np.searchsorted(self.pixels, pixels)])

    @property
    def extent(self) -> Array:
        return np.maximum(self.width, self.height)

    def total(self, image: Array) -> Array:
        """The sum of `image` over each component."""
        return np.bincount(self.owners, image.ravel()[self.pixels], len(self))

    def count(self, mask: Mask) -> Array:
        """How many pixels of each component lie in `mask`."""
        return np.bincount(self.owners[mask.ravel()[self.pixels] != 0], minlength=len(self))

    def mask(self, chosen: Array) -> Mask:
        """The mask of the components for which `chosen` is true."""
        return mask_of(self.pixels[chosen[self.owners]], self.shape)

    def box(self, label: int | np.integer[Any]) -> tuple[int, int, int, int]:
        """(left, top, right, bottom), the last two exclusive."""
        left, top = int(self.left[label]), int(self.top[label])
        return left, top, left + int(self.width[label]), top + int(self.height[label])

    def window(self, label: int | np.integer[Any]) -> tuple[slice, slice]:
        left, top, right, bottom = self.box(label)
        return slice(top, bottom), slice(left, right)

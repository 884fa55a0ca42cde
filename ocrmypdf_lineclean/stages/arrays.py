"""Array helpers that the stages share. Points are (x, y); sizes are (width, height)."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import cv2
import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Size = tuple[int, int]

# The text height that every page is brought to for analysis. Tesseract scales a line to about
# this itself, so more pixels would cost time and restore nothing that it could use.
TEXT_HEIGHT = 16  # pixels


def size_of(image: Array) -> Size:
    return image.shape[1], image.shape[0]


def scaled(size: Size, scale: float) -> Size:
    return max(1, round(size[0] * scale)), max(1, round(size[1] * scale))


def resize(image: Array, size: Size, enlarge: int = cv2.INTER_LINEAR) -> Array:
    """Resample to `size` without aliasing; an image of that size is returned as it is."""
    # Exact halving is many times quicker than area sampling by an odd factor.
    while image.shape[1] >= 2 * size[0] and image.shape[0] >= 2 * size[1]:
        half = (image.shape[1] // 2, image.shape[0] // 2)
        image = cv2.resize(image, half, interpolation=cv2.INTER_LINEAR)
    if size_of(image) == size:
        return image
    shrinks = size[0] < image.shape[1]
    return cv2.resize(image, size, interpolation=cv2.INTER_LINEAR if shrinks else enlarge)


def luma(image: Array) -> Array:
    return image if image.ndim == 2 else cv2.cvtColor(image, cv2.COLOR_RGB2GRAY)


def above(image: Array, level: float) -> Array:
    """A mask (uint8, 0 or 255) of the pixels brighter than `level`."""
    return cv2.threshold(image, level, 255, cv2.THRESH_BINARY)[1]


def below(image: Array, level: float) -> Array:
    """A mask (uint8, 0 or 255) of the pixels no brighter than `level`."""
    return cv2.threshold(image, level, 255, cv2.THRESH_BINARY_INV)[1]


def _morph(image: Array, operation: int, width: float, height: float | None) -> Array:
    shape = (int(width if height is None else height) | 1, int(width) | 1)
    return cv2.morphologyEx(image, operation, np.ones(shape, np.uint8))


def dilate(image: Array, width: float, height: float | None = None) -> Array:
    return _morph(image, cv2.MORPH_DILATE, width, height)


def erode(image: Array, width: float, height: float | None = None) -> Array:
    return _morph(image, cv2.MORPH_ERODE, width, height)


def closing(image: Array, width: float, height: float | None = None) -> Array:
    return _morph(image, cv2.MORPH_CLOSE, width, height)


def opening(image: Array, width: float, height: float | None = None) -> Array:
    return _morph(image, cv2.MORPH_OPEN, width, height)


def percentile(image: Array, share: float, mask: Array | None = None) -> int:
    """The level below which `share` (0 to 1) of a uint8 image's masked pixels lie."""
    counts = np.cumsum(cv2.calcHist([image], [0], mask, [256], [0, 256]), dtype=np.float64)
    return int(np.searchsorted(counts, share * counts[-1]))


@dataclass(frozen=True)
class Components:
    """The connected parts of a mask. Arrays have one entry a label; label 0 is the background."""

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

    def count(self, mask: Array) -> Array:
        """How many pixels of each component lie in `mask`."""
        return np.bincount(self.owners[mask.ravel()[self.pixels] != 0], minlength=len(self))

    def mask(self, chosen: Array) -> Array:
        """The mask of the components for which `chosen` is true."""
        mask = np.zeros(self.shape, np.uint8)
        mask.ravel()[self.pixels[chosen[self.owners]]] = 255
        return mask

    def box(self, label: int | np.integer[Any]) -> tuple[int, int, int, int]:
        """(left, top, right, bottom), the last two exclusive."""
        left, top = int(self.left[label]), int(self.top[label])
        return left, top, left + int(self.width[label]), top + int(self.height[label])

    def window(self, label: int | np.integer[Any]) -> tuple[slice, slice]:
        left, top, right, bottom = self.box(label)
        return slice(top, bottom), slice(left, right)

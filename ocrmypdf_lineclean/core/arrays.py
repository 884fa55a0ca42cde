"""Array helpers that the stages share. Points are (x, y); sizes are (width, height)."""

from functools import lru_cache
from typing import TYPE_CHECKING, Any, Self, TypeVar, cast

import cv2
import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Size = tuple[int, int]

if TYPE_CHECKING:
    # All three are plain uint8 (height, width) arrays; only the type checker tells them apart.
    class _Bits(np.ndarray[Any, np.dtype[Any]]):
        def __and__(self, other: Array | int) -> Self: ...  # type: ignore[override]
        def __or__(self, other: Array) -> Self: ...  # type: ignore[override]
        def __invert__(self) -> Self: ...

    class Mask(_Bits):
        """255 inside and 0 outside."""

    class Cover(_Bits):
        """How much of each pixel an ink covers: 0 on bare paper, 255 under full ink."""

    class Grey(_Bits):
        """A picture: 0 is black and 255 white."""
else:
    Mask = Cover = Grey = np.ndarray

Plane = TypeVar("Plane", bound=Array)

# The x-height that every page is brought to for analysis. Tesseract scales a line to about
# this itself, so more pixels would cost time and restore nothing that it could use.
X_HEIGHT = 16  # pixels

# Leaving out an image's empty rows saves time from this size, if at most this share is left.
MIN_PACKED, MAX_PACKED = 100_000, 0.8  # pixels; of the rows


class Frozen:
    """A base for dataclasses that are handed on: a write to one of their arrays fails.

    So the empty masks of a page, of which most pages have several, can be one array.
    """

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if isinstance(value, np.ndarray):
                is_empty = value.ndim == 2 and value.dtype == np.uint8 and not cv2.hasNonZero(value)
                vars(self)[name] = _empty(value.shape) if is_empty else read_only(value)


@lru_cache(maxsize=1)
def _empty(shape: tuple[int, ...]) -> Array:
    return read_only(np.zeros(shape, np.uint8))


def read_only(image: Plane) -> Plane:
    image.flags.writeable = False
    return image


def mask_of(pixels: Array | list[int], shape: tuple[int, ...]) -> Mask:
    """Return the mask of the flat indices `pixels`."""
    mask = np.zeros(shape, np.uint8)
    mask.ravel()[pixels] = 255
    return cast(Mask, mask)


def blank(like: Array) -> Mask:
    return mask_of([], like.shape[:2])


def size_of(image: Array) -> Size:
    return image.shape[1], image.shape[0]


def scaled(size: Size, scale: float) -> Size:
    return max(1, round(size[0] * scale)), max(1, round(size[1] * scale))


def resize(image: Plane, size: Size, enlarge: int = cv2.INTER_LINEAR) -> Plane:
    """Return `image` at `size`, without aliasing; the same array if it has that size."""
    # Exact halving is many times quicker than area sampling by an odd factor.
    while image.shape[1] >= 2 * size[0] and image.shape[0] >= 2 * size[1]:
        half = (image.shape[1] // 2, image.shape[0] // 2)
        image = cv2.resize(image, half, interpolation=cv2.INTER_LINEAR)
    if size_of(image) == size:
        return image
    shrinks = size[0] < image.shape[1]
    return cv2.resize(image, size, interpolation=cv2.INTER_LINEAR if shrinks else enlarge)


def luma(image: Array) -> Grey:
    return cast(Grey, image if image.ndim == 2 else cv2.cvtColor(image, cv2.COLOR_RGB2GRAY))


def above(image: Array, level: float) -> Mask:
    """Return the mask of the pixels brighter than `level`."""
    return cv2.threshold(image, level, 255, cv2.THRESH_BINARY)[1]


def below(image: Array, level: float) -> Mask:
    """Return the mask of the pixels no brighter than `level`."""
    return cv2.threshold(image, level, 255, cv2.THRESH_BINARY_INV)[1]


def _morph(image: Plane, operation: int, width: float, height: float | None) -> Plane:
    """Return the result of a morphological operation, with a rectangle of odd sides."""
    kernel = np.ones((int(width if height is None else height) | 1, int(width) | 1), np.uint8)
    if image.ndim != 2 or image.dtype != np.uint8 or image.size < MIN_PACKED:
        return cv2.morphologyEx(image, operation, kernel)
    # Most masks are nearly empty. Rows that stay empty are left out, but for one in each gap.
    grows = operation in (cv2.MORPH_DILATE, cv2.MORPH_CLOSE)
    rows, columns = (grows * (side // 2) + 1 for side in kernel.shape)
    filled = cv2.reduce(image, 1, cv2.REDUCE_SUM, dtype=cv2.CV_32S) > 0  # quicker than a maximum
    used = np.flatnonzero(cv2.dilate(filled.view(np.uint8), np.ones((2 * rows + 1, 1), np.uint8)))
    if len(used) > MAX_PACKED * len(image):
        return cv2.morphologyEx(image, operation, kernel)
    result, packed = np.zeros(image.shape, np.uint8), image[used]
    if len(used):
        inked = np.flatnonzero(packed.max(0))
        span = slice(max(0, inked[0] - columns), inked[-1] + columns + 1)
        result[used, span] = cv2.morphologyEx(packed[:, span], operation, kernel)
    return cast(Plane, result)


def dilate(image: Plane, width: float, height: float | None = None) -> Plane:
    return _morph(image, cv2.MORPH_DILATE, width, height)


def erode(image: Plane, width: float, height: float | None = None) -> Plane:
    return _morph(image, cv2.MORPH_ERODE, width, height)


def closing(image: Plane, width: float, height: float | None = None) -> Plane:
    return _morph(image, cv2.MORPH_CLOSE, width, height)


def opening(image: Plane, width: float, height: float | None = None) -> Plane:
    return _morph(image, cv2.MORPH_OPEN, width, height)


def percentile(image: Array, share: float, mask: Array | None = None) -> int:
    """Return the level below which `share` (0 to 1) of a uint8 image's masked pixels lie."""
    counts = np.cumsum(cv2.calcHist([image], [0], mask, [256], [0, 256]), dtype=np.float64)
    return int(np.searchsorted(counts, share * counts[-1]))

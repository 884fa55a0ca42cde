"""Find the parts of a page that a sparse mask lies in, so that the rest need not be resampled."""

from collections.abc import Iterator

import numpy as np

from .arrays import Array, Mask, Size

MARGIN = 3  # pixels; what cubic resampling reads beyond its result
# A side is moved out by up to this much, to where the two grids of pixels nearly meet.
SEARCH = 16  # pixels

Window = tuple[slice, slice]


def windows_on(mask: Mask, size: Size) -> Iterator[tuple[Window, Window]]:
    """Yield windows that hold all of `mask`, each with the same window on a page of `size`."""
    for rows, page_rows in _spans(mask.max(1), size[1]):
        for columns, page_columns in _spans(mask[rows].max(0), size[0]):
            yield (rows, columns), (page_rows, page_columns)


def _spans(profile: Array, length: int) -> Iterator[tuple[slice, slice]]:
    """Yield the stretches in which `profile` is set, each also on an axis of `length`."""
    used, scale = np.flatnonzero(profile), length / len(profile)
    if not len(used):
        return
    breaks = np.flatnonzero(np.diff(used) > 2 * (MARGIN + SEARCH))
    steps = np.arange(MARGIN, MARGIN + SEARCH)
    for first, last in zip(used[[0, *breaks + 1]], used[[*breaks, -1]], strict=True):
        sides = np.clip([first - steps, last + 1 + steps], 0, len(profile))
        errors = np.abs(sides * scale - np.round(sides * scale))
        start, stop = sides[(0, 1), errors.argmin(1)].tolist()
        if round(stop * scale) > round(start * scale):
            yield slice(start, stop), slice(round(start * scale), round(stop * scale))

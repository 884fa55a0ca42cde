"""Crops of the samples, in the form that the loss takes."""

from __future__ import annotations

import numpy as np
import torch
from torch import Tensor

from ocrmypdf_lineclean.core import arrays
from ocrmypdf_lineclean.core.arrays import Array
from ocrmypdf_lineclean.core.components import Components

# Where print and other ink meet decides what Tesseract reads, and is a small part of any page.
CROSSING_WEIGHT = 7.0
# A comma is a few pixels, and a word that loses it is wrong all the same.
PUNCTUATION_WEIGHT = 4.0
MAX_PUNCTUATION = 10  # pixels

Shape = tuple[int, int, int]  # crops, rows, columns


def _emphasis(crop: Array) -> Array:
    """How much more than elsewhere each 2x2 block's print counts."""
    near = arrays.dilate(arrays.above(crop[4:].max(0), 50), 3)
    parts = Components.of(arrays.above(crop[3], 90))
    small = arrays.dilate(parts.mask(parts.extent <= MAX_PUNCTUATION), 3)
    factor = (CROSSING_WEIGHT * (near > 0) + 1) * ((PUNCTUATION_WEIGHT - 1) * (small > 0) + 1) - 1
    return np.asarray(factor[::2, ::2], np.float32)


def _pen_emphasis(crop: Array) -> Array:
    """The same for its handwriting, which must stay whole where a rule is erased from it."""
    rules, writing = (arrays.dilate(arrays.above(crop[n], 50), 3) for n in (4, 6))
    return np.asarray(CROSSING_WEIGHT * ((rules & writing)[::2, ::2] > 0), np.float32)


def _interest(crop: Array) -> float:
    crop = crop[:, ::2, ::2]
    crossings = np.maximum(np.minimum(crop[3], crop[4:].max(0)), np.minimum(crop[4], crop[6]))
    return float(50 * crossings.mean() + crop[0].mean())


def _crop(sample: Array, rows: int, columns: int, tries: int, random: np.random.Generator) -> Array:
    """Return the one of so many `tries` that has most crossings, or failing that most ink."""
    room = (sample.shape[1] - rows + 1, sample.shape[2] - columns + 1)
    corners = random.integers(room, size=(tries, 2))
    return max((sample[:, y : y + rows, x : x + columns] for y, x in corners), key=_interest)


def batch(
    shards: list[Array], shape: Shape, tries: tuple[int, ...], random: np.random.Generator
) -> tuple[Tensor, ...]:
    """Inputs, then in the network's 2x2 blocks: targets, the cover of all but print, emphasis."""
    count, rows, columns = shape
    chosen = (shards[index] for index in random.integers(len(shards), size=count))
    samples = (shard[random.integers(len(shard))] for shard in chosen)
    crops = [_crop(sample, rows, columns, random.choice(tries), random) for sample in samples]
    stack = np.stack(crops)
    blocks = stack[:, 3:].reshape(count, -1, rows // 2, 2, columns // 2, 2)
    parts = (
        stack[:, :3].transpose(0, 2, 3, 1),
        blocks.transpose(0, 2, 4, 1, 3, 5).reshape(count, rows // 2, columns // 2, -1),
        stack[:, 4:].max(1)[:, ::2, ::2, None],
        np.stack([np.dstack([_emphasis(crop), _pen_emphasis(crop)]) for crop in crops]),
    )
    # Channels last in memory, which is what the CPU's convolutions want.
    return tuple(torch.from_numpy(np.ascontiguousarray(part)).permute(0, 3, 1, 2) for part in parts)

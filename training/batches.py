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
# A crop is the one of so many that has most crossings, or failing that most ink.
TRIES = (1, 2, 3)

Shape = tuple[int, int, int]  # crops, rows, columns


def _emphasis(crop: Array) -> Array:
    """How much more than elsewhere each 2x2 block's print counts."""
    near = arrays.dilate(arrays.above(crop[4:].max(0), 50), 3)
    parts = Components.of(arrays.above(crop[3], 90))
    small = arrays.dilate(parts.mask(parts.extent <= MAX_PUNCTUATION), 3)
    factor = (CROSSING_WEIGHT * (near > 0) + 1) * ((PUNCTUATION_WEIGHT - 1) * (small > 0) + 1) - 1
    return np.asarray(factor[::2, ::2], np.float32)


def _interest(crop: Array) -> float:
    crop = crop[:, ::2, ::2]
    return float(50 * np.minimum(crop[3], crop[4:].max(0)).mean() + crop[0].mean())


def _crop(sample: Array, rows: int, columns: int, random: np.random.Generator) -> Array:
    room = (sample.shape[1] - rows + 1, sample.shape[2] - columns + 1)
    corners = random.integers(room, size=(random.choice(TRIES), 2))
    return max((sample[:, y : y + rows, x : x + columns] for y, x in corners), key=_interest)


def batch(shards: list[Array], shape: Shape, random: np.random.Generator) -> tuple[Tensor, ...]:
    """Inputs, then in the network's 2x2 blocks: targets, the cover of all but print, emphasis."""
    count, rows, columns = shape
    chosen = (shards[index] for index in random.integers(len(shards), size=count))
    crops = [_crop(shard[random.integers(len(shard))], rows, columns, random) for shard in chosen]
    stack = np.stack(crops)
    blocks = stack[:, 3:].reshape(count, -1, rows // 2, 2, columns // 2, 2)
    parts = (
        stack[:, :3].transpose(0, 2, 3, 1),
        blocks.transpose(0, 2, 4, 1, 3, 5).reshape(count, rows // 2, columns // 2, -1),
        stack[:, 4:].max(1)[:, ::2, ::2, None],
        np.stack([_emphasis(crop)[..., None] for crop in crops]),
    )
    # Channels last in memory, which is what the CPU's convolutions want.
    return tuple(torch.from_numpy(np.ascontiguousarray(part)).permute(0, 3, 1, 2) for part in parts)

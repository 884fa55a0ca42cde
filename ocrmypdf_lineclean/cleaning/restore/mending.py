"""Give worn, faded and coarsely scanned print back its clean shape, for OCR alone."""

from pathlib import Path

import cv2
import numpy as np

from ...core import arrays
from ...core.arrays import X_HEIGHT, Array, Cover, Grey
from ...core.levels import FAINT, FULL
from ...core.networks import Network, cells_with

CELL = 16  # pixels
MENDER = Network(Path(__file__).with_name("mender.onnx"), CELL)
# A cell with less ink than this, in squares of two pixels, holds only the paper's grain.
MIN_INK = FAINT  # of 255
# The network knows no ink that is this thick both ways, and would carve letters out of it.
MAX_STROKE = 0.9  # x-heights
# The network's share in a blend with the original. A stroke that it adds or drops stays grey, so
# the engine can still read it either way.
SHARE = 0.6

# Wear is measured on a few patches of text, as how far mending takes them from what they were.
PATCH, PATCHES = (64, 96), 12  # rows and columns
TEXT_COVER = (15, 90)  # of 255, over a patch
MIN_WEAR = 0.04  # one less the correlation; below this, mending wins as many words as it loses


def is_worn(picture: Grey, printed: Cover) -> bool:
    """Whether a black-on-white working-size page reads better mended; `printed` is its print."""
    rows, columns = (
        side // patch_side for side, patch_side in zip(picture.shape, PATCH, strict=True)
    )

    def patches(image: Array) -> Array:
        whole = image[: rows * PATCH[0], : columns * PATCH[1]]
        return whole.reshape(rows, PATCH[0], columns, PATCH[1]).swapaxes(1, 2)

    cover = patches(printed)[..., ::4, ::4].mean((2, 3))
    places = np.argwhere((cover > TEXT_COVER[0]) & (cover < TEXT_COVER[1]))
    if not len(places):
        return False
    before = ~patches(picture)[*places[np.linspace(0, len(places) - 1, PATCHES).astype(int)].T]
    after = MENDER(before.reshape(1, -1, PATCH[1])).reshape(before.shape)
    pairs = zip(before, after, strict=True)
    likeness = [cv2.matchTemplate(*pair, cv2.TM_CCOEFF_NORMED).item() for pair in pairs]
    return bool(1 - np.median(likeness) > MIN_WEAR)


def mend(picture: Grey) -> Grey:
    """Return a black-on-white picture whose print is about X_HEIGHT pixels high, printed anew."""
    rows, columns = picture.shape
    margins = [(CELL, CELL + -side % CELL) for side in picture.shape]
    ink = np.pad(~picture, margins)
    half = arrays.resize(ink, arrays.scaled(arrays.size_of(ink), 0.5))
    solid = arrays.opening(arrays.above(half, FULL), MAX_STROKE * X_HEIGHT / 2)
    strokes = arrays.above(half, MIN_INK) & ~arrays.dilate(solid, 5)
    inner = np.s_[CELL // 2 : -CELL // 2, CELL // 2 : -CELL // 2]
    wanted = arrays.closing(cells_with(strokes[inner], CELL // 2), 3, 1)
    mended = ink[None].copy()
    MENDER.run(ink[None], wanted, mended)
    if cv2.countNonZero(solid):
        cv2.copyTo(ink, arrays.resize(arrays.dilate(solid, 3), arrays.size_of(ink)), mended[0])
    drawn = ~mended[0, CELL : CELL + rows, CELL : CELL + columns]
    return cv2.addWeighted(drawn, SHARE, picture, 1 - SHARE, 0)

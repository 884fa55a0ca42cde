"""Give worn, faded and coarsely scanned print back its clean shape, for OCR alone."""

from pathlib import Path
from typing import cast

import cv2
import numpy as np

from ...core import arrays
from ...core.arrays import X_HEIGHT, Grey
from ...core.levels import FAINT, FULL
from ...core.networks import Network, cells_with

CELL = 16  # pixels
MENDER = Network(Path(__file__).with_name("mender.onnx"), CELL)
# A cell with less ink than this, in squares of two pixels, holds only the paper's grain.
MIN_INK = FAINT  # of 255
# The network knows no ink that is this thick both ways, and would carve letters out of it.
MAX_STROKE = 0.9  # x-heights


def mend(picture: Grey) -> Grey:
    """A black-on-white picture whose print is about X_HEIGHT pixels high, printed anew."""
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
    return cast(Grey, ~mended[0, CELL : CELL + rows, CELL : CELL + columns])

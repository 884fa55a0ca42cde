"""Run the shipped networks. A small scout picks the places where the U-Net is worth its cost."""

from pathlib import Path

import numpy as np

from ...core import arrays
from ...core.arrays import Array, Cover
from ...core.levels import FULL
from ...core.networks import Network, cells_with
from ..evidence.features import LAYERS, NEUTRAL, STRIDE

# Low, because a false alarm costs only time.
GATE_THRESHOLD = 70  # of 255
GATE_LOW_THRESHOLD = 4  # of 255; enough beside handwriting
MIN_INK = 24  # of 255; a stride with no deeper ink is bare paper

SCOUT = Network(Path(__file__).with_name("scout.onnx"), STRIDE)
U_NET = Network(Path(__file__).with_name("layers.onnx"), STRIDE)


def run_network(planes: Array, also: Array) -> list[Cover]:
    """Return how much of each pixel each of LAYERS covers.

    The U-Net runs where the scout suspects more than print, and under the mask `also`.
    Everywhere else all ink is print.
    """
    height, width = planes.shape[1:]
    rows, columns = -(-height // STRIDE), -(-width // STRIDE)
    padded = np.full((3, (rows + 2) * STRIDE, (columns + 2) * STRIDE), NEUTRAL, np.uint8)
    padded[0] = 0
    padded[: len(planes), STRIDE : STRIDE + height, STRIDE : STRIDE + width] = planes
    inked = cells_with(arrays.above(planes[0], MIN_INK), STRIDE)

    gate_scores = np.zeros((1, 2 * rows + 4, 2 * columns + 4), np.uint8)
    SCOUT.run(padded, arrays.closing(inked, 3), gate_scores)
    likely = arrays.above(gate_scores[0, 2:-2, 2:-2], GATE_THRESHOLD)
    wanted = likely.reshape(rows, 2, columns, 2).max((1, 3)) | cells_with(also, STRIDE)

    layers = np.zeros((len(LAYERS), *padded.shape[1:]), np.uint8)
    layers[0] = padded[0]
    wanted = arrays.closing(wanted, 3, 1) & inked
    U_NET.run(padded, wanted, layers)
    page = layers[:, STRIDE : STRIDE + height, STRIDE : STRIDE + width]
    # Neat letters in a written line can pass the scout as print.
    written = cells_with(arrays.above(page[LAYERS.index("handwriting")], FULL), STRIDE)
    possible = arrays.above(gate_scores[0, 2:-2, 2:-2], GATE_LOW_THRESHOLD)
    possible = possible.reshape(rows, 2, columns, 2).max((1, 3))
    U_NET.run(padded, arrays.dilate(written, 9, 3) & possible & inked & ~wanted, layers)
    del padded
    return [layer.copy() for layer in page]

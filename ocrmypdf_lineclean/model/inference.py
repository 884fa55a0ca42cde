"""Run the shipped networks. A small scout picks the places where the U-Net is worth its cost."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from importlib import resources

import cv2
import numpy as np
import onnxruntime

from ..stages import arrays
from ..stages.arrays import Array
from .features import LAYERS, NEUTRAL, STRIDE

# Low, because a false alarm costs only time.
SCOUT_ALARM = 70  # of 255
# Bounds the memory of one run, and keeps it in the CPU's cache.
MAX_TILE = 24  # strides
# A tile with less of its area wanted than this is cheaper as two smaller ones.
MIN_FILL = 0.6


@cache
def _session(name: str) -> onnxruntime.InferenceSession:
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = options.inter_op_num_threads = 1
    options.enable_mem_pattern = False  # a plan for each tile shape would grow without end
    options.log_severity_level = 3
    onnxruntime.disable_telemetry_events()
    weights = resources.files(__package__).joinpath(f"{name}.onnx").read_bytes()
    return onnxruntime.InferenceSession(weights, options, providers=["CPUExecutionProvider"])


def _tiles(wanted: Array, x: int = 0, y: int = 0) -> Iterator[tuple[int, int, int, int]]:
    """Boxes (left, top, right, bottom) that cover the mask `wanted`, whose corner is at (x, y)."""
    left, top, width, height = cv2.boundingRect(wanted)
    if not width:
        return
    part, x, y = wanted[top : top + height, left : left + width], x + left, y + top
    full = cv2.countNonZero(part) >= MIN_FILL * part.size or max(width, height) <= 4
    if full and max(width, height) <= MAX_TILE:
        yield x, y, x + width, y + height
    elif width > height:
        yield from _tiles(part[:, : width // 2], x, y)
        yield from _tiles(part[:, width // 2 :], x + width // 2, y)
    else:
        yield from _tiles(part[: height // 2], x, y)
        yield from _tiles(part[height // 2 :], x, y + height // 2)


def _run(name: str, planes: Array, wanted: Array, output: Array) -> None:
    """Fill `output` over the strides in `wanted`; `planes` has a margin of one stride."""
    unit = output.shape[1] // wanted.shape[0]
    for left, top, right, bottom in _tiles(wanted):
        tile = planes[
            None, :, top * STRIDE : (bottom + 2) * STRIDE, left * STRIDE : (right + 2) * STRIDE
        ]
        answer = _session(name).run(None, {"planes": np.ascontiguousarray(tile)})[0][0]
        window = np.s_[:, top * unit : bottom * unit, left * unit : right * unit]
        output[window] = answer[:, unit:-unit, unit:-unit]


def _strides_with(mask: Array, rows: int, columns: int) -> Array:
    """For each stride of the padded page, whether `mask` has anything there."""
    padded = np.zeros((rows * STRIDE, columns * STRIDE), np.uint8)
    padded[: mask.shape[0], : mask.shape[1]] = mask
    return np.ascontiguousarray(
        padded.reshape(rows, STRIDE, -1).max(1).reshape(rows, columns, STRIDE).max(2)
    )


def find_layers(planes: Array, also: Array) -> Array:
    """(layers, height, width) uint8: how much of each pixel each of LAYERS covers.

    The U-Net runs where the scout suspects more than print, and under the mask `also`.
    Everywhere else all ink is print.
    """
    height, width = planes.shape[1:]
    rows, columns = -(-height // STRIDE), -(-width // STRIDE)
    padded = np.full((3, (rows + 2) * STRIDE, (columns + 2) * STRIDE), NEUTRAL, np.uint8)
    padded[0] = 0
    padded[:, STRIDE : STRIDE + height, STRIDE : STRIDE + width] = planes
    inked = _strides_with(arrays.above(planes[0], 24), rows, columns)

    hunches = np.zeros((1, 2 * rows, 2 * columns), np.uint8)
    _run("scout", padded, arrays.closing(inked, 5), hunches)
    alarms = arrays.dilate(arrays.above(hunches[0], SCOUT_ALARM), 3)
    wanted = alarms.reshape(rows, 2, columns, 2).max((1, 3)) | _strides_with(also, rows, columns)

    layers = np.zeros((len(LAYERS), rows * STRIDE, columns * STRIDE), np.uint8)
    layers[0, :height, :width] = planes[0]
    _run("layers", padded, arrays.closing(wanted, 3) & inked, layers)
    return np.ascontiguousarray(layers[:, :height, :width])

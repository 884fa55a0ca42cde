"""Run the shipped networks. A small scout picks the places where the U-Net is worth its cost."""

import os
from functools import cache
from importlib import resources
from typing import Any

import cv2
import numpy as np

from ...core import arrays
from ...core.arrays import Array, Cover
from ...core.levels import FULL
from ..evidence.features import LAYERS, NEUTRAL, STRIDE

# Low, because a false alarm costs only time.
SCOUT_ALARM = 70  # of 255
SCOUT_UNEASE = 4  # of 255; enough beside handwriting
MIN_INK = 24  # of 255; a stride with no deeper ink is bare paper
# Bounds the memory of one run, and keeps it in the CPU's cache.
MAX_TILE = 480  # square strides, margins included

Tile = tuple[int, int, int, int]  # left, top, right, bottom, in strides


@cache
def _session(name: str) -> Any:
    # Its telemetry starts at import, with a device ID in the home folder. Only this stops it.
    os.environ["ORT_DISABLE_TELEMETRY"] = "1"
    import onnxruntime

    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = options.inter_op_num_threads = 1
    options.enable_mem_pattern = False  # a plan for each tile shape would grow without end
    options.log_severity_level = 3
    onnxruntime.disable_telemetry_events()
    weights = resources.files(__package__).joinpath(f"{name}.onnx").read_bytes()
    return onnxruntime.InferenceSession(weights, options, providers=["CPUExecutionProvider"])


def _cost(tiles: list[Tile]) -> int:
    return sum((right - left + 2) * (bottom - top + 2) for left, top, right, bottom in tiles)


def _tiles(wanted: Array, x: int = 0, y: int = 0) -> list[Tile]:
    """Cheap boxes that cover the mask `wanted`, whose corner is at (x, y)."""
    left, top, width, height = cv2.boundingRect(wanted)
    if not width:
        return []
    part, x, y = wanted[top : top + height, left : left + width], x + left, y + top
    whole = [(x, y, x + width, y + height)]
    fits = _cost(whole) <= MAX_TILE
    if fits and part.size - cv2.countNonZero(part) <= 2 * min(width, height) + 4:
        return whole
    # Cut where it is emptiest, and towards the middle of the longer side.
    cuts = []
    for axis, length in enumerate(part.shape):
        filled, place = (part > 0).mean(1 - axis), np.arange(1, length)
        awkward = np.minimum(filled[1:], filled[:-1]) + 0.3 * np.abs(place / length - 0.5)
        if length > 1:
            cuts.append(
                (awkward.min() - 0.2 * length / max(part.shape), axis, awkward.argmin() + 1)
            )
    _, axis, at = min(cuts)
    first, second = np.split(part, [at], axis)
    halves = _tiles(first, x, y) + _tiles(second, x + int(at) * axis, y + int(at) * (1 - axis))
    return whole if fits and _cost(whole) <= _cost(halves) else halves


def _run(name: str, planes: Array, wanted: Array, output: Array) -> None:
    """Fill `output` over the strides in `wanted`, and half a stride beyond them.

    `planes` and `output` have a margin of one stride.
    """
    unit = output.shape[1] // (wanted.shape[0] + 2)
    half, done = unit // 2, np.zeros(output.shape[1:], bool)
    for left, top, right, bottom in _tiles(wanted):
        tile = planes[
            None, :, top * STRIDE : (bottom + 2) * STRIDE, left * STRIDE : (right + 2) * STRIDE
        ]
        answer = _session(name).run(None, {"planes": np.ascontiguousarray(tile)})[0][0]
        window = np.s_[top * unit : (bottom + 2) * unit, left * unit : (right + 2) * unit]
        # A tile sees less of what lies in its margin than the tile next to it does.
        chosen = np.zeros(answer.shape[1:], bool)
        chosen[half:-half, half:-half] = ~done[window][half:-half, half:-half]
        chosen[unit:-unit, unit:-unit] = done[window][unit:-unit, unit:-unit] = True
        np.copyto(output[:, *window], answer, where=chosen)


def _strides_with(mask: Array, rows: int, columns: int) -> Array:
    """For each stride of the padded page, whether `mask` has anything there."""
    padded = np.zeros((rows * STRIDE, columns * STRIDE), np.uint8)
    padded[: mask.shape[0], : mask.shape[1]] = mask
    return np.ascontiguousarray(
        padded.reshape(rows, STRIDE, -1).max(1).reshape(rows, columns, STRIDE).max(2)
    )


def run_network(planes: Array, also: Array) -> list[Cover]:
    """How much of each pixel each of LAYERS covers.

    The U-Net runs where the scout suspects more than print, and under the mask `also`.
    Everywhere else all ink is print.
    """
    height, width = planes.shape[1:]
    rows, columns = -(-height // STRIDE), -(-width // STRIDE)
    padded = np.full((3, (rows + 2) * STRIDE, (columns + 2) * STRIDE), NEUTRAL, np.uint8)
    padded[0] = 0
    padded[:, STRIDE : STRIDE + height, STRIDE : STRIDE + width] = planes
    inked = _strides_with(arrays.above(planes[0], MIN_INK), rows, columns)

    hunches = np.zeros((1, 2 * rows + 4, 2 * columns + 4), np.uint8)
    _run("scout", padded, arrays.closing(inked, 3), hunches)
    alarms = arrays.above(hunches[0, 2:-2, 2:-2], SCOUT_ALARM)
    wanted = alarms.reshape(rows, 2, columns, 2).max((1, 3)) | _strides_with(also, rows, columns)

    layers = np.zeros((len(LAYERS), *padded.shape[1:]), np.uint8)
    layers[0] = padded[0]
    wanted = arrays.closing(wanted, 3, 1) & inked
    _run("layers", padded, wanted, layers)
    page = layers[:, STRIDE : STRIDE + height, STRIDE : STRIDE + width]
    # Neat letters in a written line can pass the scout as print.
    written = _strides_with(arrays.above(page[LAYERS.index("handwriting")], FULL), rows, columns)
    uneasy = arrays.above(hunches[0, 2:-2, 2:-2], SCOUT_UNEASE)
    uneasy = uneasy.reshape(rows, 2, columns, 2).max((1, 3))
    _run("layers", padded, arrays.dilate(written, 9, 3) & uneasy & inked & ~wanted, layers)
    return [layer.copy() for layer in page]

"""Run a shipped network over only those parts of a page that need it."""

import os
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import cv2
import numpy as np

from .arrays import Array

# Bounds the memory of one run, and keeps it in the CPU's cache.
MAX_TILE = 320 * 32**2  # pixels, margins included

Tile = tuple[int, int, int, int]  # left, top, right, bottom, in cells


@dataclass(frozen=True)
class Network:
    """A convolutional network that runs on tiles of whole cells, with a margin of one."""

    weights: Path
    cell: int  # pixels

    def run(self, planes: Array, wanted: Array, output: Array) -> None:
        """Fill `output` over the cells in `wanted`, and half a cell beyond them.

        `planes` and `output` have a margin of one cell.
        """
        cell, unit = self.cell, output.shape[1] // (wanted.shape[0] + 2)
        half, done = unit // 2, np.zeros(output.shape[1:], bool)
        for left, top, right, bottom in _tiles(wanted, MAX_TILE // cell**2):
            tile = planes[:, top * cell : (bottom + 2) * cell, left * cell : (right + 2) * cell]
            answer = self(tile)
            window = np.s_[top * unit : (bottom + 2) * unit, left * unit : (right + 2) * unit]
            # A tile sees less of what lies in its margin than the tile next to it does.
            chosen = np.zeros(answer.shape[1:], bool)
            chosen[half:-half, half:-half] = ~done[window][half:-half, half:-half]
            chosen[unit:-unit, unit:-unit] = done[window][unit:-unit, unit:-unit] = True
            np.copyto(output[:, *window], answer, where=chosen)

    def __call__(self, planes: Array) -> Array:
        given = {"planes": np.ascontiguousarray(planes[None])}
        return np.asarray(_session(self.weights).run(None, given)[0][0])


def cells_with(mask: Array, cell: int) -> Array:
    """Return, for each square of `cell` pixels, whether `mask` has anything there."""
    rows, columns = (-(-side // cell) for side in mask.shape)
    padded = np.zeros((rows * cell, columns * cell), np.uint8)
    padded[: mask.shape[0], : mask.shape[1]] = mask
    bands = cv2.transpose(padded.reshape(rows, cell, -1).max(1))
    return np.asarray(cv2.transpose(bands.reshape(columns, cell, rows).max(1)))


@cache
def _session(weights: Path) -> Any:
    return open_session(weights)


def open_session(weights: Path) -> Any:
    """Return an ONNX Runtime session on one thread."""
    # Its telemetry starts at import, with a device ID in the home folder. Only this stops it.
    os.environ["ORT_DISABLE_TELEMETRY"] = "1"
    import onnxruntime

    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = options.inter_op_num_threads = 1
    options.enable_mem_pattern = False  # a plan for each tile shape would grow without end
    options.enable_cpu_mem_arena = False  # it would keep the largest tile's memory for good
    options.log_severity_level = 3
    onnxruntime.disable_telemetry_events()
    # It keeps bytes for good, and cannot open every name.
    model = str(weights) if str(weights).isascii() else weights.read_bytes()
    return onnxruntime.InferenceSession(model, options, providers=["CPUExecutionProvider"])


def _cost(tiles: list[Tile]) -> int:
    return sum((right - left + 2) * (bottom - top + 2) for left, top, right, bottom in tiles)


def _tiles(wanted: Array, most: int, x: int = 0, y: int = 0) -> list[Tile]:
    """Return cheap boxes of at most `most` cells that cover the mask `wanted`, at (x, y)."""
    left, top, width, height = cv2.boundingRect(wanted)
    if not width:
        return []
    part, x, y = wanted[top : top + height, left : left + width], x + left, y + top
    whole = [(x, y, x + width, y + height)]
    fits = _cost(whole) <= most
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
    halves = _tiles(first, most, x, y)
    halves += _tiles(second, most, x + int(at) * axis, y + int(at) * (1 - axis))
    return whole if fits and _cost(whole) <= _cost(halves) else halves

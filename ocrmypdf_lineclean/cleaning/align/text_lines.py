"""Trace the middle of each text line, and gather the lines into blocks."""

from __future__ import annotations

from dataclasses import dataclass

import cv2
import numpy as np

from ...core import arrays
from ...core.arrays import X_HEIGHT, Array, Mask
from ...core.components import Components

REDUCTION = 4  # working pixels to one of the smeared image
UNIT = X_HEIGHT // REDUCTION  # its pixels to an x-height

# Steeper ink is sideways text or a drawing.
MAX_SLOPE = 0.65
# A shorter run says more about its letters' shapes than about the line's course.
MIN_LINE_LENGTH = 5  # x-heights
# Double-spaced typing still forms one block.
MAX_LINE_GAP = 6.5  # x-heights
# Neighbouring lines that differ by more than this (3.5 degrees) belong to different blocks.
MAX_SLOPE_CHANGE = 0.06


@dataclass(frozen=True)
class Traces:
    """Points one x-height apart along the middles of lines, in working pixels."""

    points: Array  # (n, 2)
    line: Array  # (n,) numbered from 0
    slope: Array  # (n,)

    def __len__(self) -> int:
        return len(self.line)

    def only(self, chosen: Array) -> Traces:
        line = np.unique(self.line[chosen], return_inverse=True)[1]
        return Traces(self.points[chosen], line, self.slope[chosen])


def _slopes(density: Array) -> tuple[Array, Array]:
    """Return the text's slope around each pixel, and the mask of where that is clear."""
    soft = cv2.GaussianBlur(density, (0, 0), 0.4 * UNIT)
    dx, dy = cv2.Sobel(soft, -1, 1, 0), cv2.Sobel(soft, -1, 0, 1)
    size = arrays.size_of(density)
    tensor = cv2.resize(
        cv2.merge([dy * dy - dx * dx, -2 * dx * dy, dx * dx + dy * dy]),
        arrays.scaled(size, 1 / UNIT),
        interpolation=cv2.INTER_AREA,
    )
    cos, sin, energy = cv2.split(cv2.GaussianBlur(tensor, (0, 0), sigmaX=2.2, sigmaY=1.6))
    slope = np.tan(np.clip(np.arctan2(sin, cos) / 2, -1, 1))
    clear = (np.hypot(cos, sin) > 0.2 * energy) & (np.abs(slope) < MAX_SLOPE)
    return cv2.resize(slope, size), cv2.resize(
        clear.astype(np.uint8), size, interpolation=cv2.INTER_NEAREST
    )


def trace_lines(text: Mask) -> Traces:
    """Return points along the middle of each line in a working-size mask of text.

    As in piece-wise painting, ink is averaged along short stretches so that letters fuse into a
    band; the stretches follow the local slope, so that steep lines do not run into each other.
    """
    rows, columns = text.shape[0] // REDUCTION, text.shape[1] // REDUCTION
    if min(rows, columns) < 2 * UNIT or max(rows, columns) > 32000:
        return Traces(np.empty((0, 2)), np.empty(0, int), np.empty(0))
    whole = text[: rows * REDUCTION, : columns * REDUCTION]
    density = arrays.resize(whole, (columns, rows)).astype(np.float32) / 255
    slope, clear = _slopes(density)
    y, x = np.indices(density.shape, np.float32)[:2]
    soft = cv2.GaussianBlur(density, (0, 0), sigmaX=0.4 * UNIT, sigmaY=0.33 * UNIT)
    steps = (-2 * UNIT, -UNIT, UNIT, 2 * UNIT)
    band = soft.copy()
    for step in steps:
        band += cv2.remap(soft, x + step, y + step * slope, cv2.INTER_LINEAR)
    band /= len(steps) + 1

    over, middle, under = band[:-2], band[1:-1], band[2:]
    crest = np.zeros(band.shape, np.uint8)
    crest[1:-1] = (middle > over) & (middle >= under) & (middle > 0.035)
    crest &= clear & (band > 1.15 * cv2.blur(band, (1, 3 * UNIT + 1)))
    lines = Components.of(arrays.dilate(crest, 1, 3))
    row, column = np.nonzero(crest[:, ::UNIT])
    column *= UNIT
    label = lines.at(row * columns + column)
    # The band runs on past a line's ends and through its gaps; only points on ink count.
    good = (lines.width[label] >= (MIN_LINE_LENGTH + 2) * UNIT) & (
        soft[row, column] > 0.4 * band[row, column]
    )
    row, column, label = row[good], column[good], label[good]
    over, middle, under = (band[row + offset, column] for offset in (-1, 0, 1))
    peak = row + 0.5 * (over - under) / np.minimum(over - 2 * middle + under, -1e-6)
    traces = Traces((np.stack([column, peak], 1) + 0.5) * REDUCTION, label, slope[row, column])
    # Two crests in one column mean that two lines ran together.
    _, place, repeats = np.unique(label * columns + column, return_inverse=True, return_counts=True)
    count = np.bincount(label, minlength=len(lines))
    merged = np.bincount(label, repeats[place] > 1, len(lines)) > 0.1 * count
    return traces.only((count >= MIN_LINE_LENGTH)[label] & ~merged[label] & (repeats[place] == 1))


def find_blocks(traces: Traces) -> Array:
    """Return each point's block. A line is linked to a parallel one just below it."""
    order = np.lexsort((traces.points[:, 1], traces.points[:, 0]))
    step = np.diff(traces.points[order], axis=0)
    facing = (step[:, 0] == 0) & (step[:, 1] < MAX_LINE_GAP * X_HEIGHT)
    upper, lower = order[:-1][facing], order[1:][facing]
    count = int(traces.line.max()) + 1
    pairs, pair = np.unique(traces.line[upper] * count + traces.line[lower], return_inverse=True)
    # The gap between two lines grows along them by the difference of their slopes.
    x, gap, points = traces.points[upper, 0], step[facing, 1], np.bincount(pair)
    x = x - (np.bincount(pair, x) / points)[pair]
    change = np.bincount(pair, x * gap) / (np.bincount(pair, x * x) + 200.0 * X_HEIGHT**2 / 16)
    parent = list(range(count))

    def root(line: int) -> int:
        while parent[line] != line:
            parent[line] = parent[parent[line]]
            line = parent[line]
        return line

    for code in pairs[(points >= 3) & (np.abs(change) < MAX_SLOPE_CHANGE)]:
        parent[root(code // count)] = root(code % count)
    return np.asarray(
        np.unique([root(line) for line in range(count)], return_inverse=True)[1][traces.line]
    )

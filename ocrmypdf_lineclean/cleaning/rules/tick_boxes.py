"""Find tick boxes with a small detector, which runs only where its gate suspects one."""

from pathlib import Path

import cv2
import numpy as np

from ...core import arrays
from ...core.arrays import Array, Cover, Mask
from ...core.components import Components
from ...core.findings import Finding
from ...core.levels import STROKE
from ...core.networks import Network, cells_with
from ..evidence.layers import Found, Layers

TILE, GATE_CELL, CELL = 32, 16, 8  # pixels
MAX_SHIFT, MAX_SIDE = 12, 96  # pixels; the ranges of the detector's offsets and sizes
GATE = Network(Path(__file__).with_name("box_gate.onnx"), TILE // 2)  # on a half-size page
DETECTOR = Network(Path(__file__).with_name("boxes.onnx"), TILE)

GATE_THRESHOLD = 30  # of 255; low, because a false alarm costs only time
# The probability that a box needs: alone, as one of a pair, and in line with sure ones.
MIN_ALONE, MIN_SURE, MIN_IN_LIST = 0.95, 0.9, 0.4
MIN_STATE = 0.75  # a box whose state is less sure stays ink, since a wrong state is worse than none
IN_LINE = 0.5  # of its height, between the middles of boxes in one row or column
SAME_SIZE = 0.2  # of a side
# Ink this far from a box that hangs on to it is its tick: left, up, right and down.
TICK_REACH = (0.4, 1.0, 0.45, 0.4)  # of its height


def find_tick_boxes(layers: Layers) -> Found:
    """Return the mask of each box with its tick, and the findings "ticked" and "unticked"."""
    mask, findings = arrays.blank(layers.ink), []
    if layers.runs_down or not len(boxes := detect(layers.ink)):
        return Found(mask)
    ink = arrays.above(layers.ink, STROKE)
    for probability, ticked, _, *place in boxes[_accepted(boxes)].tolist():
        corners = np.add(place[:2], np.outer((-0.5, 0.5), np.add(place[2:], 2)))
        left, top, right, bottom = (
            corners.clip(0, arrays.size_of(ink)).round().astype(int).ravel().tolist()
        )
        _paint((left, top, right, bottom), ticked > 0.5, ink, mask)
        findings.append(
            Finding(
                "ticked" if ticked > 0.5 else "unticked", (left, top, right, bottom), probability
            )
        )
    return Found(mask, findings)


def detect(ink: Cover) -> Array:
    """Return (n, 7): the probabilities of box, ticked and ambiguous; the centre; the size."""
    rows, columns = (-(-side // TILE) for side in ink.shape)
    padded = np.zeros(((rows + 2) * TILE, (columns + 2) * TILE), np.uint8)
    padded[TILE : TILE + ink.shape[0], TILE : TILE + ink.shape[1]] = ink
    half = cv2.resize(padded, None, fx=0.5, fy=0.5)
    inked = cells_with(
        arrays.above(half[TILE // 2 : -TILE // 2, TILE // 2 : -TILE // 2], STROKE // 2), TILE // 2
    )
    gate = np.zeros((1, 2 * rows + 4, 2 * columns + 4), np.uint8)
    GATE.run(half[None], arrays.closing(inked, 5), gate)
    likely = arrays.above(gate[0], GATE_THRESHOLD)
    planes = np.zeros((7, *np.floor_divide(padded.shape, CELL)), np.uint8)
    DETECTOR.run(padded[None], cells_with(arrays.dilate(likely, 3, 1)[2:-2, 2:-2], 2), planes)
    near = np.kron(arrays.dilate(likely, 3), np.ones((2, 2), np.uint8))
    spots, found = Components.of(arrays.above(planes[0], 255 * MIN_IN_LIST / 2) & near), []
    for label in range(1, len(spots)):
        y, x = np.add(np.nonzero(spots.shape_of(label)), np.array(spots.box(label))[1::-1, None])
        values = planes[:, y, x] / 255
        values[3:5] = (2 * values[3:5] - 1) * MAX_SHIFT + (np.array([x, y]) + 0.5) * CELL - TILE
        values[5:] *= MAX_SIDE
        found.append([values[0].max(), *np.average(values[1:], 1, values[0] ** 4)])
    return np.reshape(found, (-1, 7))


def _accepted(boxes: Array) -> Array:
    """Return which detections are tick boxes. A form's boxes are alike, so peers lower the bar.

    A filled one may be a bullet and a round one an O. These ambiguous ones always need peers.
    """
    probability, ticked, ambiguous = boxes[:, 0], boxes[:, 1] > 0.5, boxes[:, 2] > 0.5
    sure = probability >= MIN_SURE
    sizes, kinds = np.unique(boxes[:, 5:].round(), axis=0, return_inverse=True)
    alike = (abs(sizes[:, None] - sizes) <= SAME_SIZE * sizes[:, 1:]).all(2)

    def others(among: Array) -> Array:
        return np.asarray((alike @ np.bincount(kinds, among, len(sizes)))[kinds] - among)

    mixed = np.where(ticked, others(sure & ~ticked), others(sure & ticked)) > 0
    peers = np.where(ambiguous & ~mixed, others(sure & ~ambiguous), others(sure))
    listed = peers >= 2
    for n in np.flatnonzero(listed & (probability < MIN_ALONE)):
        offsets = abs(boxes[sure & alike[kinds[n], kinds], 3:5] - boxes[n, 3:5])
        listed[n] = np.count_nonzero(offsets.min(1) < IN_LINE * boxes[n, 6]) > sure[n]
    cases = [listed, ~ambiguous & (peers > 0), ~ambiguous | (peers > 0)]
    needed = np.select(cases, [MIN_IN_LIST, MIN_SURE, MIN_ALONE], np.inf)
    return np.asarray((probability >= needed) & (abs(boxes[:, 1] - 0.5) >= MIN_STATE - 0.5))


def _paint(box: tuple[int, int, int, int], ticked: bool, ink: Mask, mask: Mask) -> None:
    """Add the box and its tick to `mask`. Ink that touches an empty box is a label or a rule."""
    left, up, right, down = (round(share * ticked * (box[3] - box[1])) + 2 for share in TICK_REACH)
    x, y = max(0, box[0] - left), max(0, box[1] - up)
    area = np.s_[y : box[3] + down, x : box[2] + right]
    square = arrays.blank(ink[area])
    square[box[1] - y : box[3] - y, box[0] - x : box[2] - x] = 255
    parts = Components.of(ink[area] | square)
    joined = parts.mask(parts.count(square) > 0)
    mask[area] |= arrays.dilate(joined, 5) & ~(ink[area] & ~joined)

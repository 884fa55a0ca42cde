"""Connected ink, measured along the page's lines so that it can be set anew."""

import cv2
import numpy as np

from ...core import arrays
from ...core.arrays import X_HEIGHT, Array, Mask
from ...core.components import Components
from ...core.geometry import rotated
from .moves import Move

COLUMN_GAP = 3.0  # x-heights; wider than any space between words
CELL_GAP = 1.3  # x-heights; what is left between cells, a wide space
MAX_MARK_OFFSET = 1.2  # x-heights from the middle of a line to that of its comma


class Ink:
    """The page's connected ink, with level boxes in x-heights."""

    def __init__(self, text: Mask, angle: float) -> None:
        self.parts, self.angle = Components.of(text), angle
        parts = self.parts
        self.middles = np.stack([parts.left + parts.width / 2, parts.top + parts.height / 2], 1)
        x, y = rotated(self.middles, angle).T / X_HEIGHT
        self.left, self.right = x - parts.width / 2 / X_HEIGHT, x + parts.width / 2 / X_HEIGHT
        self.top, self.bottom = (y - parts.height / 2 / X_HEIGHT, y + parts.height / 2 / X_HEIGHT)
        self.lettered = (parts.height > 0.55 * X_HEIGHT) & (parts.area > 0)
        self.moved = np.zeros(len(parts), bool)

    def runs(self, labels: Array, gap: float, down: bool = False) -> list[Array]:
        """Return `labels` split wherever there is a clear `gap` across, or down."""
        if not len(labels):
            return []
        start, end = (self.top, self.bottom) if down else (self.left, self.right)
        labels = labels[np.argsort(start[labels])]
        reached = np.maximum.accumulate(end[labels])
        return np.split(labels, np.flatnonzero(start[labels][1:] - reached[:-1] > gap) + 1)

    def lines(self, labels: Array) -> list[Array]:
        """Return the letters among `labels`, by text line."""
        letters = labels[self.lettered[labels]]
        if not len(letters):
            return []
        # Letters side by side are joined first, so that subscripts go with their words.
        trim = 0.2 * (self.bottom - self.top)[letters]
        corners = np.stack([
            self.left[letters] - COLUMN_GAP / 2, 8 * (self.top[letters] + trim),
            self.right[letters] + COLUMN_GAP / 2, 8 * (self.bottom[letters] - trim),
        ], 1)  # fmt: skip
        corners = (corners - np.tile(corners[:, :2].min(0), 2)).astype(int)
        bands = np.zeros((corners[:, 3].max() + 1, corners[:, 2].max() + 1), np.uint8)
        for left, top, right, bottom in corners.tolist():
            bands[top : max(bottom, top + 1), left : right + 1] = 1
        run = cv2.connectedComponents(bands, connectivity=4)[1][corners[:, 1], corners[:, 0]]
        middle = (
            np.bincount(run, (self.top + self.bottom)[letters] / 2)[run] / np.bincount(run)[run]
        )
        order = np.argsort(middle, kind="stable")
        return np.split(letters[order], np.flatnonzero(np.diff(middle[order]) > 0.6) + 1)

    def whole_lines(self, labels: Array) -> list[Array]:
        """Return `lines`, each with the dots and dashes that are nearest to it."""
        lines, middle = self.lines(labels), (self.top + self.bottom) / 2
        if not lines:
            return []
        small = labels[~self.lettered[labels]]
        x = (self.left + self.right) / 2
        owners, distances = np.full(len(small), -1), np.full(len(small), np.inf)
        for n, line in enumerate(lines):
            down = np.abs(middle[small] - np.median(middle[line]))
            near = np.flatnonzero(down < MAX_MARK_OFFSET)
            # A comma may be more level with a line in another cell than with its own.
            distance = down[near] + np.abs(x[small[near], None] - x[line]).min(1) / COLUMN_GAP
            is_nearer = distance < distances[near]
            owners[near[is_nearer]], distances[near[is_nearer]] = n, distance[is_nearer]
        return [np.append(line, small[owners == n]) for n, line in enumerate(lines)]

    def entries(self, labels: Array) -> list[Array]:
        """Return the runs of one line that are more than dust."""
        runs = self.runs(labels, COLUMN_GAP)
        return [run for run in runs if self.parts.extent[run].max() > 0.3 * X_HEIGHT]

    def is_clear(self, runs: list[Array]) -> bool:
        """Whether `runs` can slide along their line without meeting other letters."""
        line = np.concatenate(runs)
        letters = [run[self.lettered[run]] for run in runs if self.lettered[run].any()] or [line]
        inside = self.bottom > min(np.median(self.top[run]) for run in letters) + 0.15
        inside &= self.top < max(np.median(self.bottom[run]) for run in letters) - 0.15
        inside &= (self.right > self.left[line].min()) & (self.left < self.right[line].max())
        inside[line] = False
        return not (inside & self.lettered).any()

    def height(self, labels: Array) -> float:
        return float(self.bottom[labels].max() - self.top[labels].min())

    def width(self, labels: Array) -> float:
        return float(self.right[labels].max() - self.left[labels].min())

    def move(self, labels: Array, left: float, word: int) -> Move:
        """Shift `labels` along their line so that they start at `left`."""
        parts, pad = self.parts, 3
        self.moved[labels] = True
        x0, y0 = max(0, parts.left[labels].min() - pad), max(0, parts.top[labels].min() - pad)
        x1 = (parts.left + parts.width)[labels].max() + pad
        y1 = (parts.top + parts.height)[labels].max() + pad
        window = parts.within(np.s_[y0:y1, x0:x1])
        is_chosen = np.isin(window, labels)
        # All of the box moves, with its faint points and hairlines, but for other ink.
        others = arrays.dilate(((window > 0) & ~is_chosen).view(np.uint8) * 255, 3)
        mask = arrays.above(((others == 0) | is_chosen).view(np.uint8), 0)
        distance = (left - self.left[labels].min()) * X_HEIGHT
        shift = (distance * float(np.cos(self.angle)), distance * float(np.sin(self.angle)))
        box = (int(x0), int(y0), int(x0 + window.shape[1]), int(y0 + window.shape[0]))
        return Move(box, mask, shift, len(self.runs(labels, 0)), word)

"""Connected ink, measured along the page's lines so that it can be set anew."""

from __future__ import annotations

import numpy as np

from .. import arrays
from ..arrays import TEXT_HEIGHT, Array, Components
from ..geometry import rotated
from .moves import Move

COLUMN_GAP = 3.0  # text heights; wider than any space between words
CELL_GAP = 1.3  # text heights; what is left between cells, a wide space


class Ink:
    """The page's connected ink, with level boxes in text heights."""

    def __init__(self, text: Array, angle: float) -> None:
        self.parts, self.angle = Components.of(text), angle
        parts = self.parts
        self.middles = np.stack([parts.left + parts.width / 2, parts.top + parts.height / 2], 1)
        x, y = rotated(self.middles, angle).T / TEXT_HEIGHT
        self.left, self.right = x - parts.width / 2 / TEXT_HEIGHT, x + parts.width / 2 / TEXT_HEIGHT
        self.top, self.bottom = (
            y - parts.height / 2 / TEXT_HEIGHT,
            y + parts.height / 2 / TEXT_HEIGHT,
        )
        self.lettered = (parts.height > 0.55 * TEXT_HEIGHT) & (parts.area > 0)

    def runs(self, labels: Array, gap: float, down: bool = False) -> list[Array]:
        """`labels` split wherever there is a clear `gap` across, or down."""
        if not len(labels):
            return []
        start, end = (self.top, self.bottom) if down else (self.left, self.right)
        labels = labels[np.argsort(start[labels])]
        reached = np.maximum.accumulate(end[labels])
        return np.split(labels, np.flatnonzero(start[labels][1:] - reached[:-1] > gap) + 1)

    def lines(self, labels: Array) -> list[Array]:
        """The letters among `labels`, by text line."""
        letters = labels[self.lettered[labels]]
        middle = (self.top + self.bottom)[letters] / 2
        order = np.argsort(middle)
        return (
            np.split(letters[order], np.flatnonzero(np.diff(middle[order]) > 0.6) + 1)
            if len(letters)
            else []
        )

    def width(self, labels: Array) -> float:
        return float(self.right[labels].max() - self.left[labels].min())

    def move(self, labels: Array, left: float, word: int) -> Move:
        """Shift `labels` along their line so that they start at `left`."""
        parts, pad = self.parts, 3
        x0, y0 = max(0, parts.left[labels].min() - pad), max(0, parts.top[labels].min() - pad)
        x1, y1 = (
            (parts.left + parts.width)[labels].max() + pad,
            (parts.top + parts.height)[labels].max() + pad,
        )
        window = parts.labels[y0:y1, x0:x1]
        own = np.isin(window, labels)
        mask = arrays.dilate(own.view(np.uint8) * 255, 2 * pad + 1) * (own | (window == 0))
        distance = (left - self.left[labels].min()) * TEXT_HEIGHT
        shift = (distance * float(np.cos(self.angle)), distance * float(np.sin(self.angle)))
        box = (int(x0), int(y0), int(x0 + window.shape[1]), int(y0 + window.shape[0]))
        return Move(box, mask, shift, len(self.runs(labels, 0)), word)

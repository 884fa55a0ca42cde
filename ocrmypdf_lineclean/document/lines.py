"""A text line: the unit that is read, edited and put in order."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property

import numpy as np

from ..core.arrays import Array
from ..core.findings import Box
from ..core.geometry import rotated
from .words import Word, right_to_left

Span = tuple[float, float]  # from where to where along a line
WHOLE = (-math.inf, math.inf)


class Layer(StrEnum):
    PRINT = "print"
    STAMP = "stamp"
    HANDWRITING = "handwriting"  # or any other ink that cleaning took out
    UNKNOWN = "unknown"  # an engine read words where the ink makes no line


@dataclass(frozen=True, eq=False)
class Line:
    """A text line. It ends at a gutter or an upright rule, so each cell of a row is one.

    Its geometry is in working pixels, in its own frame: the page turned until the line is level.
    """

    baseline: Array  # (n, 2) points, from the left
    height: float  # of its capitals and ascenders
    pieces: Array  # (n, 4): the boxes of its connected ink, from the left
    angle: float = 0.0  # of that frame, in radians, clockwise; its letters may be upside down in it
    layer: Layer = Layer.PRINT
    coloured: bool = False  # whether it was found by its colour
    block: int = 0  # the lines of one stamp or turned passage share a number; other lines have 0
    walls: Span = WHOLE  # the nearest upright rule on each side
    combs: tuple[Span, ...] = ()  # its words that stand in one-letter boxes

    @classmethod
    def under(cls, words: Sequence[Word], layer: Layer = Layer.UNKNOWN) -> "Line":
        """Return a line for words that lie on none."""
        angle = math.pi / 2 * words[0].turned
        corners = rotated(np.reshape([word.box for word in words], (-1, 2, 2)), angle)
        pieces = np.sort(corners, axis=1).reshape(-1, 4)
        order = np.argsort(pieces[:, 0])
        feet = pieces[:, 3] - [word.fall for word in words]
        baseline = np.column_stack([pieces[:, ::2].mean(1), feet])
        height = max(max(word.rise, word.ascent / 2) for word in words)
        return cls(baseline[order], height, pieces[order], angle, layer)

    @cached_property
    def span(self) -> Span:
        return float(self.pieces[:, 0].min()), float(self.pieces[:, 2].max())

    @cached_property
    def box(self) -> Box:
        """Its bounding box on the page."""
        across, down = self.span, (self.pieces[:, 1].min(), self.pieces[:, 3].max())
        corners = self.on_page(np.array([(x, y) for x in across for y in down]))
        return (*corners.min(0).tolist(), *corners.max(0).tolist())

    @cached_property
    def _centred(self) -> tuple[list[float], list[list[float]]]:
        pieces = sorted(self.pieces.tolist(), key=lambda piece: piece[0] + piece[2])
        return [(piece[0] + piece[2]) / 2 for piece in pieces], pieces

    def pieces_in(self, span: Span) -> list[list[float]]:
        """Return the boxes whose middle lies in `span`, from the left."""
        middles, pieces = self._centred
        return pieces[bisect_left(middles, span[0]) : bisect_left(middles, span[1])]

    def level_at(self, x: float) -> float:
        """Return the y of its baseline."""
        return float(np.interp(x, self.baseline[:, 0], self.baseline[:, 1]))

    def box_of(self, span: Span) -> Box:
        """Return the box on the page of a span, from its baseline to the tops of its capitals."""
        foot = self.level_at((span[0] + span[1]) / 2)
        if not self.angle:
            return span[0], foot - self.height, span[1], foot
        corners = self.on_page(np.array([(x, y) for x in span for y in (foot - self.height, foot)]))
        return (*corners.min(0).tolist(), *corners.max(0).tolist())

    def in_frame(self, points: Array) -> Array:
        return rotated(points, self.angle) if self.angle else points

    def on_page(self, points: Array) -> Array:
        return rotated(points, -self.angle) if self.angle else points

    def span_of(self, word: Word) -> Span:
        (start, _), (end, _) = self.in_frame(word.ends).tolist()
        return (start, end) if start < end else (end, start)

    def span_of_all(self, words: Sequence[Word]) -> Span:
        starts, ends = zip(*map(self.span_of, words), strict=True)
        return min(starts), max(ends)

    def is_inverted(self, word: Word) -> bool:
        """Whether `word` is upside down in its frame."""
        return math.cos(word.angle - self.angle) < 0

    def direction_of(self, words: Sequence[Word]) -> int:
        """Return 1 if `words` are read towards a greater x, and else -1."""
        return -1 if words and self.is_inverted(words[0]) != right_to_left(words) else 1


def overlap(first: Span, second: Span) -> float:
    """Return the length that two spans share; a gap between them is negative."""
    return min(first[1], second[1]) - max(first[0], second[0])


def share_of_shorter(first: Span, second: Span) -> float:
    return overlap(first, second) / max(1.0, min(first[1] - first[0], second[1] - second[0]))

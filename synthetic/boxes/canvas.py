"""A page on which lines are set in their reading order. Sizes are in x-heights."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from typing import Any

from ocrmypdf_lineclean.layout.model import Role

from ..dice import Dice

LEFT, CENTRE, RIGHT = 0.0, 0.5, 1.0  # the share of a line's room that lies before it


@dataclass
class TextLine:
    text: str  # empty for handwriting
    left: float
    right: float
    baseline: float
    height: float
    block: int  # its paragraph, cell, label or value
    role: Role | None = None
    label: int = 0  # the block whose value it is
    table: int = 0
    rows: tuple[int, int] = (0, 0)  # the first of its table that it lies in, and the last
    shade: float = 0.0
    is_stray: bool = False  # it has no place in the order


@dataclass(frozen=True)
class Font:
    size: float = 1.0
    pitch: float = 1.05  # of its letters, in sizes
    leading: float = 2.6  # in sizes
    capitals: bool = False

    @classmethod
    def random(cls, dice: Dice, size: float = 1.0) -> "Font":
        pitch = dice.between(1.2, 1.5) if dice.chance(0.35) else dice.between(0.8, 1.15)
        return cls(size, pitch, dice.between(2.15, 3.3), dice.chance(0.15))

    def varied(self, dice: Dice, least: float, most: float, capitals: float = 0.3) -> "Font":
        size = self.size * dice.ratio(least, most)
        return replace(self, size=size, capitals=self.capitals or dice.chance(capitals))

    @property
    def step(self) -> float:
        return self.size * self.leading

    def width(self, text: str) -> float:
        return len(text) * self.size * max(self.pitch, 1.2 * self.capitals)

    def letters(self, width: float) -> int:
        return max(1, int(width / self.width("x")))


@dataclass
class Canvas:
    dice: Dice
    font: Font
    typing: Font  # of what is filled in
    lines: list[TextLine] = field(default_factory=list)
    horizontals: list[tuple[float, float, float]] = field(default_factory=list)
    verticals: list[tuple[float, float, float]] = field(default_factory=list)
    leaders: list[tuple[float, float, float]] = field(default_factory=list)
    style: object = None  # a seed, if a block is to look like its neighbour
    number: Callable[[], int] = field(default_factory=lambda: count(1).__next__)

    def write(
        self,
        texts: Sequence[str],
        left: float,
        right: float,
        top: float,
        font: Font | None = None,
        align: float = LEFT,
        **tags: Any,
    ) -> list[TextLine]:
        """Set `texts` as one block, each cut to the room that there is."""
        font, block, lines = font or self.font, self.number(), []
        for n, text in enumerate(texts):
            if len(text) > (room := font.letters(right - left)):
                text = text[: room - 1].rstrip() + text[-1]
            width = font.width(text) * self.dice.between(0.93, 1.0)
            start = left + align * (right - left - width)
            baseline = top + 1.5 * font.size + n * font.step
            text = text.upper() if font.capitals else text
            lines.append(TextLine(text, start, start + width, baseline, 1.45 * font.size, block))
        self.lines += (lines := [replace(line, **tags) for line in lines])
        return lines

    def frame(self, left: float, right: float, top: float, bottom: float) -> None:
        self.horizontals += [(top, left, right), (bottom, left, right)]
        self.verticals += [(left, top, bottom), (right, top, bottom)]

    def underline(self, line: TextLine) -> None:
        self.horizontals.append((line.baseline + 0.35, line.left, line.right))

    def shade(self, first: int, shade: float) -> None:
        """Of the lines from that number on."""
        for line in self.lines[first:]:
            line.shade = shade


def bottom_of(lines: Sequence[TextLine], font: Font) -> float:
    """Where the next line of that font would start."""
    return max(line.baseline for line in lines) + font.step - 1.5 * font.size


# Fills a canvas between a left and a right, from a top down, and returns its bottom.
Block = Callable[[Canvas, float, float, float], float]

"""The parts of a page. Their tree's order is the reading order."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from ..core.findings import Box
from .words import UNSPACED, Word, line_text


class Kind(StrEnum):
    PAGE = "page"
    COLUMN = "column"  # one of several that stand side by side, however short
    BLOCK = "block"  # running text
    TABLE = "table"
    FORM = "form"  # labels and entries; read as a table is, but no data in rows and columns
    CELL = "cell"  # of a table
    FIELD = "field"  # of a form
    MARGIN = "margin"  # the line numbers of pleading paper
    STAMP = "stamp"
    LINE = "line"  # or a stretch of one, as the second look reads it


class GridPlace(NamedTuple):
    """From 0, in the direction of reading."""

    row: int = 0
    column: int = 0
    row_span: int = 1
    column_span: int = 1


@dataclass(frozen=True)
class Region:
    """In working pixels, on the straightened page. It has children or words, and never both."""

    kind: Kind
    box: Box  # a stamp's, while it is read, is in the frame in which its lines are level
    angle: float = 0.0  # of its lines on the page, in radians, clockwise
    children: tuple["Region", ...] = ()
    lines: tuple[tuple[Word, ...], ...] = ()
    place: GridPlace = GridPlace()  # of a cell or a field

    def walk(self) -> Iterator["Region"]:
        """Itself and all within it, in reading order."""
        yield self
        for child in self.children:
            yield from child.walk()

    @property
    def words(self) -> list[Word]:
        return [word for region in self.walk() for line in region.lines for word in line]

    @property
    def text(self) -> str:
        """Its own lines, as one."""
        text = ""
        for line in map(line_text, self.lines):
            unspaced = not text or (UNSPACED.match(text[-1]) and UNSPACED.match(line))
            text += line if unspaced else f" {line}"
        return text

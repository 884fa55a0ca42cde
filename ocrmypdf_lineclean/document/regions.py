"""The parts of a page. Their tree's order is the reading order."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from ..core.findings import Box
from .words import UNSPACED, Word, line_text


class Kind(StrEnum):
    PAGE = "page"
    PASSAGE = "passage"  # all that stands on its side in one place
    BLOCK = "block"  # running text, lists and the fields of forms
    TABLE = "table"
    CELL = "cell"
    MARGIN = "margin"  # the line numbers of pleading paper
    STAMP = "stamp"


class GridPlace(NamedTuple):
    """A cell's row and column, from 0, in the direction of reading."""

    row: int = 0
    column: int = 0
    row_span: int = 1
    column_span: int = 1


@dataclass(frozen=True)
class Field:
    """A label, and what is filled in."""

    label: tuple[Word, ...]
    value: tuple[Word, ...]  # none if all of it is handwritten
    handwriting: tuple[Box, ...] = ()


@dataclass(frozen=True, eq=False)
class Region:
    """A node of the layout tree, with children or words. Its box is on the straightened page."""

    kind: Kind
    box: Box
    angle: float = 0.0  # of its lines on the page, in radians, clockwise
    children: tuple["Region", ...] = ()
    rows: tuple[tuple[Word, ...], ...] = ()  # each has the words of lines that stand side by side
    place: GridPlace = GridPlace()  # of a cell
    fields: tuple[Field, ...] = ()  # of a page

    def walk(self) -> Iterator["Region"]:
        """Yield the region and all within it, in reading order."""
        yield self
        for child in self.children:
            yield from child.walk()

    @property
    def words(self) -> list[Word]:
        return [word for region in self.walk() for row in region.rows for word in row]

    @property
    def text(self) -> str:
        """The text of its own rows, on one line."""
        text = ""
        for row in map(line_text, self.rows):
            unspaced = not text or (UNSPACED.match(text[-1]) and UNSPACED.match(row))
            text += row if unspaced else f" {row}"
        return text

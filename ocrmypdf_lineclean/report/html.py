"""Write a self-contained HTML page from one of the templates, which escape every string."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

import jinja2

from ..core.arrays import Size
from ..core.files import atomic
from ..core.findings import describe
from .marks import marks_of, other_edits, shown_and_folded, within
from .record import COLOURS, Box, PageRecord
from .tables import cell_rows

CONTEXT = (45, 12)  # pixels of the page beside and above a crop; a few letters and half a line


class Window(NamedTuple):
    """A part of a page, in the pixels at which the page is legible."""

    left: int
    top: int
    width: int
    height: int


@dataclass(frozen=True)
class Scan:
    """A page's picture, as the template `picture.html` shows it."""

    size: Size  # at which its print is legible, whatever the picture's own size
    name: str = ""  # of the style that holds the picture
    address: str = ""  # or else of its file

    def window(self, box: Box | None) -> Window:
        """Return the crop around `box`, or else the whole page."""
        (width, height), (across, down) = self.size, CONTEXT
        left, top, right, bottom = box or (0, 0, 1, 1)
        x, y = max(0, round(left * width - across)), max(0, round(top * height - down))
        end, foot = min(width, right * width + across), min(height, bottom * height + down)
        return Window(x, y, max(1, round(end - x)), max(1, round(foot - y)))


@dataclass(frozen=True)
class Review:
    """A page's record with its picture, as the template `review.html` shows it."""

    record: PageRecord
    name: str  # tells it from the other pages of the HTML file

    @property
    def scan(self) -> Scan | None:
        return Scan(self.record.picture.size, self.name) if self.record.picture else None


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def address(path: Path | str) -> str:
    """Return the link to a file, whose path is relative to the HTML file."""
    return "./" + quote(os.fsencode(path))


_templates = jinja2.Environment(
    loader=jinja2.PackageLoader(__package__),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    keep_trailing_newline=True,
)
_templates.globals["colours"] = COLOURS
_templates.filters |= {
    function.__name__: function
    for function in (
        address,
        cell_rows,
        counted,
        describe,
        marks_of,
        other_edits,
        shown_and_folded,
        within,
    )
}


def write_html(
    template: str, path: Path, mode: int, staging: Path | None = None, **values: object
) -> None:
    """The page is written as it comes, so a long one is never all in memory.

    With `staging`, it is made in that folder.
    """
    with (
        atomic(path, mode, staging) as partial,
        partial.open("w", encoding="utf-8", errors="replace") as file,
    ):
        file.writelines(_templates.get_template(template).generate(values))

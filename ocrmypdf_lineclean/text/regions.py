"""The parts of a page."""

from dataclasses import dataclass
from enum import StrEnum

from ..core.findings import Box


class Kind(StrEnum):
    PAGE = "page"
    LINE = "line"  # or a stretch of one
    STAMP = "stamp"


@dataclass(frozen=True)
class Region:
    """In working pixels, on the straightened page."""

    kind: Kind
    box: Box  # in the frame in which its lines are level
    angle: float = 0.0  # of its lines on the page, in radians, clockwise

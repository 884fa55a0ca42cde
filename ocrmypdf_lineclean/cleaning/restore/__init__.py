"""Work out the strokes that lie under what was found."""

from .mending import mend
from .strokes import restore

__all__ = ["mend", "restore"]

"""Work out the strokes that lie under what was found."""

from .mending import is_worn, mend
from .strokes import restore

__all__ = ["is_worn", "mend", "restore"]

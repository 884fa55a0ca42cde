"""Work out the strokes that lie under what was found."""

from .strokes import restore

__all__ = ["restore"]

"""Work out the print that lies under what was found."""

from .strokes import restore_print

__all__ = ["restore_print"]

"""Page layouts as bare boxes, with their true order, cells and fields, for the layout model."""

from .pages import generate

__all__ = ["generate"]

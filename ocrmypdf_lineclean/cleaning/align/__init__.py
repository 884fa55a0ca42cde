"""Deskew blocks and straighten their lines."""

from .alignment import Alignment, align

__all__ = ["Alignment", "align"]

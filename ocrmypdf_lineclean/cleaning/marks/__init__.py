"""Pen lines, loops, highlighter and stamps."""

from .finder import find_marks

__all__ = ["find_marks"]

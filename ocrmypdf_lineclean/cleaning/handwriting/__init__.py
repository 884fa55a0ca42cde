"""Notes, filled-in fields and signatures."""

from .finder import find_handwriting

__all__ = ["find_handwriting"]

"""Find the bars that black out print, so that no later step sees what is under them."""

from .finder import find_bars

__all__ = ["find_bars"]

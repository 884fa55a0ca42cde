"""Find the lines that mean something: strikes, fraction bars and walls.

They are erased for OCR like any other line, and stay in every picture for people.
"""

from .figures import find_fraction_bars, find_walls
from .strikes import find_strikes

__all__ = ["find_fraction_bars", "find_strikes", "find_walls"]

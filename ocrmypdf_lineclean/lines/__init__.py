"""Find a page's text lines from its ink, and the line that each read word lies on."""

from .assignment import assign_words, with_spaces_mended
from .finder import find_lines

__all__ = ["assign_words", "find_lines", "with_spaces_mended"]

"""Split the ink into print, rules, marks and handwriting."""

from .separation import separate_layers

__all__ = ["separate_layers"]

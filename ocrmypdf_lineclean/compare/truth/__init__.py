"""True text, in the files that people have it in."""

from .reading import Truth, parse_truth, read_truth, truth_from
from .search import find_truth

__all__ = ["Truth", "find_truth", "parse_truth", "read_truth", "truth_from"]

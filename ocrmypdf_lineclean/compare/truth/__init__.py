"""True text, in the files that people have it in."""

from .reading import Truth, read_truth, truth_from
from .search import TruthFolder

__all__ = ["Truth", "TruthFolder", "read_truth", "truth_from"]

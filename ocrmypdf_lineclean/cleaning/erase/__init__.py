"""The one place where ink is taken off a page."""

from .erasure import Erasure, plan_erasure
from .retouch import Retouch

__all__ = ["Erasure", "Retouch", "plan_erasure"]

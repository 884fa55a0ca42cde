"""Flatten the paper, resample to the working x-height, and drop dust."""

from .dust import find_dust
from .resample import prepare

__all__ = ["find_dust", "prepare"]

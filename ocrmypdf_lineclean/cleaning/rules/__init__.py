"""Ruling, table borders, underlines and leaders."""

from .finder import find_rules

__all__ = ["find_rules"]

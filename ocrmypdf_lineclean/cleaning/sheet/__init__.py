"""Find a photographed or crooked sheet, and lay it flat, level and evenly lit, like a scan."""

from .finder import find_sheet
from .flat_page import flat_page

__all__ = ["find_sheet", "flat_page"]

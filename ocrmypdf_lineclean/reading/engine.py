"""The OCR engine, as the second look needs it."""

from typing import Protocol

from ocrmypdf import OcrElement

from ..core.arrays import Array
from .lexicon import Lexicon

Answer = tuple[OcrElement, str]  # a page's elements and its text


class Engine(Protocol):
    """Either method raises if it has no answer."""

    @property
    def is_tesseract(self) -> bool: ...

    @property
    def lexicon(self) -> Lexicon: ...

    def read_lines(self, sheet: Array, runs_down: bool) -> Answer:
        """Read a grey picture as one block of lines, skipping none."""

    def read_page(self, scan: Array) -> Answer:
        """Read the page exactly as would be done without the plugin."""

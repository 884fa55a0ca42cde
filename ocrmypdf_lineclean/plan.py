"""What a page's first step leaves for its second, and the way from the engine's image and back."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from PIL import Image

from .cleaning.tables import Layout
from .core import boxes
from .core.arrays import Mask
from .core.findings import Box, Finding
from .core.geometry import CoordinateMap
from .document.answers import Answer, Row, rows_of_answer
from .document.lines import Line
from .document.placement import bent_back
from .document.text_layer import Paragraph, as_elements, as_text
from .document.words import Word
from .reocr.ocr_input import Capabilities
from .reocr.second_look import Evidence


@dataclass(frozen=True)
class PagePlan:
    """The image for the engine, and what it takes to check and to place the words read on it."""

    image: Image.Image
    dpi: float  # of that image, whatever the engine is told or says
    coordinates: CoordinateMap  # to the visible page, with every size the working one
    layout: Layout
    capabilities: Capabilities = Capabilities()
    lines: Sequence[Line] = ()
    checkboxes: Sequence[Finding] = ()
    evidence: Evidence | None = None  # for a second look
    handwriting: Sequence[Finding] = ()
    strikes: Mask | None = None  # on the straightened page, if it has any
    is_dark_on_light: bool = False  # whether `image` has no dark area that light print could lie on

    def rows_of(self, first: Answer) -> list[Row]:
        """Return the engine's words, on the working-size page that it was shown."""
        return rows_of_answer(first, self._scale(first), self.layout.runs_down)

    def placed(self, first: Answer, paragraphs: Sequence[Paragraph], edited: bool) -> Answer:
        """Return the page and its text. What needs no change stays as the engine gave it."""
        page = replace(first[0], dpi=self.dpi)
        if edited or self.layout.moves or self.coordinates.moves:
            visible = [[[*map(self._visible, row)] for row in rows] for rows in paragraphs]
            page.children = as_elements(visible, self._scale(first))
        return page, as_text(paragraphs) if edited else first[1]

    def place_of(self, words: Sequence[Word]) -> Box:
        """Return the words' bounding box, in fractions of the visible page."""
        box = boxes.around(self._visible(word).box for word in words)
        size = self.layout.size[:: -1 if self.layout.runs_down else 1]
        left, top, right, bottom = np.divide(box, size * 2).clip(0, 1).tolist()
        return left, top, right, bottom

    def _visible(self, word: Word) -> Word:
        word = bent_back(word, self.coordinates)
        if not self.layout.runs_down:
            return word
        return replace(word, ends=word.ends[:, ::-1] * (-1, 1) + (self.layout.size[1], 0))

    def _scale(self, first: Answer) -> float:
        """Return the scale from the engine's pixels to working pixels."""
        frame = first[0].bbox
        width = frame.width if frame and frame.width else self.image.width
        return self.layout.size[self.layout.runs_down] / width

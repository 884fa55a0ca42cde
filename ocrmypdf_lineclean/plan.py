"""What a page's first step leaves for its second, and the way from the engine's image and back."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from PIL import Image

from .cleaning.tables import Layout
from .core import boxes
from .core.arrays import Mask
from .core.findings import Box, Finding
from .core.geometry import CoordinateMap
from .reocr.masks import PageMasks
from .reocr.ocr_input import Capabilities
from .text.edits import Transcript
from .text.placement import bent_back
from .text.text_layer import as_paragraphs
from .text.words import Answer, Word, as_text, flatten


@dataclass(frozen=True)
class PagePlan:
    """The image for the engine, and what it takes to check and to place the words read on it."""

    image: Image.Image
    dpi: float  # of that image, whatever the engine is told or says
    coordinates: CoordinateMap  # to the visible page, with every size the working one
    layout: Layout
    capabilities: Capabilities = Capabilities()
    checkboxes: Sequence[Finding] = ()
    masks: PageMasks | None = None  # for a second look
    scan: Callable[[], Image.Image] | None = None  # if that is to read the whole of it
    handwriting: Sequence[Finding] = ()  # that is to get placeholders
    strikes: Mask | None = None  # on the straightened page, if it has any

    def words_of(self, first: Answer) -> list[Word]:
        """The engine's words, on the working-size page that it was shown."""
        return flatten(*first, self._scale(first), self.layout.runs_down)

    def placed(self, first: Answer, text: Transcript) -> Answer:
        """`text` on the visible page. Whatever needs no change stays as the engine gave it."""
        page, scale = replace(first[0], dpi=self.dpi), self._scale(first)
        if text.edits or self.layout.moves or self.coordinates.moves:
            words = [bent_back(word, self.coordinates) for word in text.words]
            width = self.layout.size[1] / scale if self.layout.runs_down else None
            page.children = as_paragraphs(words, scale, width)
        return page, as_text(text.words) if text.edits else first[1]

    def place_of(self, words: Sequence[Word]) -> Box:
        """Where they lie, in fractions of the visible page."""
        box = boxes.around(bent_back(word, self.coordinates).box for word in words)
        sides = zip(box, self.layout.size * 2, strict=True)
        left, top, right, bottom = (min(1.0, max(0.0, side / whole)) for side, whole in sides)
        if self.layout.runs_down:
            return 1 - bottom, left, 1 - top, right
        return left, top, right, bottom

    def _scale(self, first: Answer) -> float:
        """From the engine's pixels to working pixels."""
        frame = first[0].bbox
        width = frame.width if frame and frame.width else self.image.width
        return self.layout.size[self.layout.runs_down] / width

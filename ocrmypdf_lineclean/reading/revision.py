"""From what the engine read on the cleaned image to the text layer and the sidecar."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import reduce

import numpy as np
from ocrmypdf import OcrElement

from ..cleaning.tables import Layout
from ..core.findings import Box, Finding
from ..core.geometry import CoordinateMap
from ..core.log import cause_of
from .engine import Engine
from .order import in_reading_order
from .placement import bent_back, moved_back, respaced
from .scene import Scene
from .second_look import Change, look_again
from .signs import with_signs
from .stamp_words import with_stamp
from .text_layer import as_paragraphs
from .words import Word, as_text, flatten


@dataclass(frozen=True)
class Revision:
    page: OcrElement
    text: str
    changes: list[tuple[Change, Box]] = field(default_factory=list)  # in fractions of the page
    failure: str = ""  # why the second look was given up


@dataclass(frozen=True)
class Reviser:
    """What cleaning leaves for the time when the engine has read the page."""

    coordinates: CoordinateMap  # with every size the working one
    layout: Layout
    dpi: float | None = None  # of the image, whatever the engine was told or says
    scene: Scene | None = None  # for a second look
    boxes: Sequence[Finding] = ()  # tick boxes, on the straightened page

    def words(self, page: OcrElement, text: str) -> tuple[list[Word], list[Word]]:
        """The words as the engine read them, and with the moves undone."""
        read = flatten(page, text, self._scale(page), self.layout.runs_down)
        moves = self.layout.moves
        return read, moved_back(respaced(read, moves), moves) if moves else read

    def revise(self, page: OcrElement, text: str, engine: Engine) -> Revision:
        """Whatever needs no change stays as the engine gave it."""
        if page.bbox is None or not page.bbox.width:
            return Revision(page, text)
        read, words = self.words(page, text)
        changes: list[Change] = []
        failure = ""
        if self.scene:
            try:
                words, changes = look_again(words, self.scene, engine)
            except Exception as error:
                failure = cause_of(error)
        headings = [change for change in changes if self._is_heading(change.parts)]
        words = reduce(with_stamp, (change.parts for change in headings), words)
        changes = [replace(c, kind="recovered", parts=()) if c in headings else c for c in changes]
        words = in_reading_order(with_signs(words, self.boxes), self.layout)
        words = reduce(with_stamp, (change.parts for change in changes if change.parts), words)
        if (revised := as_text(words)) != as_text(read):
            text = revised
        width = page.bbox.width if self.layout.runs_down else None
        page = replace(page, dpi=self.dpi or page.dpi)
        if (placed := [bent_back(word, self.coordinates) for word in words]) != read:
            page.children = as_paragraphs(placed, self._scale(page), width)
        return Revision(page, text, [(c, self._fractions(c.word)) for c in changes], failure)

    def _is_heading(self, lifted: Sequence[Word]) -> bool:
        """Whether what was lifted as a stamp is the text of one cell, turned on its side."""
        if not (lifted and lifted[0].turned and self.layout.cells):
            return False
        cells = {*self.layout.cells.at(np.array([word.middle for word in lifted])).tolist()}
        return len(cells) == 1 and cells <= self.layout.places.keys()

    def _scale(self, page: OcrElement) -> float:
        return self.layout.size[self.layout.runs_down] / (page.bbox.width if page.bbox else 1)

    def _fractions(self, word: Word) -> Box:
        (width, height), box = self.layout.size, bent_back(word, self.coordinates).box
        left, top, right, bottom = (
            min(1.0, max(0.0, side / whole))
            for side, whole in zip(box, (width, height) * 2, strict=True)
        )
        return (
            (1 - bottom, left, 1 - top, right)
            if self.layout.runs_down
            else (left, top, right, bottom)
        )

"""Undo for the engine's words what was done to the image: moves first, then straightening."""

from dataclasses import dataclass, replace

import numpy as np
from ocrmypdf import OcrElement

from ..cleaning.tables import Layout, Move
from ..core.arrays import X_HEIGHT
from ..core.geometry import CoordinateMap
from .order import in_row_order
from .words import Word, as_paragraphs, as_text, flatten


@dataclass(frozen=True)
class Placement:
    coordinates: CoordinateMap  # with every size the working one
    layout: Layout
    dpi: float | None = None  # of the image, if the engine was told another

    def put_back(self, page: OcrElement) -> str | None:
        """Rewrite `page` in place. Returns the new sidecar text, or None if the old one holds."""
        if page.bbox is None or not page.bbox.width:
            return None
        page.dpi = self.dpi or page.dpi
        scale = self.layout.size[0] / page.bbox.width
        read = flatten(page, scale)
        words = in_row_order(_unmoved(read, self.layout.moves), self.layout)
        text = as_text(words)
        if self.coordinates.warps:
            words = [self._bent(word) for word in words]
        page.children = as_paragraphs(words, scale)
        return None if text == as_text(read) else text

    def _bent(self, word: Word) -> Word:
        # Following the middle of the letters, not their feet, centres the box on a slope.
        lift = np.array([0, word.ascent / 2])
        return replace(
            word, ends=self.coordinates.to_original(word.ends - lift, word.middle) + lift
        )


def _unmoved(words: list[Word], moves: list[Move]) -> list[Word]:
    """Words back in their cells: cut where they span two, joined where they spell one comb."""
    if not moves:
        return words
    left, top, right, bottom = np.array([move.landed for move in moves]).T
    result: list[Word] = []
    last = None
    for word in words:
        (start, _), (end, _) = word.ends
        overlap = np.minimum(right, end) - np.maximum(left, start)
        enough = np.minimum(0.5 * (right - left), min(0.5 * (end - start), 0.6 * X_HEIGHT))
        level = (top - 0.3 * X_HEIGHT < word.middle[1]) & (word.middle[1] < bottom + 0.3 * X_HEIGHT)
        under = sorted(np.flatnonzero(level & (overlap >= enough)), key=lambda index: left[index])
        groups: dict[int, list[Move]] = {}
        for index in under:
            groups.setdefault(moves[index].word, []).append(moves[index])
        if not groups:
            result.append(word)
            last = None
        for number, part in _cut(word, groups):
            spelled = sum(move.word == number for move in moves[number : number + 2]) > 1
            if spelled and number == last:
                before = result.pop()
                element = replace(before.element, text=before.element.text + part.element.text)
                part = replace(
                    before, element=element, ends=np.stack([before.ends[0], part.ends[1]])
                )
            result.append(part)
            last = number
    return result


def _cut(word: Word, groups: dict[int, list[Move]]) -> list[tuple[int, Word]]:
    """The part of `word` that lies on each group of moves, shifted back."""
    text, (start, end) = word.element.text, word.ends[:, 0]
    letters = [
        sum(
            m.letters
            * min(1, (min(end, m.landed[2]) - max(start, m.landed[0]) + 6) / (m.box[2] - m.box[0]))
            for m in group
        )
        for group in groups.values()
    ]
    # Tesseract's boxes often run on over the next word; its letters tell whether it read that too.
    if len(groups) > 1 and len(text) < 0.75 * sum(letters) + 0.25 * max(letters):
        number = list(groups)[int(np.argmax(np.abs(np.subtract(letters, len(text))) < 1.5))]
        groups, letters = {number: groups[number]}, [1.0]
    stops = np.round(np.cumsum([0, *letters]) / max(sum(letters), 1e-6) * len(text)).astype(int)
    parts = []
    for (number, group), first, stop in zip(groups.items(), stops, stops[1:], strict=False):
        ends = word.ends.copy()
        ends[:, 0] = max(start, group[0].landed[0]), min(end, group[-1].landed[2])
        ends -= (group[0].shift, group[-1].shift)
        if text[first:stop]:
            parts.append(
                (
                    number,
                    replace(word, element=replace(word.element, text=text[first:stop]), ends=ends),
                )
            )
    return parts

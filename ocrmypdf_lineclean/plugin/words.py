"""An engine's words as a flat list that is easy to move and sort, and the tree built from it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np
from ocrmypdf import Baseline, BoundingBox, OcrClass, OcrElement

from ..stages.arrays import Array

# The renderer sets a line on one straight baseline; a word may stray this far from it.
MAX_STRAY = 0.2  # of the line's ascent


@dataclass(frozen=True, eq=False)
class Word:
    """Sizes are in working pixels."""

    element: OcrElement
    paragraph: OcrElement
    line: OcrElement
    ends: Array  # (2, 2): the left and the right end of its baseline
    rise: float  # of its own box above the baseline
    fall: float
    ascent: float  # of its line

    @property
    def middle(self) -> Array:
        return np.asarray(self.ends.mean(0) + np.array([0, (self.fall - self.rise) / 2]))


def _lines(element: OcrElement, paragraph: OcrElement) -> Iterator[tuple[OcrElement, OcrElement]]:
    for child in element.children:
        if child.ocr_class == OcrClass.WORD:
            yield paragraph, OcrElement(OcrClass.LINE, child.bbox, children=[child])
        elif child.ocr_class in OcrClass.LINE_TYPES:
            yield paragraph, child
        else:
            yield from _lines(child, child if child.ocr_class == OcrClass.PARAGRAPH else paragraph)


def flatten(page: OcrElement, scale: float) -> list[Word]:
    """The page's words in reading order; `scale` takes its pixels to working pixels."""
    words = []
    for paragraph, line in _lines(page, OcrElement(OcrClass.PARAGRAPH)):
        for element in line.words:
            if not element.bbox or not element.text.strip():
                continue
            box, frame = element.bbox, line.bbox or element.bbox
            x = np.array([box.left, box.right], float)
            if line.baseline and abs(line.baseline.slope) < 1 and not line.textangle:
                start = frame.bottom + line.baseline.intercept
                y = start + line.baseline.slope * (x - frame.left)
                ascent = min(start, start + line.baseline.slope * frame.width) - frame.top
            else:
                y, ascent = np.full(2, box.bottom - 0.15 * box.height), 0.85 * box.height
            rise, fall = float(y.mean()) - box.top, box.bottom - float(y.mean())
            sizes = (scale * size for size in (rise, fall, max(ascent, 1.0)))
            words.append(Word(element, paragraph, line, np.stack([x, y], 1) * scale, *sizes))
    return words


def as_text(words: list[Word]) -> str:
    """The sidecar text: whole lines, and an empty line between paragraphs."""
    paragraphs = (
        "".join(
            " ".join(word.element.text for word in line) + "\n"
            for _, line in groupby(run, lambda w: id(w.line))
        )
        for _, run in groupby(words, lambda word: id(word.paragraph))
    )
    return "\n".join(paragraphs)


def as_paragraphs(words: list[Word], scale: float) -> list[OcrElement]:
    """The elements for the text layer, each bent line cut into straight pieces."""
    paragraphs = []
    for _, members in groupby(words, lambda word: id(word.paragraph)):
        run = list(members)
        lines = [
            _line(piece, scale)
            for _, line in groupby(run, lambda word: id(word.line))
            for piece in _straight_pieces(list(line))
        ]
        box = _around([line.bbox for line in lines if line.bbox])
        paragraphs.append(replace(run[0].paragraph, bbox=box, poly=None, children=lines))
    return paragraphs


def _baseline(words: list[Word]) -> tuple[float, float, float]:
    """The slope and the height at x = 0 of the best straight baseline, and the worst miss."""
    x, y = np.concatenate([word.ends for word in words]).T
    spread = x - x.mean()
    slope = float(np.clip(spread @ y / max(spread @ spread, 1e-6), -0.9, 0.9))
    height = float((y - slope * x).mean())
    return slope, height, float(np.abs(y - slope * x - height).max())


def _straight_pieces(words: list[Word]) -> list[list[Word]]:
    if words[0].line.textangle or _baseline(words)[2] <= MAX_STRAY * words[0].ascent:
        return [words]
    pieces = [words[:1]]
    for word in words[1:]:
        if _baseline([*pieces[-1], word])[2] <= MAX_STRAY * word.ascent:
            pieces[-1].append(word)
        else:
            pieces.append([word])
    return pieces


def _around(boxes: list[BoundingBox]) -> BoundingBox:
    sides = np.array([(box.left, box.top, box.right, box.bottom) for box in boxes])
    return BoundingBox(*sides[:, :2].min(0).tolist(), *sides[:, 2:].max(0).tolist())


def _line(words: list[Word], scale: float) -> OcrElement:
    boxes = []
    for word in words:
        (left, top), (right, bottom) = word.ends.min(0), word.ends.max(0)
        sides = np.array([left, top - word.rise, right, max(bottom + word.fall, top - word.rise)])
        boxes.append(BoundingBox(*(np.maximum(sides, 0) / scale).tolist()))
    children = [
        replace(w.element, bbox=box, poly=None) for w, box in zip(words, boxes, strict=True)
    ]
    line = replace(words[0].line, bbox=_around(boxes), poly=None, children=children, text="")
    if line.textangle or not line.bbox:
        return line
    # The renderer takes the font size from the box's top to the baseline's start, so the box
    # is that of the line as if it were level.
    slope, height, _ = _baseline(words)
    start, ascent = (
        height / scale + slope * line.bbox.left,
        float(np.median([w.ascent for w in words])) / scale,
    )
    top, bottom = max(0.0, start - ascent), max(1.0, start + 0.25 * ascent)
    line.bbox = BoundingBox(line.bbox.left, top, line.bbox.right, bottom)
    line.baseline = Baseline(slope, start - bottom)
    return line

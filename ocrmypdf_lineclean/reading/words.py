"""An engine's words as a flat list that is easy to move and sort, and the tree built from it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np
from ocrmypdf import Baseline, BoundingBox, OcrClass, OcrElement

from ..core.arrays import Array

# The renderer sets a line on one straight baseline, and Poppler breaks up the words of a sloping
# one. So a line is cut into level pieces, and a word may lie this far above or below its piece.
MAX_STRAY = 0.28  # of the line's ascent
# Poppler joins pieces whose baselines are within half the font size, so theirs is set larger.
PIECE_SIZE = 1.7  # of the line's ascent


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
    """The elements for the text layer, each bent line cut into level pieces."""
    paragraphs = []
    for _, members in groupby(words, lambda word: id(word.paragraph)):
        run, lines = list(members), []
        for _, line in groupby(run, lambda word: id(word.line)):
            pieces = _level_pieces(list(line))
            lines += [_line(piece, scale, PIECE_SIZE if len(pieces) > 1 else 1) for piece in pieces]
        box = _around([line.bbox for line in lines if line.bbox])
        paragraphs.append(replace(run[0].paragraph, bbox=box, poly=None, children=lines))
    return paragraphs


def _baselines(words: list[Word]) -> list[float]:
    return [float(word.ends[:, 1].mean()) for word in words]


def _level_pieces(words: list[Word]) -> list[list[Word]]:
    pieces = [words[:1]]
    for word in words[1:]:
        if (
            word.line.textangle
            or np.ptp(_baselines([*pieces[-1], word])) <= 2 * MAX_STRAY * word.ascent
        ):
            pieces[-1].append(word)
        else:
            pieces.append([word])
    return pieces


def _around(boxes: list[BoundingBox]) -> BoundingBox:
    sides = np.array([(box.left, box.top, box.right, box.bottom) for box in boxes])
    return BoundingBox(*sides[:, :2].min(0).tolist(), *sides[:, 2:].max(0).tolist())


def _line(words: list[Word], scale: float, size: float) -> OcrElement:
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
    # The renderer takes the font size from the box's top to the baseline. A larger font grows
    # around the middle of the letters.
    ascent, baselines = float(np.median([word.ascent for word in words])), _baselines(words)
    baseline = (min(baselines) + max(baselines)) / 2 + 0.4 * (size - 1) * ascent
    top, bottom = max(0.0, baseline - size * ascent), max(1.0, baseline + 0.25 * ascent)
    line.bbox = BoundingBox(line.bbox.left, top / scale, line.bbox.right, bottom / scale)
    line.baseline = Baseline(0, (baseline - bottom) / scale)
    return line

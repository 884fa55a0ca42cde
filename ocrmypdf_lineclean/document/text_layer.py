"""Write the final words as the sidecar, and as the elements that OCRmyPDF renders."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from ocrmypdf import Baseline, BoundingBox, OcrClass, OcrElement

from ..core import boxes
from ..core.arrays import Array
from ..core.findings import Box
from .answers import Row
from .words import Word, line_text

# The renderer sets a row on one straight baseline, and Poppler breaks up the words of a steep one.
# Such a row is cut into level pieces, and a word may lie this far above or below its piece.
MAX_STRAY = 0.28  # of the row's ascent
MAX_SLOPE = 0.015
# Poppler joins pieces whose baselines are within half the font size, so theirs is set larger.
PIECE_SIZE = 1.7  # of the row's ascent
# The renderer writes no space after a piece, so viewers infer one from a gap of this width.
MIN_PIECE_GAP = 0.3  # of the font size
DESCENT = 0.25  # of the ascent

Paragraph = Sequence[Row]


def as_text(paragraphs: Sequence[Paragraph]) -> str:
    return "\n".join("".join(f"{line_text(row)}\n" for row in rows) for rows in paragraphs)


def as_elements(paragraphs: Sequence[Paragraph], scale: float) -> list[OcrElement]:
    """Return the paragraphs as elements. `scale` takes the engine's pixels to the words'."""
    return [
        _parent(OcrClass.PARAGRAPH, [line for row in rows for line in _lines(row, scale)])
        for rows in paragraphs
    ]


def _lines(row: Row, scale: float) -> list[OcrElement]:
    """Return a row as one line element, or as several level ones if it is steep or bent."""
    if turns := round(-max(row, key=lambda word: len(word.text)).angle / (math.pi / 2)) % 4:
        words = [_word(word, word.box, scale) for word in row]
        return [replace(_parent(OcrClass.LINE, words), textangle=90 * turns)]
    x, y = np.array([word.ends.mean(0) for word in row]).T
    slope = float((y[-1] - y[0]) / (x[-1] - x[0])) if x[-1] != x[0] else 0.0
    ascent = float(np.median([word.ascent for word in row]))
    if abs(slope) < MAX_SLOPE and np.ptp(y - slope * x) <= 2 * MAX_STRAY * ascent:
        return [_line(row, _sides(row), slope, 1, scale)]
    pieces, sides = _level_pieces(y, ascent), _sides(row)
    size = PIECE_SIZE if len(pieces) > 1 else 1
    for piece in pieces[1:]:
        if row[piece.start].space:
            _part(sides[piece.start - 1], sides[piece.start], MIN_PIECE_GAP * size * ascent)
    return [_line(row[piece], sides[piece], 0, size, scale) for piece in pieces]


def _sides(row: Row) -> Array:
    """Return (words, 2): the left and the right of each, halfway up its letters."""
    return np.sort([word.ends[:, 0] + word.up[0] * word.ascent / 2 for word in row])


def _level_pieces(levels: Array, ascent: float) -> list[slice]:
    pieces = [slice(0, 1)]
    for n in range(1, len(levels)):
        if np.ptp(levels[pieces[-1].start : n + 1]) <= 2 * MAX_STRAY * ascent:
            pieces[-1] = slice(pieces[-1].start, n + 1)
        else:
            pieces.append(slice(n, n + 1))
    return pieces


def _part(first: Array, second: Array, gap: float) -> None:
    """Narrow the sides of two neighbours in place, until `gap` lies between them."""
    left, right = sorted((first, second), key=sum)
    if right[0] - left[1] < gap:
        middle = (left[1] + right[0]) / 2
        left[1] = max(left[0] + 1, middle - gap / 2)
        right[0] = min(right[1] - 1, middle + gap / 2)


def _line(words: Row, sides: Array, slope: float, size: float, scale: float) -> OcrElement:
    """Return a line's element. The renderer takes its font size from the top to the baseline."""
    left, right = float(sides.min()), float(sides.max())
    levels = [y - slope * (x - left) for x, y in (word.ends.mean(0).tolist() for word in words)]
    ascent = float(np.median([word.ascent for word in words]))
    # A larger font grows around the middle of the letters.
    baseline = (min(levels) + max(levels)) / 2 + 0.4 * (size - 1) * ascent
    top, bottom = baseline - size * ascent, max(1.0, baseline + DESCENT * ascent)
    children = [
        _word(word, (start, word.box[1], end, word.box[3]), scale)
        for word, (start, end) in zip(words, sides.tolist(), strict=True)
    ]
    return replace(
        _parent(OcrClass.LINE, children),
        bbox=_bounding_box((left, top, right, bottom), scale),
        baseline=Baseline(slope, (baseline - bottom) / scale),
    )


def _word(word: Word, box: Box, scale: float) -> OcrElement:
    return replace(word.element, bbox=_bounding_box(box, scale), poly=None)


def _parent(ocr_class: str, children: list[OcrElement]) -> OcrElement:
    frames = (child.bbox for child in children if child.bbox)
    box = BoundingBox(*boxes.around((b.left, b.top, b.right, b.bottom) for b in frames))
    language = next(filter(None, (child.language for child in children)), None)
    direction = next(filter(None, (child.direction for child in children)), None)
    return OcrElement(ocr_class, box, children=children, language=language, direction=direction)


def _bounding_box(box: Box, scale: float) -> BoundingBox:
    left, top, right, bottom = (max(0.0, side / scale) for side in box)
    return BoundingBox(left, top, max(left, right), max(top, bottom))

"""Build the elements from which OCRmyPDF renders the text layer."""

from dataclasses import replace
from itertools import groupby

import numpy as np
from ocrmypdf import Baseline, BoundingBox, OcrElement

from .words import Word, lines_of

# The renderer sets a line on one straight baseline, and Poppler breaks up the words of a sloping
# one. So a line is cut into level pieces, and a word may lie this far above or below its piece.
MAX_STRAY = 0.28  # of the line's ascent
# Poppler joins pieces whose baselines are within half the font size, so theirs is set larger.
PIECE_SIZE = 1.7  # of the line's ascent


def as_paragraphs(words: list[Word], scale: float, width: float | None) -> list[OcrElement]:
    """`scale` is that given to `flatten`, and `width` the page's if that turned it upright."""
    paragraphs = []
    for _, members in groupby(words, lambda word: id(word.paragraph)):
        run, lines = list(members), []
        for line in lines_of(run):
            angled = line[0].turned or line[0].line.textangle
            if width or angled or _follows_its_baseline(line, scale):
                lines.append(_line(line, scale, width))
            else:
                pieces = _level_pieces(line)
                lines += [_level(p, scale, PIECE_SIZE if len(pieces) > 1 else 1) for p in pieces]
        box = _around([line.bbox for line in lines if line.bbox])
        paragraphs.append(replace(run[0].paragraph, bbox=box, poly=None, children=lines))
    return paragraphs


def _follows_its_baseline(words: list[Word], scale: float) -> bool:
    """Whether the words still lie on the line as the engine drew it."""
    frame, baseline = words[0].line.bbox, words[0].line.baseline
    if not (frame and baseline):
        return False
    x, y = np.array([word.ends.mean(0) for word in words]).T / scale
    stray = y - frame.bottom - baseline.intercept - baseline.slope * (x - frame.left)
    return bool(np.abs(stray).max() * scale < MAX_STRAY / 2 * words[0].ascent)


def _baselines(words: list[Word]) -> list[float]:
    return [word.baseline for word in words]


def _level_pieces(words: list[Word]) -> list[list[Word]]:
    pieces = [words[:1]]
    for word in words[1:]:
        if np.ptp(_baselines([*pieces[-1], word])) <= 2 * MAX_STRAY * word.ascent:
            pieces[-1].append(word)
        else:
            pieces.append([word])
    return pieces


def _around(boxes: list[BoundingBox]) -> BoundingBox:
    sides = np.array([(box.left, box.top, box.right, box.bottom) for box in boxes])
    return BoundingBox(*sides[:, :2].min(0).tolist(), *sides[:, 2:].max(0).tolist())


def _line(words: list[Word], scale: float, width: float | None) -> OcrElement:
    """The engine's line with these words, as long as they need."""
    children = []
    for word in words:
        left, top, right, bottom = np.divide(word.box, scale).tolist()
        sides = (width - bottom, left, width - top, right) if width else (left, top, right, bottom)
        left, top, right, bottom = (max(0.0, side) for side in sides)
        box = BoundingBox(left, top, max(left, right), max(top, bottom))
        children.append(replace(word.element, bbox=box, poly=None))
    old, box = words[0].line, _around([child.bbox for child in children if child.bbox])
    line = replace(old, bbox=box, poly=None, children=children, text="")
    if width and not (old.baseline or words[0].turned):
        line.textangle = 270  # or the renderer leaves the line out, for its shape
    if old.bbox and old.baseline and not (width or words[0].turned):
        line.bbox = BoundingBox(box.left, old.bbox.top, box.right, old.bbox.bottom)
        drop = old.baseline.slope * (box.left - old.bbox.left)
        line.baseline = Baseline(old.baseline.slope, old.baseline.intercept + drop)
    return line


def _level(words: list[Word], scale: float, size: float) -> OcrElement:
    line = _line(words, scale, None)
    # The renderer takes the font size from the box's top to the baseline. A larger font grows
    # around the middle of the letters.
    ascent, baselines = float(np.median([word.ascent for word in words])), _baselines(words)
    baseline = (min(baselines) + max(baselines)) / 2 + 0.4 * (size - 1) * ascent
    top, bottom = max(0.0, baseline - size * ascent), max(1.0, baseline + 0.25 * ascent)
    if line.bbox:
        line.bbox = BoundingBox(line.bbox.left, top / scale, line.bbox.right, bottom / scale)
    line.baseline = Baseline(0, (baseline - bottom) / scale)
    return line

"""Turn an engine's answer into rows of words."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import regex
from ocrmypdf import BoundingBox, OcrClass, OcrElement

from ..core.arrays import Array
from ..core.geometry import rotated
from .words import Word, joined

# The baseline's height above the bottom of a word's box, if the engine states none.
DESCENT = 0.15  # of a word's height
# An engine's text may differ from its element tree, so a word is sought this far ahead.
MAX_SKIPPED = 40  # characters
# Korean has spaces, but Tesseract's hOCR gives most syllables as words of their own.
HANGUL = regex.compile(r"\p{Hangul}")
ACROSS, DOWN, UP = 0, 1, 3  # quarter turns, clockwise

Answer = tuple[OcrElement, str]  # an engine's: the elements of a page, and its text
Row = list[Word]  # what an engine or the sidecar has as one line; it may cross gutters and rules


def rows_of_answer(
    answer: Answer, scale: float = 1.0, runs_down: bool = False, level: bool = False
) -> list[Row]:
    """Return the engine's rows in its order, with the spacing and paragraphs of its text.

    `scale` takes the page's pixels to working pixels. A page that `runs_down` is turned upright.
    On one that is known to be `level`, a narrow row such as "11." is not taken for a turned one.
    """
    page, text = answer
    lines = [line for line in _lines(page, page) if line.children]
    progress = sum(_progress_down(line) for line in lines)
    usual = (UP if progress < 0 else DOWN) if runs_down else ACROSS
    rows = [_words(line, usual if level else _quarter_turns(line, usual), scale) for line in lines]
    if runs_down and page.bbox:
        corner = np.array([0, scale * page.bbox.width])
        rows = [[replace(w, ends=w.ends[:, ::-1] * (1, -1) + corner) for w in row] for row in rows]
    return [*map(_with_whole_words, _numbered(rows, text))]


def _lines(element: OcrElement, paragraph: OcrElement) -> Iterator[OcrElement]:
    """Return the lines, each with its words alone, which inherit its language and direction."""
    for child in element.children:
        if child.ocr_class == OcrClass.WORD:
            child = OcrElement(OcrClass.LINE, child.bbox, children=[child])
        if child.ocr_class not in OcrClass.LINE_TYPES:
            yield from _lines(child, child)
            continue
        words = [
            replace(
                word,
                language=word.language or child.language or paragraph.language,
                direction=child.direction or paragraph.direction,
            )
            for word in child.words
            if word.bbox and word.text.strip()
        ]
        yield replace(child, children=words, bbox=child.bbox or (words[0].bbox if words else None))


def _progress_down(line: OcrElement) -> float:
    first, last = line.children[0].bbox, line.children[-1].bbox
    return last.top - first.top if first and last else 0


def _quarter_turns(line: OcrElement, usual: int) -> int:
    """Return the line's quarter turns. Tesseract gives an angle, a steep baseline or neither."""
    if turns := round(-(line.textangle or 0) / 90) % 4:
        return turns
    letters, frame = sum(len(word.text) for word in line.children), line.bbox
    steep = line.baseline and abs(line.baseline.slope) > 1
    if frame and letters > 2 and frame.width > 2 * frame.height:
        return ACROSS
    if usual == ACROSS and (steep or (frame and letters > 2 and frame.height > 2 * frame.width)):
        return UP if _progress_down(line) < 0 else DOWN
    return usual


def _in_frame(box: BoundingBox | None, angle: float) -> Array:
    """Return (left, top, right, bottom) in the frame in which the letters are upright."""
    assert box is not None
    if not angle:
        return np.array([box.left, box.top, box.right, box.bottom], float)
    corners = np.array([(box.left, box.top), (box.right, box.bottom)], float)
    return np.sort(rotated(corners, angle), axis=0).ravel()


def _words(line: OcrElement, turns: int, scale: float) -> Row:
    """Return the words of a line that is turned by so many quarters, in working pixels."""
    angle, words = turns * np.pi / 2, []
    start, summit, end, base = _in_frame(line.bbox, angle).tolist()
    for element in line.children:
        left, top, right, bottom = _in_frame(element.bbox, angle).tolist()
        x = np.array([left, max(right, left + 1)])
        if line.baseline and abs(line.baseline.slope) < 1 and not turns:
            level = base + line.baseline.intercept
            y = level + line.baseline.slope * (x - start)
            ascent = min(level, level + line.baseline.slope * (end - start)) - summit
        else:
            high, low = (summit, base) if turns else (top, bottom)
            y, ascent = np.full(2, low - DESCENT * (low - high)), (1 - DESCENT) * (low - high)
        feet, ends = float(y[0] + y[1]) / 2, np.stack([x, y], 1) * scale
        sizes = scale * (feet - top), scale * (bottom - feet), scale * max(ascent, 1.0)
        words.append(Word(element, rotated(ends, -angle) if turns else ends, *sizes))
    return words


def _numbered(rows: list[Row], text: str) -> Iterator[Row]:
    """Yield the rows, with each word's rank, space and paragraph as `text` has them."""
    at = rank = paragraph = 0
    for row in rows:
        numbered = []
        for word in row:
            reach = at + len(word.text) + MAX_SKIPPED + _blanks(text, at)
            start, space = text.find(word.text, at, reach), " "
            if start >= 0:
                space, at = "".join(filter(str.isspace, text[at:start])), start + len(word.text)
            paragraph += space.count("\n") > 1
            numbered.append(replace(word, space=space, rank=rank, paragraph=paragraph))
            rank += 1
        yield [replace(numbered[0], space="\n"), *numbered[1:]]


def _blanks(text: str, at: int) -> int:
    return next((n - at for n in range(at, len(text)) if not text[n].isspace()), 0)


def _with_whole_words(pieces: Row) -> Row:
    """Return the row with the Hangul syllables joined that no space parts."""
    words = pieces[:1]
    for piece in pieces[1:]:
        if not piece.space and HANGUL.search(words[-1].text + piece.text):
            words[-1] = joined(words[-1], piece)
        else:
            words.append(piece)
    return words

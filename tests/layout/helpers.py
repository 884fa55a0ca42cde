"""Words as an engine would return them from a typewritten page."""

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np
from ocrmypdf import OcrClass, OcrElement

from ocrmypdf_lineclean.cleaning.levelled import PageInk
from ocrmypdf_lineclean.cleaning.tables import Layout
from ocrmypdf_lineclean.document.edits import Transcript
from ocrmypdf_lineclean.document.regions import Kind
from ocrmypdf_lineclean.document.text_layer import as_text
from ocrmypdf_lineclean.document.words import Word
from ocrmypdf_lineclean.layout.paragraphs import paragraphs_of
from ocrmypdf_lineclean.layout.tree import region_tree
from ocrmypdf_lineclean.lines import assign_words, find_lines

from ..helpers import lines_of

PAGE = Layout((1400, 1100))
LETTER, LINE, HEIGHT = 18, 44, 23  # working pixels


def typed(texts, x=0, y=0, down=(0,)):
    """Rows from letter `x` of line `y`. The engine reads down the strips that start at `down`."""
    rows = []
    for start, end in pairwise([*down, 999]):
        for number, text in enumerate(texts, 2):
            found = [m for m in re.finditer(r"\S+", text) if start <= m.start() < end]
            rows += [[_word(match, x, y + number) for match in found]] * bool(found)
    return rows


def _word(match, x, y):
    ends = np.array([((x + n + 2) * LETTER, y * LINE) for n in match.span()], float)
    return Word(OcrElement(OcrClass.WORD, text=match[0], confidence=0.9), ends, HEIGHT, 0, HEIGHT)


def ink_of(rows, size=PAGE.size):
    """With a block of print for each letter."""
    kept, none = np.zeros((2, *size[::-1]), np.uint8)
    for word in (word for row in rows for word in row):
        left, top, right, bottom = map(int, word.box)
        for start in range(left, right, LETTER):
            kept[top:bottom, start + 1 : start + LETTER - 1] = 255
    return PageInk(kept, kept, none, none, none, none)


def transcript(rows):
    ranks = iter(range(sum(map(len, rows))))
    rows = [[replace(word, rank=next(ranks), paragraph=0) for word in row] for row in rows]
    return Transcript(assign_words(rows, find_lines(ink_of(rows), PAGE)))


def ordered(rows):
    return lines_of(as_text(paragraphs_of(region_tree(transcript(rows).lines, PAGE))))


def tables(texts):
    """Each table of these typed lines, as the texts of its cells by row and column."""
    regions = region_tree(transcript(typed(texts)).lines, PAGE).walk()
    return [{c.place[:2]: c.text for c in r.children} for r in regions if r.kind is Kind.TABLE]

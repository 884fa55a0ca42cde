"""Words as an engine would return them from a typewritten page."""

import re
from itertools import pairwise

import numpy as np
from ocrmypdf import OcrClass, OcrElement

from ocrmypdf_lineclean.cleaning.tables import Layout
from ocrmypdf_lineclean.layout.order import in_reading_order
from ocrmypdf_lineclean.layout.tree import region_tree
from ocrmypdf_lineclean.text.regions import Kind
from ocrmypdf_lineclean.text.words import Word, as_text

from ..helpers import lines_of

PAGE = Layout((2000, 2000))
LETTER, LINE = 18, 44  # working pixels


def typed(rows, x=0, y=0, down=(0,)):
    """From letter `x` of line `y`. The engine reads down the strips that start at `down`."""
    words = []
    for start, end in pairwise([*down, 999]):
        paragraph = OcrElement(OcrClass.PARAGRAPH)
        for number, row in enumerate(rows, 2):
            line = OcrElement(OcrClass.LINE)
            for match in (m for m in re.finditer(r"\S+", row) if start <= m.start() < end):
                ends = np.array(
                    [((x + n + 2) * LETTER, (y + number) * LINE) for n in match.span()], float
                )
                element = OcrElement(OcrClass.WORD, text=match[0], confidence=0.9)
                words.append(Word(element, paragraph, line, ends, 23, 0, 23))
    return words


def ordered(words, on_the_scan=()):
    return lines_of(as_text(in_reading_order(region_tree(words, PAGE, on_the_scan), words)))


def tables(rows):
    """Each table of these typed lines, as the texts of its cells by row and column."""
    regions = region_tree(typed(rows), PAGE).walk()
    return [{c.place[:2]: c.text for c in r.children} for r in regions if r.kind is Kind.TABLE]

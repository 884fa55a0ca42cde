"""Put generated marks on the words of a real page, as a reader would."""

from __future__ import annotations

from pathlib import Path

import numpy as np
from PIL import Image

from ocrmypdf_lineclean.core import arrays
from ocrmypdf_lineclean.core.image_files import read_frames
from ocrmypdf_lineclean.core.images import resolution, to_array
from ocrmypdf_lineclean.core.levels import SURE_WORD
from synthetic import fonts, pens
from synthetic.dice import Dice
from synthetic.sheet import Sheet, Word

from .runs import PageRun

MARKS = ("highlighter", "underlines", "loops", "stamp")
KINDS = (*MARKS, "together")
SPANS = 6  # of each kind of mark on a page, on average
SPAN_LENGTH = 3  # words, on average
DESCENDERS = frozenset("gjpqyQ,;()")
X_TO_EM = 2.2


def marked(scan: Path, plain: PageRun, kind: str) -> tuple[Image.Image, str]:
    """Return the page with marks of one of `KINDS`, and the words of its stamp.

    The marks lie on words that the `plain` run reads surely. They are the same alone and together.
    """
    (frame,) = read_frames(scan)
    sheet = _sheet(frame, plain)
    share = SPANS * SPAN_LENGTH / sum(map(len, sheet.lines))
    stamped = ""
    for mark in MARKS if kind == "together" else [kind]:
        dice = Dice(scan.stem + mark)
        if mark == "highlighter":
            sheet.put(None, pens.highlighter(sheet, dice, share), dice.pick(pens.HIGHLIGHTERS))
        elif mark == "stamp":
            stamped = _stamp(sheet, dice)
        else:
            shape = {"underlines": "under", "loops": "loop"}[mark]
            ink = dice.pick([*pens.INKS, (25, 25, 25)])
            sheet.put("marks", pens.pen_marks(sheet, dice, {shape: 1}, share), ink)
    image = Image.fromarray(sheet.image)
    image.info["dpi"] = resolution(frame) or (300, 300)
    return image, stamped


def _sheet(frame: Image.Image, plain: PageRun) -> Sheet:
    lines: list[list[Word]] = []
    for text, box, confidence in plain.words:
        if confidence >= SURE_WORD:
            left, top, right, bottom = np.multiply(box, frame.size * 2).tolist()
            if not lines or left < lines[-1][-1].left or top > lines[-1][-1].bottom:
                lines.append([])
            lines[-1].append(Word(text, left, top, right, bottom, bottom))
    lines = [_on_one_baseline(line) for line in lines if len(line) >= SPAN_LENGTH]
    heights = [word.baseline - word.top for line in lines for word in line]
    sheet = Sheet(*frame.size, X_TO_EM * float(np.quantile(heights, 0.1)), lines=lines)
    sheet.image[:] = arrays.luma(to_array(frame))[..., None]
    return sheet


def _on_one_baseline(line: list[Word]) -> list[Word]:
    """A word with a descender takes the feet of the nearest word that has none."""
    standing = [word for word in line if not DESCENDERS & {*word.text}] or line
    return [
        word._replace(baseline=min(standing, key=lambda other: abs(other.left - word.left)).bottom)
        for word in line
    ]


def _stamp(sheet: Sheet, dice: Dice) -> str:
    font = fonts.load(fonts.families("Caladea-Bold.*")[0][0], int(1.4 * sheet.em))
    cover, rows = pens.stamp(dice, font)
    word = dice.pick(dice.pick(sheet.lines))
    corner = np.subtract((word.left, word.top), len(cover) / 2)
    x, y = corner.clip(0, np.subtract((sheet.width, sheet.height), len(cover))).tolist()
    sheet.put("marks", cover, dice.pick([(60, 80, 190), (205, 60, 70)]), x, y)
    return " ".join(rows)

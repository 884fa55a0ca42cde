"""Print that is easily taken for a pen's: headlines, script faces, spaced capitals and logos."""

from __future__ import annotations

import cv2
import numpy as np

from ocrmypdf_lineclean.core import arrays
from ocrmypdf_lineclean.core.arrays import Array
from synthetic import figures, words
from synthetic.sheet import paste, write

from .sketch import Sketch

FACES = {"styled": 6.0, "latin": 3, "italic": 2, "script": 1.3, "till": 1}


def letterhead(sketch: Sketch) -> None:
    sheet, dice, em = sketch.sheet, sketch.dice, sketch.sheet.em
    y = -em * dice.between(0, 0.5)
    while y < sheet.height:
        scale = dice.weighted({dice.ratio(1.2, 5): 5, dice.ratio(0.45, 0.8): 3, 1.0: 2})
        y += scale * em * dice.between(1, 1.25)
        sketch.put("print", _row(sketch, scale, y), sketch.colour(0.4, 0.1))
        y += scale * em * dice.between(0.1, 0.3)


def _row(sketch: Sketch, scale: float, baseline: float) -> Array:
    sheet, dice = sketch.sheet, sketch.dice
    face, cover = dice.weighted(FACES), sheet.blank()
    font, text = sketch.font(face, scale), words.jumble(dice, "latin")
    capitals = face != "script" and dice.chance(0.35)
    spacing = font.size * dice.between(0.15, 1.2) * (capitals and dice.chance(0.4))
    x = sheet.em * dice.between(-2, 2)
    if scale > 1.5 and dice.chance(0.25):
        logo = figures.logo(dice, font.size / 4)
        paste(cover, logo, int(x), int(baseline) - len(logo))
        x += logo.shape[1] + 0.2 * font.size
    while x < sheet.width:
        word = next(text).upper() if capitals else next(text)
        for part in [*word, " "] if spacing else [word + " "]:
            write(cover, font, part, x, baseline)
            x += max(1.0, font.getlength(part)) + spacing
    if scale > 2.2 and dice.chance(0.08):  # letters in outline
        cover = cv2.subtract(arrays.dilate(cover, max(3, 0.06 * font.size)), cover)
    if face != "italic" and dice.chance(0.12):
        slant = dice.between(0.12, 0.3)
        shear = np.array([[1, -slant, slant * baseline], [0, 1, 0]])
        cover = cv2.warpAffine(cover, shear, arrays.size_of(cover))
    return cover

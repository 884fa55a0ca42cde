"""A training sample in the making."""

from __future__ import annotations

from dataclasses import dataclass

import cv2
import numpy as np
from PIL.ImageFont import FreeTypeFont

from ocrmypdf_lineclean.core.arrays import Array
from synthetic import fonts, pens, printers, wear, words
from synthetic.dice import Dice
from synthetic.hands import Hands
from synthetic.sheet import Colour, Sheet


@dataclass
class Sketch:
    """One sample's sheet, and the materials to fill it with."""

    sheet: Sheet
    dice: Dice
    mode: str
    script: str
    hands: Hands
    real: dict[str, Array]  # pages of real print, by name
    mistakes: list[tuple[str, int, int]]  # places on those pages

    def __post_init__(self) -> None:
        self.text = words.jumble(self.dice, self.script)
        self.ink = self.colour(0.15, 0.15)

    def font(self, script: str, scale: float = 1.0) -> FreeTypeFont:
        family = self.dice.pick(fonts.families(fonts.TRAINING[script]))
        return fonts.load(self.dice.pick(family), max(6, round(self.sheet.em * scale)))

    def colour(self, coloured: float, faint: float) -> Colour:
        dice = self.dice
        if dice.chance(coloured * (1.5 if self.mode == "colour" else 0.4)):
            base = np.array(dice.pick(pens.INKS)) + dice.numpy.normal(0, 22, 3)
        else:
            base = np.full(3, dice.between(0, 55))
        if dice.chance(faint):
            base += (255 - base) * dice.between(0.1, 0.2 if self.mode == "one-bit" else 0.65)
        red, green, blue = (int(level) for level in np.clip(base, 0, 255))
        return red, green, blue

    def put(self, layer: str, cover: Array, colour: Colour, x: float = 0, y: float = 0) -> None:
        dice, em = self.dice, self.sheet.em
        if dice.chance(0.16) and em > 20:
            cover = dice.pick([wear.ragged, printers.photocopied])(cover, dice, em)
        if dice.chance(0.18):
            grain = em * dice.ratio(0.04, 1.0)
            cover = wear.patchy(cover, dice, grain, dice.between(0.08, 0.35))
        self.sheet.put(layer, cover, colour, x, y)

    def handwriting(self, count: int) -> list[Array]:
        dice = self.dice
        em = self.sheet.em * dice.ratio(0.5, 1.3)
        if dice.chance(0.2):
            drawn = [pens.scrawl, pens.signature, pens.signature, pens.figures, pens.figures]
            return [dice.pick(drawn)(dice, em * 1.2) for _ in range(min(count, 6))]
        found = self.hands.words(dice, em, count)
        if em > 26 and dice.chance(0.3):  # a broad nib or a felt tip
            nib = dice.weighted({2: 5.0, 3: 3, 5: 1.5 * (em > 40)})
            return [cv2.dilate(np.pad(word, 2), np.ones((nib, nib))) for word in found]
        return found

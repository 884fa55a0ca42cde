"""Training samples: print of every sort under random damage, with a true cover for each layer."""

from __future__ import annotations

from pathlib import Path

import cv2
import numpy as np

from ocrmypdf_lineclean.cleaning.evidence.features import LAYERS, features
from ocrmypdf_lineclean.cleaning.prepare.paper import contrast_curve, find_paper
from ocrmypdf_lineclean.core import arrays
from ocrmypdf_lineclean.core.arrays import X_HEIGHT, Array
from synthetic import corpus, wear, words
from synthetic.dice import Dice
from synthetic.hands import Hands
from synthetic.sheet import Sheet

from .damage import damage, soil
from .layouts import lay_out
from .sketch import Sketch

WIDTH, HEIGHT = 448, 288  # pixels of a sample
SCRIPTS = {"latin": 46.0, "styled": 12, "italic": 7, "mono": 12, "typewriter": 9, "till": 7,
           "cyrillic": 1.5, "arabic": 6, "devanagari": 4.5, "bengali": 1, "tamil": 0.7, "thai": 0.8,
           "hebrew": 1, "chinese": 5, "japanese": 1.5, "korean": 1,
           "diacritics": 12, "passport": 5}  # fmt: skip
LAYOUTS = {"prose": 56.0, "real": 17, "table": 9, "combs": 4, "boxes": 4, "leaders": 3,
           "records": 3, "form": 11, "feet": 5, "none": 13, "display": 7, "ticks": 2}  # fmt: skip
DAMAGE = {"ruled": 12.0, "squared": 26, "underline": 6, "lines": 17, "streak": 4, "pen": 30,
          "strike": 10, "highlight": 2, "stamp": 7, "notes": 8, "over": 25}  # fmt: skip


class Sampler:
    """Makes sample number n, always the same for one seed."""

    def __init__(
        self, folder: Path, real_print: Path, mistakes: list[tuple[str, int, int]]
    ) -> None:
        self.hands = Hands(folder, training=True)
        self.real = {path.name: corpus.grey(path) for path in sorted(real_print.glob("*.png"))}
        self.mistakes = mistakes

    def __call__(self, seed: int, number: int) -> Array:
        """(3 + layers, HEIGHT, WIDTH) uint8: the network's input, then its targets."""
        dice = Dice("training", seed, number)
        layout = dice.weighted(LAYOUTS)
        # The measured height is that of capitals, digits or handwriting on many pages.
        working_em = (
            2
            * X_HEIGHT
            * dice.weighted(
                {dice.ratio(0.85, 1.2): 7.5, dice.ratio(0.6, 0.9): 2, dice.ratio(1.2, 1.8): 0.6}
            )
        )
        script = dice.weighted(SCRIPTS)
        if script in words.ALPHABETS and script != "cyrillic":
            working_em = max(19, 0.8 * working_em)
        em = dice.weighted(
            {dice.between(32, 48): 7, dice.between(20, 32): 2, dice.between(12, 20): 1.3}
        )
        size = arrays.scaled((WIDTH, HEIGHT), em / working_em)
        sheet = Sheet(*size, em, opaque=dice.chance(0.4))
        mode = dice.weighted({"colour": 3.0, "grey": 4, "one-bit": 3.5 if em > 18 else 1})
        sketch = Sketch(sheet, dice, mode, script, self.hands, self.real, self.mistakes)
        lay_out(sketch, layout)
        damages = {0: 1.5, 1: 7, 2: 1.6, 3: 0.2} if layout in ("prose", "real") else {0: 7.0, 1: 3}
        if script in ("diacritics", "arabic") and dice.chance(0.6):
            damage(sketch, dice.pick(["underline", "underline", "lines"]))
            damages = {0: 1}
        for _ in range(dice.weighted(damages)):
            damage(sketch, dice.weighted(DAMAGE))
        soil(sketch)
        image, layers = sheet.image, np.stack([sheet.layers[name] for name in LAYERS], 2)
        if dice.chance(0.33):
            image, layers = _bent(image, layers, dice, em)
        planes = as_prepared(scanned(image, dice, mode, em))
        if dice.chance(0.2):  # darker ink elsewhere on the page set the contrast
            planes[0] = planes[0] * dice.between(0.5, 1)
        targets = arrays.resize(layers, (WIDTH, HEIGHT)).transpose(2, 0, 1).copy()
        # Ink that the scan lost altogether cannot be asked for.
        targets &= arrays.dilate(arrays.above(planes[0], 12), 5)
        return np.concatenate([planes, targets])


def as_prepared(scan: Array) -> Array:
    """The networks' input, as the product makes it."""
    image = arrays.resize(scan, (WIDTH, HEIGHT), cv2.INTER_CUBIC)
    flat = find_paper(image).flatten(image)
    return features(flat, contrast_curve(arrays.luma(flat)))


def scanned(image: Array, dice: Dice, mode: str, em: float) -> Array:
    if mode != "one-bit":
        return wear.scan(image, dice, mode, em, dice.ratio(0.3, 3))
    if em > 26 and dice.chance(0.14):
        image = wear.through_fax(wear.scan(image, dice, "grey", em), dice, em)
    elif em > 30 and dice.chance(0.04):
        image = wear.dithered(cv2.convertScaleAbs(wear.scan(image, dice, "grey", em), None, 1.15))
    else:
        image = wear.scan(image, dice, mode, em, dice.ratio(0.3, 2))
    if dice.chance(0.2):  # stored as grey at about 90 dpi
        coarse = arrays.scaled(arrays.size_of(image), dice.between(10, 18) / em)
        image = cv2.resize(image, coarse, interpolation=cv2.INTER_AREA)
    return image


def _bent(image: Array, layers: Array, dice: Dice, em: float) -> tuple[Array, Array]:
    rows, columns = image.shape[:2]
    degrees = dice.weighted(
        {dice.between(-2, 2): 6, dice.between(-11, 11): 3, dice.between(-24, 24): 2.5}
    )
    y, x = np.indices((rows, columns), np.float32) - np.float32([[[rows / 2]], [[columns / 2]]])
    cos, sin = float(np.cos(np.radians(degrees))), float(np.sin(np.radians(degrees)))
    across, down = cos * x - sin * y + columns / 2, sin * x + cos * y + rows / 2
    if dice.chance(0.3):
        down += (
            em * dice.between(0.1, 0.6) * np.sin(x / em / dice.between(2, 6) + dice.between(0, 6))
        )
    return (
        cv2.remap(image, across, down, cv2.INTER_LINEAR, borderValue=(255, 255, 255)),
        cv2.remap(layers, across, down, cv2.INTER_LINEAR),
    )

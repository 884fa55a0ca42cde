"""Training samples: print of every sort under random damage, with a true cover for each layer."""

from __future__ import annotations

from pathlib import Path

import cv2
import numpy as np

from ocrmypdf_lineclean.cleaning.evidence.features import LAYERS
from ocrmypdf_lineclean.core import arrays
from ocrmypdf_lineclean.core.arrays import X_HEIGHT, Array
from synthetic import corpus, words
from synthetic.dice import Dice
from synthetic.hands import Hands
from synthetic.sheet import Sheet

from .capture import HEIGHT, WIDTH, as_prepared, copied, photographed, scanned
from .damage import damage, soil
from .layouts import lay_out
from .sketch import Sketch

SCRIPTS = {"latin": 46.0, "styled": 14, "italic": 9, "mono": 12, "typewriter": 9, "till": 6,
           "cyrillic": 1.5, "arabic": 6, "devanagari": 4.5, "bengali": 1, "tamil": 0.7, "thai": 0.8,
           "hebrew": 1.5, "chinese": 5, "japanese": 1.5, "korean": 1.5,
           "diacritics": 11, "passport": 5}  # fmt: skip
PHOTO_SCRIPTS = SCRIPTS | {"styled": 45, "italic": 40}
LAYOUTS = {"prose": 60.0, "real": 17, "table": 8, "combs": 4, "boxes": 4, "leaders": 3,
           "records": 4, "form": 9, "labels": 4, "figures": 8, "manuscript": 15, "display": 7,
           "ticks": 2, "choices": 3}  # fmt: skip
SOURCES = {
    "scan": (76.0, LAYOUTS),
    "photo": (13.0, LAYOUTS | {"labels": 12, "display": 12, "figures": 3, "manuscript": 9}),
    "copy": (11.0, LAYOUTS | {"labels": 40, "form": 18, "prose": 45, "manuscript": 9}),
}
DAMAGE = {"ruled": 11.0, "squared": 26, "underline": 7, "lines": 19, "streak": 4, "pen": 30,
          "strike": 9, "highlight": 2, "stamp": 7, "notes": 11, "over": 25, "bar": 3}  # fmt: skip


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
        source = dice.weighted({name: share for name, (share, _) in SOURCES.items()})
        sketch = self._sketch(dice, source)
        sheet, layout = sketch.sheet, dice.weighted(SOURCES[source][1])
        lay_out(sketch, layout)
        for kind in _damages(sketch, layout, source):
            damage(sketch, kind)
        soil(sketch, source)
        image, layers = sheet.image, cv2.merge([sheet.layers[name] for name in LAYERS])
        if source == "photo" or dice.chance(0.33):
            image, layers = _bent(image, layers, dice, sheet.em, sheared=source == "photo")
        if source == "photo":
            image, layers = photographed(image, layers, dice, sketch.mode, sheet.em)
        elif source == "copy":
            image = copied(image, dice, sheet.em)
        else:
            image = scanned(image, dice, sketch.mode, sheet.em)
        planes = as_prepared(image)
        if dice.chance(0.2):  # darker ink elsewhere on the page set the contrast
            planes[0] = planes[0] * dice.between(0.5, 1)
        targets = arrays.resize(layers, (WIDTH, HEIGHT)).transpose(2, 0, 1).copy()
        # Ink that the scan lost altogether cannot be asked for.
        targets &= arrays.dilate(arrays.above(planes[0], 12), 5)
        return np.concatenate([planes, targets])

    def _sketch(self, dice: Dice, source: str) -> Sketch:
        # The measured height is that of capitals, digits or handwriting on many pages.
        sizes = {dice.ratio(0.85, 1.2): 7.5, dice.ratio(0.6, 0.9): 2, dice.ratio(1.2, 1.8): 0.6}
        if source != "scan":  # and it is that of the body text, beside small print
            sizes[dice.ratio(0.5, 0.85)] = 3
        working_em = 2 * X_HEIGHT * dice.weighted(sizes)
        script = dice.weighted(PHOTO_SCRIPTS if source == "photo" else SCRIPTS)
        if script in words.ALPHABETS and script != "cyrillic":
            working_em = max(19, 0.8 * working_em)
        if source == "scan":
            em = dice.weighted(
                {dice.between(32, 48): 7, dice.between(20, 32): 2, dice.between(12, 20): 1}
            )
            mode = dice.weighted({"colour": 2.8, "grey": 4, "one-bit": 3.7 if em > 18 else 0.5})
        else:
            em = max(27, working_em * dice.between(1, 1.25))
            mode = "one-bit" if source == "copy" else dice.pick(["colour", "colour", "grey"])
        sheet = Sheet(*arrays.scaled((WIDTH, HEIGHT), em / working_em), em, dice.chance(0.4))
        return Sketch(sheet, dice, mode, script, self.hands, self.real, self.mistakes)


def _damages(sketch: Sketch, layout: str, source: str) -> list[str]:
    dice = sketch.dice
    if sketch.script in ("diacritics", "arabic") and dice.chance(0.6):
        return [dice.pick(["underline", "underline", "lines"])]
    counts = {0: 1.3 if source == "scan" else 7, 1: 7, 2: 1.6, 3: 0.2}
    count = dice.weighted(counts if layout in ("prose", "real") else {0: 7.0, 1: 3})
    kinds = [dice.weighted(DAMAGE) for _ in range(count)]
    return kinds + ["highlight"] * ("pen" in kinds and dice.chance(0.2))


def _bent(image: Array, layers: Array, dice: Dice, em: float, sheared: bool) -> tuple[Array, Array]:
    """Turned and perhaps wavy. A flattened photo is level, but keeps some shear and stretch."""
    rows, columns = image.shape[:2]
    steep = {dice.between(-11, 11): 3, dice.between(-24, 24): 0 if sheared else 2.5}
    degrees = dice.weighted({dice.between(-2, 2): 20 if sheared else 6, **steep})
    y, x = np.indices((rows, columns), np.float32) - np.float32([[[rows / 2]], [[columns / 2]]])
    if sheared:
        x = x * dice.ratio(0.72, 1.25) + y * float(dice.numpy.normal(0, 0.16))
    cos, sin = float(np.cos(np.radians(degrees))), float(np.sin(np.radians(degrees)))
    across, down = cos * x - sin * y + columns / 2, sin * x + cos * y + rows / 2
    if dice.chance(0.3):
        height = em * dice.between(0.1, 0.6) * (0.4 if sheared else 1)
        down += height * np.sin(x / em / dice.between(2, 6) + dice.between(0, 6))
    return (
        cv2.remap(image, across, down, cv2.INTER_LINEAR, borderValue=(255, 255, 255)),
        cv2.remap(layers, across, down, cv2.INTER_LINEAR),
    )

"""Worn, coarsely scanned print beside the clean print that it was."""

from __future__ import annotations

from pathlib import Path

import cv2
import numpy as np
from PIL import Image

from ocrmypdf_lineclean.cleaning.evidence.paper import gentle
from ocrmypdf_lineclean.cleaning.prepare.paper import contrast_curve, find_paper
from ocrmypdf_lineclean.core import arrays
from ocrmypdf_lineclean.core.arrays import X_HEIGHT, Array
from synthetic import corpus, fonts, printers, wear, words
from synthetic.dice import Dice
from synthetic.hands import Hands
from synthetic.sheet import Sheet, paste, stroke, typeset, write

from .real_print import STORED_HEIGHT

WIDTH, HEIGHT = 256, 112  # pixels of a sample
EM = 44  # pixels, as drawn
SCRIPTS = {"latin": 26.0, "typewriter": 30, "till": 15, "styled": 7, "italic": 4, "mono": 4,
           "book": 4, "hand": 1.5, "script": 0.5, "cyrillic": 1.5, "arabic": 1.5, "devanagari": 1,
           "thai": 0.4, "hebrew": 0.4, "chinese": 1.5, "japanese": 0.7, "korean": 0.5}  # fmt: skip
MACHINES = {
    "typewriter": {printers.typed: 8.0, printers.photocopied: 1, None: 1},
    "till": {printers.thermal: 7.0, wear.dot_matrix: 1.5, None: 1.5},
    "book": {None: 1.0},
    "hand": {None: 1.0},
}
OTHER_MACHINES = {None: 4.5, printers.photocopied: 3.5, printers.typed: 1, printers.thermal: 1}
# Hairlines are drawn this wide in the target, since Tesseract reads them better so.
MIN_STROKE = 0.07 * EM


class Sampler:
    """Makes sample number n, always the same for one seed."""

    def __init__(self, folder: Path, real_print: Path) -> None:
        self._hands = Hands(folder, training=True)
        self._books = [corpus.grey(path) for path in sorted(real_print.glob("books-*.png"))]

    def __call__(self, seed: int, number: int) -> Array:
        """(2, HEIGHT, WIDTH) uint8: the ink as the mender is given it, and as it should be."""
        dice = Dice("mender", seed, number)
        script = dice.weighted(SCRIPTS)
        zoom = dice.weighted(
            {dice.ratio(0.82, 1.2): 7, dice.ratio(0.6, 0.85): 2.5, dice.ratio(1.2, 2.5): 0.5}
        )
        zoom *= 0.9 if script in ("typewriter", "till") and dice.chance(0.5) else 1
        sheet = Sheet(*arrays.scaled((WIDTH, HEIGHT), EM / (2 * X_HEIGHT * zoom)), EM)
        clean = self._clean(sheet, dice, script)
        machine = dice.weighted(MACHINES.get(script, OTHER_MACHINES))
        level = dice.whole(0, 110 if dice.chance(0.4) else 40)
        sheet.put("print", machine(clean, dice, EM) if machine else clean, (level,) * 3)
        _soil(sheet, clean, dice)
        scan = _scanned(sheet.image, dice, zoom, one_bit=level < 50 and dice.chance(0.4))
        scan = arrays.resize(scan, (WIDTH, HEIGHT), cv2.INTER_CUBIC)
        flat = find_paper(scan).flatten(scan)
        ink = ~cv2.LUT(flat, gentle(contrast_curve(flat)))
        if dice.chance(0.2):  # darker ink elsewhere on the page set the contrast
            ink = cv2.convertScaleAbs(ink, None, dice.between(0.45, 1))
        target = cv2.resize(_emboldened(clean), (WIDTH, HEIGHT), interpolation=cv2.INTER_AREA)
        # Ink that the scan lost altogether cannot be asked for.
        return np.stack([ink, target & arrays.dilate(arrays.above(ink, 20), 7)])

    def _clean(self, sheet: Sheet, dice: Dice, script: str) -> Array:
        cover, size = sheet.blank(), (sheet.width, sheet.height)
        if script == "hand":
            paste(cover, self._hands.passage(dice, EM * dice.ratio(0.5, 1), size), 0, 0)
        elif script == "book":
            page = dice.pick(self._books)
            width, height = arrays.scaled(size, 2 * STORED_HEIGHT / EM)
            x, y = dice.whole(0, page.shape[1] - width), dice.whole(0, page.shape[0] - height)
            cover = arrays.resize(page[y : y + height, x : x + width], size, cv2.INTER_CUBIC)
        else:
            cover = _typeset(size, dice, script)
        if dice.chance(0.06):
            y = dice.between(0, sheet.height)
            ends = [
                (dice.between(-1, 0.6) * sheet.width, y),
                (sheet.width, y + dice.between(-4, 4)),
            ]
            stroke(cover, ends, EM * dice.ratio(0.04, 0.1))
        if dice.chance(0.5):
            turn = cv2.getRotationMatrix2D((size[0] / 2, size[1] / 2), dice.between(-1.5, 1.5), 1)
            cover = cv2.warpAffine(cover, turn, size, flags=cv2.INTER_CUBIC)
        return cover


def _typeset(size: arrays.Size, dice: Dice, script: str) -> Array:
    family = dice.pick(fonts.families(fonts.TRAINING[script]))
    font, text = fonts.load(dice.pick(family), EM), words.jumble(dice, script)
    narrow = script == "till" and dice.chance(0.7)
    share = dice.between(0.5, 0.9) if narrow else dice.ratio(0.88, 1.12)
    cover = np.zeros((size[1], int(size[0] / share)), np.uint8)
    box = (
        EM * dice.pick([-1, -1, 2]),
        -EM * dice.between(0, 1),
        cover.shape[1] + 4 * EM,
        size[1] + EM,
    )
    pitch = EM * dice.weighted({dice.between(1.0, 1.5): 4, dice.between(1.5, 2.4): 1})
    lines = typeset(cover, font, text, box, pitch)
    if script == "typewriter":  # its keys land unevenly
        cover[:], step, play = 0, font.getlength("m"), EM * dice.between(0.01, 0.06)
        for word in (word for line in lines for word in line):
            for index, key in enumerate(word.text):
                x, y = dice.between(-play, play), dice.between(-play, play)
                write(cover, font, key, word.left + index * step + x, word.baseline + y)
    if script in ("typewriter", "till"):  # real machines have more faces than there are fonts
        rows, columns = np.indices(cover.shape, np.float32)
        across, down = (dice.between(0, 0.025) * EM * dice.field(cover.shape, EM / 3) for _ in "xy")
        cover = cv2.remap(cover, columns + across, rows + down, cv2.INTER_CUBIC)
    return cv2.resize(cover, size, interpolation=cv2.INTER_AREA)


def _emboldened(cover: Array) -> Array:
    grown = arrays.dilate(cover, 3)
    area = float(cover.sum())
    width = 2.4 * area / max(1.0, float(grown.sum()) - area)
    share = float(np.clip((MIN_STROKE - width) / 2, 0, 1))
    return cv2.addWeighted(cover, 1 - share, grown, share, 0)


def _soil(sheet: Sheet, clean: Array, dice: Dice) -> None:
    if dice.chance(0.3):
        sheet.put(None, wear.specks(clean.shape, dice, EM, dice.ratio(0.1, 4)))
    if dice.chance(0.3):  # the paper's fibres, or carbon rubbed off on it
        grain = dice.field(clean.shape, dice.ratio(1.2, 4)) * dice.ratio(5, 22)
        sheet.put(None, np.clip(grain, 0, 255).astype(np.uint8))
    if dice.chance(0.12):  # the other side, showing through
        ghost = cv2.GaussianBlur(np.roll(clean[:, ::-1], dice.whole(0, EM), 0), (0, 0), EM / 22)
        sheet.put(None, ghost, (dice.whole(200, 245),) * 3)


def _scanned(image: Array, dice: Dice, zoom: float, one_bit: bool) -> Array:
    harshness = dice.ratio(0.3, 2.5)
    if not one_bit:
        scan = arrays.luma(image)
    elif dice.chance(0.25):
        scan = wear.through_fax(wear.scan(image, dice, "grey", EM), dice, EM)
    else:
        scan = wear.scan(image, dice, "one-bit", EM, min(harshness, 1.5))
    # Pixels to an em: 11-point type has 15 at 100 dpi, and small print beside it fewer.
    em = dice.weighted({EM: 3.0, dice.ratio(20, EM): 2.5, dice.ratio(12.5, 21) * zoom**0.5: 4.5})
    size = arrays.scaled(arrays.size_of(scan), em / EM)
    how = dice.pick([Image.Resampling.BOX, Image.Resampling.LANCZOS, Image.Resampling.BILINEAR])
    scan = np.asarray(Image.fromarray(scan).resize(size, how))
    if em > 17 and dice.chance(0.07):
        return arrays.above(scan, dice.between(140, 190))
    if one_bit and dice.chance(0.7):
        return scan
    return wear.scan(scan, dice, "grey", em * dice.ratio(0.7, 1.8), harshness)

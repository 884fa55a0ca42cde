"""Lines of worn print as the second look crops them, each with its text."""

from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import cv2
import numpy as np
from PIL import Image, ImageDraw

from ocrmypdf_lineclean.core import arrays
from ocrmypdf_lineclean.core.arrays import Array
from ocrmypdf_lineclean.reocr import crops
from ocrmypdf_lineclean.reocr.readers.recogniser import BASELINE, strip_of
from synthetic import fonts, printers, wear
from synthetic.dice import Dice
from synthetic.sheet import stroke

from .texts import CHARACTERS, Vocabulary, entry, spelt

HEIGHT, STRIDE, WIDTH = 32, 4, 320  # pixels: of the network's input, of a frame, and of a sample
CROP_WIDTH, LINES = 456, 5  # pixels that give that width with the margins; lines drawn together
EM, CAPITALS = 44, 30  # pixels, as drawn
KERNED = "’'.,"  # these often lie under or over their neighbours
FACES = {"latin": 30.0, "styled": 22, "till": 12, "typewriter": 15, "italic": 10, "mono": 10}
MACHINES = {
    "typewriter": {printers.typed: 5.0, printers.photocopied: 3, None: 2},
    "till": {printers.thermal: 6.0, wear.dot_matrix: 2, None: 2},
}
# Pixels below the baseline: under the letters, along their tops, or through them.
RULE_LEVELS = {(-1, 9): 5.0, (-CAPITALS - 4, -CAPITALS + 3): 3, (-38, 0): 1}
OTHER_MACHINES = {None: 6.0, printers.photocopied: 2.5, printers.thermal: 1, wear.ragged: 0.5}


class Sample(NamedTuple):
    strip: Array  # (HEIGHT, WIDTH), black on white
    text: str

    @classmethod
    def of(cls, crop: Array, text: str) -> "Sample":
        return cls(strip_of(crop, HEIGHT, STRIDE)[0], spelt(text))


@lru_cache(2**16)
def _glyph(file: Path, character: str) -> tuple[Array, float]:
    """Return its cover, with its origin at (EM / 2, EM), and its advance.

    Capitals are equally high in every font.
    """
    size = round(EM * CAPITALS / -fonts.load(file, EM).getbbox("H", anchor="ls")[1])
    font, image = fonts.load(file, size), Image.new("L", (2 * EM, EM * 3 // 2))
    ImageDraw.Draw(image).text((EM // 2, EM), character, 255, font, "ls")
    return np.asarray(image), font.getlength(character)


@lru_cache(2**16)
def _can_set(file: Path, character: str) -> bool:
    is_missing = np.array_equal(_glyph(file, character)[0], _glyph(file, "\ue9fe")[0])
    return spelt(character) in CHARACTERS and not is_missing


def _typeset(
    dice: Dice, face: str, vocabulary: Vocabulary, baselines: Array, width: int
) -> tuple[Array, list[str]]:
    """Return the lines' cover and their texts. Some have the walls of cells between their words."""
    file = dice.pick(dice.pick(fonts.families(fonts.TRAINING[face])))
    cover, texts = np.zeros((baselines[-1] + 3 * EM, width + 3 * EM), np.uint8), []
    tracking = dice.weighted({0: 4, dice.between(-2.5, 1): 3.5, dice.between(1, 6): 1})
    figures = dice.weighted({0.06: 5, 0.4: 3, 0.95: 2})
    case, walls = str.upper if dice.chance(0.2) else str, dice.pick([0, 0, 0, 0.6 * figures + 0.1])
    is_kerned = _glyph(file, "i")[1] < _glyph(file, "m")[1] and dice.chance(0.5)
    play = dice.between(0.5, 2.2) * (face == "typewriter")  # its keys land unevenly
    space = max(9, _glyph(file, " ")[1]) * dice.between(0.8, 1.5) + max(0, tracking)
    for y in baselines:
        x, words = dice.between(4, 20), []
        for _ in range(dice.weighted({8: 8.5, 1: 1.2, 0: 0.3})):
            word = case(entry(dice, vocabulary, figures))
            glyphs = [_glyph(file, character) for character in word]
            end = x + sum(advance + tracking for _, advance in glyphs)
            if end > width - 6 or not all(_can_set(file, character) for character in word):
                continue
            for side in (x - dice.between(1, 14), end + dice.between(-1, 14)):
                if dice.chance(walls):
                    top, bottom = y + dice.between(-8, 8), y + EM + dice.between(6, 20)
                    ends = [(side + EM, top), (side + EM + dice.between(-2, 2), bottom)]
                    stroke(cover, ends, dice.ratio(1, 3.5))
            for character, (glyph, advance) in zip(word, glyphs, strict=True):
                x -= dice.between(0, 4) * (character in KERNED and is_kerned)
                left = round(x + dice.between(-play, play) / 2) + EM // 2
                top = round(y + dice.between(-play, play))
                place = cover[top : top + len(glyph), left : left + glyph.shape[1]]
                np.maximum(place, glyph, out=place)
                x += advance + tracking - dice.between(0, 4) * (character in KERNED and is_kerned)
            x += space * dice.weighted({1: 6, dice.between(2, 5): 1}) + 16 * bool(walls)
            words.append(word)
        texts.append(" ".join(words))
    return cover[EM:-EM, EM : EM + width], texts


def _reshaped(cover: Array, dice: Dice) -> Array:
    """Return it in a face of its own, since real machines have more than there are fonts."""
    if dice.chance(0.6):
        rows, columns = np.indices(cover.shape, np.float32)
        across, down = (dice.between(0, 1.1) * dice.field(cover.shape, EM / 3) for _ in "xy")
        cover = cv2.remap(cover, columns + across, rows + down, cv2.INTER_LINEAR)
    if dice.chance(0.35):
        other = dice.pick([cv2.dilate, cv2.erode])(cover, np.ones((dice.whole(1, 3), 3), np.uint8))
        cover = cv2.addWeighted(cover, 1 - (share := dice.between(0.2, 0.7)), other, share, 0)
    return cover


def _soiled(cover: Array, dice: Dice, baselines: Array) -> Array:
    """Return it with rules, a pen's lines and dust, or with the gaps that erasing them leaves."""
    lines = np.zeros_like(cover)
    for y in baselines if dice.chance(0.33) else ():
        level = y + dice.between(*dice.weighted(RULE_LEVELS))
        ends = [
            (dice.between(-300, 200), level),
            (dice.between(250, 800), level + dice.whole(-3, 3)),
        ]
        stroke(lines, ends, dice.ratio(1.2, 4))
    if dice.chance(0.25):
        cover = cv2.max(cover, wear.specks(cover.shape, dice, EM, dice.ratio(0.1, 2)))
    if dice.chance(0.08):  # a ragged border, or what is left of a picture
        dust = wear.specks(cover.shape, dice, EM, dice.ratio(3, 20))
        clumps = arrays.dilate(dust, dice.pick([3, 5, 7]))
        cover = cv2.max(cover, cv2.subtract(clumps, arrays.dilate(cover, EM + 1)))
    return cv2.subtract(cover, lines) if dice.chance(0.25) else cv2.max(cover, lines)


def _captured(cover: Array, dice: Dice) -> Array:
    """Return the cover as a scanner, a fax machine or a shaking camera gives it."""
    size, way = arrays.size_of(cover), dice.weighted({"grey": 4, "one-bit": 4.5, "photo": 2.5})
    page = ~cv2.convertScaleAbs(cover, None, dice.weighted({1: 2, dice.between(0.4, 1): 2}))
    if way == "one-bit":
        cover = arrays.dilate(cover, 3, dice.pick([1, 3])) if dice.chance(0.15) else cover
        page = wear.scan(~cover, dice, "one-bit", EM, dice.ratio(0.3, 1.5))
        page = wear.through_fax(page, dice, EM) if dice.chance(0.3) else page
    elif way == "photo":
        page = cv2.GaussianBlur(page, (0, 0), dice.ratio(0.5, 2.2), None, dice.ratio(0.5, 2.2))
    em = dice.weighted({EM: 2, dice.ratio(20, EM): 3.5, dice.ratio(11, 21): 4.5})
    page = arrays.resize(page, arrays.scaled(size, em / EM))
    if way != "one-bit" or dice.chance(0.3):
        page = wear.scan(page, dice, "grey", em * dice.ratio(0.7, 1.8), dice.ratio(0.3, 2.5))
    page = arrays.resize(page, size, cv2.INTER_CUBIC)
    if dice.chance(0.4):  # cleaning stretches the contrast
        dark, light = arrays.percentile(page, 0.03), arrays.percentile(page, 0.6)
        levels = dark, light - dice.between(0, 0.25) * (light - dark) + 1
        page = cv2.LUT(page, np.interp(np.arange(256), levels, (0, 255)).astype(np.uint8))
    return page


def samples(dice: Dice, vocabulary: Vocabulary) -> Iterator[Sample]:
    """Return a few lines in one face, as one machine printed them."""
    face, pitch = dice.weighted(FACES), dice.whole(42, 60)
    is_narrow = dice.chance(0.6 if face == "till" else 0.1)
    width = CROP_WIDTH / (dice.between(0.55, 0.9) if is_narrow else dice.ratio(0.85, 1.2))
    # Small print may have the height of its line's larger words, or of two lines.
    reduction = dice.weighted({1: 8, dice.ratio(1.2, 1.9): 1.2, dice.ratio(0.72, 0.9): 0.8})
    baselines = 3 * CAPITALS + pitch * np.arange(LINES)
    cover, texts = _typeset(dice, face, vocabulary, baselines, round(width * reduction))
    cover = _reshaped(arrays.resize(cover, (round(CROP_WIDTH * reduction), len(cover))), dice)
    if machine := dice.weighted(MACHINES.get(face, OTHER_MACHINES)):
        cover = machine(cover, dice, EM)
    page = _captured(_soiled(cover, dice, baselines), dice)
    for baseline, text in zip(baselines, texts, strict=True):
        # A line's height and its baseline are only estimates.
        scale = reduction * dice.weighted({dice.ratio(0.92, 1.1): 6, dice.ratio(0.8, 1.2): 1})
        slope, shear = dice.between(-0.008, 0.008), dice.between(-0.06, 0.06)
        top = baseline + dice.between(-2.5, 2.5) - scale * BASELINE - slope * CROP_WIDTH / 2
        matrix = np.array([[reduction, shear, -shear * BASELINE], [slope, scale, top]])
        size, flags = (CROP_WIDTH, BASELINE + crops.MARGIN), cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
        crop = cv2.warpAffine(page, matrix, size, None, flags, cv2.BORDER_REPLICATE)
        yield Sample.of(crops.isolated(crop), text)

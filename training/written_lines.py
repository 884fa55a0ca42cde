"""Written lines with their baselines: manuscripts as people traced them, and words set anew."""

from __future__ import annotations

from functools import cache
from pathlib import Path
from typing import NamedTuple

import cv2
import numpy as np

from ocrmypdf_lineclean.cleaning.align.written_lines import LETTER_HEIGHT, RIDGE
from ocrmypdf_lineclean.cleaning.evidence.x_height import letter_height
from ocrmypdf_lineclean.core import arrays
from ocrmypdf_lineclean.core.arrays import Array
from ocrmypdf_lineclean.core.components import Components
from synthetic import corpus, fonts, pens, wear, words
from synthetic.dice import Dice
from synthetic.hands import writing_of
from synthetic.sheet import paste, stroke, write

WIDTH, HEIGHT = 448, 256  # pixels of a sample
ZOOM = 2  # it is drawn this much larger
UNIT = ZOOM * LETTER_HEIGHT  # pixels to a letter's height, as it is drawn
# These are measured on by `make check`, or their figures are published.
UNSEEN = (*corpus.CHECKED_MANUSCRIPTS, *corpus.PUBLISHED["manuscripts"].split())


class Word(NamedTuple):
    ink: Array
    baseline: float  # the row that it stands on


@cache
def _manuscript(path: Path) -> tuple[Array, Array, list[Word]]:
    """Its ink, its baselines and its words, with letters UNIT high."""
    cover = writing_of(path)[0]
    zoom = UNIT / letter_height(arrays.above(cover, 100))
    scale = zoom * cover.shape[1] / corpus.grey(path).shape[1]
    ink = arrays.resize(cover, arrays.scaled(arrays.size_of(cover), zoom))
    baselines, found = arrays.blank(ink), []
    for line in corpus.alto_lines(path):
        stroke(baselines, points := line.baseline * scale, ZOOM)
        inside = cv2.fillPoly(arrays.blank(ink), [(line.outline * scale).astype(np.int32)], 255)
        parts = Components.of(arrays.dilate(arrays.above(ink & inside, 80), 0.6 * UNIT, UNIT))
        for label in np.flatnonzero((parts.width > 1.5 * UNIT) & (parts.width < 14 * UNIT)):
            left, top, right, _ = parts.box(label)
            level = np.interp((left + right) / 2, *points[np.argsort(points[:, 0])].T)
            found.append(
                Word((ink & inside)[parts.window(label)] * parts.shape_of(label), level - top)
            )
    return ink, baselines, found


@cache
def _words(path: Path) -> list[Word]:
    if path.parent.name == "manuscripts":
        return _manuscript(path)[2]
    page, found = writing_of(path)
    zoom = UNIT / (letter_height(arrays.above(page, 100)) or UNIT)
    scaled = (arrays.resize(word, arrays.scaled(arrays.size_of(word), zoom)) for word in found)
    return [Word(word, _foot(word)) for word in scaled if _is_one_word(word)]


def _is_one_word(ink: Array) -> bool:
    return len(ink) < 3.4 * UNIT and ink.shape[1] < 12 * UNIT


def _foot(word: Array) -> float:
    """The lower edge of the rows that most strokes pass through, which hold the small letters."""
    strokes = np.count_nonzero(np.diff((word > 70).view(np.int8), axis=1) > 0, 1)
    profile = np.convolve(strokes, np.ones(3), "same")[: len(word)]
    peak = int(profile.argmax())
    return peak + float(np.argmax(np.append(profile[peak:], 0) < 0.5 * profile[peak]))


def _typeset(dice: Dice) -> list[Word]:
    """Neat hands and print, whose baselines are known exactly."""
    family = dice.pick(fonts.families(fonts.TRAINING[dice.pick(["script", "script", "styled"])]))
    font, text, found = fonts.load(dice.pick(family), 2 * UNIT), words.jumble(dice, "latin"), []
    for _ in range(40):
        cover = np.zeros((4 * UNIT, 14 * UNIT), np.uint8)
        right = write(cover, font, next(text), 2, 2.7 * UNIT).right
        found.append(Word(cover[:, : int(right) + 2], 2.7 * UNIT))
    return found


def _scrawled(dice: Dice) -> list[Word]:
    scrawls = (pens.scrawl(dice, 1.2 * UNIT) for _ in range(20))
    return [Word(word, _foot(word)) for word in scrawls]


def _composed(dice: Dice, known: list[Word], shape: tuple[int, int]) -> tuple[Array, Array]:
    """Lines that each have their own start, slope and bow."""
    ink, baselines = np.zeros((2, *shape), np.uint8)
    pitch, space = UNIT * dice.ratio(2.2, 5.5), UNIT * dice.ratio(0.25, 1.8)
    slope, bow, shake = dice.ratio(0.003, 0.05), dice.ratio(0.03, 0.6), dice.ratio(0.02, 0.2)
    sparse, columns = dice.pick([0, 0, 0.1, 0.6]), np.arange(shape[1])
    above = np.full(shape[1], -np.inf)
    for level in np.arange(dice.between(0, pitch), shape[0], pitch):
        course = level + dice.numpy.normal(0, slope) * (columns - shape[1] / 2)
        course += bow * UNIT * dice.wobble(shape[1], dice.whole(1, 4))
        above = course = course + max(0, (above + 1.7 * UNIT - course).max())
        x = start = dice.pick([0, 0, dice.between(0, 0.6) * shape[1]])
        end = dice.pick([1, 1, dice.between(0.3, 1)]) * shape[1] * (not dice.chance(sparse))
        while x < end:
            word = dice.pick(known)
            left, right = int(x), min(shape[1] - 1, int(x) + word.ink.shape[1])
            rise = (course[right] - course[left]) / word.ink.shape[1]
            padded = np.pad(word.ink, ((UNIT, UNIT), (0, 0)))
            sheared = cv2.warpAffine(
                padded, np.array([[1, 0, 0], [rise, 1, 0]]), arrays.size_of(padded)
            )
            top = course[left] - word.baseline - UNIT + dice.numpy.normal(0, shake * UNIT)
            paste(ink, sheared, left, round(top))
            along = columns[int(start) : right + 1 : 4]
            x = right + 1 + space * dice.ratio(0.6, 1.6) + UNIT * dice.pick([0] * 16 + [2, 3, 5])
            if dice.chance(0.03) or x >= end:  # a line ends at a gap as wide as a column's
                stroke(baselines, np.stack([along, course[along]], 1), ZOOM)
                x = start = x + UNIT * dice.between(9, 20)
    return ink, baselines


def _clutter(ink: Array, dice: Dice) -> None:
    """Add what is no line: underlines, flourishes, scraps of ruling and dust."""
    size = np.array(arrays.size_of(ink))
    for _ in range(dice.pick([0, 0, 1, 2, 5])):
        length, angle = UNIT * dice.ratio(2, 25), dice.pick([0, 0, dice.between(0, np.pi)])
        path = np.linspace(0, length, 40)[:, None] * (np.cos(angle), np.sin(angle))
        path += UNIT * dice.ratio(0.02, 1.2) * np.stack([dice.wobble(40, 4) for _ in "xy"], 1)
        stroke(ink, path + dice.numpy.random(2) * size, dice.between(1, 3))
    if dice.chance(0.08):
        paste(ink, pens.signature(dice, 3 * UNIT), *(dice.numpy.random(2) * size).astype(int))
    ink |= wear.specks(ink.shape, dice, 4 * UNIT, dice.pick([0, 0, 0.3, 2]))


class Sampler:
    def __init__(self, folder: Path) -> None:
        self._manuscripts = [p for p in corpus.files(folder, "manuscripts") if p.stem not in UNSEEN]
        names = "handwriting-pages", "handwriting-words"
        writers = [path for name in names for path in corpus.files(folder, name, training=True)]
        self._writers = writers + 4 * self._manuscripts

    def _written(self, dice: Dice) -> list[Word]:
        return _words(dice.pick(self._writers)) or _scrawled(dice)

    def __call__(self, seed: int, number: int) -> Array:
        """(2, HEIGHT, WIDTH) uint8: the ink, and a ridge along each baseline."""
        dice = Dice("baselines", seed, number)
        zoom = ZOOM * dice.ratio(0.7, 1.45)  # letter heights are measured only roughly
        stretch, slant = dice.ratio(0.75, 1.35), dice.between(-0.3, 0.3)
        if dice.chance(0.25):
            ink, baselines, _ = _manuscript(dice.pick(self._manuscripts))
        else:
            known = dice.weighted({self._written: 9.0, _typeset: 0.6, _scrawled: 0.4})(dice)
            ink, baselines = _composed(dice, known, (int(HEIGHT * zoom), int(WIDTH * zoom)))
        y, x = np.indices((ZOOM * HEIGHT, ZOOM * WIDTH), np.float32) * (zoom / ZOOM)
        y, x = y - y.mean(), x - x.mean()
        down = y + x * dice.pick([0, dice.between(-0.07, 0.07), dice.between(-0.3, 0.3)])
        waves = dice.wobble(x.shape[1], dice.whole(1, 3))
        down += UNIT * dice.pick([0, dice.ratio(0.2, 2)]) * waves
        across = stretch * x + slant * down
        across += ink.shape[1] * dice.between(0.4, 0.6)
        down += len(ink) / 2 + dice.between(-0.5, 0.5) * max(0, len(ink) - HEIGHT * zoom)
        ink, baselines = (cv2.remap(a, across, down, cv2.INTER_LINEAR) for a in (ink, baselines))
        ink = arrays.above(
            wear.patchy(ink, dice, UNIT, dice.pick([0, 0, 0.3])), dice.whole(25, 110)
        )
        _clutter(ink, dice)
        ink, baselines = (arrays.resize(plane, (WIDTH, HEIGHT)) for plane in (ink, baselines))
        distance = cv2.distanceTransform(arrays.below(baselines, 50), cv2.DIST_L2, 3).clip(0, 9)
        return np.stack([ink, (255 * np.exp(-((distance / RIDGE) ** 2) / 2)).astype(np.uint8)])

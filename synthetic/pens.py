"""What readers add to a page: pen lines, loops, highlighter, stamps and scrawl."""

from __future__ import annotations

from collections.abc import Sequence

import cv2
import numpy as np
from PIL.ImageFont import FreeTypeFont

from ocrmypdf_lineclean.core.arrays import Array

from .dice import Dice
from .rules import spans
from .sheet import Colour, Sheet, Word, stroke, turned, write

MONTHS = "JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC"
INKS: list[Colour] = [(25, 45, 160), (30, 30, 120), (200, 30, 35), (20, 125, 60), (110, 40, 150)]
HIGHLIGHTERS: list[Colour] = [
    (255, 245, 70),
    (255, 160, 50),
    (255, 120, 190),
    (120, 240, 110),
    (100, 200, 255),
    (190, 140, 240),
]
SHAPES = {"under": 8.0, "wavy": 1.5, "double": 1, "broken": 1, "loop": 4, "box": 1, "cross": 0.5,
          "tick": 0.6, "bar": 0.6}  # fmt: skip

# Each digit as strokes through points on a grid ten units high.
DIGITS = (
    "30 03 07 39 67 63 30 11", "12 40 44 39", "02 30 62 35 09 39 79", "01 40 52 24 66 49 08",
    "20 05 16 76|52 55 49", "60 30 10 04 44 67 39 08", "50 13 07 39 67 45 16",
    "00 30 60 44 29", "51 20 02 35 67 39 07 34 61", "61 30 03 35 62 55 49",
)  # fmt: skip


def _smooth(points: Array | Sequence[tuple[float, float]]) -> Array:
    path = np.asarray(points, np.float32)[:, None]
    return cv2.resize(path, (1, 8 * len(path)), interpolation=cv2.INTER_CUBIC)[:, 0]


def _freehand(
    dice: Dice, start: tuple[float, float], end: tuple[float, float], shake: float
) -> Array:
    bends = dice.whole(1, 4)
    drift = np.stack([dice.wobble(60, bends), dice.wobble(60, bends)], 1)
    return np.asarray(np.linspace(start, end, 60) + shake * drift)


def _paths(shape: str, span: list[Word], em: float, dice: Dice) -> list[Array]:
    left = span[0].left + em * dice.between(-0.3, 0.15)
    right = span[-1].right + em * dice.between(-0.15, 0.3)
    base, shake = span[0].baseline, em * dice.between(0.01, 0.07)
    top, low = base - em * dice.between(0.8, 1.0), base + em * dice.between(0.2, 0.4)

    def across(drop: float, spread: float) -> Array:
        ends = [base + em * (drop + dice.between(-spread, spread)) for _ in range(2)]
        return _freehand(dice, (left, ends[0]), (right, ends[1]), shake)

    if shape == "strike":
        return [across(-0.27, 0.09) for _ in range(dice.weighted({1: 8, 2: 1}))]
    if shape == "under":
        return [across(0.13, 0.13)]
    if shape == "double":
        return [across(0.1, 0.05), across(0.3, 0.05)]
    if shape == "broken":
        path = across(0.15, 0.1)
        return [part[:-2] for part in np.array_split(path, dice.whole(2, 6))]
    if shape == "wavy":
        path = _smooth(across(0.2, 0.08))
        path[:, 1] += em * dice.between(0.05, 0.13) * np.sin(path[:, 0] / em * dice.between(3, 11))
        return [path]
    if shape == "loop":
        turn = dice.between(0, 6.3) + np.linspace(0, dice.between(6.0, 7.4), 90)
        swell = 1 + dice.between(0, 0.06) * dice.wobble(90, 5)
        x = ((right - left) / 2 + em * dice.between(0.1, 0.5)) * swell * np.cos(turn)
        y = em * dice.between(0.55, 0.95) * swell * np.sin(turn) + x * dice.between(-0.04, 0.04)
        return [np.stack([x + (left + right) / 2, y + base - 0.3 * em], 1)]
    if shape == "ellipse":  # so tight that it cuts the first and the last letters
        turn, tall = np.linspace(0, 6.4, 120), em * dice.between(0.5, 0.8)
        x = ((right - left) / 2 + em * dice.between(0, 0.3)) * np.cos(turn)
        return [np.stack([x + (left + right) / 2, tall * np.sin(turn) + base - 0.28 * em], 1)]
    if shape == "ring":  # round one word, from clear of it to through its corners
        word, turn = span[0], dice.between(0, 6.3) + np.linspace(0, dice.between(5.7, 7.6), 90)
        radius = np.array([(word.right - word.left) / 2, 0.36 * em]) + em * dice.between(0.08, 0.45)
        swell = np.linspace(1, dice.between(0.85, 1.2), 90) + 0.05 * dice.wobble(90, 5)
        middle = np.array([(word.left + word.right) / 2, base - 0.35 * em])
        ring = np.stack([np.cos(turn + dice.between(-0.3, 0.3)), np.sin(turn)], 1) * swell[:, None]
        return [middle + dice.numpy.normal(0, 0.08 * em, 2) + radius * ring]
    if shape == "kinked":
        x = np.linspace(left, right, 2 + int((right - left) / em / dice.between(0.8, 2.5)))
        y = base + em * (dice.between(0.03, 0.2) + dice.numpy.normal(0, 0.06, len(x)))
        return [np.stack([x, y], 1)]
    if shape == "box":
        corners = [(left, top), (right, top), (right, low), (left, low), (left, top)]
        return [_freehand(dice, *ends, shake) for ends in zip(corners, corners[1:], strict=False)]
    if shape == "cross":
        low += em * dice.pick([0, 0, 2.5])
        diagonals = (((left, top), (right, low)), ((left, low), (right, top)))
        return [_freehand(dice, *ends, shake) for ends in diagonals]
    if shape == "tick":
        size = em * dice.between(0.8, 1.6)
        return [(right, base) + size * np.array([(0, -0.35), (0.25, 0.05), (0.5, -0.5), (1, -1.1)])]
    return [_freehand(dice, (left, top), (left, low + em * dice.between(1, 4)), shake)]


def pen_marks(sheet: Sheet, dice: Dice, shapes: dict[str, float], share: float) -> Array:
    cover, width = sheet.blank(), max(1.0, sheet.em * dice.ratio(0.05, 0.13))
    for span in spans(sheet, dice, share):
        for path in _paths(dice.weighted(shapes), span, sheet.em, dice):
            stroke(cover, path, width * dice.between(0.85, 1.15))
    return cover


def highlighter(sheet: Sheet, dice: Dice, share: float) -> Array:
    cover = sheet.blank()
    for span in spans(sheet, dice, share):
        y = span[0].baseline - sheet.em * dice.between(0.2, 0.4)
        path = _freehand(dice, (span[0].left, y), (span[-1].right, y), 0.04 * sheet.em)
        stroke(cover, path, sheet.em * dice.between(0.85, 1.25))
    return cover


def stamp(dice: Dice, font: FreeTypeFont) -> tuple[Array, list[str]]:
    """A framed rubber stamp, set down askew, and its lines of text."""
    titles = "RECEIVED PAID COPY APPROVED URGENT DRAFT FILED ENTERED VOID ORIGINAL Archives EINGANG"
    date = f"{dice.whole(1, 31)} {dice.pick(MONTHS)}" + dice.pick(["", " 2019", " 1987"])
    rows = [dice.pick(titles.split()), date][: dice.whole(1, 4)]
    em = font.size
    reach = max(font.getlength(row) for row in rows) / 2 + em * dice.between(0.4, 1.2)
    centre = int(reach + em)
    cover = np.zeros((2 * centre, 2 * centre), np.uint8)
    for index, row in enumerate(rows):
        y = centre + em * (1.15 * (index - len(rows) / 2) + 0.9)
        write(cover, font, row, centre - font.getlength(row) / 2, y)
    turn, tall = np.linspace(0, 2 * np.pi, 90), em * (0.6 * len(rows) + 0.4)
    ring = np.stack([np.cos(turn), np.sin(turn)], 1) * (reach, reach * dice.pick([1, 1, 0.7]))
    box = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)]) * (reach, tall)
    frame, width = dice.pick([ring, box]), em * dice.between(0.05, 0.14)
    for scale in (1, 0.9)[: dice.whole(1, 2)]:
        stroke(cover, centre + frame * scale, width)
    return turned(cover, dice.pick([-1, 1]) * dice.between(4, 35)), rows


def scrawl(dice: Dice, em: float) -> Array:
    """A signature: joined loops and humps under a slanting hand."""
    points, x = [], 0.0
    for index in range(dice.whole(5, 12)):
        rise = dice.weighted({0.5: 5, 1.3: 2, -0.8: 1}) * dice.between(0.7, 1.3) if index else 1.6
        loop = dice.between(-0.05, 0.25)
        points += [(x, dice.between(-0.1, 0.1)), (x + 0.25 + loop, -0.7 * rise)]
        points += [(x + 0.25, -rise), (x + 0.25 - loop, -0.5 * rise)]
        x += dice.between(0.35, 0.7)
    path = _smooth([*points, (x + dice.between(0, 1.5), dice.between(-0.5, 0.5))])
    path[:, 0] -= dice.between(0, 0.6) * path[:, 1]
    return _inked([path * em * dice.between(0.9, 1.5)], em * dice.between(0.05, 0.1))


def signature(dice: Dice, em: float) -> Array:
    """A name that runs out into a flat stroke, under or through which the pen comes back."""
    name = scrawl(dice, em)
    width = max(1.0, 1.3 * name.sum() / 255 / np.count_nonzero(cv2.Canny(name, 60, 120)))
    stretch = dice.ratio(1, 2.2)
    name = cv2.resize(name, None, fx=stretch, fy=1)
    cover = np.pad(name, ((int(em),) * 2, (int(2 * em),) * 2))
    rows, columns = cover.shape
    x = int(2 * em) + name.shape[1] - int(width * stretch) - 3
    knots = [(x, cover[:, x - 2 : x + 1].sum(1).argmax())]
    for n in range(dice.whole(1, 3)):
        side = dice.between(0.03, 0.4) if n % 2 else dice.between(0.88, 0.97)
        knots.append((side * columns, dice.between(0.35, 0.9) * rows))
    stroke(cover, _smooth(knots), width)
    return cover


def figures(dice: Dice, em: float) -> Array:
    """A number written by hand."""
    paths, x, slant = [], 0.0, dice.between(-0.1, 0.4)
    for _ in range(dice.whole(2, 8)):
        size = np.array([dice.between(0.7, 1.2), dice.between(0.8, 1.2)])
        drop = dice.between(-1, 1)
        for part in dice.pick(DIGITS).split("|"):
            knots = np.array([(int(point[0]), int(point[1])) for point in part.split()], float)
            path = _smooth((knots + dice.numpy.normal(0, 0.5, knots.shape)) * size + (x, drop))
            path[:, 0] -= slant * path[:, 1]
            paths.append(path * em / 9)
        x += dice.between(7, 11)
    return _inked(paths, em * dice.between(0.05, 0.11))


def _inked(paths: list[Array], width: float) -> Array:
    corner = np.concatenate(paths).min(0) - width - 2
    columns, rows = (np.concatenate(paths).max(0) - corner + width + 3).astype(int)
    cover = np.zeros((rows, columns), np.uint8)
    for path in paths:
        stroke(cover, path - corner, max(1.0, width))
    return cover

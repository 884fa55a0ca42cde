"""Rows of a form: tick boxes of every make and state, among what only looks like one."""

from __future__ import annotations

from dataclasses import dataclass

import cv2
import numpy as np

from ocrmypdf_lineclean.core.arrays import Array
from synthetic import rules, wear
from synthetic.sheet import stroke, write

from ..sketch import Sketch

SHAPES = {"square": 60.0, "shadow": 7, "rounded": 6, "circle": 12, "[]": 7, "()": 3, "//": 2}
TYPED = ("[]", "()", "//")
MARKS = {"": 48.0, "tick": 13, "cross": 11, "typed": 17, "overtyped": 4, "filled": 4, "dot": 1,
         "stroke": 2}  # fmt: skip
LOOK_ALIKES = (
    "O O D D 0 0 o Q C B 8 U H X X x K Ø # @ % © ® (a) (1) (2) (c) [1] [a] (8) I) Do No. 00 O. D. "
    "10 --- __ = 7 F L"
)
HANZI = "口口口回回日日目田田四中国囗因图白自曰凶区"
_SQUARE = np.array([(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)], float)
_TURN = np.linspace(0, 2 * np.pi, 40)
_CIRCLE = 0.5 + np.stack([np.cos(_TURN), np.sin(_TURN)], 1) / 2

Box = tuple[float, float, float, float, bool, bool]  # middle, size, ticked, doubtful


@dataclass
class _Form:
    sketch: Sketch

    def __post_init__(self) -> None:
        sketch, dice, em = self.sketch, self.sketch.dice, self.sketch.sheet.em
        self.ink, self.frames, self.pen = (sketch.sheet.blank() for _ in range(3))
        self.font, self.keys = (
            sketch.font(sketch.script),
            sketch.font(dice.pick(["typewriter", "mono", "latin"]), dice.between(0.95, 1.35)),
        )
        self.shape = dice.weighted(SHAPES)
        sizes = {(0.42, 0.8): 5.0, (0.7, 1.55): 5, (1.5, 2.4): 2.5}
        height = em * dice.between(*dice.weighted(sizes))
        aspect = dice.weighted({dice.between(0.93, 1.07): 7.0, dice.between(0.85, 1.7): 3})
        if self.shape == "circle":
            height, aspect = max(height, 0.6 * em), 1
        self.size = np.array([aspect, 1]) * height
        self.width = max(0.8, min(em * dice.ratio(0.025, 0.1), height / 7))

    def outline(self, x: float, y: float) -> Array:
        """Draw one on the baseline `y`, and return its corner and its size."""
        dice, em = self.sketch.dice, self.sketch.sheet.em
        if (signs := self.shape) in TYPED:
            first = write(self.frames, self.font, signs[0], x, y)
            last = write(
                self.frames, self.font, signs[1], first.right + em * dice.between(0.3, 0.9), y
            )
            for level in (first.top, first.bottom) if signs == "//" else ():
                stroke(self.frames, [(first.left, level), (last.right, level)], self.width)
            return np.array(
                [(first.left, first.top), (last.right - first.left, first.bottom - first.top)]
            )
        corner = np.array(
            [x, y - self.size[1] + dice.between(0, 1) * max(0.1 * em, self.size[1] - 0.7 * em)]
        )
        rounded = np.sign(_CIRCLE - 0.5) * abs(2 * _CIRCLE - 1) ** 0.3 / 2 + 0.5
        path = {"circle": _CIRCLE, "rounded": rounded}.get(self.shape, _SQUARE)
        stroke(self.frames, corner + self.size * path, self.width)
        if self.shape == "shadow":
            stroke(self.frames, corner + self.size * _SQUARE[1:4] + self.width, 1.6 * self.width)
        for _ in range(dice.weighted({0: 7.0, 1: 2, 3: 1})):  # worn away in places
            spot = corner + self.size * dice.pick([_CIRCLE, rounded])[dice.whole(0, 39)]
            cv2.circle(
                self.frames, spot.astype(int), int(self.size[1] * dice.between(0.05, 0.25)), 0, -1
            )
        if self.shape == "square" and dice.chance(0.06):  # a side that the copier lost
            side = dice.whole(0, 3)
            start, end = (corner + self.size * _SQUARE[side : side + 2]).round().astype(int)
            cv2.line(self.frames, start, end, 0, round(self.width) + 2)
        return np.array([corner, self.size])

    def mark(self, kind: str, corner: Array, size: Array) -> None:
        dice, em = self.sketch.dice, self.sketch.sheet.em
        middle = np.add(corner, size / 2)
        if kind in ("typed", "overtyped"):
            text = dice.pick(["X", "X", "x"] if kind == "typed" else ["XX", "xx", "XXX"])
            font = (
                self.keys if dice.chance(0.7) else self.font.font_variant(size=max(8, int(size[1])))
            )
            left, top, right, bottom = font.getbbox(text, anchor="ls")
            x, y = (
                middle
                - (left + right, top + bottom) * np.array(0.5)
                + dice.numpy.uniform(-0.38, 0.38, 2) * size * dice.pick([0.2, 1])
            )
            write(self.pen, font, text, x, y)
        elif kind in ("filled", "dot"):
            path = _CIRCLE if self.shape == "circle" or kind == "dot" else _SQUARE
            path = (path - 0.5) * size * (
                dice.between(0.8, 1) if kind == "filled" else 0.55
            ) + middle
            cv2.fillPoly(self.pen, [path.round().astype(np.int32)], 255, cv2.LINE_AA)
        elif kind:
            reach = dice.weighted({dice.between(0.25, 0.6): 1.0, dice.between(0.6, 1.7): 1.3})
            arms = dice.between(0.3, 0.85) * np.array([(-1, -1), (1, 1)])
            paths = {
                "tick": [
                    [(-0.35, -0.05), (-0.1, 0.33), (reach * 0.4, -reach * 0.5), (reach, -reach)]
                ],
                "cross": [arms, arms * (1, -1)],
                "stroke": [arms * (1, -1)],
            }
            shift, width = (
                dice.numpy.normal(0, 0.09, 2),
                min(size[1] / 4, em * dice.ratio(0.04, 0.13)),
            )
            for path in paths[kind]:
                shaken = path + shift + dice.numpy.normal(0, 0.06, (len(path), 2))
                stroke(self.pen, middle + shaken * size.mean(), max(0.9, width))

    def look_alike(self, x: float, y: float) -> float:
        """Draw something that is no tick box, and return its right edge."""
        sketch, dice, em = self.sketch, self.sketch.dice, self.sketch.sheet.em
        kind = dice.weighted({"sign": 6.0, "bullet": 1.5, "comb": 1, "figure": 2.5, "hanzi": 1.5,
                              "mark": 1.5, "field": 3})  # fmt: skip
        if kind == "mark":  # with no box, perhaps on a blank
            size = em * np.full(2, dice.between(0.7, 1.8))
            self.mark(dice.pick(["tick", "tick", "cross", "typed"]), (x, y - size[1]), size)
            if dice.chance(0.4):
                stroke(self.frames, [(x - 0.4 * em, y), (x + size[0] + 0.4 * em, y)], self.width)
            return float(x + size[0] + 0.4 * em)
        if kind == "field":  # a long frame, whose end looks like a box that lost a side
            size = max(self.size[1], em) * np.array([dice.between(3.5, 8), 1])
            corner = np.array([x, y - (size[1] + 0.7 * em) / 2])
            stroke(self.frames, corner + size * _SQUARE, self.width * dice.pick([0.6, 1, 1.6]))
            if dice.chance(0.5):
                write(self.ink, self.font, next(sketch.text)[:4], x + 0.3 * em, y)
            return float(x + size[0])
        if kind == "sign":
            return write(
                self.ink, dice.pick([self.font, self.keys]), dice.pick(LOOK_ALIKES.split()), x, y
            ).right
        if kind == "hanzi":
            text = "".join(dice.pick(HANZI) for _ in range(dice.whole(1, 2)))
            return write(
                self.ink, sketch.font(dice.pick(["chinese", "japanese"])), text, x, y
            ).right
        if kind == "bullet":
            side = em * dice.between(0.2, 0.42)
            path = dice.pick([_SQUARE, _CIRCLE]) * side + (x, y - 0.28 * em - side / 2)
            cv2.fillPoly(self.ink, [path.round().astype(np.int32)], 255, cv2.LINE_AA)
            return x + side
        size, gap = em * dice.numpy.uniform((0.85, 1), 1.5), dice.pick([0, 0, 0.15 * em])
        for _ in range(dice.whole(4, 8) if kind == "comb" else 1):
            foot = y + dice.pick([(size[1] - 0.7 * em) / 2] * 3 + [0.02 * em]) * (kind == "figure")
            shape = _CIRCLE if kind == "figure" and dice.chance(0.15) else _SQUARE
            stroke(self.frames, shape * size + (x, foot - size[1]), self.width)
            key = dice.pick("0123456789012247ABEFLNTYZ")
            if kind == "figure" or dice.chance(0.4):
                write(self.ink, self.font, key, x + (size[0] - self.font.getlength(key)) / 2, y)
            x += size[0] + gap
        return float(x)

    def label(self, x: float, y: float) -> float:
        for _ in range(self.sketch.dice.whole(1, 3)):
            x = (
                write(self.ink, self.font, next(self.sketch.text)[:9], x, y).right
                + 0.3 * self.font.size
            )
        return x - 0.3 * self.font.size


def tick_boxes(sketch: Sketch) -> tuple[list[Box], Array]:
    """Return the boxes, and the cover of their frames before any wear.

    A doubtful one has the shape of a bullet, an O or an (x), and counts only among others.
    """
    sheet, dice, em, form = sketch.sheet, sketch.dice, sketch.sheet.em, _Form(sketch)
    boxes: list[Box] = []
    pitch, ruled = max(1.15 * em, 1.2 * form.size[1]) * dice.ratio(1, 1.9), dice.chance(0.3)
    start, listed = em * dice.between(0.5, 3), dice.chance(0.6)
    for y in np.arange(em * dice.between(1, 2), sheet.height + em, pitch):
        x = start if listed else form.label(em * dice.between(-4, 1), y) + em * dice.ratio(0.12, 2)
        while x < sheet.width:
            if dice.chance(0.72):
                corner, size = form.outline(x, y)
                typed = form.shape in TYPED
                kind = dice.weighted(
                    {k: v for k, v in MARKS.items() if not typed or k not in ("filled", "dot")}
                )
                form.mark(kind, corner, size)
                doubtful = form.shape in ("circle", "()") or kind == "filled"
                boxes.append((*(corner + size / 2), *size, bool(kind), doubtful))
                x = corner[0] + size[0]
                if dice.chance(0.15):  # a grid of boxes, whose labels are its headings
                    x += size[0] * dice.between(0.9, 4)
                    continue
            else:
                x = form.look_alike(x, y)
            x = form.label(x + em * dice.ratio(0.12, 1.2), y) + em * dice.ratio(0.2, 4)
        if ruled:
            level = y + em * dice.between(0.05, 0.45)
            rules.line(form.frames, (0, level), (sheet.width, level), rules.thickness(sheet, dice))
    if ruled and dice.chance(0.5):
        x = start - em * dice.between(0.05, 0.5)
        rules.line(form.frames, (x, 0), (x, sheet.height), rules.thickness(sheet, dice))
    is_worn, loss = dice.chance(0.35), dice.between(0.2, 0.45)
    frames = wear.patchy(form.frames, dice, 0.15 * em, loss) if is_worn else form.frames
    sketch.put("print", form.ink, sketch.ink)
    sketch.put("rules", frames, sketch.ink)
    sheet.put("marks", form.pen, sketch.colour(0.3, 0.1))
    return boxes, form.frames


def empty_cells(sketch: Sketch) -> None:
    """A table's narrow columns, whose empty cells have the size of large tick boxes."""
    sheet, dice, em = sketch.sheet, sketch.dice, sketch.sheet.em
    lines, pitch = sheet.blank(), em * dice.between(1.2, 2.6)
    dash, width = (
        rules.dashes(sheet, dice) if dice.chance(0.4) else None,
        rules.thickness(sheet, dice),
    )
    for y in np.arange(dice.between(0, pitch), sheet.height, pitch):
        rules.line(lines, (0, y), (sheet.width, y), width, dash)
    x = dice.between(0, pitch)
    while x < sheet.width:
        rules.line(lines, (x, 0), (x, sheet.height), width * dice.pick([0.7, 1, 1, 2]))
        x += pitch * dice.pick([dice.between(0.8, 1.4), dice.between(0.8, 1.4), 3])
    sketch.put("rules", lines, sketch.ink)

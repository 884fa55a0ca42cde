"""What is put over a training sample's print: rules, marks, handwriting and dirt."""

from __future__ import annotations

import cv2
import numpy as np

from ocrmypdf_lineclean.core import arrays
from ocrmypdf_lineclean.core.arrays import Array
from synthetic import figures, pens, rules, wear
from synthetic.sheet import paste, stroke, turned

from .sketch import Sketch

PEN_SHAPES = {"ellipse": 5, "ring": 2, "kinked": 4, "bar": 4}  # beyond the measured pages' mix


def _spread(sketch: Sketch, cover: Array) -> Array:
    """Now and then, lines thicker than the print's strokes, as a dark one-bit scan makes them."""
    if sketch.sheet.em < 26 or not sketch.dice.chance(0.7 if sketch.mode == "one-bit" else 0.3):
        return cover
    side = sketch.dice.whole(2, round(0.11 * sketch.sheet.em))
    return cv2.dilate(cover, np.ones((side, side), np.uint8))


def _pitch(sketch: Sketch) -> float | None:
    """Now and then that of the text, so that a rule hides the same part of every line."""
    steps = np.diff([row[0].baseline for row in sketch.sheet.lines if row])
    regular = len(steps) > 1 and np.ptp(steps) < 1 and steps[0] > sketch.sheet.em
    return float(steps[0]) if regular and sketch.dice.chance(0.4) else None


def damage(sketch: Sketch, kind: str) -> None:
    sheet, dice, em = sketch.sheet, sketch.dice, sketch.sheet.em
    if kind in ("ruled", "squared"):
        skew = dice.weighted({0.0: 2, dice.between(-2, 2): 5, dice.between(-10, 10): 1.5})
        dash = (
            rules.dashes(sheet, dice) if dice.chance(0.12 if kind == "squared" else 0.45) else None
        )
        cover = rules.ruling(sheet, dice, kind == "squared", skew, dash, _pitch(sketch))
        sketch.put("rules", _spread(sketch, cover), sketch.colour(0.5, 0.45))
    elif kind == "underline":
        sketch.put("rules", rules.underlines(sheet, dice, 0.6, dice.chance(0.35)), sketch.ink)
    elif kind == "lines":
        cover = rules.writing_lines(sheet, dice, dice.chance(0.75))
        if dice.chance(0.3) and em > 26:  # square dots and dashes, heavier than the print
            cover = cv2.dilate(cover, np.ones((dice.whole(2, 3), dice.whole(1, 3)), np.uint8))
        sketch.put("rules", cover, sketch.colour(0.2, 0.25))
    elif kind == "streak":
        sketch.put("rules", rules.streaks(sheet, dice), sketch.colour(0.1, 0.3))
    elif kind in ("pen", "strike"):
        shapes = pens.SHAPES | PEN_SHAPES if kind == "pen" else {"strike": 1.0}
        cover = pens.pen_marks(sheet, dice, shapes, 0.6)
        if kind == "pen" and dice.chance(0.4):  # marks that run into each other
            cover = cv2.max(cover, pens.pen_marks(sheet, dice, shapes, 0.5))
        sketch.put("marks", _spread(sketch, cover), sketch.colour(0.5, 0.25))
    elif kind == "bar":
        sketch.put("marks", _margin_bars(sketch), sketch.colour(0.5, 0.25))
    elif kind == "highlight":
        if sketch.mode != "one-bit":
            sheet.put(None, pens.highlighter(sheet, dice, 0.5), dice.pick(pens.HIGHLIGHTERS))
    elif kind == "stamp":
        script = dice.pick(["styled", "latin"])
        cover = pens.stamp(dice, sketch.font(script, dice.between(0.9, 1.9)))[0]
        cover = arrays.dilate(cover, 3) if dice.chance(0.4) and em > 28 else cover
        x, y = dice.between(0.2, 0.8) * sheet.width, dice.between(0.2, 0.8) * sheet.height
        colour = sketch.colour(2, 0.6)
        sketch.put("marks", cover, colour, x - cover.shape[1] / 2, y - cover.shape[0] / 2)
    elif kind == "over" and dice.chance(0.6):
        size = (sheet.width, int(sheet.height * dice.between(0.5, 1)))
        passage = sketch.hands.passage(dice, em * dice.ratio(0.6, 1.3), size)
        sketch.put(
            "handwriting",
            passage,
            sketch.colour(0.5, 0.3),
            0,
            dice.between(0, sheet.height - size[1]),
        )
    else:
        cover, taken = sheet.blank(), arrays.dilate(sheet.layers["print"], 3)
        for word in sketch.handwriting(20 if kind == "notes" else 6):
            word = turned(word, dice.weighted({dice.between(-6, 6): 8, dice.between(-90, 90): 1}))
            x, y = (dice.whole(-int(em), sheet.width - int(em)), dice.whole(-int(em), sheet.height))
            trial = sheet.blank()
            paste(trial, word, x, y)
            if kind == "over" or np.count_nonzero(trial & taken) < 0.12 * np.count_nonzero(trial):
                cover, taken = cv2.max(cover, trial), taken | arrays.dilate(trial, em)
        sketch.put("handwriting", cover, sketch.colour(0.5, 0.3))


def _margin_bars(sketch: Sketch) -> Array:
    """Upright pen strokes beside several lines, some doubled and some bowed like a bracket."""
    sheet, dice, em = sketch.sheet, sketch.dice, sketch.sheet.em
    cover, width = sheet.blank(), max(1.0, em * dice.ratio(0.05, 0.13))
    starts = [row[0].left for row in sheet.lines if row and row[0].left > em]
    x = min(starts) - em * dice.between(0.2, 1) if starts else dice.between(0, sheet.width)
    for offset in (0, -0.3 * em)[: dice.whole(1, 2)]:
        top, length = dice.between(-em, 0.6 * sheet.height), em * dice.between(1.6, 7)
        along, bow = np.linspace(-1, 1, 40), em * dice.pick([0, 0, dice.between(-0.4, 0.4)])
        drift = 0.05 * em * dice.wobble(40, 2) + dice.between(-0.06, 0.06) * length * along
        path = [x + offset + drift + bow * along**4, top + length * (along + 1) / 2]
        stroke(cover, np.stack(path, 1), width)
    return cover


def _creases(sketch: Sketch) -> Array:
    """The shade in folds and wrinkles: streaks that taper, with one edge softer than the other."""
    sheet, dice, em = sketch.sheet, sketch.dice, sketch.sheet.em
    y, x = np.indices((sheet.height, sheet.width), np.float32)
    shade, spot = np.zeros_like(x), dice.numpy.uniform(0, (sheet.width, sheet.height))
    for _ in range(dice.whole(1, 5)):
        middle_x, middle_y = (spot + dice.numpy.normal(0, 2 * em, 2)).tolist()
        angle = dice.pick([0, np.pi / 2, dice.between(0, np.pi)]) + dice.between(-0.15, 0.15)
        cos, sin, length = float(np.cos(angle)), float(np.sin(angle)), em * dice.ratio(1, 12)
        along = ((x - middle_x) * cos + (y - middle_y) * sin) / length
        across = (
            (y - middle_y) * cos - (x - middle_x) * sin + dice.between(-0.7, 0.7) * em * along**2
        )
        widths = np.float32(em * dice.ratio(0.03, 0.08)), np.float32(em * dice.ratio(0.06, 0.35))
        profile = np.exp(-abs(across) / np.where(across > 0, *widths)) * (1 - along**2).clip(0)
        shade = np.maximum(shade, dice.between(0.15, 0.6) * profile)
    return np.asarray(255 * shade, np.uint8)


def soil(sketch: Sketch, source: str) -> None:
    """Dirt and shading, which belong to no layer."""
    sheet, dice, em = sketch.sheet, sketch.dice, sketch.sheet.em
    if dice.chance(0.4 if source == "photo" else 0.04):
        sheet.put(None, _creases(sketch))
    if dice.chance(0.2 if source == "photo" else 0.04) and sketch.mode != "one-bit":  # a shaded row
        row = np.full((int(em * dice.between(1.2, 3)), sheet.width), dice.whole(25, 130), np.uint8)
        sheet.put(None, row, sketch.colour(0.5, 0), y=dice.between(0, sheet.height - em))
    if dice.chance({"scan": 0.25, "copy": 0.5, "photo": 0.05}[source]):
        sheet.put(None, wear.specks((sheet.height, sheet.width), dice, em, dice.ratio(0.1, 5)))
    if dice.chance(0.14 if source == "copy" else 0.06) and em > 24:
        band = (int(em * dice.between(1.3, 4)), sheet.width)
        sheet.put(None, figures.halftone(band, em, dice), y=dice.between(0, sheet.height - em))
    if dice.chance(0.12) and sketch.mode != "one-bit":  # the other side, showing through
        ghost = cv2.GaussianBlur(
            np.roll(sheet.layers["print"][:, ::-1], int(em / 2), 0), (0, 0), em / 25
        )
        level = dice.whole(195, 245)
        sheet.put(None, ghost, (level, level, level))

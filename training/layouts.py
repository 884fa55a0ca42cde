"""The print of a training sample: prose of every sort, real pages and tables."""

from __future__ import annotations

from functools import partial

import cv2
import numpy as np

from ocrmypdf_lineclean.core import arrays
from ocrmypdf_lineclean.core.arrays import Array
from ocrmypdf_lineclean.core.components import Components
from synthetic import figures, printers, rules, wear, words
from synthetic.sheet import Word, paste, typeset, write

from . import fields
from .damage import damage
from .letterheads import letterhead
from .real_print import STORED_HEIGHT
from .sketch import Sketch


def lay_out(sketch: Sketch, layout: str) -> None:
    layouts = {
        "prose": _prose,
        "real": _real_print,
        "manuscript": _manuscript,
        "display": letterhead,
        "form": fields.filled_form,
        "labels": fields.labelled_boxes,
        "figures": fields.figures_in_rules,
        "choices": fields.ringed_choices,
        "ticks": fields.tick_boxes,
    }
    layouts.get(layout, partial(_ruled, layout=layout))(sketch)


def _ruled(sketch: Sketch, layout: str) -> None:
    """One of the layouts in `synthetic.rules`."""
    sheet, dice = sketch.sheet, sketch.dice
    script = dice.pick(["latin", "latin", "mono", "styled"])
    margin = sheet.em * dice.between(-0.5, 1)
    given = sheet, dice, sketch.font(script), words.jumble(dice, script), margin
    if layout == "combs":
        ink, cover = rules.combs(*given, label=dice.pick([0, 0, 6]))
    else:
        ink, cover = getattr(rules, layout)(*given)
    sketch.put("print", ink, sketch.ink)
    sketch.put("rules", cover, sketch.ink if dice.chance(0.7) else sketch.colour(0.4, 0.5))


def _manuscript(sketch: Sketch) -> None:
    """Writing alone. Drawn out, its joins lie flat; sheared back, its stems stand upright."""
    sheet, dice = sketch.sheet, sketch.dice
    stretch = dice.pick([1, dice.ratio(0.75, 2.2)])
    size = (int(sheet.width / stretch), sheet.height)
    passage = sketch.hands.passage(dice, sheet.em * dice.ratio(0.45, 1.6), size)
    shear = dice.pick([0, dice.between(-0.1, 0.6)])
    bend = np.array([[stretch, shear, -shear * sheet.height / 2], [0, 1, 0]])
    passage = cv2.warpAffine(passage, bend, (sheet.width, sheet.height))
    if dice.chance(0.3):
        passage = cv2.dilate(passage, np.ones((dice.whole(1, 3), dice.whole(1, 3)), np.uint8))
    sketch.put("handwriting", passage, sketch.colour(0.6, 0.3))
    paper = dice.weighted({"plain": 2.5, "pale": 2.5, "ruled": 7, "squared": 1.5, "streak": 0.3})
    if paper == "pale":
        pitch = sheet.em * dice.between(0.7, 2.2)
        cover = rules.ruling(sheet, dice, dice.chance(0.6), dice.between(-1.5, 1.5), None, pitch)
        tint = dice.pick([(225, 150, 170), (140, 170, 220), (170, 150, 210), (165, 165, 165)])
        sketch.put("rules", cover, tint)
    elif paper != "plain":
        damage(sketch, paper)


def _prose(sketch: Sketch) -> None:
    sheet, dice, em = sketch.sheet, sketch.dice, sketch.sheet.em
    cover, font = sheet.blank(), sketch.font(sketch.script)
    left = dice.pick([-em, -em, em * dice.between(0, 7)])
    top = dice.pick([-em, -em, em * dice.between(0, 3)]) + dice.between(0, em)
    if dice.chance(0.12):
        heading = sketch.font(dice.pick(["styled", sketch.script]), dice.ratio(1.3, 4.5))
        text = words.jumble(
            dice, "latin" if sketch.script not in words.ALPHABETS else sketch.script
        )
        top = heading.size * 1.15
        title = sheet.blank()
        typeset(title, heading, text, (left, -0.1 * top, sheet.width * 1.5, top), 2 * top)
        sketch.put("print", title, sketch.colour(0.4, 0.1))
    elif dice.chance(0.1):
        shapes = [
            figures.barcode,
            figures.matrix_code,
            figures.picture,
            figures.logo,
            figures.bar_chart,
        ]
        figure = dice.pick([*shapes, lambda dice, _: figures.fraction(dice, sketch.font("latin"))])(
            dice, em
        )
        sheet.put("print", figure, sketch.ink, dice.between(0, em), dice.between(0, 2 * em))
        left = figure.shape[1] + 1.5 * em
    box = (left, top, sheet.width + dice.pick([3, 3, -2]) * em, sheet.height + em)
    pitch = em * dice.weighted({dice.between(1.05, 1.7): 4, dice.between(1.7, 3): 1})
    sheet.lines = typeset(cover, font, sketch.text, box, pitch)
    if sketch.script == "typewriter":  # its keys land unevenly
        cover = sheet.blank()
        for word in (word for line in sheet.lines for word in line):
            for index, key in enumerate(word.text):
                x = word.left + index * font.getlength("m") + em * dice.between(-0.03, 0.03)
                write(cover, font, key, x, word.baseline + em * dice.between(-0.04, 0.04))
    if dice.chance(0.75 if sketch.script == "till" else 0.05):
        cover = _narrowed(sketch, cover)
    cover = _printed(sketch, cover)
    if dice.chance(0.04):  # a sideways or upside-down page
        cover = np.tile(np.rot90(cover, dice.whole(1, 3)), 2)[: sheet.height, : sheet.width].copy()
        sheet.lines = []
    if dice.chance(0.015):
        cover = 255 - cover
        sheet.lines = []
    split = dice.whole(0, sheet.height) if dice.chance(0.15) else sheet.height
    sketch.put("print", cover[: max(1, split)], sketch.ink)
    if split < sheet.height:
        sketch.put("print", cover[split:], sketch.colour(0.9, 0.3), 0, split)


def _narrowed(sketch: Sketch, cover: Array) -> Array:
    """Condensed type. The words to mark are those of the left copy."""
    sheet, share = sketch.sheet, sketch.dice.between(0.5, 0.85)
    sheet.lines = [
        [word._replace(left=word.left * share, right=word.right * share) for word in line]
        for line in sheet.lines
    ]
    narrow = arrays.resize(cover, (int(sheet.width * share) + 1, sheet.height))
    return np.tile(narrow, 2)[:, : sheet.width].copy()


def _printed(sketch: Sketch, cover: Array) -> Array:
    dice, em = sketch.dice, sketch.sheet.em
    pins = partial(wear.dot_matrix, fine=True)
    machines = {
        "typewriter": {printers.typed: 9.0, None: 1},
        "till": {printers.thermal: 6.0, wear.dot_matrix: 2, pins: 1.5, None: 2},
        "mono": {wear.dot_matrix: 1.5, pins: 1.5, printers.typed: 1, None: 7.5},
        "latin": {
            pins: 0.2,
            wear.dot_matrix: 0.3,
            printers.thermal: 0.3,
            printers.typed: 0.3,
            None: 9,
        },
    }
    machine = dice.weighted(machines.get(sketch.script, {None: 1}))
    return machine(cover, dice, em) if machine and em > 20 else cover


def _real_print(sketch: Sketch) -> None:
    sheet, dice = sketch.sheet, sketch.dice
    width, height = arrays.scaled((sheet.width, sheet.height), 2 * STORED_HEIGHT / sheet.em)
    for _ in range(6):
        name = dice.pick(list(sketch.real))
        rows, columns = sketch.real[name].shape
        x, y = dice.whole(0, columns), dice.whole(0, rows)
        if sketch.mistakes and dice.chance(0.35):
            name, x, y = dice.pick(sketch.mistakes)
        part = np.zeros((height, width), np.uint8)
        paste(part, sketch.real[name], width // 2 - x, height // 2 - y)
        if part.mean() > 6:
            break
    cover = arrays.resize(part, (sheet.width, sheet.height))
    sheet.put("print", cover, sketch.ink)
    blobs = Components.of(arrays.closing(arrays.above(cover, 110), 0.45 * sheet.em, 1))
    for label in np.flatnonzero((blobs.width > sheet.em) & (blobs.height < 1.5 * sheet.em)):
        left, top, right, bottom = blobs.box(label)
        profile = cover[top:bottom, left:right].sum(1)
        baseline = top + np.flatnonzero(profile > 0.45 * profile.max())[-1] + 1
        sheet.lines.append([Word("", left, top, right, bottom, baseline)])

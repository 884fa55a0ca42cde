"""The print of a training sample that is part of a form: fields, labels, boxes and choices."""

from __future__ import annotations

import string

import numpy as np

from synthetic import pens, rules, words
from synthetic.sheet import paste, stroke, write

from .sketch import Sketch

# Those whose top or bottom bar can lie wholly inside a rule come more often.
HANGING, STANDING = "0123455557777789", "0112222222345789"
CAPITALS = "AEEEFIIILLLPTTZZ2"


def filled_form(sketch: Sketch) -> None:
    """Rows of fields, some printed and some filled in by hand."""
    sheet, dice, em = sketch.sheet, sketch.dice, sketch.sheet.em
    ink, lines, hand = sheet.blank(), sheet.blank(), sheet.blank()
    font, pitch = sketch.font(sketch.script), em * dice.between(1.6, 3)
    width, boxed = rules.thickness(sheet, dice), dice.chance(0.5)
    dash = rules.dashes(sheet, dice) if not boxed and dice.chance(0.4) else None
    xs = np.cumsum([dice.between(-2, 1) * em] + [em * dice.between(2, 9) for _ in range(8)])
    entries = sketch.handwriting(24)
    for y in np.arange(dice.between(0.3, 1) * pitch, sheet.height + pitch, pitch):
        rules.line(lines, (xs[0], y), (sheet.width, y), width, dash)
        for left, right in zip(xs[xs < sheet.width], xs[1:], strict=False):
            if dice.chance(0.45):
                entry = dice.pick(entries)[:, : int(right - left + 0.3 * em)]
                paste(
                    hand,
                    entry,
                    int(left + 0.2 * em),
                    int(y - entry.shape[0] * dice.between(0.7, 1.1)),
                )
            elif dice.chance(0.85):
                entry_text = next(sketch.text)[: max(1, int((right - left) / em * 1.4))]
                if dice.chance(0.2):
                    entry_text = entry_text[0]
                write(
                    ink,
                    font,
                    entry_text,
                    left + em * dice.between(0.1, 0.5),
                    y - em * dice.between(0.05, 0.55),
                )
    for x in xs if boxed else []:
        rules.line(lines, (x, 0), (x, sheet.height), width)
    sketch.put("print", ink, sketch.ink)
    sketch.put("rules", lines, sketch.ink)
    sketch.put("handwriting", hand, sketch.colour(0.5, 0.3))


def labelled_boxes(sketch: Sketch) -> None:
    """Cells with a label in small print and a larger entry, some framed twice or heavily."""
    sheet, dice, em = sketch.sheet, sketch.dice, sketch.sheet.em
    ink, lines, hand = sheet.blank(), sheet.blank(), sheet.blank()
    small = sketch.font(dice.pick(["latin", "latin", "styled"]), dice.between(0.55, 0.9))
    font, labels, entries = sketch.font(sketch.script), words.prose(dice), sketch.handwriting(8)
    case, walls = dice.pick([str.upper, str.title]), dice.chance(0.6)
    width = rules.thickness(sheet, dice) * dice.pick([0.7, 1, 1, 1.5])
    top = -em * dice.between(0, 1)
    while top < sheet.height:
        bottom, left = top + small.size + em * dice.between(0.3, 2), -em * dice.between(0, 3)
        for drop in (0, 2.3 * width)[: 1 + dice.chance(0.12)]:
            rules.line(lines, (0, top - drop), (sheet.width, top - drop), width)
        while left < sheet.width:
            label = case(" ".join(next(labels) for _ in range(dice.whole(1, 3))))
            x, y = left + em * dice.between(0.1, 0.4), top + small.size * dice.between(0.8, 1.2)
            right = write(ink, small, label + dice.pick(["", ":", ":", "..."]), x, y).right
            x = x + dice.between(0, em) if bottom - y > em else right + 0.4 * em
            if dice.chance(0.15):
                entry = dice.pick(entries)
                paste(hand, entry, int(x), int(bottom - 0.85 * len(entry)))
                right = max(right, x + entry.shape[1])
            elif dice.chance(0.6):
                y = bottom - em * dice.between(-0.03, 0.3)
                right = max(right, write(ink, font, next(sketch.text), x, y).right)
            left = right + em * dice.ratio(0.15, 4)
            if walls:
                rules.line(lines, (left, top), (left, bottom), width)
        top = bottom
    sketch.put("print", ink, sketch.ink)
    sketch.put("rules", lines, sketch.ink)
    sketch.put("handwriting", hand, sketch.colour(0.5, 0.3))


def figures_in_rules(sketch: Sketch) -> None:
    """Digits, capitals and decimal marks that touch a rule, so that only their shapes tell."""
    sheet, dice, em = sketch.sheet, sketch.dice, sketch.sheet.em
    ink, lines = sheet.blank(), sheet.blank()
    for y in np.arange(dice.between(1, 2) * em, sheet.height, em * dice.between(1.6, 2.2)):
        font = sketch.font(dice.pick(["latin", "latin", "latin", "mono"]))
        width, hanging = em * dice.ratio(0.05, 0.13), dice.chance(0.35)
        top, level = y - em * dice.between(0.95, 1.4), y - em * dice.between(-0.08, 0.055)
        if hanging:
            top = y + font.getbbox("7", anchor="ls")[1] + em * dice.between(-0.02, 0.05)
            level = y + em * dice.between(0.2, 0.5)
        gap, wide = em * dice.pick([0, 0, dice.between(0.2, 1.5)]), em * dice.between(0.85, 1.5)
        kind = dice.weighted({"comb": 1.0 if hanging else 5, "cells": 4, "line": 3 - 2 * hanging})
        keys = dice.pick([HANGING if hanging else STANDING] * 3 + [CAPITALS])
        x = em * dice.between(-1, 1)
        while x < sheet.width:
            entry = "".join(
                dice.pick(keys) for _ in range(1 if kind == "comb" else dice.whole(1, 5))
            )
            if kind != "comb" and dice.chance(0.6):
                entry += dice.pick("...,,/-") + str(dice.whole(0, 99))
            right = x + wide + font.getlength(entry) * (kind != "comb")
            write(ink, font, entry, (x + right - font.getlength(entry)) / 2, y)
            frame = [(x, level), (right, level), (right, top), (x, top), (x, level)]
            stroke(lines, frame[2 * hanging :][:2] if kind == "line" else frame, width)
            x = right + gap
    sketch.put("print", ink, sketch.ink)
    sketch.put("rules", lines, sketch.ink)


def ringed_choices(sketch: Sketch) -> None:
    """Scales, lists of answers and amounts, some of them ringed by pen."""
    sheet, dice, em = sketch.sheet, sketch.dice, sketch.sheet.em
    ink, font = sheet.blank(), sketch.font(dice.pick(["latin", "latin", "mono", "styled"]))
    for y in np.arange(dice.between(1, 2) * em, sheet.height + em, em * dice.between(1.3, 2.4)):
        amounts = [words.number(dice) for _ in range(5)]
        choices = dice.pick([string.digits] * 3 + ["abcdABCD", ["Yes", "No", "N/A"], amounts])
        row, x, gap = [], em * dice.between(0, 2), em * dice.ratio(0.5, 2.5)
        while x < sheet.width:
            row.append(write(ink, font, dice.pick(choices) + "." * dice.chance(0.1), x, y))
            x = row[-1].right + gap
        sheet.lines += [[word] for word in row]
    sketch.put("print", ink, sketch.ink)
    sketch.put("marks", pens.pen_marks(sheet, dice, {"ring": 1.0}, 0.3), sketch.colour(0.5, 0.25))


def tick_boxes(sketch: Sketch) -> None:
    sheet, dice, em = sketch.sheet, sketch.dice, sketch.sheet.em
    ink, boxes, ticks = sheet.blank(), sheet.blank(), sheet.blank()
    font, keys = sketch.font(sketch.script), sketch.font("latin")
    side, width = em * dice.between(0.55, 1.1), em * dice.ratio(0.04, 0.09)
    square = side * np.array([(0, 0), (1, 0), (1, -1), (0, -1), (0, 0)])
    tick = side * np.array([(0.1, -0.5), (0.4, -0.1), (1.2, -1.3)])
    for y in np.arange(em, sheet.height + em, em * dice.between(1.5, 2.4)):
        x = em * dice.between(0, 3)
        while x < sheet.width:
            stroke(boxes, square + (x, y), width)
            if dice.chance(0.25):
                stroke(ticks, tick + (x, y) + dice.numpy.normal(0, 0.1 * side, (3, 2)), 0.08 * em)
            elif dice.chance(0.3):
                write(ink, keys, "X", x + side / 2 + em * dice.between(-0.45, -0.2), y - 0.1 * em)
            label = write(ink, font, next(sketch.text), x + side + em * dice.between(0.2, 0.7), y)
            x = label.right + em * dice.between(0.5, 4)
    sketch.put("print", ink, sketch.ink)
    sketch.put("rules", boxes, sketch.ink)
    sketch.put("marks", ticks, sketch.colour(0.5, 0.25))

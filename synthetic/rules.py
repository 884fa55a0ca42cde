"""Printed lines: ruling, underlines, leaders, tables, comb boxes and scanner streaks."""

from __future__ import annotations

import string
from collections.abc import Iterator

import cv2
import numpy as np
from PIL.ImageFont import FreeTypeFont

from ocrmypdf_lineclean.core.arrays import Array

from . import words
from .dice import Dice
from .sheet import Sheet, Word, stroke, write

Point = tuple[float, float]


def thickness(sheet: Sheet, dice: Dice) -> float:
    return max(0.8, sheet.em * dice.ratio(0.04, 0.135))


def dashes(sheet: Sheet, dice: Dice) -> Point:
    """The lengths of a dash and of its gap."""
    dot = (0.0, sheet.em * dice.between(0.17, 0.4))
    dash = (sheet.em * dice.between(0.1, 0.5), sheet.em * dice.between(0.15, 0.3))
    return dice.pick([dot, dash])


def line(
    cover: Array, start: Point, end: Point, width: float, dash: Point | None = None, bow: float = 0
) -> None:
    begin, run = np.array(start), np.subtract(end, start)
    length = max(1.0, float(np.hypot(*run)))
    normal = np.array([-run[1], run[0]]) / length

    def at(distances: Array) -> Array:
        share = distances[:, None] / length
        return np.asarray(begin + share * run + 4 * bow * share * (1 - share) * normal)

    on, off = dash or (150.0, 0.0)
    for distance in np.arange(0, length, on + off):
        stroke(cover, at(np.array([distance, min(length, distance + on)])), width)


def ruling(
    sheet: Sheet,
    dice: Dice,
    squared: bool,
    skew: float,
    dash: Point | None = None,
    pitch: float | None = None,
) -> Array:
    """Ruled or squared paper whose lines take no notice of the text."""
    cover, width = sheet.blank(), thickness(sheet, dice)
    pitch, slope = pitch or sheet.em * dice.between(1.15, 2.2), np.tan(np.radians(skew))
    bow = dice.pick([0, 0, dice.between(-0.15, 0.15) * sheet.em])
    reach = abs(slope) * max(sheet.width, sheet.height) + dice.between(0, pitch)
    for y in np.arange(-reach, sheet.height + reach, pitch):
        line(cover, (0, y), (sheet.width, y + slope * sheet.width), width, dash, bow)
    margin = [dice.between(0.05, 0.3) * sheet.width] * dice.chance(0.6)
    for x in np.arange(-reach, sheet.width + reach, pitch) if squared else margin:
        line(cover, (x, 0), (x - slope * sheet.height, sheet.height), width, dash)
    return cover


def spans(sheet: Sheet, dice: Dice, share: float) -> Iterator[list[Word]]:
    """Runs of one to five neighbouring words, about `share` of all runs."""
    for row in sheet.lines:
        start = 0
        while start < len(row):
            count = dice.whole(1, 5)
            if dice.chance(share):
                yield sorted(row[start : start + count], key=lambda word: word.left)
                start += 1
            start += count


def underlines(sheet: Sheet, dice: Dice, share: float, typed: bool = False) -> Array:
    cover, width = sheet.blank(), thickness(sheet, dice)
    drop = sheet.em * dice.between(0.04, 0.22 if not typed else 0.34)
    doubled = dice.chance(0.08)
    for span in spans(sheet, dice, share):
        left, right, y = span[0].left, span[-1].right, span[0].baseline + drop
        if typed:
            for x in np.arange(left, right, 0.6 * sheet.em):
                key = y + dice.between(-0.02, 0.02) * sheet.em
                end = (x + dice.between(0.48, 0.62) * sheet.em, key + dice.between(-0.5, 0.5))
                line(cover, (x, key), end, width * dice.between(0.7, 1.2))
        else:
            for offset in (0, 2.2 * width)[: 1 + doubled]:
                line(cover, (left, y + offset), (right, y + offset), width)
    return cover


def writing_lines(sheet: Sheet, dice: Dice, dotted: bool) -> Array:
    """A form's line at, or close under, each baseline."""
    cover, width = sheet.blank(), thickness(sheet, dice)
    width = max(width, 0.07 * sheet.em) if dotted else width
    for row in sheet.lines:
        y = row[0].baseline + sheet.em * dice.between(-0.08, 0.22)
        dash = dashes(sheet, dice) if dotted else None
        line(cover, (0.05 * sheet.width, y), (0.95 * sheet.width, y), width, dash)
    return cover


def streaks(sheet: Sheet, dice: Dice) -> Array:
    cover = sheet.blank()
    across = dice.chance(0.2)
    for _ in range(dice.whole(2, 2 + int(sheet.width / sheet.em / 5))):
        one, x, y = sheet.blank(), dice.between(0, sheet.width), dice.between(0, sheet.height)
        ends = ((0.0, y), (sheet.width, y)) if across else ((x, 0.0), (x, sheet.height))
        line(one, *ends, thickness(sheet, dice) * dice.between(0.6, 1.1))
        cover = cv2.max(cover, cv2.convertScaleAbs(one, None, dice.between(0.6, 1.2)))
    return cover


def table(
    sheet: Sheet, dice: Dice, font: FreeTypeFont, text: Iterator[str], margin: float
) -> tuple[Array, Array]:
    """A ruled table whose entries crowd its lines. Returns the print and the rules."""
    ink, cover, width = sheet.blank(), sheet.blank(), thickness(sheet, dice)
    pitch, pad = sheet.em * dice.between(1.15, 1.9), sheet.em * dice.ratio(0.06, 0.4)
    columns = max(2, int((sheet.width - 2 * margin) / sheet.em / dice.between(8.5, 12)))
    xs = np.linspace(margin, sheet.width - margin, columns + 1)
    ys = np.arange(margin, sheet.height - margin, pitch)
    lift = dice.ratio(0.11 * sheet.em, (pitch - 0.6 * sheet.em) / 2)
    for y in ys[1:]:
        row = []
        for column in range(columns):
            entry = words.number(dice) if column % 2 else next(text)
            x = xs[column + 1] - pad - font.getlength(entry) if column % 2 else xs[column] + pad
            row.append(write(ink, font, entry, x, y - lift))
        sheet.lines.append(row)
    for y in ys:
        line(cover, (xs[0], y), (xs[-1], y), width)
    for x in xs:
        line(cover, (x, ys[0]), (x, ys[-1]), width)
    return ink, cover


def records(
    sheet: Sheet, dice: Dice, font: FreeTypeFont, text: Iterator[str], margin: float
) -> tuple[Array, Array]:
    """A table ruled under its head alone, whose brackets and ones line up like a dashed rule."""
    ink, cover, em = sheet.blank(), sheet.blank(), sheet.em
    pitch = em * dice.between(1.0, 1.5)
    xs = np.arange(margin + 10 * em, sheet.width - margin, em * dice.between(6.5, 8))
    forms = [dice.pick(["({})", "({})", "{}", "1{}1", "[{}]", "-{}", "${}"]) for _ in xs]
    for index, y in enumerate(np.arange(margin + em, sheet.height - margin, pitch)):
        label = dice.pick(["Total", "Line", "Item", "Paid"]) + " " + next(text)[:5]
        y += 0.5 * em * (index > 0)
        row = [write(ink, font, label, margin, y)]
        for x, form in zip(xs, forms, strict=True):
            entry = form.format(f"{dice.whole(10, 99)}.{dice.whole(0, 9)}")
            entry = dice.pick(["--", "—", "-"]) if margin < 2 * em and dice.chance(0.15) else entry
            row.append(write(ink, font, entry, x - font.getlength(entry), y))
        sheet.lines.append(row)
    head = margin + 1.45 * em
    line(cover, (margin, head), (sheet.width - margin, head), thickness(sheet, dice))
    return ink, cover


def combs(
    sheet: Sheet, dice: Dice, font: FreeTypeFont, text: Iterator[str], margin: float, label: float
) -> tuple[Array, Array]:
    """Labelled rows of one-character boxes, `label` ems in. Returns the print and the rules."""
    ink, cover, width = sheet.blank(), sheet.blank(), thickness(sheet, dice)
    letters = dice.chance(0.3)
    wide = sheet.em * dice.between(1.0 if letters else 0.75, 1.45)
    tall = sheet.em * dice.between(1.05, 1.6)
    lift = dice.pick([(tall - 0.7 * sheet.em) / 2] * 2 + [dice.between(-0.04, 0.15) * sheet.em])
    teeth = dice.pick([1, 1, 1, 0.35])
    for y in np.arange(
        margin + tall, sheet.height - margin, tall + sheet.em * dice.between(0.7, 1.3)
    ):
        entry = "".join(dice.pick(string.digits) for _ in range(dice.whole(6, 12)))
        if letters:
            entry = dice.pick([w for w in words.PROSE if w.isalpha() and len(w) > 4]).upper()
        xs = margin + label * sheet.em + wide * np.arange(len(entry) + 1)
        row = (
            [write(ink, font, next(text).strip(",.;()?") + ":", margin, y - lift)] if label else []
        )
        for x, character in zip(xs, entry, strict=False):
            write(ink, font, character, x + (wide - font.getlength(character)) / 2, y - lift)
        sheet.lines.append([*row, Word(entry, xs[0], y - tall, xs[-1], y, y - lift)])
        for level in (y, y - tall)[: 1 + (teeth == 1)]:
            line(cover, (xs[0], level), (xs[-1], level), width)
        for x in xs:
            line(cover, (x, y - teeth * tall), (x, y), width)
    return ink, cover


def boxes(
    sheet: Sheet, dice: Dice, font: FreeTypeFont, text: Iterator[str], margin: float
) -> tuple[Array, Array]:
    """Questions with lone answer boxes, filled or empty. Returns the print and the rules."""
    ink, cover, width, em = sheet.blank(), sheet.blank(), thickness(sheet, dice), sheet.em
    for y in np.arange(margin + 1.5 * em, sheet.height - margin, em * dice.between(2, 3)):
        row, x = [], margin + em * dice.between(0, 2)
        while x < sheet.width - margin - (5 * em if margin < 2 * em else 12 * em):
            row.append(write(ink, font, next(text), x, y))
            x = row[-1].right + em * dice.between(0.4, 1)
            entry = dice.pick([dice.pick(string.digits + "XAELFTZ222")] * 3 + [next(text)[:4], ""])
            wide = max(font.getlength(entry), 0.55 * em) + em * dice.between(0.3, 1)
            low = y + em * dice.pick([dice.between(-0.06, 0.08), dice.between(0.1, 0.4)])
            high = y - em * dice.between(0.85, 1.3)
            if entry:
                row.append(write(ink, font, entry, x + (wide - font.getlength(entry)) / 2, y))
            corners = [(x, low), (x, high), (x + wide, high), (x + wide, low), (x, low)]
            stroke(cover, corners, width)
            x += wide + em * dice.between(0.5, 3)
        sheet.lines += [row] * bool(row)
    return ink, cover


def leaders(
    sheet: Sheet, dice: Dice, font: FreeTypeFont, text: Iterator[str], margin: float
) -> tuple[Array, Array]:
    """A contents page. Returns the print and the leaders."""
    ink, cover = sheet.blank(), sheet.blank()
    key = dice.weighted({".": 7, "_": 1, "-": 1})
    step = font.getlength(key) * (dice.pick([1, 1, 1.5, 2]) if key == "." else 1)
    for y in np.arange(margin + sheet.em, sheet.height - margin, sheet.em * dice.between(1.3, 2)):
        row, x = [], margin
        for _ in range(dice.whole(1, min(4, int(sheet.width / sheet.em / 8)))):
            row.append(write(ink, font, next(text).strip(",.;") or "a", x, y))
            x = row[-1].right + 0.3 * sheet.em
        folio = str(dice.whole(1, 400))
        end = sheet.width - margin - font.getlength(folio)
        if end - x > 6 * step:
            for dot in np.arange(x - dice.between(0, 0.25) * sheet.em, end - step, step):
                write(cover, font, key, dot, y)
            row.append(write(ink, font, folio, end, y))
        sheet.lines.append(row)
    return ink, cover

"""Filled-in forms: typed and written entries, columns of figures, stamps, and poor copies."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import cv2
import numpy as np
from PIL import Image

from ocrmypdf_lineclean.core import arrays
from ocrmypdf_lineclean.core.arrays import Array

from . import fonts, pens, printers, rules, wear
from .dice import Dice
from .hands import Hands
from .sheet import Sheet, Word, paste, turned, write
from .slips import entry

EM, SIZE = 42, (2300, 2000)  # pixels, at 300 dpi
LEFT, RIGHT = 260, 2150
FIGURES = "{:.0f}", "{:.1f}", "{:.1f}", "{:,.2f}", "{:,.2f}", "{:.3f}", "{:.0f}%"


@dataclass
class _Form:
    dice: Dice
    hands: Hands
    vocabulary: Sequence[str]
    printed: Path  # the font of the blank form
    typed: Path  # that of its entries

    def __post_init__(self) -> None:
        self.sheet = Sheet(*SIZE, EM)
        self.ink, self.rules, self.hand = (self.sheet.blank() for _ in range(3))

    def words(self, count: int, case: str = "") -> list[str]:
        start = self.dice.whole(0, len(self.vocabulary) - count)
        text = " ".join(self.vocabulary[start : start + count])
        return (getattr(text, case)() if case else text).split()

    def put(self, texts: Sequence[str], x: float, y: float, font: Path, size: float = 1) -> float:
        """Write as many as fit, and return where they end."""
        face, line = fonts.load(font, round(EM * size)), []
        for text in texts:
            if x + face.getlength(text) < RIGHT:
                line.append(write(self.ink, face, text, x, y))
                x += face.getlength(f"{text} ")
        self.sheet.lines += [line] * bool(line)
        return x

    def heading(self, y: float) -> float:
        size, font = self.dice.pick([0.55, 0.7, 1.2, 1.6, 2.2]), self.printed
        texts = self.words(self.dice.whole(1, 6), self.dice.pick(["upper", "title"]))
        self.put(texts, self.dice.between(LEFT, 1200), y := y + size * EM, font, size)
        return y + EM

    def fields(self, y: float) -> float:
        """Labels, with typed or written entries on their rules."""
        dice = self.dice
        size, case = dice.between(0.65, 1), dice.pick(["upper", "title", ""])
        starts = np.linspace(LEFT, RIGHT, dice.whole(2, 4))
        for _ in range(dice.whole(2, 4)):
            y += EM * dice.between(1.4, 2.4)
            for left, right in zip(starts, starts[1:], strict=False):
                *label, last = self.words(dice.whole(1, 2), case)
                label.append(last.strip(".,;:") + dice.pick([":", ":", "", "."]))
                x = self.put(label, left, y, self.printed, size)
                if dice.chance(0.7):
                    rules.line(self.rules, (x, y + 6), (max(x + 60, right - 40), y + 6), 3)
                if (x := x + dice.between(5, 90)) < right - 330:
                    self._answer(x, y - dice.between(-4, 12))
        return y + EM / 2

    def _answer(self, x: float, y: float) -> None:
        dice = self.dice
        if dice.chance(0.65):
            self.put([entry(dice, self.vocabulary)], x, y, self.typed)
        elif dice.chance(0.7):
            (word,) = (
                [pens.figures(dice, EM)] if dice.chance(0.4) else self.hands.words(dice, EM, 1)
            )
            paste(self.hand, word[:, :300], int(x), int(y - 0.8 * len(word)))

    def figures(self, y: float, on_rules: bool = False) -> float:
        """Columns of counts and signed amounts, ruled or not. `on_rules` they touch them."""
        dice, top = self.dice, y
        size, pitch = dice.between(0.7, 1), EM * dice.between(1.25, 1.8)
        edges = np.linspace(900, RIGHT - 20, dice.whole(3, 6))
        forms = [dice.pick(FIGURES) for _ in edges]
        scales = [dice.pick([1.2, 9, 9, 99, 3000]) for _ in edges]
        zero = dice.pick(["0.", "."])  # accounts print .25
        font = fonts.load(self.typed, round(EM * size))
        marks = str.maketrans(".,", dice.pick([".,", ".,", ",."]))
        drop, signs = dice.pick([pitch / 3, dice.between(0, 5)]), dice.pick([0, 0, 0.5])
        if on_rules:
            drop, forms = dice.between(0, 3), [dice.pick(FIGURES[1:5]) for _ in edges]
        for _ in range(dice.whole(3, 9)):
            self.put(self.words(dice.whole(1, 2)), LEFT, y := y + pitch, self.typed, size)
            for left in edges[:-1] if dice.chance(signs) else ():
                self.put(["$"], left + 12, y, self.typed, size)
            for right, form, scale in zip(edges[1:], forms, scales, strict=False):
                text = form.format(dice.between(0, scale)).translate(marks)
                text = re.sub(r"^0\.", zero, text)
                text = dice.weighted({text: 8, f"-{text}": 1.5, f"({text})": 0.5, f"${text}": 1})
                if dice.chance(0.85):
                    self.put([text], right - 15 - font.getlength(text), y, self.typed, size)
        for x in edges if dice.chance(0.5) else ():
            rules.line(self.rules, (x, top), (x, y + pitch / 3), 3)
        for level in (
            np.arange(top + drop, y + pitch, pitch) if dice.chance(0.6) or on_rules else ()
        ):
            rules.line(self.rules, (LEFT, level), (RIGHT, level), 3)
        return y + EM

    def register(self, y: float) -> float:
        """Dates, numbers and ditto marks, which hang from their rules or stand on them."""
        dice, font = self.dice, fonts.load(self.typed, EM)
        date = dice.pick(["{:02}/{:02}/{}", "{:02}/{:02}/{}", "{}/{}/{}", "{:02}.{:02}.{}"])
        years, ditto = dice.pick([(1950, 2030), (10, 99)]), dice.pick(['"', '"', "''", ",,"])
        top = font.getbbox("7", anchor="ls")[1]
        offset = dice.weighted({top + dice.between(-1, 2): 3, dice.between(0, 3): 1, EM / 2: 1})
        for _ in range(dice.whole(6, 10)):
            y += EM * dice.between(1.6, 2.4)
            self.put(self.words(1), LEFT, y, self.printed)
            day = date.format(dice.whole(1, 28), dice.whole(1, 12), dice.whole(*years))
            number = "".join(dice.pick("01234567789") for _ in range(dice.whole(3, 8)))
            for x, text in zip((700, 1150, 1600), (day, number, self.words(1)[0]), strict=True):
                self.put([ditto] if dice.chance(0.2) else [text], x, y, self.typed)
            rules.line(self.rules, (660, y + offset), (RIGHT, y + offset), dice.whole(2, 4))
        return y + EM

    def prose(self, y: float) -> float:
        """Sometimes with line numbers in the margin."""
        dice = self.dice
        font, size = dice.pick([(self.typed, 1), (self.printed, dice.between(0.6, 1))])
        first = dice.whole(1, 20) * dice.chance(0.4)
        for n in range(dice.whole(2, 4)):
            self.put(self.words(dice.whole(6, 16)), LEFT, y := y + 1.35 * EM, font, size)
            if first:
                self.put([str(first + n)], LEFT - 130, y, self.printed, 0.9)
        return y + EM / 2

    def scanned(self, bottom: float, mode: str) -> Image.Image:
        """Return a good scan of its print and its rules, down to `bottom`."""
        self.sheet.put("print", self.ink)
        self.sheet.put("rules", self.rules)
        page = self.sheet.image[: int(bottom) + 2 * EM]
        image = Image.fromarray(wear.scan(page, self.dice, mode, EM, 0))
        image.info["dpi"] = (300, 300)
        return image

    def stamp(self, in_colour: bool) -> None:
        dice, font = self.dice, fonts.load(self.printed, int(EM * self.dice.between(1.1, 1.6)))
        (cover, rows), x, y = pens.stamp(dice, font), dice.whole(300, 1700), dice.whole(0, 1400)
        ink = dice.pick([(60, 80, 190), (205, 60, 70)]) if in_colour else (30, 30, 30)
        self.sheet.put("marks", wear.patchy(cover, dice, 8, dice.between(0, 0.5)), ink, x, y)
        right, bottom = np.add((x, y), arrays.size_of(cover))
        self.sheet.lines.append([Word(row, x, y, right, bottom, bottom) for row in rows])

    def time_stamp(self, x: int, y: int) -> None:
        """An office's stamp with no frame: narrow, worn type, and any way up."""
        dice, font = self.dice, fonts.load(self.printed, int(EM * self.dice.between(0.9, 1.3)))
        day = [str(dice.whole(10, 99)), dice.pick(pens.MONTHS), str(dice.whole(1, 31))]
        hour = [dice.pick(["AM", "PM"]), f"{dice.whole(1, 12)}:{dice.whole(0, 59):02}"]
        names = [[word.upper() for word in self.words(2)] for _ in range(dice.whole(0, 5))]
        rows = [*names[:2], day[:: dice.pick([1, -1])] + hour * dice.chance(0.7), *names[2:]]
        cover, pitch = np.zeros((440, 760), np.uint8), font.size * dice.between(1.05, 1.5)
        for n, text in enumerate(map(" ".join, rows), 1):
            write(cover, font, text, 380 - font.getlength(text) / 2, n * pitch)
        cover = arrays.resize(cover, (int(760 * dice.between(0.55, 0.9)), 440))
        cover = wear.ragged(
            wear.patchy(cover, dice, dice.ratio(2, 40), dice.between(0, 0.4)), dice, EM
        )
        cover = turned(cover, dice.pick([0, 90, 90, 270, 270]) + dice.between(-14, 14))
        self.sheet.put("marks", cover, (30, 30, 30), x, y)
        right, bottom = np.add((x, y), arrays.size_of(cover))
        self.sheet.lines.append([Word(" ".join(row), x, y, right, bottom, bottom) for row in rows])

    def sideways(self, top: float) -> None:
        """A few rows that run up or down the foot of the page, or a file's number alone."""
        dice, font = self.dice, fonts.load(self.typed, EM)
        left, degrees = dice.whole(300, 1500), dice.pick([90, 270])
        for x in range(left, left + 70 * dice.pick([1, 6]), 70):
            texts = [str(dice.whole(10**7, 10**9)), str(dice.whole(1, 999)), *self.words(1)]
            texts, cover = [dice.pick(texts), dice.pick(texts[1:])], np.zeros((70, 520), np.uint8)
            write(cover, font, " ".join(texts), 5, 50)
            paste(self.ink, turned(cover, degrees), x, int(top))
            self.sheet.lines.append([Word(t, x, top, x + 70, top + 520, top) for t in texts])


def _edges(sheet: Sheet, dice: Dice) -> Array:
    """Punched holes, and the ragged shadow of the sheet's edge."""
    cover = sheet.blank()
    for y in (500, 1400) if dice.chance(0.4) else ():
        centre, arc = (dice.whole(50, 110), y), dice.pick([140, 220, 360])
        cv2.ellipse(
            cover, centre, (36, 36), dice.between(0, 360), 0, arc, 255, dice.pick([-1, 5, 9])
        )
    if dice.chance(0.5):
        x, width = dice.pick([dice.whole(0, 90), SIZE[0] - 50]), dice.whole(6, 40)
        shadow = wear.specks((SIZE[1], width), dice, EM, dice.ratio(2, 60))
        cover[:, x : x + width] |= arrays.dilate(shadow, dice.whole(3, 7), dice.whole(3, 25))
    return cover


def ruled_figures(
    dice: Dice, hands: Hands, families: str, vocabulary: Sequence[str]
) -> tuple[Image.Image, Sheet]:
    """Return a good scan of tables whose figures stand on their rules, and its sheet."""
    font = dice.pick(fonts.families(families))[0]
    form = _Form(dice, hands, vocabulary, font, font)
    bottom = form.figures(form.figures(90.0, on_rules=True) + EM, on_rules=True)
    return form.scanned(bottom, dice.pick(["grey", "one-bit", "one-bit"])), form.sheet


def register(
    dice: Dice, hands: Hands, families: str, vocabulary: Sequence[str]
) -> tuple[Image.Image, Sheet]:
    """Return a good scan of a ruled register beside a ragged border, and its sheet."""
    font = dice.pick(fonts.families(families))[0]
    form = _Form(dice, hands, vocabulary, font, font)
    bottom, width = form.prose(form.register(40.0)), dice.whole(20, 45)
    border = wear.specks((SIZE[1], width), dice, EM, dice.ratio(4, 30))
    form.sheet.put(None, arrays.dilate(border, dice.whole(3, 7)), x=dice.whole(20, 150))
    return form.scanned(bottom, dice.pick(["grey", "one-bit"])), form.sheet


def stamped_form(
    dice: Dice, hands: Hands, families: str, vocabulary: Sequence[str]
) -> tuple[Image.Image, Sheet]:
    """Return a good scan of a few paragraphs with time stamps under them, and its sheet."""
    printed = dice.pick(dice.pick(fonts.families(fonts.TRAINING[dice.pick(["latin", "till"])])))
    form = _Form(dice, hands, vocabulary, printed, dice.pick(fonts.families(families))[0])
    top = int(form.prose(form.fields(90.0))) + EM
    for x in (20, 760, 1500):
        form.time_stamp(x, top)
    return form.scanned(top + 760, dice.pick(["grey", "one-bit", "one-bit"])), form.sheet


def plain_figures(
    dice: Dice, hands: Hands, families: str, vocabulary: Sequence[str]
) -> tuple[Image.Image, Sheet]:
    """Return a good scan of a table between a heading and some prose, and its sheet."""
    font = dice.pick(dice.pick(fonts.families(families)))
    form = _Form(dice, hands, vocabulary, font, font)
    bottom = form.prose(form.figures(form.heading(60.0)))
    return form.scanned(bottom, "grey"), form.sheet


def filled_form(
    dice: Dice, hands: Hands, families: str, vocabulary: Sequence[str]
) -> tuple[Image.Image, Sheet]:
    """Return a copy of a form that was filled in with one of `families`, and its larger sheet."""
    printed, typed = (
        dice.pick(dice.pick(fonts.families(names)))
        for names in (fonts.TRAINING[dice.pick(["latin", "latin", "styled"])], families)
    )
    form, y = _Form(dice, hands, vocabulary, printed, typed), 90.0
    while y < SIZE[1] - 600:
        y = dice.weighted({form.heading: 2, form.fields: 4, form.figures: 3, form.prose: 2})(y)
    sheet, mode = form.sheet, dice.pick(["grey", "one-bit", "colour"])
    paste(form.hand, pens.signature(dice, EM), dice.whole(200, 1500), int(y - dice.whole(0, 150)))
    if y < SIZE[1] - 450 and dice.chance(0.7):
        form.sideways(y + 20)
    printer = dice.pick([printers.typed, printers.photocopied, lambda cover, *_: cover])
    sheet.put("print", printer(form.ink, dice, EM))
    sheet.put("rules", form.rules)
    sheet.put("handwriting", form.hand, dice.pick(pens.INKS) if mode == "colour" else (25, 25, 25))
    sheet.put("marks", pens.pen_marks(sheet, dice, {"under": 2, "loop": 1}, dice.between(0, 0.1)))
    if dice.chance(0.9 if mode == "colour" else 0.4):
        form.stamp(mode == "colour")
    sheet.put(None, _edges(sheet, dice))
    sheet.put(None, wear.specks(form.ink.shape, dice, EM, dice.ratio(0.01, 0.6)))
    page = wear.scan(sheet.image, dice, mode, EM, 2)
    if mode == "one-bit" and dice.chance(0.5):
        page = wear.through_fax(page, dice, EM)
    scale = dice.between(0.29, 0.34) if mode == "one-bit" else dice.ratio(0.33, 0.8)
    page = cv2.resize(page, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
    image = Image.fromarray(page)
    image.info["dpi"] = (round(300 * scale),) * 2
    return image, sheet

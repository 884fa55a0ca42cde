"""Office paperwork that reads badly. Each function draws one kind on a sheet, with its truth."""

from __future__ import annotations

from collections.abc import Sequence

import cv2
import numpy as np
from PIL import Image
from PIL.ImageFont import FreeTypeFont

from ocrmypdf_lineclean.core import arrays

from . import rules, words
from .dice import Dice
from .sheet import BLACK, Colour, Sheet, Word, paste, stroke, turned, typeset, write

GOODS = "Paper Cable Hinge Ladder Paint Folder Stapler Lamp Copper Steel Window Carpet Bolt Pump"
HEADINGS = ("Item", "Qty", "Price", "Amount")
LEFT, RIGHT = 150, 1850
COLUMNS = (LEFT, 900, 1150, 1500, RIGHT)
PALE = ((240, 165, 40), (125, 195, 235), (150, 205, 110), (240, 150, 170))


class Desk:
    def __init__(self, sheet: Sheet, dice: Dice, font: FreeTypeFont) -> None:
        self.sheet, self.dice, self.font = sheet, dice, font
        self.em, self.pitch = font.size, round(font.size * dice.between(1.6, 2.0))

    def name(self, joint: str = " ") -> str:
        return joint.join(self.dice.pick(GOODS.split()) for _ in range(2))

    def record(self) -> list[str]:
        prices = (f"{self.dice.between(-99, 900):.2f}" for _ in range(2))
        return [self.name(), str(self.dice.whole(1, 9)), *prices]

    def row(
        self, texts: Sequence[str], xs: Sequence[float], y: float, colour: Colour = BLACK
    ) -> None:
        """One line of cells between `xs`, standing on `y`; numbers keep to the right."""
        cover, line = self.sheet.blank(), []
        for text, left, right in zip(texts, xs, xs[1:], strict=False):
            x = right - 18 - self.font.getlength(text) if text[-1].isdigit() else left + 18
            line.append(write(cover, self.font, text, x, y))
        self.sheet.lines.append(line)
        self.sheet.put("print", cover, colour)

    def grid(self, xs: Sequence[float], ys: Sequence[float]) -> None:
        cover = self.sheet.blank()
        for x in xs:
            rules.line(cover, (x, ys[0]), (x, ys[-1]), 3)
        for y in ys:
            rules.line(cover, (xs[0], y), (xs[-1], y), 3)
        self.sheet.put("rules", cover)

    def table(
        self,
        rows: Sequence[Sequence[str]],
        top: float,
        xs: Sequence[float] = COLUMNS,
        lift: float = 0.5,
    ) -> float:
        """Text stands `lift` ems above each rule. Returns where the table ends."""
        ys = top + self.pitch * np.arange(len(rows) + 1)
        for texts, y in zip(rows, ys[1:], strict=True):
            self.row(texts, xs, y - lift * self.em)
        self.grid(xs, ys)
        return float(ys[-1])

    def prose(
        self,
        top: float,
        lines: int,
        size: float = 1,
        colour: Colour = BLACK,
        font: FreeTypeFont | None = None,
    ) -> float:
        font = (font or self.font).font_variant(size=round(size * self.em))
        cover, bottom = self.sheet.blank(), top + 1.5 * font.size * lines
        box = (LEFT, top, RIGHT, bottom)
        self.sheet.lines += typeset(cover, font, words.prose(self.dice), box, 1.5 * font.size)
        self.sheet.put("print", cover, colour)
        return float(bottom)


def merged(d: Desk) -> None:
    top, xs = 120.0, (LEFT, 620, 1150, 1300, 1580, RIGHT)
    for count in (3, 2, 4):
        d.row([d.name()], xs, top + count * d.pitch / 2 + d.em / 3)
        bottom = d.table([d.record() for _ in range(count)], top, xs[1:])
        d.grid(xs[:2], (top, bottom))
        top = bottom


def totals(d: Desk) -> None:
    top = d.table([HEADINGS, *(d.record() for _ in range(5))], 120)
    for label in ("Subtotal", "Discount", "Tax", "Total"):
        d.row([label, d.record()[2]], (1220, *COLUMNS[-2:]), top + d.pitch - d.em / 2)
        d.grid(COLUMNS[-2:], (top, top := top + d.pitch))
    d.prose(top + 60, 2)


def band(d: Desk) -> None:
    top = round(d.prose(80, 2)) + 40
    d.sheet.image[top : top + d.pitch, LEFT:RIGHT] = d.dice.pick(
        [(60, 125, 195), (225, 115, 35), (40, 130, 80)]
    )
    cover = d.sheet.blank()
    y = top + d.pitch - d.em / 2
    d.sheet.lines.append(
        [write(cover, d.font, text, x + 18, y) for text, x in zip(HEADINGS, COLUMNS, strict=False)]
    )
    np.maximum(d.sheet.image, cover[..., None], out=d.sheet.image)
    d.grid(COLUMNS, (top, top + d.pitch))
    d.table([d.record() for _ in range(7)], top + d.pitch)


def dithered(d: Desk) -> None:
    tint = Image.new("L", (RIGHT - LEFT, d.pitch), d.dice.whole(185, 215))
    dots = ~np.asarray(tint.convert("1").convert("L"))
    for row in range(0, 11, 2):
        d.sheet.put(None, dots, BLACK, LEFT, 120 + row * d.pitch)
    d.table([d.record() for _ in range(11)], 120)


def turned_headings(d: Desk) -> None:
    top, xs = d.prose(60, 2) + 40, (LEFT, 850, 1100, 1350, 1600, RIGHT)
    cover, line = d.sheet.blank(), []
    for text, x in zip(("Ordered", "Received", "Returned", "Invoiced"), xs[1:], strict=False):
        patch = np.zeros((2 * d.em, 6 * d.em), np.uint8)
        write(patch, d.font, text, d.em / 2, 1.3 * d.em)
        paste(cover, np.rot90(patch), x + 80, round(top))
        line.append(Word(text, x + 80, top, x + 80 + 2 * d.em, top + 6 * d.em, top + 6 * d.em))
    d.sheet.lines.append(line)
    d.sheet.put("print", cover)
    d.grid(xs, (top, top := top + 6 * d.em))
    d.table(
        [[d.name(), *(str(d.dice.whole(10, 999)) for _ in range(4))] for _ in range(7)], top, xs
    )


def decimals(d: Desk) -> None:
    """The digits and their points stand on the rule."""
    rows = [[d.name(), *(f"{d.dice.between(10, 99):.1f}" for _ in range(3))] for _ in range(11)]
    d.table(rows, 120, lift=0.06)


def underscores(d: Desk) -> None:
    rows = [[d.name("_").lower(), d.name("_").lower(), d.record()[2]] for _ in range(11)]
    d.table(rows, 120, (LEFT, 800, 1450, RIGHT), d.dice.between(0.22, 0.32))


def box_digits(d: Desk) -> None:
    """Numbers that are typed too high or too low in their boxes."""
    for top in range(100, 1100, 140):
        label, cover = d.dice.pick(GOODS.split()), d.sheet.blank()
        y = top + d.dice.pick([0.76 * d.em, 80])
        number = write(cover, d.font, str(d.dice.whole(10**6, 10**7 - 1)), 560, y)
        d.sheet.lines.append([write(cover, d.font, label, LEFT, top + 55), number])
        d.sheet.put("print", cover)
        d.grid((520, 1000), (top, top + 80))


def statement(d: Desk) -> None:
    """A table with no rule at all."""
    top = d.prose(60, 2) + 60
    for index, texts in enumerate([HEADINGS, *(d.record() for _ in range(9))], 1):
        d.row(texts, COLUMNS, top + index * d.pitch)


def pale(d: Desk) -> None:
    top = 80.0
    for colour in PALE:
        top = d.prose(d.prose(top, 2), 1, colour=colour)


def small_print(d: Desk, italic: FreeTypeFont) -> None:
    d.prose(d.prose(80, 6, 1.5) + 60, 5, 0.62, font=italic)


def show_through(d: Desk) -> None:
    back = d.sheet.blank()
    typeset(back, d.font, words.prose(d.dice), (LEFT, 100, RIGHT, 1200), 1.37 * d.em)
    d.sheet.put(None, cv2.GaussianBlur(back[:, ::-1], (0, 0), 1.5), (d.dice.whole(150, 190),) * 3)
    d.prose(120, 10)


def tick_boxes(d: Desk) -> None:
    """The truth has each box's sign before its label."""
    top, side, is_round = d.prose(60, 2) + 40, d.em * d.dice.between(0.8, 1.15), d.dice.chance(0.3)
    turn = np.linspace(0, 2 * np.pi, 40)
    square = np.array([(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)])
    outline = 0.5 + np.stack([np.cos(turn), np.sin(turn)], 1) / 2 if is_round else square
    ink, frames, pen = (d.sheet.blank() for _ in range(3))
    for y in top + 2.1 * d.em * np.arange(1, 9):
        line = []
        for x in (LEFT, 730, 1310):
            corner = np.array([x, y + 0.1 * d.em - side])
            stroke(frames, corner + side * outline, 2.5)
            state = d.dice.weighted({"empty": 5, "tick": 2, "cross": 1, "typed": 1, "filled": 1})
            if state == "typed":
                font = d.font.font_variant(size=round(0.85 * side))
                write(ink, font, "X", x + (side - font.getlength("X")) / 2, corner[1] + 0.8 * side)
            elif state == "filled":
                cv2.fillPoly(pen, [(corner + side * outline).astype(np.int32)], 255)
            paths = {
                "tick": [[(0.15, 0.5), (0.42, 0.85), (1.15, -0.25)]],
                "cross": [[(0.05, 0.05), (0.95, 0.95)], [(0.95, 0.05), (0.05, 0.95)]],
            }
            for path in paths.get(state, []):
                wobble = d.dice.numpy.normal(0, 0.05, (len(path), 2))
                stroke(pen, corner + side * (path + wobble), 4)
            sign = "☐" if state == "empty" else "☒"
            line += [
                Word(sign, *corner, *(corner + side), y),
                write(ink, d.font, d.name(), x + side + 0.55 * d.em, y),
            ]
        d.sheet.lines.append(line)
    d.sheet.put("print", ink)
    d.sheet.put("rules", frames)
    d.sheet.put("marks", pen, d.dice.pick([BLACK, (30, 40, 150)]))


def stamped(d: Desk, bold: FreeTypeFont, over_print: bool) -> None:
    """On blank paper the stamp may be black, and on its side."""
    month = d.dice.pick(["JAN", "MAR", "APR", "JUL", "SEP", "OCT", "DEC"])
    rows = [
        d.dice.pick(["RECEIVED", "APPROVED", "ENTERED", "PAID"]),
        f"{d.dice.whole(1, 28)} {month} {d.dice.whole(1985, 2025)}",
        d.dice.pick(["HEAD OFFICE", "POST ROOM", "LEGAL UNIT"]),
    ]
    em = bold.size
    patch = np.zeros((round(4.8 * em), 8 * em), np.uint8)
    for index, text in enumerate(rows):
        write(patch, bold, text, (8 * em - bold.getlength(text)) / 2, (1.5 + 1.3 * index) * em)
    stroke(
        patch,
        np.array([(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)]) * (8 * em - 12, 4.8 * em - 12) + 6,
        5,
    )
    black = not over_print and d.dice.chance(0.5)
    angle = d.dice.between(-20, 20) + black * d.dice.pick([-90, 0, 90])
    patch = turned(patch, angle)
    x, y = d.dice.whole(200, 1200), 30
    box = (x, y, *np.add((x, y), arrays.size_of(patch)), y + len(patch))
    if over_print:
        d.prose(60, 12)
    d.sheet.lines += [[Word(text, *box)] for text in rows]
    d.sheet.put(
        "marks",
        patch,
        BLACK if black else d.dice.pick([(120, 70, 170), (60, 80, 190), (205, 60, 70)]),
        x,
        y,
    )
    if not over_print:
        d.prose(720, 7)

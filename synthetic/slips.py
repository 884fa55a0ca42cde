"""Till receipts and payment slips: short lines of numbers, codes and signs, badly printed."""

from __future__ import annotations

import string
from collections.abc import Sequence

import cv2
from PIL import Image

from . import fonts, rules, wear
from .dice import Dice
from .hands import Hands
from .sheet import Sheet, paste, write

LABELS = "Total Cash Change Tax Qty Item Price Amount Date Tel No Ref Paid Net Card Disc Code Due"
EM = 44  # pixels, before the slip is reduced


def _digits(dice: Dice, count: int) -> str:
    return "".join(dice.pick(string.digits) for _ in range(count))


def entry(dice: Dice, vocabulary: Sequence[str]) -> str:
    """A word, a number, a code or a sign."""
    word, label = dice.pick(vocabulary).strip(".,"), dice.pick(LABELS.split())
    code = "".join(dice.pick(string.ascii_uppercase) for _ in range(dice.whole(1, 4)))
    price = f"{dice.ratio(0.05, 900) * dice.chance(0.9):.2f}"
    choices = {
        price: 7,
        word: 8,
        label: 5,
        f"{label}:": 2,
        code: 2,
        dice.pick([f"{word}_{label}", f"{label}@{word}.com", f"{word}/{label}"]).lower(): 0.8,
        str(dice.whole(0, 12)): 4,
        dice.pick([*":::-=x*&#@/", "***"]): 3,
        dice.pick([f"{dice.whole(0, 20)}%", f"({code})", f"${price}", f"-{price}", f"{word},"]): 3,
        dice.pick([_digits(dice, dice.whole(4, 12)), f"{code}{_digits(dice, 4)}"]): 2,
        dice.pick(
            [
                f"{word}--{label}",
                f"{word}'s",
                f"{label}-{word}",
                f"{word}...",
                f'"{word}."',
                f"{word};",
            ]
        ): 2.5,
        dice.pick([".".join(code) + dice.pick([".", ".,"]), f"{label}{code}", f"{word}."]): 2.5,
        "-".join(_digits(dice, n) for n in (3, 3, 4)) + dice.pick(["", ",", "."]): 1.2,
        dice.pick([f"{_digits(dice, 5)},", f"${_digits(dice, 2)},{_digits(dice, 3)}"]): 1.2,
        dice.pick("/-:").join(_digits(dice, n) for n in (2, 2, dice.pick([2, 4]))): 1.5,
    }
    return dice.weighted(choices)


def slip(
    dice: Dice, hands: Hands, families: str, vocabulary: Sequence[str]
) -> tuple[Image.Image, Sheet]:
    """A scanned slip in one of the font `families`, and the larger sheet that it was drawn on."""
    sheet = Sheet(1500, 2000, EM)
    family = dice.pick(dice.pick(fonts.families(families)))
    ink, lines, hand = sheet.blank(), sheet.blank(), sheet.blank()
    capitals, y = dice.chance(0.5), 220.0
    colons, tab = dice.pick([0, 0, 0.3]), dice.whole(380, 600)
    while (y := y + EM * dice.between(1.2, 1.9)) < sheet.height - 100:
        if dice.chance(0.12):
            dash = rules.dashes(sheet, dice) if dice.chance(0.6) else None
            rules.line(lines, (80, y - EM / 3), (sheet.width - 80, y - EM / 3), 3, dash)
            continue
        font = fonts.load(family, round(EM * dice.weighted({1: 8, 0.5: 1, 0.7: 1, 1.25: 1})))
        x, line = dice.pick([90, 90, 90, 300, 600]), []
        if dice.chance(colons):  # they stand under each other, far from their labels
            line += [
                write(ink, font, dice.pick(LABELS.split()), 90, y),
                write(ink, font, ":", tab, y),
            ]
            x = tab + dice.pick([1, 2, 8]) * EM
        for _ in range(dice.whole(1, 6)):
            text = entry(dice, vocabulary).upper() if capitals else entry(dice, vocabulary)
            if x + font.getlength(text) < sheet.width - 80:
                line.append(write(ink, font, text, x, y))
                x += font.getlength(text + " " * dice.pick([1, 1, 1, 3, 12]))
        sheet.lines.append(line)
    ink = wear.dot_matrix(ink, dice, EM) if dice.chance(0.5) else wear.ragged(ink, dice, 1.2 * EM)
    sheet.put("print", wear.patchy(ink, dice, dice.ratio(3, 60), dice.between(0, 0.4)))
    sheet.put("rules", lines)
    for word in hands.words(dice, EM, dice.whole(0, 3)):
        paste(hand, word, dice.whole(50, 1200), dice.pick([40, 90, dice.whole(0, 1900)]))
    sheet.put("handwriting", hand)
    sheet.put(None, wear.specks(ink.shape, dice, EM, dice.ratio(0.01, 0.5)))
    page = wear.scan(sheet.image, dice, dice.pick(["grey", "grey", "one-bit"]), EM, 2)
    scale = dice.ratio(0.28, 0.9)
    image = Image.fromarray(
        cv2.resize(page, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
    )
    image.info["dpi"] = (round(300 * scale),) * 2
    return image, sheet

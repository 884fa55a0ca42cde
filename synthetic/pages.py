"""Pages that are easy to read in the wrong order. Each function draws one kind, with its truth."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from . import rules, words
from .office import HEADINGS, LEFT, RIGHT, Desk
from .sheet import stroke, write

ROOMS = "KITCHEN BEDROOM GARAGE OFFICE HALL STORE STUDY PANTRY"


def _line(d: Desk, texts: Sequence[tuple[str, float]], y: float) -> None:
    """Each text at its x; a negative x is that of its right end."""
    cover = d.sheet.blank()
    starts = (x if x > 0 else -x - d.font.getlength(text) for text, x in texts)
    d.sheet.lines.append(
        [write(cover, d.font, t, x, y) for (t, _), x in zip(texts, starts, strict=True)]
    )
    d.sheet.put("print", cover)


def _rule(d: Desk, *points: tuple[float, float], dash: tuple[float, float] | None = None) -> None:
    cover = d.sheet.blank()
    for start, end in zip(points[::2], points[1::2], strict=True):
        rules.line(cover, start, end, 3, dash)
    d.sheet.put("rules", cover)


def accounts(d: Desk) -> None:
    """Sum lines, brackets for losses, and currency signs at the far side of their columns."""
    columns, y = ((1080, 1420), (1510, RIGHT)), 130.0
    _line(d, [(str(2020 - n), -right) for n, (_, right) in enumerate(columns)], y)
    for _ in range(2):
        for row in range(count := d.dice.whole(4, 6)):
            total, texts = row == count - 1, []
            for left, right in columns:
                amount = f"{d.dice.whole(1, 10 ** d.dice.whole(2, 6)):,}"
                texts += [("$", left)] * (total or not row)
                texts.append((f"({amount})" if d.dice.chance(0.3) else amount, -right))
            y += d.pitch
            _line(d, [("Total " * total + d.name(), LEFT + 50 * total), *texts], y)
            for depth in (0.35, 0.5) if total else (0.35,) * (row == count - 2):
                _rule(d, *((x, y + depth * d.em) for sides in columns for x in sides))
        y += d.pitch / 3


def contents(d: Desk) -> None:
    """Two columns of titles, each with a leader to its page."""
    page = 0
    for left, right in ((LEFT, 940), (1060, RIGHT)):
        for row, y in enumerate(130 + d.pitch * np.arange(13)):
            if not row % 5:
                _line(d, [(f"Part {d.name()}", left)], y)
                continue
            title, page = d.name(), page + d.dice.whole(2, 14)
            _line(d, [(title, left), (str(page), -right)], y)
            ends = left + d.font.getlength(title) + 18, right - d.font.getlength(str(page)) - 18
            _rule(d, (ends[0], y - 2), (ends[1], y - 2), dash=(2, 12))


def invoice(d: Desk) -> None:
    """Addresses and references side by side, over a table and again in the footer."""

    def address(*heading: str) -> list[str]:
        street, town = (d.name().split()[0] for _ in range(2))
        return [
            *heading,
            f"{d.name()} Ltd",
            f"{d.dice.whole(2, 300)} {street} Road",
            f"{number(5)} {town}ton",
        ]

    def number(digits: int) -> int:
        return d.dice.whole(10 ** (digits - 1), 10**digits - 1)

    def side_by_side(blocks: list[list[str]], top: float) -> None:
        for x, block in zip((LEFT, 760, 1370), blocks, strict=True):
            for row, text in enumerate(block):
                _line(d, [(text, x)], top + 1.35 * d.em * row)

    references = [f"{key}: {number(7)}" for key in ("Invoice", "Order", "Customer", "Delivery")]
    side_by_side([address("Bill to:"), address("Ship to:"), references], 110)
    bottom = d.table([HEADINGS, *(d.record() for _ in range(4))], 110 + 5.6 * d.em)
    _line(d, [(f"Please quote reference {number(9)} with your payment.", LEFT)], bottom + 2 * d.em)
    _rule(d, (LEFT, bottom + 4 * d.em), (RIGHT, bottom + 4 * d.em))
    bank = [f"{d.name()} Bank", f"Branch {number(6)}", f"Account {number(8)}"]
    side_by_side(
        [address(), bank, [f"{key} {number(6)}" for key in ("Register", "Tax")]],
        bottom + 5.5 * d.em,
    )


def ruled_columns(d: Desk) -> None:
    """Three justified columns, set solid, with a rule close beside each."""
    text, width = words.prose(d.dice), (RIGHT - LEFT) / 3
    word, space = next(text), d.font.getlength(" ")
    for left in LEFT + width * np.arange(3):
        room = width - 1.2 * d.em
        for y in 130 + 1.15 * d.em * np.arange(18):
            line = [word]
            while d.font.getlength(" ".join([*line, word := next(text)])) < room:
                line.append(word)
            lengths = [d.font.getlength(word) for word in line]
            gap = min(3.5 * space, (room - sum(lengths)) / max(1, len(line) - 1))
            _line(d, [*zip(line, left + np.cumsum([0, *np.add(lengths, gap)]), strict=False)], y)
        _rule(d, (left + width - 0.6 * d.em, 130 - d.em), (left + width - 0.6 * d.em, y + d.em / 2))


def floor_plan(d: Desk) -> None:
    """Thick walls, and in each room its name over a dimension line."""
    xs, ys, walls = np.linspace(LEFT, RIGHT, 4), (100, 560, 1020), d.sheet.blank()
    width = d.dice.between(0.3, 0.5) * d.em
    for x in xs:
        stroke(walls, [(x, ys[0]), (x, ys[-1])], width)
    for y in ys:
        stroke(walls, [(LEFT, y), (RIGHT, y)], width)
    d.sheet.put("rules", walls)
    rooms = iter(d.dice.numpy.permutation(ROOMS.split()).tolist())
    for top in ys[:-1]:
        for left, right in zip(xs, xs[1:], strict=False):
            _line(d, [(next(rooms), left + 160)], top + 220)
            _line(d, [(str(50 * d.dice.whole(40, 120)), left + 230)], top + 370)
            _rule(d, (left + 30, top + 385), (right - 30, top + 385))

"""Whole pages, put together from blocks that stand under and beside each other."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

import numpy as np

from ocrmypdf_lineclean.layout.model import Role

from ..dice import Dice
from . import fields, prose, tables, texts
from .canvas import CENTRE, LEFT, RIGHT, Block, Canvas, Font
from .scanning import scanned

Mix = dict[Block, float]  # how often each kind of block occurs


@contextmanager
def _own_font(page: Canvas, chance: float) -> Iterator[None]:
    font = page.font
    if page.dice.chance(chance):
        page.font = Font.random(page.dice, page.dice.ratio(0.7, 1.2))
    yield
    page.font = font


def _stack(page: Canvas, left: float, right: float, top: float, mix: Mix, height: float) -> float:
    """Blocks, one under another, until they are that high."""
    dice, end, most = page.dice, top + height, page.dice.pick([3, 6, 12])
    while True:
        block, first = dice.weighted(mix), len(page.lines)
        if right - left < 50 and block in (side_by_side, headed_columns, prose.scattered, inset):
            continue
        indent = min(dice.pick([0] * 6 + [4, 10, 30]), (right - left) / 5)
        is_framed = dice.chance(0.06)
        with _own_font(page, 0.2):
            bottom = block(page, left + indent, right - indent * dice.chance(0.5), top + is_framed)
        if is_framed:
            page.frame(left - 1, right + 1, top, bottom := bottom + 1)
            page.shade(first, dice.between(0.05, 0.3) * dice.chance(0.3))
        if bottom >= end:
            return bottom
        top = bottom + dice.between(0.3, most) + 25 * dice.chance(0.02)
        if dice.chance(0.1):
            page.horizontals.append(((bottom + top) / 2, left, right))


def _columns(
    page: Canvas, left: float, right: float, top: float, blocks: list[Block], is_boxed: bool = False
) -> float:
    """Each is read to its end before the next."""
    dice, count = page.dice, len(blocks)
    gutter = dice.ratio(1.8, 14)
    shares = np.cumsum([0, *(dice.between(1, dice.pick([1, 1, 2.2])) for _ in blocks)])
    edges = (left + (right - left + gutter) * shares / shares[-1]).tolist()
    stagger, bottoms, tilt = (
        dice.pick([0, 0, 1.5, 6]) * (not is_boxed),
        [],
        dice.pick([0] * 6 + [0.04]),
    )
    for block, start, end in zip(blocks, edges, edges[1:], strict=False):
        first, y, slope = len(page.lines), top + dice.between(0, stagger), dice.between(-tilt, tilt)
        with _own_font(page, 0.25 * bool(stagger)):
            bottoms.append(block(page, start, end - gutter, y))
        if dice.chance(0.1):
            page.frame(start - 1, end - gutter + 1, y - 1, bottoms[-1] + 1)
        if dice.chance(0.08):
            page.shade(first, dice.between(0.05, 0.3))
        for line in page.lines[first:]:
            line.baseline += slope * ((line.left + line.right) / 2 - start)
    if is_boxed:
        page.frame(left - 1, right + 1, top - 0.5, max(bottoms) + 0.5)
    if is_boxed or dice.chance(0.15):
        page.verticals += [(x - gutter / 2, top, max(bottoms)) for x in edges[1:count]]
    return max(bottoms)


def side_by_side(page: Canvas, left: float, right: float, top: float) -> float:
    dice = page.dice
    count = min(dice.pick([2, 2, 2, 3, 3, 4]), int(right - left) // 25)
    if dice.chance(0.4):
        return _columns(page, left, right, top, [dice.weighted(ALIKE)] * count)
    column = partial(_stack, mix=NARROW, height=dice.pick([1, 1, 8, 25]))
    return _columns(page, left, right, top, [column] * count)


def headed_columns(page: Canvas, left: float, right: float, top: float) -> float:
    """Lists side by side, each under its heading. Their lines may well be level."""
    dice = page.dice
    count = min(dice.pick([2, 2, 2, 3, 3, 4]), int(right - left) // 22)
    body, drop = dice.weighted(HEADED), page.font.step * dice.pick([1, 1, 1.4, 2])
    font, colon = page.font.varied(dice, 1, 1.15), ":" * dice.chance(0.4)
    align, ruling = dice.pick([LEFT, LEFT, CENTRE]), dice.pick(["words", "words", "all", "box", ""])
    styles = dice.pick([[dice.whole(0, 10**9)] * count, dice.numpy.random(count).tolist()])
    bodies = [body] * count
    if body is prose.address:  # as on an invoice: close together, and beside a short remark
        right = min(right, left + count * page.font.width("x") * dice.pick([24, 30, 99]))
        bodies[-1] = partial(prose.prose, lines=1) if count > 2 and dice.chance(0.5) else body
        ruling = dice.pick([ruling, "all"])

    def column(page: Canvas, left: float, right: float, top: float) -> float:
        tags = {"role": Role.LABEL} if body in (prose.names, prose.address) else {}
        (title,) = page.write(
            [texts.phrase(dice, 3) + colon], left, right, top, font, align, **tags
        )
        if ruling == "words":
            page.underline(title)
        first, page.style = len(page.lines), styles.pop()
        bottom = bodies.pop(0)(page, left + dice.pick([0, 0, 2]), right, top + drop)
        for line in page.lines[first:] if tags else ():
            line.label = line.label or title.block * (line.role is None)
        page.style = None
        return bottom

    bottom = _columns(page, left, right, top, [column] * count, ruling == "box")
    page.horizontals += [(top + drop - 0.4, left, right)] * (ruling in ("all", "box"))
    return bottom


def inset(page: Canvas, left: float, right: float, top: float) -> float:
    """Prose beside something else, or a pleading's caption on both sides of its brackets."""
    dice, lines = page.dice, page.dice.whole(5, 14)
    blocks: list[Block] = [partial(prose.prose, lines=lines), partial(_stack, mix=NARROW, height=9)]
    if dice.chance(0.75):
        return _columns(page, left, right, top, blocks[:: dice.pick([1, 1, -1])])
    middle, party = (left + right) / 2, partial(_stack, mix=CAPTION, height=lines * page.font.step)
    bottom = party(page, left, middle - 2, top)
    page.write([")"] * int((bottom - top) / page.font.step + 1), middle, middle + 2, top)
    return max(
        bottom, _stack(page, middle + 5, right, top + dice.pick([0, 2]) * 2.6, CAPTION, lines)
    )


ALIKE: Mix = {
    prose.address: 6,
    prose.options: 1.5,
    prose.prose: 1,
    prose.signature: 1,
    prose.items: 1,
}
HEADED: Mix = {fields.fields_beside: 5, prose.names: 2, prose.address: 5, prose.items: 2}
CAPTION: Mix = {prose.address: 2, prose.heading: 2, prose.prose: 0.5}
NARROW: Mix = {
    **{
        prose.address: 5,
        prose.logo: 2,
        prose.heading: 2.5,
        prose.prose: 1.5,
        prose.items: 1,
        tables.table: 0.7,
    },
    **{fields.fields_beside: 5, fields.fields_under: 1.2, fields.ticks: 1.2, prose.signature: 0.5},
}
FORM: Mix = {
    **{fields.fields_beside: 8, fields.fields_under: 2, fields.boxes: 4, fields.captions: 0.6},
    **{fields.ticks: 2, tables.table: 2.5, side_by_side: 5, prose.heading: 3, prose.prose: 1.5},
    **{
        headed_columns: 3,
        prose.options: 0.4,
        prose.scattered: 0.7,
        prose.address: 0.7,
        prose.items: 0.5,
    },
}
LETTER: Mix = {
    **{
        prose.prose: 6,
        prose.letter: 3,
        prose.heading: 3,
        prose.address: 2,
        prose.items: 2,
        prose.signature: 1,
    },
    **{side_by_side: 4, inset: 1, tables.table: 1, fields.fields_beside: 1, prose.scattered: 1},
}
ACCOUNTS: Mix = {
    tables.like_tables: 1,
    tables.table: 6,
    prose.heading: 2,
    prose.prose: 2,
    side_by_side: 2,
    headed_columns: 2.5,
}
ARTICLE: Mix = {
    partial(prose.prose, lines=12): 6,
    prose.heading: 2,
    prose.items: 1,
    tables.table: 3,
}
RECEIPT: Mix = {
    **{tables.till_slip: 2, tables.table: 3, fields.fields_beside: 3},
    **{prose.heading: 3, prose.address: 2},
}
PLEADING: Mix = {prose.prose: 6, prose.heading: 2, prose.items: 2, prose.address: 1, inset: 1}


def _numbered(page: Canvas, left: float, right: float, top: float) -> float:
    """Lines that run on beside their numbers, as in a pleading or a deposition."""
    dice, font = page.dice, page.font
    start, step = left + dice.between(4.5, 11), font.step * dice.pick([1, 1.5, 2, 2])
    if dice.chance(0.5):
        bottom = _stack(
            page, start, right, top + dice.between(0, 6), PLEADING, dice.between(40, 99)
        )
    else:
        page.font, bottom = replace(font, leading=step / font.size), top
        while bottom < top + 22 * step:
            written = texts.wrapped(dice, font.letters(right - start), dice.whole(1, 5))
            written[0] = "X. " * dice.chance(0.6) + written[0]
            lines = page.write(written, start, right, bottom)
            lines[0].left = min(start + dice.pick([0, 5]), lines[0].right - 2)
            bottom += step * len(lines)
        page.font = font
    numbers = [str(n + 1) for n in range(max(dice.whole(14, 28), int((bottom - top) / step)))]
    spaced = replace(font, leading=step / font.size)
    page.write(numbers, left, left + 3.2, top, spaced, RIGHT, role=Role.LINE_NUMBER)
    page.verticals += [(left + 3.8, top, top + step * len(numbers))] * dice.chance(0.6)
    return max(bottom, top + step * len(numbers))


def _in_columns(page: Canvas, width: float, block: Block, count: int) -> None:
    dice, top = page.dice, 0.0
    if dice.chance(0.5):
        top = _stack(page, 0, width, top, LETTER, 1) + dice.between(1, 6)
    top = _columns(page, 0, width, top, [block] * count)
    if dice.chance(0.4):
        _stack(page, 0, width, top + dice.between(1, 6), LETTER, 1)


def generate(seed: object) -> Canvas:
    """Return a page with its lines in reading order, as the line finder and a reader leave them."""
    dice = Dice("boxes", seed)
    page = Canvas(dice, Font.random(dice), Font.random(dice, dice.ratio(0.9, 1.25)))
    width, height = dice.between(65, 150), dice.pick([10, 30, 60, 90, 120])
    kinds = {"form": 36, "letter": 18, "accounts": 20, "table": 5, "article": 8, "lists": 6}
    match dice.weighted(kinds | {"receipt": 6, "receipts": 8, "pleading": 4, "deposition": 2}):
        case "form" | "letter" | "accounts" as kind:
            mix = {"form": FORM, "letter": LETTER, "accounts": ACCOUNTS}[kind]
            _stack(page, 0, width, 0, mix, height)
        case "table":
            long = partial(tables.table, rows=dice.whole(12, 45))
            _in_columns(page, width * dice.between(1, 1.5), long, 1)
        case "article":
            column = partial(_stack, mix=ARTICLE, height=height)
            _in_columns(page, width + 20, column, dice.pick([2, 2, 3, 4 if width > 110 else 2]))
        case "lists":
            column = partial(dice.pick([_twin, _directory]), seed=dice.whole(1, 10**9))
            _in_columns(page, width + dice.pick([0, 20]), column, dice.pick([2, 2, 3]))
        case "receipt":
            _stack(page, 0, dice.between(38, 70), 0, RECEIPT, height + 20)
        case "receipts":
            column = partial(_stack, mix=RECEIPT, height=height / 2 + 15)
            column = dice.pick([column, partial(_slip, seed=dice.whole(0, 10**9))])
            _columns(page, 0, dice.between(70, 140), 0, [column] * 2)
        case "pleading":
            _numbered(page, 0, width, 0)
        case "deposition":
            _in_columns(page, dice.between(110, 170), _numbered, 2)
    return scanned(page)


def _slip(page: Canvas, left: float, right: float, top: float, seed: int) -> float:
    """One of two slips from like tills, whose lines are level with each other."""
    style, dice, number, step = Dice(seed), page.dice, page.number(), page.font.step
    right -= (right - left) * style.between(0, 0.3)
    written = [texts.phrase(dice, 2).upper() for _ in range(style.pick([1, 1, 2, 3]))]
    page.write(written, left, right, top, align=style.pick([LEFT, 0.25, CENTRE]))
    top += step * (len(written) + style.pick([0.5, 1, 1]))
    for row in range(style.whole(3, 9)):
        tags = {"table": number, "rows": (row, row)}
        page.write([texts.phrase(dice, 2)], left, right - 9, top, **tags)
        page.write([texts.number(dice, "amount")], right - 9, right, top, align=RIGHT, **tags)
        top += step
    page.write([texts.phrase(dice, 3)], left, right, top + step, align=style.pick([LEFT, CENTRE]))
    return top + 2 * step


def _directory(page: Canvas, left: float, right: float, top: float, seed: int) -> float:
    """A list of names that goes on in the next column, in the same style."""
    page.style, rows = seed, Dice(seed, "rows").whole(10, 42) - page.dice.whole(0, 5)
    bottom, page.style = prose.directory(page, left, right, top, rows), None
    return bottom


def _twin(page: Canvas, left: float, right: float, top: float, seed: int) -> float:
    """A list of titles and figures that goes on in the next column, in the same style."""
    style, dice, number = Dice(seed), page.dice, page.number()
    step, has_leaders = page.font.step + style.pick([0, 0, 1]), style.chance(0.6)
    kind, sections = style.pick(["count", "count", "amount"]), style.pick([0, 0.15])
    for row in range(style.whole(6, 25) - dice.pick([0, 0, 1, 3])):
        tags = {"table": number, "rows": (row, row)}
        (title,) = page.write([texts.phrase(dice, 5)], left, right - 9, top, **tags)
        if not dice.chance(sections):
            written = [texts.number(dice, kind)]
            (figure,) = page.write(written, right - 9, right, top, align=RIGHT, **tags)
            page.leaders += [(title.baseline, title.right + 0.5, figure.left - 0.5)] * has_leaders
        top += step
    return top

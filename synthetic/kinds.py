"""The kinds of page that are measured, in fonts and hands that training never sees."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import cv2
import numpy as np
from PIL import Image
from PIL.ImageFont import FreeTypeFont

from ocrmypdf_lineclean.core import arrays
from ocrmypdf_lineclean.core.arrays import Array

from . import bends, figures, fonts, office, pages, pens, photos, rules, wear, words
from .dice import Dice
from .hands import Hands
from .sheet import BLACK, Colour, Sheet, Word, paste, typeset, write

LANGUAGES = {"arabic": "ara", "devanagari": "hin", "chinese": "chi_sim"}
SIZE, MARGIN, DPI = (2000, 1300), 150, 300


@dataclass(frozen=True)
class Generated:
    image: Image.Image
    undamaged: Image.Image  # the same print, through the same scanner
    sheet: Sheet  # the true text, words and layers, before any bend
    bend: bends.Bend | None
    language: str


class Draft:
    """A page in the making."""

    def __init__(self, dice: Dice, hands: Hands, script: str, size: tuple[int, int]) -> None:
        self.dice, self.hands, self.script = dice, hands, script
        self.sheet = Sheet(*size, em=dice.whole(36, 48), opaque=dice.chance(0.5))
        self.family = dice.pick(fonts.families(fonts.MEASURING[script]))[0]
        self.mode = dice.pick(["grey", "grey", "one-bit"])
        self.bend: bends.Bend | None = None
        self.on_a_desk = False
        self.dpi, self.harshness, self.turns = DPI, 1.0, 0

    @property
    def font(self) -> FreeTypeFont:
        return fonts.load(
            self.family, int(self.sheet.em * (1.35 if self.script == "arabic" else 1))
        )

    def text(self, symbols: float = 0.0) -> Iterator[str]:
        return words.prose(self.dice, self.script, symbols)

    def prose(
        self, box: tuple[float, ...] = (0, 0, 1, 1), colour: Colour = BLACK, symbols: float = 0.0
    ) -> None:
        """Fill `box`, in fractions of the area within the margins."""
        sheet, cover = self.sheet, self.sheet.blank()
        left, top, right, bottom = MARGIN + np.multiply(
            box, np.tile((sheet.width, sheet.height), 2) - 2 * MARGIN
        )
        pitch = self.font.size * self.dice.between(1.35, 1.7)
        sheet.lines += typeset(
            cover,
            self.font,
            self.text(symbols),
            (left, top, right, bottom),
            pitch,
            self.script == "arabic",
        )
        sheet.put("print", cover, colour)

    def pen(self) -> Colour:
        return self.dice.pick(pens.INKS) if self.mode == "colour" else (30, 30, 30)

    def both(self, covers: tuple[Array, Array]) -> None:
        self.sheet.put("print", covers[0])
        self.sheet.put("rules", covers[1])


Step = Callable[[Draft], None]


def _prose(d: Draft) -> None:
    d.prose()


def _mode(mode: str) -> Step:
    return lambda d: setattr(d, "mode", mode)


def _rules(draw: Callable[[Sheet, Dice], Array], palest: int = 15) -> Step:
    return lambda d: d.sheet.put("rules", draw(d.sheet, d.dice), (d.dice.whole(15, palest),) * 3)


def _pen(shapes: dict[str, float], share: float) -> Step:
    return lambda d: d.sheet.put("marks", pens.pen_marks(d.sheet, d.dice, shapes, share), d.pen())


def _broad(draw: Callable[[Sheet, Dice], Array], layer: str) -> Step:
    """Lines thicker than the print's strokes."""
    return lambda d: d.sheet.put(layer, arrays.dilate(draw(d.sheet, d.dice), 3))


def _highlight(d: Draft) -> None:
    d.sheet.put(None, pens.highlighter(d.sheet, d.dice, 0.5), d.dice.pick(pens.HIGHLIGHTERS))


def _stamps(d: Draft) -> None:
    font = fonts.load(fonts.families("Caladea-Bold.*")[0][0], int(1.6 * d.sheet.em))
    for left in (0.1, 0.55):
        x, y = d.sheet.width * left, d.sheet.height * d.dice.between(0.05, 0.4)
        cover, rows = pens.stamp(d.dice, font)
        d.sheet.put("marks", cover, d.dice.pick([(60, 80, 190), (205, 60, 70)]), x, y)
        right, bottom = np.add((x, y), arrays.size_of(cover))
        d.sheet.lines += [[Word(row, x, y, right, bottom, bottom)] for row in rows]


def _hand_over(d: Draft) -> None:
    passage = d.hands.passage(d.dice, d.sheet.em * d.dice.between(0.9, 1.2), (1400, 450))
    d.sheet.put("handwriting", passage, d.pen(), 280, d.dice.between(250, 550))


def _notes(d: Draft) -> None:
    """Handwritten words wherever the page is free."""
    sheet, cover = d.sheet, d.sheet.blank()
    taken = arrays.dilate(sheet.layers["print"], sheet.em)
    for word in d.hands.words(d.dice, sheet.em * d.dice.between(0.8, 1.2), 120):
        x, y = (
            d.dice.whole(0, sheet.width - word.shape[1]),
            d.dice.whole(0, sheet.height - word.shape[0]),
        )
        if not (spot := taken[y : y + word.shape[0] + 10, x : x + word.shape[1] + 30]).any():
            paste(cover, word, x, y)
            spot[:] = 255
    sheet.put("handwriting", cover, d.pen())


def _form(d: Draft) -> None:
    """A ruled table whose rows are printed and handwritten in turn."""
    sheet, text = d.sheet, d.text()
    ink, lines, hand = sheet.blank(), sheet.blank(), sheet.blank()
    xs, ys = (
        np.linspace(MARGIN, sheet.width - MARGIN, 4),
        np.arange(MARGIN, sheet.height - 100, 2.6 * sheet.em),
    )
    for index, y in enumerate(ys[1:]):
        if index % 2 == 0:
            sheet.lines.append(
                [write(ink, d.font, next(text), x + 20, y - 0.8 * sheet.em) for x in xs[:-1]]
            )
        else:
            for x, word in zip(xs, d.hands.words(d.dice, sheet.em, 3), strict=False):
                paste(
                    hand, word[:, :500], int(x) + 25, int(y) - word.shape[0] - d.dice.whole(-8, 20)
                )
    for y in ys:
        rules.line(lines, (xs[0], y), (xs[-1], y), 3)
    for x in xs:
        rules.line(lines, (x, ys[0]), (x, ys[-1]), 3)
    d.both((ink, lines))
    sheet.put("handwriting", hand, d.pen())


def _columns(d: Draft) -> None:
    d.prose((0, 0, 0.485, 1))
    d.prose((0.515, 0, 1, 1))
    cover, middle = d.sheet.blank(), d.sheet.width / 2
    rules.line(cover, (middle, MARGIN), (middle, d.sheet.height - MARGIN), 3)
    d.sheet.put("rules", cover)


def _fax(d: Draft) -> None:
    """A typed form, copied, faxed, and stored at about 90 dpi."""
    sheet, dice = d.sheet, d.dice
    sheet.em = dice.whole(30, 38)
    d.prose((0, 0, 0.45, 1))
    d.prose((0.58, 0, 1, 0.8))
    lines = rules.writing_lines(sheet, dice, False)
    for x in (0.05, 0.5, 0.95):
        rules.line(lines, (x * SIZE[0], MARGIN), (x * SIZE[0], SIZE[1] - MARGIN), 3)
    sheet.put("rules", lines)
    copied = wear.ragged(255 - arrays.luma(sheet.image), dice, 1.3 * sheet.em)
    coarse = arrays.above(arrays.resize(copied, (SIZE[0] * 2 // 3, SIZE[1] // 3)), 110)
    sheet.image[:] = ~cv2.resize(coarse, SIZE, interpolation=cv2.INTER_NEAREST)[..., None]
    sheet.put(None, wear.specks((sheet.height, sheet.width), dice, sheet.em, 1.0))
    d.mode, d.dpi, d.harshness = "one-bit", dice.whole(85, 100), 2.0


def _inverse(d: Draft) -> None:
    top, bottom = (
        int(d.sheet.lines[3][0].baseline - 1.05 * d.sheet.em),
        int(d.sheet.lines[6][0].baseline + 0.35 * d.sheet.em),
    )
    band = d.sheet.image[top:bottom, MARGIN - 40 : -MARGIN + 40]
    band[:] = 255 - (band * 0.9).astype(np.uint8)


def _panel_edge(d: Draft) -> None:
    """The dark panel's edges run through lines of text, or just past them."""
    top, bottom = (
        int(d.sheet.lines[n][0].baseline + d.dice.between(-0.8, 0.25) * d.sheet.em) for n in (3, 7)
    )
    band = d.sheet.image[top:bottom, MARGIN - 40 : -MARGIN + 40]
    band[:] = 255 - (band * 0.9).astype(np.uint8)


def _guilloche(d: Draft) -> None:
    for tint in ((205, 135, 140), (115, 175, 150), (140, 150, 205))[d.dice.whole(0, 1) :][:2]:
        d.sheet.put(
            None, figures.guilloche((d.sheet.height, d.sheet.width), d.sheet.em, d.dice), tint
        )


def _shading(d: Draft) -> None:
    for row in d.sheet.lines[::2]:
        shape = (int(1.3 * d.sheet.em), d.sheet.width - 2 * MARGIN + 40)
        one_bit = d.mode == "one-bit"
        cover = (
            figures.halftone(shape, d.sheet.em, d.dice) if one_bit else np.full(shape, 70, np.uint8)
        )
        d.sheet.put(None, cover, BLACK, MARGIN - 20, row[0].baseline - d.sheet.em)


def _figures(d: Draft) -> None:
    d.prose((0, 0.45, 1, 1))
    x = MARGIN
    for draw in (
        figures.logo,
        figures.barcode,
        figures.matrix_code,
        figures.bar_chart,
        figures.picture,
    ):
        cover = draw(d.dice, 0.8 * d.sheet.em)
        d.sheet.put("print", cover, BLACK, x, 120)
        x += cover.shape[1] + 60


def _slide(d: Draft) -> None:
    cover, title = d.sheet.blank(), fonts.load(d.family, int(2.6 * d.sheet.em))
    d.sheet.lines += typeset(cover, title, d.text(), (MARGIN, 80, d.sheet.width - MARGIN, 260), 400)
    d.sheet.put("print", cover, (20, 60, 150))
    d.prose((0, 0.25, 0.55, 0.9))
    d.sheet.put("print", figures.bar_chart(d.dice, 1.4 * d.sheet.em), (220, 110, 30), 1250, 500)


def _fractions(d: Draft) -> None:
    d.prose((0, 0, 1, 0.35))
    d.prose((0, 0.6, 1, 1))
    for x in range(400, 1600, 250):
        d.sheet.put("print", figures.fraction(d.dice, d.font), BLACK, x, 560)


def _borders(d: Draft) -> None:
    cover = d.sheet.blank()
    cover[:, : d.dice.whole(20, 50)] = cover[-d.dice.whole(20, 70) :] = 255
    for y in (0.3, 0.7):
        cv2.circle(cover, (95, int(y * d.sheet.height)), 35, 255, -1, cv2.LINE_AA)
    d.sheet.put(None, cover)


def _sparse(d: Draft) -> None:
    d.prose((0, 0, 1, 0.16))
    cover = d.sheet.blank()
    folio: Word = write(cover, d.font, "17", d.sheet.width / 2, d.sheet.height - MARGIN)
    d.sheet.lines.append([folio])
    d.sheet.put("print", cover)


def _pasted(d: Draft) -> None:
    d.prose((0.05, 0.05, 0.95, 0.3))
    d.prose((0.05, 0.68, 0.95, 0.93))
    d.bend = bends.pasted(d.dice, (d.sheet.width, d.sheet.height), 9)


def _wave(d: Draft) -> None:
    d.bend = bends.wave(d.dice, d.sheet.em)


def _curl(d: Draft) -> None:
    d.bend = bends.curl(d.dice, d.sheet.em, (d.sheet.width, d.sheet.height))


def _table(d: Draft) -> None:
    d.both(rules.table(d.sheet, d.dice, d.font, d.text(), MARGIN))


def _narrow(d: Draft) -> None:
    d.prose((0.2, 0.05, 0.8, 0.95))


def _placed(slant: float, on_a_desk: bool) -> Step:
    def place(d: Draft) -> None:
        degrees = d.dice.pick([-1, 1]) * d.dice.between(0 if on_a_desk else 10, 44)
        d.bend = photos.placed(d.dice, (d.sheet.width, d.sheet.height), degrees, slant)
        d.mode, d.on_a_desk = "colour" if on_a_desk else d.mode, on_a_desk

    return place


def _office(draw: Callable[[office.Desk], None]) -> Step:
    return lambda d: draw(office.Desk(d.sheet, d.dice, d.font))


def _small_print(d: Draft) -> None:
    italic = fonts.load(d.dice.pick(fonts.families(fonts.MEASURING["italic"]))[0], 40)
    office.small_print(office.Desk(d.sheet, d.dice, d.font), italic)


def _stamped(over_print: bool) -> Step:
    def draw(d: Draft) -> None:
        family = d.dice.pick(fonts.families("Caladea-Bold.* OpenSans-Bold.*|OpenSans?wdth*"))[0]
        bold = fonts.load(family, int(d.dice.between(1.1, 1.4) * d.sheet.em))
        office.stamped(office.Desk(d.sheet, d.dice, d.font), bold, over_print)

    return draw


_underline = _rules(lambda sheet, dice: rules.underlines(sheet, dice, 0.6))

DAMAGED: dict[str, tuple[Step, ...]] = {
    "underline": (_prose, _underline),
    "ruled": (
        _prose,
        _rules(lambda s, dice: rules.ruling(s, dice, False, dice.between(-1.5, 1.5)), 110),
    ),
    "ruled-steep": (
        _prose,
        _rules(lambda s, dice: rules.ruling(s, dice, False, dice.between(-10, 10)), 110),
    ),
    "grid": (_prose, _rules(lambda s, dice: rules.ruling(s, dice, True, dice.between(-1, 1)), 110)),
    "grid-heavy": (
        _mode("one-bit"),
        _prose,
        _broad(lambda s, dice: rules.ruling(s, dice, True, dice.between(-1, 1)), "rules"),
    ),
    "dotted": (_prose, _rules(lambda s, dice: rules.writing_lines(s, dice, True))),
    "streak": (_prose, _rules(rules.streaks)),
    "table": (_table,),
    "comb": (lambda d: d.both(rules.combs(d.sheet, d.dice, d.font, d.text(), MARGIN, 11)),),
    "records": (lambda d: d.both(rules.records(d.sheet, d.dice, d.font, d.text(), MARGIN)),),
    "boxes": (lambda d: d.both(rules.boxes(d.sheet, d.dice, d.font, d.text(), MARGIN)),),
    "leaders": (lambda d: d.both(rules.leaders(d.sheet, d.dice, d.font, d.text(), MARGIN)),),
    "columns": (_columns,),
    "pen-colour": (_mode("colour"), _prose, _pen(pens.SHAPES, 0.45)),
    "pen-black": (_mode("one-bit"), _prose, _pen(pens.SHAPES, 0.45)),
    "pen-heavy": (
        _mode("one-bit"),
        _prose,
        _broad(lambda s, dice: pens.pen_marks(s, dice, pens.SHAPES, 0.6), "marks"),
    ),
    "strike": (_prose, _pen({"strike": 1}, 0.3)),
    "highlight": (_mode("colour"), _prose, _highlight),
    "stamp": (_mode("colour"), _prose, _stamps),
    "hand-beside": (_narrow, _notes),
    "hand-over": (_mode("grey"), _prose, _hand_over),
    "form": (_form,),
    "fax": (_fax,),
    "wavy": (_prose, _wave),
    "curl": (_prose, _curl),
    "multiskew": (_pasted,),
    "wavy-arabic": (_prose, _wave),
    "everything": (_narrow, _underline, _notes, _curl),
}
LEAVE_ALONE: dict[str, tuple[Step, ...]] = {
    "plain": (_prose,),
    "italic": (_prose,),
    "symbols": (lambda d: d.prose(symbols=0.3),),
    "arabic": (_prose,),
    "devanagari": (_prose,),
    "chinese": (_prose,),
    "form-chinese": (_table,),
    "colour-print": (
        _mode("colour"),
        lambda d: d.prose((0, 0, 1, 0.5)),
        lambda d: d.prose((0, 0.52, 1, 1), d.pen()),
    ),
    "inverse": (_prose, _inverse),
    "panel-edge": (_prose, _panel_edge),
    "shaded": (_prose, _shading),
    "figures": (_figures,),
    "slide": (_mode("colour"), _slide),
    "fractions": (_fractions,),
    "borders": (_prose, _borders),
    "sparse": (_sparse,),
    "sideways": (_prose, lambda d: setattr(d, "turns", 3)),
}
OFFICE: dict[str, tuple[Step, ...]] = {
    "merged": (_office(office.merged),),
    "totals": (_office(office.totals),),
    "band": (_mode("colour"), _office(office.band)),
    "dithered": (_mode("as drawn"), _office(office.dithered)),
    "turned-headings": (_office(office.turned_headings),),
    "decimals": (_office(office.decimals),),
    "underscores": (_office(office.underscores),),
    "box-digits": (_office(office.box_digits),),
    "statement": (_office(office.statement),),
    "pale": (_mode("colour"), _office(office.pale)),
    "guilloche": (_mode("colour"), _narrow, _guilloche),
    "small-print": (_small_print,),
    "show-through": (_mode("grey"), _office(office.show_through)),
    "tick-boxes": (_office(office.tick_boxes),),
    "stamped": (_mode("colour"), _stamped(over_print=False)),
    "stamped-over": (_mode("colour"), _stamped(over_print=True)),
    "accounts": (_office(pages.accounts),),
    "contents": (_office(pages.contents),),
    "invoice": (_office(pages.invoice),),
    "ruled-columns": (_office(pages.ruled_columns),),
    "floor-plan": (_office(pages.floor_plan),),
    "sideways-table": (_office(office.totals), lambda d: setattr(d, "turns", 3)),
}
PHOTOGRAPHED: dict[str, tuple[Step, ...]] = {
    "askew": (_prose, _placed(0, on_a_desk=False)),
    "photo": (_prose, _placed(0.07, on_a_desk=True)),
}
KINDS = DAMAGED | LEAVE_ALONE | OFFICE | PHOTOGRAPHED


def generate(
    kind: str, seed: int, hands: Hands | None = None, size: tuple[int, int] = SIZE
) -> Generated:
    """Page number `seed` of one kind. A kind that ends in a script's name is set in it."""
    script = name if (name := kind.rpartition("-")[2]) in fonts.MEASURING else "latin"
    draft = Draft(Dice("measuring", kind, seed), hands or Hands(None), script, size)
    for step in KINDS[kind]:
        step(draft)
    sheet = draft.sheet

    def scanned(image: Array) -> Image.Image:
        page = wear.scan(image, Dice("scanner", kind, seed), draft.mode, sheet.em, draft.harshness)
        if draft.dpi != DPI:
            page = cv2.resize(
                page, None, fx=draft.dpi / DPI, fy=draft.dpi / DPI, interpolation=cv2.INTER_AREA
            )
        result = Image.fromarray(np.rot90(page, draft.turns))
        if draft.mode in ("one-bit", "as drawn") and draft.dpi == DPI:
            result = result.convert("1", dither=Image.Dither.NONE)
        result.info["dpi"] = (draft.dpi, draft.dpi)
        return result

    damaged = draft.bend.apply(sheet.image) if draft.bend else sheet.image
    if draft.bend and draft.on_a_desk:
        damaged = photos.on_a_desk(sheet.image, draft.bend, draft.dice)
    clean = (
        sheet.image
        if kind in LEAVE_ALONE
        else cv2.cvtColor(255 - sheet.layers["print"], cv2.COLOR_GRAY2RGB)
    )
    return Generated(
        scanned(damaged), scanned(clean), sheet, draft.bend, LANGUAGES.get(script, "eng")
    )

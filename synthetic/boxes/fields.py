"""The parts of forms: labels with their values, and questions with tick boxes."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from ocrmypdf_lineclean.layout.model import Role

from ..dice import Dice
from . import texts
from .canvas import CENTRE, LEFT, RIGHT, Canvas, Font, TextLine, bottom_of
from .prose import items, prose


@dataclass(frozen=True)
class _Style:
    """What the fields of one part of a form have in common."""

    labels: Font
    values: Font
    colons: float  # the share of the labels that end in one
    filled: float
    written: float  # the share of the values that are handwritten
    lift: float  # of the typing above its label's baseline
    jitter: float
    blank: str  # what is printed where the value goes
    most_words: int

    @classmethod
    def random(cls, page: Canvas, least_size: float = 0.9) -> "_Style":
        dice = page.dice
        is_typed_in = dice.chance(0.6)
        return cls(
            page.font.varied(dice, least_size, 1.05, 0.35),
            page.typing if is_typed_in else page.font,
            dice.pick([0, 0, 0.5, 0.9, 1, 1]),
            dice.pick([0.3, 0.6, 0.85, 1, 1]) if is_typed_in else dice.pick([0.9, 1, 1]),
            dice.pick([0, 0, 0, 0.1, 0.9]) * is_typed_in,
            dice.between(-0.7, 1.6) * is_typed_in * dice.chance(0.7),
            dice.between(0, 0.45) * is_typed_in,
            dice.pick(
                ["rule"] * 4 + ["leader", "box", ""] if is_typed_in else [""] * 4 + ["leader"]
            ),
            dice.pick([1, 2, 2, 3, 3, 4, 7]),
        )

    def label(self, page: Canvas) -> str:
        return texts.phrase(page.dice, self.most_words) + ":" * page.dice.chance(self.colons)

    def fill(
        self, page: Canvas, label: int, span: tuple[float, float], top: float, count: int = 1
    ) -> list[TextLine]:
        """Return the lines of a value whose first would be level with a label at `top`."""
        dice, (left, right), font = page.dice, span, self.values
        if not dice.chance(self.filled) or right - left < 3:
            return []
        written = [texts.entry(dice) for _ in range(count)]
        if count > 1:
            wrapped = texts.wrapped(dice, font.letters(right - left), count)
            written = dice.pick([written, wrapped, wrapped, texts.address(dice)])
        top += 1.5 * (self.labels.size - font.size) - self.lift + dice.between(-1, 1) * self.jitter
        left += min(dice.ratio(0.2, 15), (right - left) / 3) * dice.chance(self.jitter * 2)
        if dice.chance(self.written):
            font = replace(font, size=dice.between(1.2, 2.2), leading=2)
            top -= 1.5 * (font.size - 1)
            return page.write(written, left, right, top, font, label=label, text="")
        return page.write(written, left, right, top, font, label=label)

    def rule(self, page: Canvas, left: float, right: float, baseline: float) -> None:
        if self.blank == "box":
            page.frame(left - 0.5, right, baseline - 2, baseline + 0.7)
        elif self.blank and right > left:
            rules = page.leaders if self.blank == "leader" else page.horizontals
            rules.append((baseline + 0.3, left - 0.5, right))


def _cuts(page: Canvas, left: float, right: float, count: int) -> list[float]:
    shares = np.cumsum([0, *(page.dice.between(1, 2) for _ in range(count))])
    return (left + (right - left) * shares / shares[-1]).tolist()


def fields_beside(page: Canvas, left: float, right: float, top: float) -> float:
    """Rows of labels, each with its value after it."""
    dice, look = page.dice, Dice(page.style) if page.style else page.dice
    style = _Style.random(replace(page, dice=look))
    font, most = style.labels, max(1, min(dice.pick([1, 1, 1, 2, 2, 3]), int(right - left) // 32))
    gap = font.step * look.pick([0, 0, look.between(0, 1), 1, look.between(1, 3.5)])
    most, wraps = 1 if page.style else most, dice.pick([0, 0, 0.1, 0.5]) * bool(gap)
    is_tabbed, is_regular, space = dice.chance(0.55), dice.chance(0.55), dice.ratio(0.5, 5)
    align = RIGHT if is_tabbed and dice.chance(0.15) else LEFT
    tab, long = (
        font.width("x") * (7 * style.most_words + dice.ratio(2, 22)),
        dice.pick([0, 0.1, 0.5]),
    )
    colons_apart = is_tabbed and not style.colons and dice.chance(0.15)
    marker, value_align = dice.chance(0.1) * (right - left > 50), dice.chance(0.12)
    cuts = _cuts(page, left + 5 * marker, right, most)
    for _ in range(dice.whole(1, dice.pick([4, 8, 14]))):
        if not is_regular:
            cuts = _cuts(page, left + 5 * marker, right, dice.whole(1, most))
        first = len(page.lines)
        if marker:
            page.write(["9."], left, left + 4, top, font)
        for start, end in pairwise(cuts):
            if start > cuts[0] and dice.chance(0.12):
                continue
            stop = start + min(tab, 0.6 * (end - start))
            written = [style.label(page)]
            if dice.chance(wraps):
                other = texts.phrase(dice, 3)
                written = dice.pick([[other, *written]] * 2 + [[*written, f"({other})"]])
            label = page.write(written, start, stop - 1, top, font, align, role=Role.LABEL)
            beside = dice.pick([label[0], label[-1]])
            y, x = beside.baseline - 1.5 * font.size, stop
            if not is_tabbed:
                x = max(line.right for line in label) + space * dice.between(1, 1.5)
            if colons_apart:
                page.write([":"], x, x + 2, y, font, block=label[0].block, role=Role.LABEL)
                x += dice.between(2, 4)
            count = dice.whole(2, 5) if dice.chance(long / len(cuts)) else 1
            value = style.fill(page, label[0].block, (x, end - 3), y, count)
            for line in value if value_align and count == 1 else ():
                line.left, line.right = end - 3 - (line.right - line.left), end - 3
            from_x = beside.right + 1 if style.blank == "leader" else x
            to_x = value[0].left if value and style.blank == "leader" else end - 2
            for n in range(count):
                style.rule(page, from_x, to_x, beside.baseline + n * style.values.step)
        top = max(top + font.step, bottom_of(page.lines[first:], font)) + gap
        top += font.step * dice.chance(0.1)
    return top - gap


def fields_under(page: Canvas, left: float, right: float, top: float) -> float:
    """Questions, each with its answer under it."""
    dice, style = page.dice, _Style.random(page)
    font, indent = style.labels, min(dice.pick([0, 0, 3, 8, 20]), (right - left) / 3)
    for _ in range(dice.whole(1, 5)):
        written = [style.label(page)]
        if dice.chance(0.3):
            written = texts.wrapped(dice, font.letters(right - left), dice.whole(1, 3))
            written[-1] = written[-1].rstrip(".:") + dice.pick("?:")
        label = page.write(written, left, right, top, font, role=Role.LABEL)
        top, count = (
            bottom_of(label, font) + dice.between(0, 2) + style.lift,
            dice.pick([1, 1, 2, 4]),
        )
        value = style.fill(page, label[0].block, (left + indent, right), top, count)
        for n in range(count if style.blank == "rule" else 0):
            style.rule(page, left, right, top + 1.5 + n * style.values.step)
        top = bottom_of(value, font) if value else top + count * font.step
        top += dice.between(1, 5)
    return top


def boxes(page: Canvas, left: float, right: float, top: float) -> float:
    """Rows of boxes, ruled or not, with a label in the corner of each."""
    dice, style = page.dice, replace(_Style.random(page, 0.6), lift=0)
    font, most = style.labels, max(1, min(dice.whole(2, 5), int(right - left) // 18))
    walls, floors = dice.pick([(1, 1), (1, 1), (1, 1), (0.6, 1), (0, 1), (0, 0)])
    is_beside = walls and dice.chance(0.25) and (right - left) / most > 30
    is_regular, cuts = dice.chance(0.35), _cuts(page, left, right, most)
    gap, pad, is_long = dice.between(0, 2), dice.between(0.4, 1.2), floors and dice.chance(0.3)
    marker, sides = "9. " * dice.chance(0.3), dice.pick([slice(None), slice(None), slice(1, -1)])
    for _ in range(dice.whole(1, 6 if floors else 3)):
        cuts = cuts if is_regular else _cuts(page, left, right, dice.whole(1, most))
        bottom = top + pad + font.step
        for start, end in pairwise(cuts):
            inner, written = (start + pad, end - 2), [style.label(page)]
            if is_long and not is_beside and dice.chance(0.6):
                written = texts.wrapped(dice, font.letters(end - start - 6), dice.whole(1, 3))
            written[0] = marker + written[0]
            label = page.write(written, *inner, top + pad, font, role=Role.LABEL)
            for line in label[1:]:
                line.left = min(line.left + font.width(marker), line.right - 1)
            y = bottom_of(label, font) + gap + dice.between(0, 3) * is_long
            if walls and end - start > 24 and dice.chance(0.15):
                content = dice.pick([ticks, items, prose, fields_beside])
                bottom = max(bottom, content(page, *inner, y))
                continue
            indent = dice.between(0, (end - start) / 3 if is_long else 2 * walls)
            if is_beside:
                indent, y = (
                    label[0].right - start + dice.ratio(1, 8),
                    top + pad + dice.between(0, 1),
                )
            count = dice.whole(2, 4) if dice.chance(0.4 if is_long else 0.1) else 1
            value = style.fill(page, label[0].block, (inner[0] + indent, inner[1]), y, count)
            bottom = max(bottom, bottom_of(value, font) if value else y + font.step)
        bottom += pad if floors else dice.between(1.5, 4)
        page.horizontals += [(top, left, right), (bottom, left, right)] * floors
        page.verticals += [(x, top, bottom) for x in cuts[sides] if dice.chance(walls)]
        top = bottom
    return top


def captions(page: Canvas, left: float, right: float, top: float) -> float:
    """Blanks with their labels under the rule."""
    dice, style = page.dice, replace(_Style.random(page, 0.65), blank="rule", colons=0)
    form, align = dice.pick(["{}", "({})"]), dice.pick([LEFT, CENTRE])
    for _ in range(dice.whole(1, 3)):
        count = max(1, min(dice.whole(1, 3), int(right - left) // 25))
        for start, end in pairwise(_cuts(page, left, right, count)):
            text, y = form.format(style.label(page)), top + 3.2
            (label,) = page.write([text], start, end - 3, y, style.labels, align, role=Role.LABEL)
            x = max(start, label.left - dice.between(0, 6))
            replace(style, lift=0).fill(page, label.block, (x, end - 3), top + 0.6)
            style.rule(page, start, end - 3, top + 2.4)
        top += dice.between(7, 10)
    return top


def ticks(page: Canvas, left: float, right: float, top: float) -> float:
    """Questions whose tick boxes stand after them or under them."""
    dice, font = page.dice, page.font
    is_beside, gap = dice.chance(0.5) and right - left > 50, font.step * dice.between(0, 0.9)
    count, tab = dice.whole(2, 4), dice.chance(0.6) * dice.between(0.3, 0.8)
    has_leaders = dice.chance(0.25)
    sign = dice.pick(["☐ "] * 5 + [""])  # a blank to cross, or a box that was not found
    for _ in range(dice.whole(1, 7 if is_beside else 2)):
        label, start = 0, left + dice.pick([0, 2, 6])
        if is_beside or dice.chance(0.75):
            end = left + (right - left) * (tab or 0.6) if is_beside else right
            written = texts.wrapped(dice, font.letters(end - left - 3), dice.pick([1, 1, 1, 2, 3]))
            written[-1] = written[-1].rstrip(".:") + dice.pick(["?", "?", ":", ""])
            lines = page.write(written, left, end - 3, top, role=Role.LABEL)
            label, top = lines[0].block, bottom_of(lines, font) + (-font.step if is_beside else gap)
            start = (end if tab else lines[-1].right + 3) if is_beside else start
            if is_beside and tab and has_leaders:
                page.leaders.append((lines[-1].baseline, lines[-1].right + 0.5, start - 1))
            if dice.chance(0.3):
                lines[0].text = f"9. {lines[0].text}"
        across = (
            count if is_beside else min(dice.pick([1, 1, 2, 3, 4]), 1 + int(right - left) // 25)
        )
        width = min((right - start) / across, dice.between(9, 22) if is_beside else np.inf)
        for _ in range(dice.pick([1, 1, 1, 2]) if is_beside else dice.whole(1 + (across == 1), 9)):
            for x in start + width * np.arange(across):
                text = sign + texts.phrase(dice, max(1, int(width / 12)))
                page.write([text], x, x + width - 2, top + dice.between(0, 0.2), label=label)
                if not sign:
                    page.horizontals.append((top + 1.8, x - 4, x - 0.5))
            top += font.step + gap * (not is_beside)
        top += gap + 0.3
    return top

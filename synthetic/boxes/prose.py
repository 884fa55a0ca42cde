"""Running text, headings, addresses and lists."""

from dataclasses import replace

from ocrmypdf_lineclean.layout.model import Role

from ..dice import Dice
from . import texts
from .canvas import CENTRE, LEFT, RIGHT, Canvas, TextLine, bottom_of


def prose(page: Canvas, left: float, right: float, top: float, lines: int = 0) -> float:
    dice = page.dice
    font = replace(page.font, leading=page.font.leading * dice.pick([1, 1, 1, 1, 1.4, 1.9]))
    indent = dice.pick([0, 0, 3, 6, 11]) * (right - left > 30)
    gap = font.step * (dice.pick([0, 0, 1]) if indent else dice.between(0.4, 1.1))
    is_justified, wanted = dice.chance(0.4), lines or dice.whole(1, 9)
    while wanted > 0:
        count = dice.whole(1, min(wanted, 12)) if dice.chance(0.7) else wanted
        written = texts.wrapped(dice, font.letters(right - left), count)
        written[0] = written[0].lower() if dice.chance(0.12) else written[0]
        paragraph = page.write(written, left, right, top, font)
        paragraph[0].left = min(left + indent, paragraph[0].right - 2)
        for line in paragraph[:-1] if is_justified else ():
            line.right = right
        if dice.chance(0.08):
            page.underline(dice.pick(paragraph))
        top, wanted = bottom_of(paragraph, font) + gap, wanted - count
    return top - gap


def letter(page: Canvas, left: float, right: float, top: float) -> float:
    """A salutation or a subject, which is no label, and the text under it."""
    dice = page.dice
    (line,) = page.write([texts.phrase(dice, 5) + dice.pick("::,")], left, right, top)
    gap = page.font.step * dice.between(0.5, 1.3)
    return prose(page, left, right, bottom_of([line], page.font) + gap, dice.whole(3, 12))


def logo(page: Canvas, left: float, right: float, top: float) -> float:
    """Scraps of any size, as in a logo or beside a letterhead."""
    dice, align = page.dice, page.dice.pick([LEFT, CENTRE, RIGHT, RIGHT])
    for _ in range(dice.whole(1, 5)):
        font = page.font.varied(dice, 0.6, 1.6)
        text = dice.pick([texts.phrase(dice, 2), texts.number(dice, "code")])
        top = bottom_of(page.write([text], left, right, top, font, align), font) + dice.between(
            0, 1
        )
    return top


def heading(page: Canvas, left: float, right: float, top: float) -> float:
    dice = page.dice
    font = page.font.varied(dice, 0.9, dice.pick([1.1, 1.5, 2.6]), 0.45)
    written = [texts.phrase(dice, 6) for _ in range(dice.pick([1, 1, 1, 2, 3]))]
    written[-1] += ":" * dice.chance(0.12)
    lines = page.write(written, left, right, top, font, dice.pick([LEFT, LEFT, CENTRE, CENTRE, 1]))
    if dice.chance(0.2):
        page.underline(lines[-1])
    elif dice.chance(0.15):
        page.horizontals.append((lines[-1].baseline + dice.between(0.5, 1.5), left, right))
    return bottom_of(lines, font)


def address(page: Canvas, left: float, right: float, top: float) -> float:
    """Or a letterhead, a signature block or a list of names."""
    dice, font, label = page.dice, page.font, 0
    align = dice.pick([LEFT, LEFT, LEFT, LEFT, CENTRE, RIGHT])
    if right - left > 70 and dice.chance(0.3):
        left += (right - left) * dice.between(0.3, 0.6)
    if dice.chance(0.3):
        title = texts.phrase(dice, 2) + ":" * dice.chance(0.6)
        (line,) = page.write([title], left, right, top, font, align, role=Role.LABEL)
        top, label = top + font.step * dice.pick([1, 1, 1.3, 2]), line.block
        if dice.chance(0.25):
            page.underline(line)
    written = texts.address(dice)
    if dice.chance(0.3):
        written = [texts.phrase(dice, 3) for _ in range(dice.whole(2, dice.pick([4, 4, 14])))]
    lines = page.write(written, left, right, top, font, align, label=label)
    for line in (line for line in lines if ": " in line.text):
        line.role = Role.FIELD
    return bottom_of(lines, font)


def names(page: Canvas, left: float, right: float, top: float) -> float:
    """Short items, perhaps each after a tick box or a number."""
    form, written = page.dice.pick(["{}", "{}", "☐ {}", "9. {}"]), list[TextLine]()
    for n in range(page.dice.whole(1, 8)):
        text = form.format(texts.phrase(page.dice, 3))
        written += page.write([text], left, right, top + n * page.font.step)
    return bottom_of(written, page.font)


def directory(page: Canvas, left: float, right: float, top: float, rows: int = 12) -> float:
    """A long list of names or topics, in sections under headings. Some entries run on."""
    dice = page.dice
    style = Dice(page.style) if page.style else dice
    most, is_titled, is_underlined = style.whole(2, 5), style.chance(0.7), style.chance(0.4)
    sections, gap = style.pick([0, 0.08, 0.2]), style.pick([0.5, 1, 1])
    indent, wraps = style.pick([0, 0, 0, 2]), style.pick([0, 0.05, 0.15])
    font = replace(page.font, leading=page.font.leading * dice.pick([1, 1, dice.ratio(0.9, 1.1)]))
    for row in range(rows):
        if sections and (not row or dice.chance(sections)):
            top += gap * font.step * bool(row)
            (title,) = page.write([texts.phrase(dice, 3)], left, right, top, font)
            top += font.step
            if is_underlined:
                page.underline(title)
        written = [texts.words(dice, dice.whole(1, most), is_titled)]
        written += [texts.words(dice, dice.whole(1, most), is_titled)] * dice.chance(wraps)
        lines = page.write(written, left + indent, right, top, font)
        for line in lines[1:]:
            line.left, line.right = line.left + 1.5, line.right + 1.5
        top = bottom_of(lines, font)
    return top


def options(page: Canvas, left: float, right: float, top: float) -> float:
    """Tick boxes, one under another, whose labels may run on."""
    dice, font, gap = page.dice, page.font, page.dice.between(0, 3)
    for _ in range(dice.whole(1, 5)):
        start = left + dice.pick([0, 0, 0, 4])
        written = texts.wrapped(dice, font.letters(right - start - 4), dice.pick([1, 1, 2, 2, 3]))
        lines = page.write(written, start + 3, right, top)
        lines[0].text, lines[0].left = f"☐ {lines[0].text}", start
        top = bottom_of(lines, font) + gap
    return top


def signature(page: Canvas, left: float, right: float, top: float) -> float:
    dice = page.dice
    left += (right - left) * dice.pick([0, 0.5]) * (right - left > 60)
    right = min(right, left + dice.between(25, 45))
    if dice.chance(0.6):
        top = bottom_of(page.write([texts.phrase(dice, 3) + ","], left, right, top), page.font)
    if dice.chance(0.7):
        font = replace(page.font, size=dice.between(1.5, 3))
        page.write(["x" * dice.whole(5, 12)], left + dice.between(-1, 4), right, top, font, text="")
    top += dice.between(4, 8)
    if dice.chance(0.4):
        page.horizontals.append((top - 0.3, left, right))
    names = [texts.phrase(dice) for _ in range(dice.whole(1, 3))]
    return bottom_of(page.write(names, left, right, top), page.font)


def items(page: Canvas, left: float, right: float, top: float) -> float:
    """A list, or numbered paragraphs."""
    dice, font = page.dice, page.font
    markers = dice.pick(
        [["*", "o"], ["-", "e"], ["9.", "x."], ["(x)", "(9)"], ["9", "9.9"], ["99", "-"]]
    )
    left += dice.pick([0, 0, 3, 8]) * (right - left > 40)
    hang, gap = font.width("xxx") + dice.between(0, 4), font.step * dice.pick([0, 0, 0.4, 1])
    most, depth, nests = dice.pick([1, 1, 2, 4, 6]), 0, dice.chance(0.3) and right - left > 45
    for _ in range(dice.whole(2, dice.pick([12, 30]) if most == 1 else 5)):
        start = left + depth * hang
        (marker,) = page.write([markers[depth % 2]], start, start + hang, top)
        written = texts.wrapped(dice, font.letters(right - start - hang), dice.whole(1, most))
        lines = page.write(written, start + hang, right, top, block=marker.block)
        top, depth = bottom_of(lines, font) + gap, dice.whole(0, min(2, depth + 1)) * nests
    return top - gap


def scattered(page: Canvas, left: float, right: float, top: float) -> float:
    """The labels of a plan or a chart, or a running head: far apart, and read by rows."""
    dice = page.dice
    is_walled, most = dice.chance(0.2), dice.pick([1, 1, 2])
    for _ in range(dice.pick([1, 1, 1, 2, 3])):
        count = dice.whole(2, 4)
        width, height = (right - left) / count, dice.between(12, 30) if is_walled else 0
        for n in range(count):
            written = [texts.entry(dice) for _ in range(dice.whole(1, most))]
            start, y = left + n * width, top + height / 2 + dice.between(0, 0.8)
            align = CENTRE if is_walled else n / (count - 1)
            page.write(written, start, start + width - 3, y, align=align)
            if is_walled:
                page.frame(start, start + width, top, top + height + 2 * page.font.step)
        top += height + page.font.step * (2 if is_walled else most + dice.between(1, 4))
    return top

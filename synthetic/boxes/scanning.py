"""What scanning, finding lines and reading do to a layout."""

from dataclasses import replace

import numpy as np

from ocrmypdf_lineclean.layout.model import Role

from ..dice import Dice
from .canvas import Canvas, TextLine

STRAYS = ("|", "-", "x", "9", "X", "xx", ".", "*", "Xx", "", "")


def _joined(page: Canvas, least_gap: float) -> list[TextLine]:
    """The line finder parts two texts only at a wide gap or a rule."""
    lines = page.lines[:1]
    for line in page.lines[1:]:
        last = lines[-1]
        is_near = (
            abs(line.baseline - last.baseline) < 0.6 and 0 < line.left - last.right < least_gap
        )
        is_walled = is_near and any(
            last.right < x < line.left and top < line.baseline < bottom
            for x, top, bottom in page.verticals
        )
        if is_near and not is_walled and line.text and last.text and line.table == last.table:
            role = Role.FIELD if line.label == last.block else line.role
            label = 0 if role is Role.FIELD else line.label
            text = f"{last.text} {line.text}"
            lines[-1] = replace(line, text=text, left=last.left, role=role, label=label)
        else:
            lines.append(line)
    return lines


def _parted(line: TextLine, dice: Dice, chance: float) -> list[TextLine]:
    """At a wide space, or where a word was not read."""
    spaces = [n for n, letter in enumerate(line.text) if letter == " "]
    if not spaces or line.role is Role.FIELD or not dice.chance(chance * len(spaces) / 6):
        return [line]
    cut, gap = dice.pick(spaces), dice.ratio(0.7, 3)
    x = line.left + (line.right - line.left) * cut / len(line.text)
    if min(x - line.left, line.right - x) < gap + 0.5:
        return [line]
    rest = replace(line, text=line.text[cut + 1 :], left=x + gap)
    return [replace(line, text=line.text[:cut], right=x - gap), *_parted(rest, dice, chance)]


def _misread(text: str, dice: Dice) -> str:
    at = dice.pick([0, len(text) - 1, dice.whole(0, len(text) - 1)])
    return (
        text[:at] + dice.pick(["", "", "x", "X", "9", ".", ";"]) + text[at + 1 :]
    ).strip() or "x"


def _worn(rules: list[tuple[float, float, float]], dice: Dice, loss: float) -> None:
    """Some are missed, and some found in part. The pieces of one upright rule share its fate."""
    lost = {place: dice.chance(loss) for place, _, _ in rules}
    rules[:] = [
        (place, start, dice.between(start, end) if dice.chance(loss / 2) else end)
        for place, start, end in rules
        if not lost[place]
    ]


def scanned(page: Canvas) -> Canvas:
    dice = page.dice
    wear = dice.pick([0, 0, 0.02, 0.05, 0.12])
    splits, lines = dice.pick([0, 0, 0.03, 0.1, 0.25]), _joined(page, dice.between(0.9, 2.4))
    lines = [part for line in lines for part in _parted(line, dice, splits)]
    lines = [line for line in lines if not dice.chance(wear * (1 if line.text[3:] else 2))] or lines
    width, height = max(line.right for line in lines), max(line.baseline for line in lines)
    for _ in range(int(wear * dice.between(0, 60))):
        x = dice.pick([dice.between(0, width), dice.between(-12, -3), width + dice.between(2, 10)])
        text, y = dice.pick(STRAYS), dice.between(-5, height + 5)
        size = len(text) or dice.between(3, 20)
        lines.append(TextLine(text, x, x + size, y, dice.ratio(1, 3), page.number(), is_stray=True))
    for rules in (page.horizontals, page.verticals, page.leaders):
        _worn(rules, dice, dice.pick([0, 0, wear, 3 * wear, 0.9 * dice.chance(0.2)]))

    slope, shear, bow = (dice.between(-1, 1) * dice.pick([0, 0.003, 0.012]) for _ in range(3))
    scale, jitter, has_no_case = dice.ratio(0.75, 1.3), dice.ratio(0.02, 0.2), dice.chance(0.08)
    highlighted = 0.2 * dice.chance(0.08)
    for line in lines:
        x, y = (line.left + line.right) / 2, line.baseline
        left, right, down, size = jitter * dice.numpy.standard_normal(4)
        line.baseline = scale * (y + slope * x + bow * 70 * np.sin(x / width * 3) + down / 2)
        line.left = scale * (line.left + shear * y + left)
        line.right = max(line.left + 0.3, scale * (line.right + shear * y + right))
        line.height *= scale * np.exp(size) * (0.75 if dice.chance(0.04) else 1)
        if line.text and dice.chance(2 * wear):
            line.text = _misread(line.text, dice)
        if dice.chance(highlighted):
            line.shade = dice.between(0.03, 0.3)
        if has_no_case:
            line.text = line.text.lower().replace("x", "م")
    for rules, tilt in ((page.horizontals, slope), (page.leaders, slope), (page.verticals, shear)):
        rules[:] = [(scale * (at + tilt * (a + b) / 2), scale * a, scale * b) for at, a, b in rules]
    page.lines = sorted(lines, key=lambda line: line.role is Role.LINE_NUMBER)
    return page

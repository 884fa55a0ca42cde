"""Texts that have the shape of real ones: their lengths, capitals, digits and punctuation."""

from ..dice import Dice

LENGTHS = (1, 2, 2, 2, 3, 3, 3, 4, 4, 5, 5, 6, 6, 7, 7, 8, 9, 10, 12)
NUMBERS = {
    "count": ("9", "9", "99", "99", "999"),
    "amount": ("9.99", "99.99", "99.99", "999.99", "9,999.99"),
    "whole": ("99", "999", "9,999", "99,999", "(999)", "9,999,999"),
    "measure": ("9.999", "9.9", "99.9", "-9.99", "9999", "99%", "9.9 xx"),
    "date": ("99/99/99", "99.99.9999", "99 Xxx 9999", "99/99", "Xxxxx 99, 9999", "9999"),
    "code": ("9999", "99999999", "XX-9999", "X99", "(999) 999-9999", "#999999", "999-XXX-99"),
}


def words(dice: Dice, count: int, titled: bool = False) -> str:
    """A name or a short phrase."""
    lengths = (max(dice.pick(LENGTHS), dice.pick(LENGTHS)) for _ in range(count))
    text = " ".join("x" * length for length in lengths)
    return text.title() if titled else text.capitalize()


def phrase(dice: Dice, most: int = 4) -> str:
    text = words(dice, dice.whole(1, most), dice.chance(0.6))
    return f"{text} {number(dice, 'count')}" if dice.chance(0.07) else text


def number(dice: Dice, kind: str) -> str:
    return dice.pick(NUMBERS[kind])


def running(dice: Dice, letters: int, starts: bool, ends: bool) -> str:
    """A line of prose, which may start and end its paragraph."""
    parts, size, capital = [], -1, starts
    while size + (length := dice.pick(LENGTHS)) < letters or not parts:
        word = "9" * length if dice.chance(0.025) else "x" * length
        word = word.capitalize() if capital or dice.chance(0.1) else word
        mark = dice.pick(",,,,,....:;") if dice.chance(0.13) else ""
        parts.append(word + mark)
        size, capital = size + len(parts[-1]) + 1, mark == "."
    text = " ".join(parts)
    return text.rstrip(",.:;") + dice.pick([*"......:", ""]) if ends else text


def wrapped(dice: Dice, letters: int, count: int) -> list[str]:
    """The lines of one paragraph."""
    last = dice.whole(min(4, letters), letters)
    sizes = [*[letters] * (count - 1), last]
    return [running(dice, size, n == 0, n == count - 1) for n, size in enumerate(sizes)]


def address(dice: Dice) -> list[str]:
    forms = ("{}", "{}", "999 {}", "{} 99", "99999 {}", "{}, XX 99999", "Xxx: 999 9999", "{},")
    forms += ("(999) 999-9999", "xxxx@xxxxxx.xxx", "Xxxx 99999999", "Xxxx: {}")
    rest = (dice.pick(forms) for _ in range(dice.whole(1, 5)))
    return [phrase(dice), *(form.format(words(dice, dice.whole(1, 3), True)) for form in rest)]


def entry(dice: Dice) -> str:
    """What somebody fills in."""
    if dice.chance(0.55):
        return phrase(dice, dice.pick([2, 3, 6])) if dice.chance(0.93) else "X"
    return dice.pick(["", "", "", "$"]) + number(dice, dice.pick([*NUMBERS, "date", "code"]))

"""What each cell of a table may say: its text, its other readings, or either with a lost point."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple

import regex

from ..document.edits import Words
from ..document.words import line_text
from .amounts import Notation
from .relations import Place

MIN_USUAL = 0.55  # of the decimal marks in all readings of a table, for one to be the table's
MIN_WITH_DECIMALS = 0.4  # of the readings of a column's figures, for all to be expected so
CENTS = 2  # decimals

_DECIMALS = regex.compile(r"(?P<mark>[.,])(?P<digits>\d\d?)(?=\W*$)")
_UNPOINTED = regex.compile(r"(?P<before>[^\d.,]*)(?P<digits>\d+(?: \d+)?)(?P<after>\D*)")


class Hypothesis(NamedTuple):
    value: Decimal | None
    words: Words = ()  # of another reading; none for the cell's own text
    is_read: bool = True  # or else it only explains an error, and is never written


def hypotheses_of(
    texts: Mapping[Place, str], readings: Mapping[Place, Sequence[Words]]
) -> dict[Place, list[Hypothesis]]:
    """Return each cell's hypotheses, the likeliest first."""
    spelt = {place: {line_text(words): words for words in readings[place]} for place in texts}
    columns, all_read = defaultdict[int, list[str]](list), defaultdict[int, list[str]](list)
    for place, text in texts.items():
        columns[place[1]].append(text)
        all_read[place[1]] += {text, *spelt[place]}
    usual = Notation.of(texts.values()).decimal_mark
    mark = _usual_mark(text for column in all_read.values() for text in column)
    notations = {column: Notation.of(columns[column], usual) for column in columns}
    decimals = {column: _usual_decimals(all_read[column]) for column in columns}
    return {
        place: _of_cell(text, spelt[place], notations[place[1]], mark, decimals[place[1]])
        for place, text in texts.items()
    }


def _of_cell(
    text: str, readings: Mapping[str, Words], notation: Notation, mark: str | None, decimals: int
) -> list[Hypothesis]:
    """Return a cell's hypotheses. The one in its table's usual notation comes first."""

    def value_of(written: str) -> Decimal | None:
        amount = notation.amount(written)
        return amount.value if amount else None

    # Two lost points cancel in a product, so no reading may take one away.
    keeps_point = decimals and _DECIMALS.search(text)
    others = [
        Hypothesis(value_of(written), words)
        for written, words in readings.items()
        if written != text and (_DECIMALS.search(written) or not keeps_point)
    ]
    expected = _in_usual_form(text, mark, decimals)
    found = [Hypothesis(value_of(text)), *others]
    if expected != text and expected in readings:
        return [Hypothesis(value_of(expected), readings[expected]), *found]
    if (value := value_of(expected)) != value_of(text):
        unread = Hypothesis(value, is_read=False)
        return [next((other for other in others if other.value == value), unread), *found]
    if mark and not decimals:  # its whole column may have lost the point that others have
        found.append(Hypothesis(value_of(_in_usual_form(text, mark, CENTS)), is_read=False))
    return found


def _in_usual_form(text: str, mark: str | None, decimals: int) -> str:
    """Return the figure with its table's decimal mark, restoring that if it was lost."""
    if _DECIMALS.search(text):
        return _DECIMALS.sub(rf"{mark}\g<digits>", text) if mark else text
    found = _UNPOINTED.fullmatch(text)
    digits = found["digits"].replace(" ", "") if found else ""
    if not (found and 0 < decimals <= len(digits)):
        return text
    figure = f"{digits[:-decimals]}{mark or '.'}{digits[-decimals:]}"
    return f"{found['before']}{figure}{found['after']}"


def _usual_mark(texts: Iterable[str]) -> str | None:
    marks = Counter(found["mark"] for text in texts if (found := _DECIMALS.search(text)))
    return next((mark for mark, times in marks.items() if times >= MIN_USUAL * marks.total()), None)


def _usual_decimals(column: Iterable[str]) -> int:
    figures = [_DECIMALS.search(text) for text in column if any(map(str.isdigit, text))]
    counts = Counter(len(found["digits"]) for found in figures if found)
    decimals, times = counts.most_common(1)[0] if counts else (0, 0)
    return decimals if times >= MIN_WITH_DECIMALS * len(figures) else 0

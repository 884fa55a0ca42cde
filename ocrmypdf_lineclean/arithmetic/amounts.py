"""The number that a cell's text stands for, in any locale."""

import unicodedata
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

import regex

MAX_DIGITS = 15  # a spreadsheet rounds a longer number
MAX_UNGROUPED = 7  # digits; a longer whole number with no marks is a code
# By Tesseract's names. Most others write a decimal comma.
POINT_LANGUAGES = ("eng", "chi", "jpn", "kor", "hin", "tha", "heb", "ara", "msa", "fil")

CURRENCY = r"\p{Lu}{0,3}\p{Sc}|\p{Lu}{3}|R[MP]|(?i:kr|zł|kč|ft|s?fr|lei|rs)\.?|[円元원]"
_NOT_A_DIGIT = regex.compile(r"\D")
_SIGNS = str.maketrans("−–—‐△▲’·٫٬", "------'..'")
# The letters of a currency stand off a whole number, since RM1001 is a code.
_BEFORE = rf"(?P<before>\p{{Sc}}|(?:{CURRENCY})(?=[ (-]|[\d,.']+[.,]\d\d))?"
_OPENING, _CLOSING = r"(?P<open>\()?(?P<sign>[-+])? ?", r"(?P<sign>-)?(?P<close>\))? ?"
_AMOUNT = regex.compile(
    rf"{_OPENING}{_BEFORE} ?{_OPENING}(?P<figure>[\d.,][\d.,' ]*?)(?P<dash>(?<=[.,])--?)?"
    rf"{_CLOSING}(?P<after>%|{CURRENCY})?{_CLOSING}(?P<side>(?i:[CD]R))?"
)
# Groups of three, or of two as in India, and then perhaps the decimals.
_FIGURES = {
    mark: regex.compile(
        rf"(?P<whole>0|(?!0)(?:\d*|\d{{1,3}}(?P<group>[{other}' ])(?:\d{{2,3}}\g<group>)*\d{{3}}))"
        rf"(?:[{mark}](?P<decimals>\d+))?"
    )
    for mark, other in (".,", ",.")
}


@dataclass(frozen=True)
class Amount:
    value: Decimal  # with as many decimals as are printed
    is_grouped: bool = False
    before: str = ""  # its currency
    after: str = ""  # its currency, or a per cent sign

    @property
    def decimals(self) -> int:
        return -int(self.value.as_tuple().exponent)


@dataclass(frozen=True)
class Notation:
    """A column's number format, which resolves an ambiguous amount such as 1,234."""

    decimal_mark: str = "."
    negative_side: str = "DR"
    is_whole: bool = False  # whether it has whole numbers and no decimals, so that 1,234 is one

    @classmethod
    def of(cls, column: Iterable[str], usual_mark: str = ".") -> "Notation":
        """Return a column's notation; with the `usual_mark` if the column shows none."""
        votes, sides, is_whole = Counter[str](), set[str](), False
        for found in filter(None, map(_matched, column)):
            readings = _readings(found["figure"])
            votes.update(readings.keys() if len(readings) == 1 else ())
            is_whole |= found["figure"].isdecimal() and len(found["figure"]) <= 3
            sides.add((found["side"] or "").upper())
        mark = max(votes, key=votes.__getitem__, default=usual_mark)
        return cls(mark, "CR" if sides == {"", "CR"} else "DR", is_whole and not votes)

    def amount(self, text: str) -> Amount | None:
        """Return the amount that `text` states; None for a code, a date or words."""
        if not (found := _matched(text)):
            return None
        figure = found["figure"][:-1] if found["dash"] else found["figure"]
        readings = _readings(figure)
        if len({*readings.values()}) > 1:
            whole = max(readings, key=lambda mark: readings[mark].value)
            mark = whole if self.is_whole or found["dash"] else self.decimal_mark
            readings = {mark: readings[mark]}
        if not readings or _is_code(figure, found):
            return None
        amount = next(iter(readings.values()))
        is_negative = found["open"] or found["sign"] == "-"
        is_negative = is_negative or (found["side"] or "").upper() == self.negative_side
        value = -amount.value if is_negative else amount.value
        return Amount(value, amount.is_grouped, found["before"] or "", found["after"] or "")


def _matched(text: str) -> regex.Match[str] | None:
    found = _AMOUNT.fullmatch(unicodedata.normalize("NFKC", text).translate(_SIGNS))
    is_sound = found and len(found.captures("open")) == len(found.captures("close"))
    return found if found and is_sound and len(found.captures("sign")) < 2 else None


def _readings(figure: str) -> dict[str, Amount]:
    """Return the figure's value under each decimal mark that it may have."""
    found = {mark: pattern.fullmatch(figure) for mark, pattern in _FIGURES.items()}
    return {
        mark: Amount(
            Decimal(f"0{_NOT_A_DIGIT.sub('', parts['whole'])}.{parts['decimals'] or ''}"),
            bool(parts["group"]),
        )
        for mark, parts in found.items()
        if parts and figure
    }


def _is_code(figure: str, found: regex.Match[str]) -> bool:
    """Whether the figure is a code or a phone number, and no amount."""
    digits, is_money = sum(map(str.isdecimal, figure)), found["before"] or found["after"]
    is_bare = figure.isdecimal() or (found["sign"] == "+" and figure.replace(" ", "").isdecimal())
    return digits > MAX_DIGITS or (is_bare and not is_money and digits > MAX_UNGROUPED)

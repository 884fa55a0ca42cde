"""The scorer's features of a word's spelling.

The page's own confident words serve as a dictionary too, for names and for languages without a
word list.
"""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import lru_cache

import regex

from .lexicon import Lexicon

Features = dict[str, float]

_SHAPES = {
    "has a digit": r"\d",
    "is a number": r"^\W*\d[\d.,:/-]*\W*$",
    "is an amount": r"^\W*(\d+|\d{1,3}(,\d{3})+)\.\d\d$",
    "is a date": r"(?<!\d)[0-3]?\d([/.-])[0-3]?\d\1(19|20)?\d\d(?!\d)",
    "has one slash among digits": r"^[^/]*\d/\d[^/]*$",
    "starts with a decimal point": r"^[-(]?\p{Sc}?\.\d",
    "starts with a zero": r"^0\d",
    "mixes letters and digits": r"\p{L}\d|\d\p{L}",
    "has a capital inside": r"\p{Ll}\p{Lu}|\p{Lu}{2}\p{Ll}",
    "starts with a capital": r"^\W*\p{Lu}\p{Ll}",
    "is in capitals": r"^\P{Ll}*\p{Lu}\P{Ll}*$",
    "is of a script without case": r"\p{Lo}",
    "has no letter or digit": r"^[^\p{L}\d]+$",
    "is a stroke": r"^[|Il1!\[\]]$",
    "starts with a minus": r"^-\p{Sc}?\d",
    "starts with a stray sign": r"^[^\p{L}\d(\"“„«$£€#].",
    "has a sign inside": r"\p{L}[^\p{L}\p{M}\d'’./_@-]+\p{L}",
    "has a rare sign": r"[|\\~^{}\[\]<>=¢¥©®¬¦]|\b_|_\b",
    "ends with a point": r"\w\.$",
    "ends with a comma": r"\w,$",
    "ends with a hyphen": r"\w-$",
    "ends with another sign": r"\w[^\w.,-]$",
    "ends with two signs": r"\W\W$",
    "has a decimal comma": r"\d,\d\d?\b",
    "has a curly quote": r"[‘’“”]",
    "has an accent": r"[\p{Latin}&&\P{ASCII}]",
    "stutters": r"(\p{L})\1\1",
}
_PATTERNS = {name: regex.compile(pattern, regex.V1) for name, pattern in _SHAPES.items()}
_ENDS, _LETTERS = regex.compile(r"^\W+|\W+$"), regex.compile(r"[\p{L}\p{M}]{2,}")
_DECIMAL_MARK = regex.compile(r"(?<=\d)[.,](?=\d\d?\W*$)")
_DECIMALS = regex.compile(r"[.,]\d+(?=\W*$)")
_DIGIT, _LEADING = regex.compile(r"\d"), regex.compile(r"^(\W?)\d+")


@lru_cache(4096)
def stem_of(text: str) -> str:
    return (text if text.isalpha() else _ENDS.sub("", text)).casefold()


@lru_cache(4096)
def _format(text: str) -> str:
    """Return the form of a number, such as 9.99 for 512.40; nothing for other words."""
    is_number = _PATTERNS["is a number"].match(text)
    return _DIGIT.sub("9", _LEADING.sub(r"\g<1>9", text)) if is_number else ""


@lru_cache(4096)
def _decimal_mark(text: str) -> str:
    return found[0] if (found := _DECIMAL_MARK.search(text)) else ""


@lru_cache(4096)
def _trigrams(text: str) -> list[str]:
    padded = f" {stem_of(text)} "
    return [padded[n : n + 3] for n in range(len(padded) - 2)]


@lru_cache(4096)
def _shape(text: str) -> Features:
    return {
        "log length": math.log(len(text)),
        "is one character": len(text) == 1,
        **{name: bool(pattern.search(text)) for name, pattern in _PATTERNS.items()},
    }


def is_date(text: str) -> bool:
    return bool(_shape(text)["is a date"])


def listed(text: str, lexicon: Lexicon) -> float:
    """Return 1 if the lexicon has each run of letters in `text`, -1 if not, 0 if it cannot say.

    Nearly all short runs are listed, and a word that is broken over two lines is not.
    """
    runs = _LETTERS.findall(text)
    if not (lexicon and runs) or text.endswith("-"):
        return 0
    return min(1, max(map(len, runs)) / 5) if all(run in lexicon for run in runs) else -1


def in_sentence(text: str, before: str, after: str) -> Features:
    """Whether its capital and its last mark suit the words beside it."""
    return {
        "has a capital within a sentence": text.istitle()
        and before[-1:].islower()
        and after.islower(),
        "has a point before a small letter": text[-1] == "." and after[:1].islower(),
        "has a comma before a capital": text[-1] == "," and after[:1].isupper(),
        "has a point before a capital": text[-1] == "." and after[:1].isupper(),
        "has a comma before a small letter": text[-1] == "," and after[:1].islower(),
        "follows a full stop": before[-1:] in (".", "!", "?"),
        "follows a capitalised word": before.istitle(),
        "precedes a capitalised word": after.istitle(),
    }


@lru_cache(4096)
def decimals_of(text: str) -> str:
    """Return their form, such as .99 for $512.40; nothing if it has none."""
    return _DIGIT.sub("9", found[0]) if (found := _DECIMALS.search(text)) else ""


def in_column(text: str, column: Sequence[str]) -> Features:
    """Whether it has the decimals of the numbers above and below it."""
    if not column:
        return {}
    decimals = decimals_of(text)
    alike = column.count(decimals) / (len(column) + 1)
    others = sum(bool(form) and form != decimals for form in column) / (len(column) + 1)
    if decimals:
        return {"has its column's decimals": alike, "has other decimals than its column": others}
    return {"is whole, as its column is": alike, "lacks its column's decimals": others}


class Vocabulary:
    """The words, number formats and letter trigrams that are trusted on one page."""

    def __init__(self, trusted: Iterable[str], lexicon: Lexicon) -> None:
        texts, self._lexicon = [*trusted], lexicon
        self._stems, self._formats = Counter(map(stem_of, texts)), Counter(map(_format, texts))
        self._marks = Counter(filter(None, map(_decimal_mark, texts)))
        self._trigrams = Counter(trigram for text in texts for trigram in _trigrams(text))

    def familiarity(self, text: str, here: Sequence[str]) -> Features:
        """Return how usual `text` is on the page, leaving out the words `here` in its slot."""
        stem, form, trigrams = stem_of(text), _format(text), _trigrams(text)
        excluded = [trigram for word in here for trigram in _trigrams(word)]
        times = self._stems[stem] - [*map(stem_of, here)].count(stem) if stem else 0
        known = sum(self._trigrams[trigram] > excluded.count(trigram) for trigram in trigrams)
        # It tells 22.5 from 225 and 22,5.
        alike = self._formats[form] - [*map(_format, here)].count(form) if len(form) > 1 else 0
        marks = self._marks - Counter(map(_decimal_mark, here)) if form else Counter()
        lead = 2 * marks[mark] - marks.total() if (mark := _decimal_mark(text)) else 0
        return {
            "usual decimal mark": lead / (marks.total() + 2),
            "listed": (is_listed := listed(text, self._lexicon)),
            "unlisted": is_listed < 0,
            "is on the page": math.log1p(max(0, min(times, 4))),
            "familiar letters": known / max(1, len(trigrams)),
            "usual number": math.log1p(max(0, min(alike, 10))),
        }

    def features(self, text: str, here: Sequence[str]) -> Features:
        return _shape(text) | self.familiarity(text, here)

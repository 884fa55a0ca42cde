"""What one reader made of a line, or of a span of it."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Protocol
from unicodedata import normalize

import regex

from .lines import WHOLE, Line, Span
from .words import Word, spaced_text

# All readers confuse the kinds of quotation marks, and a recogniser also the kinds of dashes.
_QUOTES = dict(zip("‘’‚`´“”„", "'''''\"\"\"", strict=True))
ALIKE = str.maketrans(_QUOTES | dict.fromkeys("–—−‐", "-"))
_PLAIN_QUOTES = str.maketrans(_QUOTES)
_UNSTROKED = str.maketrans("æœøłđÆŒØŁĐ", "eeoldEEOLD")  # these have no decomposition
_SPACE_AT_A_SIGN = regex.compile(
    r""" (?=[.,;:!?"']+( |$))|(?<=(^| )["']+) |(?<=\p{L}[:/]) (?=\p{L})"""
)


class Source(StrEnum):
    """The picture that was read."""

    FIRST = "first"  # the cleaned page
    SCAN = "scan"  # the whole page, as it is read without the plugin
    SCAN_CROP = "scan crop"
    CLEANED_CROP = "cleaned crop"


class Posteriors(Protocol):
    """A reader's probabilities for every character along a line."""

    def losses(self, words: Sequence[Word], read: Sequence[Word]) -> list[float]:
        """Return the negative log-likelihood of each of `words`, in the place of those `read`."""


@dataclass(frozen=True, eq=False)
class Reading:
    line: Line
    source: Source
    words: Sequence[Word]
    span: Span = WHOLE  # words beyond it were read only as context
    posteriors: Posteriors | None = None  # the recogniser's; an engine gives none

    def agrees(self, read: Sequence[Word], words: Sequence[Word]) -> bool:
        """Whether the words that it `read` are these, as far as its reader can tell."""
        first, second = spaced_text(read), spaced_text(words)
        if first == second or first.translate(_PLAIN_QUOTES) == second.translate(_PLAIN_QUOTES):
            return True
        return self.posteriors is not None and _may_stand_for(first, second)


def _may_stand_for(recognised: str, text: str) -> bool:
    """Whether they agree but for what a recogniser overlooks.

    That is accents, spaces at signs, and underscores, which it takes for a piece of an underline.
    """
    texts = (each.translate(ALIKE) for each in (recognised, text))
    first, second = (_SPACE_AT_A_SIGN.sub("", each) for each in texts)
    pairs = zip(first, second, strict=False)
    return len(first) == len(second) and all(
        a in (b, base_letter(b), b.replace("_", " ")) for a, b in pairs
    )


def base_letter(character: str) -> str:
    """Return what is read of a letter whose accent or stroke is overlooked."""
    return normalize("NFD", character)[:1].translate(_UNSTROKED)

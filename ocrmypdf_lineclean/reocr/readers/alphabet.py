"""Limit the recogniser's classes to the characters of the user's languages."""

import unicodedata
from collections.abc import Collection, Sequence
from functools import cache

import numpy as np
import regex

from ...core.arrays import Array
from ...document.readings import ALIKE, base_letter
from ...document.whitelist import Whitelist

BLANK, SPACE, UNKNOWN = 0, 1, -1  # their places among the limited classes
# The recogniser knows some Greek letters, as signs, and still cannot read Greek.
_SCRIPTS = regex.compile(r"[\p{Latin}\p{Han}\p{Hiragana}\p{Katakana}]")
IDEOGRAPHS = "\u3400", "\u9fff"
MIN_KNOWN = 0.97  # of a language's letters; it lacks most of Vietnamese's accented ones


def can_read(characters: Collection[str], alphabet: Collection[str]) -> bool:
    """Whether a recogniser with these `characters` reads a language with this `alphabet`."""
    letters = [letter for letter in alphabet if letter.isalpha()]
    known = sum(letter in characters and bool(_SCRIPTS.match(letter)) for letter in letters)
    return bool(letters) and known >= MIN_KNOWN * len(letters)


@cache
def plain_form(character: str) -> str:
    """Return the character without accents, and in its usual width and form."""
    bare = (c for c in unicodedata.normalize("NFKD", character) if not unicodedata.combining(c))
    return "".join(bare).translate(ALIKE)


class Alphabet:
    """The classes that may be read. Another class gives its probability to its plain form, so that
    in English an ü counts as a u. One that has none, or that the whitelist bars, is left out.
    """

    def __init__(
        self, characters: Sequence[str], alphabet: Collection[str], allowed: Whitelist
    ) -> None:
        """`characters` are the recogniser's, without its blank and its space."""
        shared = sorted({c.translate(ALIKE) for c in alphabet if len(c) == 1} & {*characters})
        self.characters = ["", " ", *filter(allowed.allows, shared)]
        self._places = {character: n for n, character in enumerate(self.characters) if n}
        # Nearly all are ideographs, which have no plainer form.
        places = (
            self._places.get(c, UNKNOWN) if IDEOGRAPHS[0] <= c <= IDEOGRAPHS[1] else self._place(c)
            for c in characters
        )
        targets = np.array([BLANK, *places, SPACE])
        used = np.flatnonzero(targets != UNKNOWN)
        self._columns = used[np.argsort(targets[used], kind="stable")]
        self._starts = np.searchsorted(targets[self._columns], np.arange(len(self.characters)))
        self.accents = self._pairs({c: base_letter(c) for c in self.characters})
        self.tails = self._pairs({",": ".", ";": ":"})

    def _pairs(self, bare: dict[str, str]) -> Array:
        """Return (2, n): the classes of some characters, and those of their `bare` forms."""
        places = self._places
        pairs = [(places[a], places[b]) for a, b in bare.items() if a != b and {a, b} <= {*places}]
        return np.array(pairs, int).reshape(-1, 2).T

    def _place(self, character: str) -> int:
        places = self._places
        return places.get(character.translate(ALIKE)) or places.get(plain_form(character), UNKNOWN)

    def limit(self, probabilities: Array) -> Array:
        """Reduce (frames, all classes) to (frames, limited classes)."""
        return np.add.reduceat(probabilities[:, self._columns], self._starts, axis=1)

    def encode(self, text: str) -> list[int]:
        """Return the classes of `text`, with UNKNOWN for a character that the recogniser lacks."""
        return [place for place in map(self._place, text) if place != SPACE]

"""One reading of one place."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Protocol

import numpy as np
import regex

from ..core import boxes
from ..core.findings import Box
from ..text.regions import Region
from ..text.words import Word

ALIKE = str.maketrans(dict(zip("‘’‚`´“”„–—−‐", "'''''\"\"\"----", strict=True)))
_AT_A_SIGN = regex.compile(r""" (?=[;:!?"']+( |$))|(?<=(^| )["']+) """)


class Source(StrEnum):
    """The picture that was read."""

    FIRST = "first"  # the cleaned page
    SCAN = "scan"  # the whole page, as it is read without the plugin
    SCAN_CROP = "scan crop"
    CLEANED_CROP = "cleaned crop"


class Posteriors(Protocol):
    """A reader's probabilities for every character along a line."""

    def losses(self, words: Sequence[Word], own: Sequence[Word]) -> list[float]:
        """The negative log-likelihood of each of `words`, in the place of the reader's `own`."""


@dataclass(frozen=True, eq=False)
class Hypothesis:
    region: Region  # words beyond it were read only as context
    source: Source
    words: Sequence[Word]
    posteriors: Posteriors | None = None  # the recogniser's; an engine gives none

    def agrees(self, own: Sequence[Word], words: Sequence[Word]) -> bool:
        """Whether its `own` words are these, as far as its reader can tell."""
        if self.posteriors:
            return _outline(own) == _outline(words)
        return [word.text for word in own] == [word.text for word in words]


def words_from(source: Source, hypotheses: Sequence[Hypothesis]) -> Sequence[Word]:
    """Those of the first hypothesis of that picture, if there is one."""
    return next((own.words for own in hypotheses if own.source is source), ())


def unmatched(words: Sequence[Word], others: Sequence[Word]) -> list[Word]:
    """Those of `words` that touch none of `others` with the same spelling."""
    spelt = defaultdict[str, list[Box]](list)
    for other in others:
        spelt[other.text].append(other.box)
    sides = (boxes.shared_sides(word.box, boxes.as_array(spelt[word.text])) for word in words)
    return [w for w, own in zip(words, sides, strict=True) if not (np.minimum(*own) >= 0).any()]


def _outline(words: Sequence[Word]) -> str:
    """The recogniser tells no kinds of quotes or dashes apart, and guesses the spaces at signs."""
    text = " ".join(word.text for word in words).translate(ALIKE)
    return _AT_A_SIGN.sub("", text)

"""The scorer's features: the evidence for and against each word of a slot.

None of it depends on which reader read a crop.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

import numpy as np
import regex
from rapidfuzz import fuzz

from ..cleaning.levelled import PageInk
from ..core import boxes
from ..core.arrays import X_HEIGHT
from ..document.edits import Words
from ..document.lines import Line, Span, share_of_shorter
from ..document.readings import Source
from ..document.words import Word, mean_confidence
from .ink import (
    end_features,
    fit_to_pieces,
    ink_features,
    line_features,
    territories,
    territory_features,
)
from .lexicon import Lexicon
from .slots import MIN_SHARED, Slot
from .spelling import Features, Vocabulary, decimals_of, in_column, in_sentence, listed, stem_of

TRUSTED = 0.85  # confidence; nine in ten such words are right, even on poor typescripts
FEW_SLOTS = 5  # so few say little about a page or a line
FAR, COLUMN_REACH = 30, 14  # x-heights
_NAMES = {
    source: [f"{source}: {name}" for name in ("agrees", "confidence", "differs", "rival", "silent")]
    for source in Source
}
_NO_VOTES = {name: 0.0 for names in _NAMES.values() for name in names}
# A mark that stands off its word, or three letters or digits that each stand alone.
_FRAGMENTED = regex.compile(r"\w [,;.!?)”]|[(“‘] \w|(?<!\S)(?:[\d\p{Cased}]\p{P}?(?: |$)){3}")

Alignment = Mapping[Line, Sequence[Slot]]


def _trusted(slot: Slot) -> list[str]:
    return [word.text for word in slot.words if word.confidence >= TRUSTED]


class PageFeatures:
    def __init__(self, alignment: Alignment, lexicon: Lexicon, ink: PageInk) -> None:
        self.alignment, self.ink = alignment, ink
        slots = [slot for line in alignment.values() for slot in line]
        trusted = [text for slot in slots for text in _trusted(slot)]
        self._vocabulary = Vocabulary(trusted, lexicon)
        self._of_page = {"share of the page that is trusted": len(trusted) / (len(slots) + 1)}
        unlisted = sum(listed(text, lexicon) < 0 for text in trusted)
        self._of_page["share of those that is unlisted"] = unlisted / (len(trusted) + FEW_SLOTS)
        self._scan_lead = _scan_lead(slots)
        self._trusted_lines = [
            line
            for line, slots in alignment.items()
            if any(len(text) > 2 for slot in slots for text in _trusted(slot))
        ]
        self._frames = boxes.as_array(line.box for line in self._trusted_lines)
        self._numbers = [word for slot in slots for word in slot.words if word.has_digit]
        self._number_boxes = boxes.as_array(word.box for word in self._numbers)

    def of_line(self, line: Line, wanted: Sequence[Slot]) -> Iterator[tuple[Slot, Word, Features]]:
        """Return the features of each word of each alternative in the `wanted` slots."""
        slots = self.alignment[line]
        spans, shared = territories(slots), self._of_page | line_features(line) | self._around(line)
        confidences = {slot: max(map(mean_confidence, slot.readings.values())) for slot in slots}
        pairs = (pair for pair in pairwise(slots) if pair[1].words[0].space == "\n")
        broken = {slot for pair in pairs if pair[0].first and pair[1].first for slot in pair}
        texts = ["", *(_spelt(slot.words) for slot in slots), ""]
        neighbours = dict(zip(slots, zip(texts, texts[2:], strict=False), strict=True))
        for slot in wanted:
            others = (sum(confidences.values()) - confidences[slot]) / max(1, len(slots) - 1)
            context = shared | {
                "confidence of the rest of its line": others,
                "is alone in its line": len(slots) == 1,
                "starts its line": slot is slots[0],
                "ends its line": slot is slots[-1],
                "the engine broke its line here": slot in broken,
                **territory_features(slot, spans[slot], self.ink),
            }
            column = self._decimals_in_column(slot) if slot.has_digit else []
            for word, features in self._of_slot(slot, spans[slot]):
                features |= in_column(word.text, column)
                yield slot, word, context | features | in_sentence(word.text, *neighbours[slot])

    def _around(self, line: Line) -> Features:
        """Return the distance to the nearest line of trusted words: beside it, and anywhere."""
        across, down = boxes.shared_sides(line.box, self._frames)
        others = np.array([other is not line for other in self._trusted_lines], bool)
        beside = -across[others & (down > 0)]
        anywhere = np.hypot(across.clip(max=0), down.clip(max=0))[others]
        return {
            name: math.log1p(max(0, gaps.min(initial=FAR * X_HEIGHT)) / X_HEIGHT)
            for name, gaps in (("gap to words beside", beside), ("gap to any words", anywhere))
        }

    def _decimals_in_column(self, slot: Slot) -> list[str]:
        """Return the form of the decimals of each number that stands above or below the slot."""
        across, down = boxes.shared_sides(slot.line.box_of(slot.span), self._number_boxes)
        is_near = (across > 0) & (down < 0) & (down > -COLUMN_REACH * X_HEIGHT)
        return [decimals_of(self._numbers[n].text) for n in np.flatnonzero(is_near)]

    def _of_slot(self, slot: Slot, territory: Span) -> Iterator[tuple[Word, Features]]:
        lengths = [sum(len(word.text) for word in words) for words in slot.alternatives]
        for words, length in zip(slot.alternatives, lengths, strict=True):
            of_alternative = fit_to_pieces(words, slot.line, territory) | {
                "confidence of its alternative": mean_confidence(words),
                "is one of several words": len(words) > 1,
                "is in scraps": len(words) > 1 and bool(_FRAGMENTED.search(_spelt(words))),
                "letters that its alternative lacks": min(3, max(lengths) - length),
                "alternatives": len(lengths),
            }
            for word in words:
                spelling = self._vocabulary.features(word.text, _trusted(slot))
                votes = self._of_votes(word, words, slot, spelling)
                ink = ink_features(word, slot.line, self.ink) | end_features(word, slot.line)
                yield word, of_alternative | spelling | votes | ink

    def _of_votes(self, word: Word, words: Words, slot: Slot, spelling: Features) -> Features:
        """Return each source's vote on the word, and how the word compares with its rival."""
        features, votes, rivals = dict(_NO_VOTES), slot.votes(word), list[Word]()
        span, most_pieces = slot.line.span_of(word), 0
        for reading, read in slot.readings.items():
            agrees, confidence, differs, rival_confidence, silent = _NAMES[reading.source]
            if reading in votes:
                features[agrees], features[confidence] = 1, votes[reading].confidence
                continue
            spans = map(slot.line.span_of, read)
            here = [
                other
                for other, theirs in zip(read, spans, strict=True)
                if len(words) == 1 or share_of_shorter(span, theirs) > MIN_SHARED
            ]
            features[differs if here else silent] = 1
            features[rival_confidence] = mean_confidence(here)
            rivals, most_pieces = rivals + here, max(most_pieces, len(here))
        sure = max(twin.confidence for twin in votes.values())
        scan_only = features["scan: agrees"] - features["first: agrees"]
        return features | self._against(word, sure, rivals, slot, spelling) | {
            "confidence": sure,
            "log confidence": -math.log(1.01 - sure),
            "lead of its source on the page": scan_only * self._scan_lead,
            "votes": len(votes),
            "rival is several words": most_pieces > 1,
        }  # fmt: skip

    def _against(
        self, word: Word, sure: float, rivals: list[Word], slot: Slot, spelling: Features
    ) -> Features:
        if not rivals:
            return {}
        rival = max(rivals, key=lambda other: other.confidence)
        familiarity = self._vocabulary.familiarity(rival.text, _trusted(slot))
        digits = [[*filter(str.isdigit, each.text)] for each in (word, rival)]
        return {
            "has a rival": 1,
            "votes of the rival": len(slot.votes(rival)),
            "confidence lead": sure - rival.confidence,
            "log confidence lead": math.log((1.01 - rival.confidence) / (1.01 - sure)),
            "letters more than the rival": max(-3, min(3, len(word.text) - len(rival.text))),
            "likeness to the rival": fuzz.ratio(word.text, rival.text) / 100,
            "same stem as the rival": stem_of(rival.text) == stem_of(word.text),
            "same digits as the rival": word.has_digit and digits[0] == digits[1],
            "has a capital that the rival lacks": word.text != rival.text == word.text.lower(),
            "rival has a digit": rival.has_digit,
            "rival ends with a stop": rival.text[-1] in ".,",
            "rival is listed": familiarity["listed"],
            **{f"lead: {name}": spelling[name] - value for name, value in familiarity.items()},
        }


def _spelt(words: Words) -> str:
    return " ".join(word.text for word in words)


def _scan_lead(slots: Sequence[Slot]) -> float:
    """Return how much surer the engine is on the scan than on the cleaned page."""
    leads = [
        mean_confidence(words) - mean_confidence(slot.first)
        for slot in slots
        for reading, words in slot.readings.items()
        if reading.source is Source.SCAN and words and slot.first
    ]
    return sum(leads) / (len(leads) + FEW_SLOTS)

"""The scorer's features: the evidence for and against each word of a slot."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

import numpy as np
import regex
from rapidfuzz import fuzz

from ..cleaning.levelled import PageInk
from ..core import boxes
from ..core.arrays import X_HEIGHT
from ..document.lines import Line, Span
from ..document.readings import Source
from ..document.words import Word, mean_confidence, spaced_text
from .ink import (
    end_features,
    fit_to_pieces,
    ink_features,
    line_features,
    territories,
    territory_features,
)
from .lexicon import Lexicon
from .slots import Slot
from .spelling import (
    Features,
    Vocabulary,
    decimals_of,
    in_column,
    in_sentence,
    is_date,
    listed,
    stem_of,
)
from .votes import Rivals, loss_features, rivals_of, vote_count, vote_features

TRUSTED = 0.85  # confidence; nine in ten such words are right, even on poor typescripts
FEW_SLOTS = 5  # so few say little about a page or a line
FAR, COLUMN_REACH = 30, 14  # x-heights
# A mark that stands off its word, or three letters or digits that each stand alone.
_FRAGMENTED = regex.compile(r"\w [,;.!?)”]|[(“‘] \w|(?<!\S)(?:[\d\p{Cased}]\p{P}?(?: |$)){3}")
_LOST_POINT = regex.compile(r"\d \d\d\b")

Alignment = Mapping[Line, Sequence[Slot]]


def _trusted(slot: Slot) -> list[str]:
    """Return the texts of the slot's confident words."""
    return [word.text for word in slot.words if word.confidence >= TRUSTED]


class PageFeatures:
    """Computes the features of a page's words. What the page has in common is measured once."""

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
        texts = ["", *(spaced_text(slot.words) for slot in slots), ""]
        neighbours = dict(zip(slots, zip(texts, texts[2:], strict=False), strict=True))
        total_confidence = sum(confidences.values())
        for slot in wanted:
            others = (total_confidence - confidences[slot]) / max(1, len(slots) - 1)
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
        """Yield each word of the slot's alternatives, with the features that the slot gives it."""
        lengths = [sum(len(word.text) for word in words) for words in slot.alternatives]
        losses, trusted = loss_features(slot), _trusted(slot)
        for words, length in zip(slot.alternatives, lengths, strict=True):
            of_alternative = fit_to_pieces(words, slot.line, territory) | {
                "confidence of its alternative": mean_confidence(words),
                "is one of several words": len(words) > 1,
                "is in scraps": len(words) > 1 and bool(_FRAGMENTED.search(spaced_text(words))),
                "has a space before two digits": bool(_LOST_POINT.search(spaced_text(words))),
                "letters that its alternative lacks": min(3, max(lengths) - length),
                "alternatives": len(lengths),
            }
            for word in words:
                rivals = rivals_of(word, words, slot)
                features = self._vocabulary.features(word.text, trusted) | of_alternative
                features |= vote_features(slot.votes[word], rivals) | losses.get(word, {})
                features |= self._against(word, rivals, slot, features)
                features |= ink_features(word, slot.line, self.ink) | end_features(word, slot.line)
                scan_only = features.get("scan: agrees", 0) - features.get("first: agrees", 0)
                features["lead of its source on the page"] = scan_only * self._scan_lead
                yield word, features

    def _against(self, word: Word, rivals: Rivals, slot: Slot, features: Features) -> Features:
        """Return how a word with these `features` compares with its most confident rival."""
        readings = {other: reading for reading, others in rivals.items() for other in others}
        if not readings:
            return {}
        rival, confidence = max(readings, key=lambda w: w.confidence), features["confidence"]
        familiarity = self._vocabulary.familiarity(rival.text, _trusted(slot))
        digits = [[*filter(str.isdigit, each.text)] for each in (word, rival)]
        return {
            "has a rival": 1,
            "votes of the rival": vote_count(slot.votes[rival]),
            "rival is a recogniser's": bool(readings[rival].posteriors),
            "confidence lead": confidence - rival.confidence,
            "log confidence lead": math.log((1.01 - rival.confidence) / (1.01 - confidence)),
            "letters more than the rival": max(-3, min(3, len(word.text) - len(rival.text))),
            "likeness to the rival": fuzz.ratio(word.text, rival.text) / 100,
            "same stem as the rival": stem_of(rival.text) == stem_of(word.text),
            "same digits as the rival": word.has_digit and digits[0] == digits[1],
            "has a capital that the rival lacks": word.text != rival.text == word.text.lower(),
            "rival has a digit": rival.has_digit,
            "a rival is a date": any(is_date(other.text) for other in readings),
            "rival ends with a stop": rival.text[-1] in ".,",
            "rival is listed": familiarity["listed"],
            **{f"lead: {name}": features[name] - value for name, value in familiarity.items()},
        }


def _scan_lead(slots: Sequence[Slot]) -> float:
    """Return how much surer the engine is on the scan than on the cleaned page."""
    leads = [
        mean_confidence(words) - mean_confidence(slot.first)
        for slot in slots
        for reading, words in slot.readings.items()
        if reading.source is Source.SCAN and words and slot.first
    ]
    return sum(leads) / (len(leads) + FEW_SLOTS)

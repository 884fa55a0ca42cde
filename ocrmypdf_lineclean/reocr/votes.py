"""The scorer's features of the readings for and against a word."""

import math
from statistics import fmean

import numpy as np

from ..document.edits import Words
from ..document.lines import share_of_shorter
from ..document.readings import Reading
from ..document.words import Word, mean_confidence
from .slots import MIN_SHARED, Slot
from .spelling import Features

MAX_LOSS = 10.0  # nats
MAX_RECOGNISER_VOTES = 2  # one recogniser in both pictures, as the scorer was fitted
_VOTE_FEATURES = "agrees", "confidence", "differs", "silent", "rival"


def vote_count(word: Word, slot: Slot) -> int:
    votes = slot.votes(word)
    by_engine = sum(not reading.posteriors for reading in votes)
    return by_engine + min(len(votes) - by_engine, MAX_RECOGNISER_VOTES)


def rivals_of(word: Word, alternative: Words, slot: Slot) -> dict[Reading, list[Word]]:
    """Return each reading that lacks the word, with the words that it has in its place."""
    votes, span = slot.votes(word), slot.line.span_of(word)

    def is_in_its_place(other: Word) -> bool:
        return (
            len(alternative) == 1 or share_of_shorter(span, slot.line.span_of(other)) > MIN_SHARED
        )

    return {
        reading: [*filter(is_in_its_place, words)]
        for reading, words in slot.readings.items()
        if reading not in votes
    }


def vote_features(word: Word, rivals: dict[Reading, list[Word]], slot: Slot) -> Features:
    """Return each source's vote. Two recognisers that read one picture share a vote."""
    votes, sources = slot.votes(word), [*map(_source_name, slot.readings)]
    features = {f"{source}: {name}": 0.0 for source in sources for name in _VOTE_FEATURES}
    for reading, source in zip(slot.readings, sources, strict=True):
        share = 1 / sources.count(source)
        if reading in votes:
            features[f"{source}: agrees"] += share
            features[f"{source}: confidence"] += share * votes[reading].confidence
        else:
            features[f"{source}: {'differs' if rivals[reading] else 'silent'}"] += share
            features[f"{source}: rival"] += share * mean_confidence(rivals[reading])
    confidence = max(twin.confidence for twin in votes.values())
    return {
        **features,
        "confidence": confidence,
        "log confidence": -math.log(1.01 - confidence),
        "votes": vote_count(word, slot),
        "only a recogniser has it": all(reading.posteriors for reading in votes),
        "rival is several words": any(len(words) > 1 for words in rivals.values()),
    }


def _source_name(reading: Reading) -> str:
    return f"recogniser on {reading.source}" if reading.posteriors else reading.source


def loss_features(slot: Slot) -> dict[Word, Features]:
    """Return each word's CTC loss, over the recognisers' readings that have any words here."""
    read = {r.posteriors: words for r, words in slot.readings.items() if r.posteriors and words}
    losses = {
        word: np.clip(in_each_reading, 0, MAX_LOSS).tolist()
        for words in (slot.alternatives if read else ())
        for word, *in_each_reading in zip(
            words,
            *(posteriors.losses(words, its_words) for posteriors, its_words in read.items()),
            strict=True,
        )
    }
    totals = {words: sum(fmean(losses[w]) for w in words) for words in slot.alternatives if read}
    return {
        word: {
            "has a loss": 1,
            "loss": fmean(losses[word]),
            "log loss": math.log(0.1 + fmean(losses[word])),
            "least loss": min(losses[word]),
            "loss for each letter": fmean(losses[word]) / len(word.text),
            "loss over the best alternative's": min(total - min(totals.values()), MAX_LOSS),
            "loss of the best alternative": min(*totals.values(), MAX_LOSS),
        }
        for words, total in totals.items()
        for word in words
    }

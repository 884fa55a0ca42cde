"""The scorer's features of the readings for and against a word."""

import math
from statistics import fmean

from ..document.edits import Words
from ..document.lines import share_of_shorter
from ..document.readings import Reading
from ..document.words import Word, mean_confidence
from .slots import MIN_SHARED, Slot, Votes
from .spelling import Features

MAX_LOSS = 10.0  # nats
MAX_RECOGNISER_VOTES = 2  # one recogniser in both pictures, as the scorer was fitted
_VOTE_FEATURES = "agrees", "confidence", "differs", "silent", "rival"

Rivals = dict[Reading, list[Word]]


def vote_count(votes: Votes) -> int:
    by_engine = sum(not reading.posteriors for reading in votes)
    return by_engine + min(len(votes) - by_engine, MAX_RECOGNISER_VOTES)


def rivals_of(word: Word, alternative: Words, slot: Slot) -> Rivals:
    """Return each reading that lacks the word, with the words that it has in its place."""
    span_of, is_alone = slot.line.span_of, len(alternative) == 1

    def is_in_its_place(other: Word) -> bool:
        return is_alone or share_of_shorter(span_of(word), span_of(other)) > MIN_SHARED

    return {
        reading: [*filter(is_in_its_place, words)]
        for reading, words in slot.readings.items()
        if reading not in slot.votes[word]
    }


def vote_features(votes: Votes, rivals: Rivals) -> Features:
    """Return each source's vote. Two recognisers that read one picture share a vote."""
    readings = [*votes, *rivals]
    sources = [*map(_source_name, readings)]
    features = {f"{source}: {name}": 0.0 for source in sources for name in _VOTE_FEATURES}
    for reading, source in zip(readings, sources, strict=True):
        share = 1 / sources.count(source)
        if reading in votes:
            features[f"{source}: agrees"] += share
            features[f"{source}: confidence"] += share * votes[reading].confidence
        else:
            features[f"{source}: {'differs' if rivals[reading] else 'silent'}"] += share
            features[f"{source}: rival"] += share * mean_confidence(rivals[reading])
    confidence = max(word.confidence for word in votes.values())
    return {
        **features,
        "confidence": confidence,
        "log confidence": -math.log(1.01 - confidence),
        "votes": vote_count(votes),
        "only a recogniser has it": all(reading.posteriors for reading in votes),
        "rival is several words": any(len(words) > 1 for words in rivals.values()),
    }


def _source_name(reading: Reading) -> str:
    return f"recogniser on {reading.source}" if reading.posteriors else reading.source


def loss_features(slot: Slot) -> dict[Word, Features]:
    """Return each word's CTC loss, over the recognisers' readings that have any words here."""
    read = {r.posteriors: words for r, words in slot.readings.items() if r.posteriors and words}
    if not read:
        return {}
    losses: dict[Word, list[float]] = {}
    for words in slot.alternatives:
        by_reading = [posteriors.losses(words, decoded) for posteriors, decoded in read.items()]
        for word, *of_word in zip(words, *by_reading, strict=True):
            losses[word] = [min(max(loss, 0), MAX_LOSS) for loss in of_word]
    means = {word: fmean(of_word) for word, of_word in losses.items()}
    totals = {words: sum(means[word] for word in words) for words in slot.alternatives}
    best = min(totals.values())
    return {
        word: {
            "has a loss": 1,
            "loss": means[word],
            "log loss": math.log(0.1 + means[word]),
            "least loss": min(losses[word]),
            "loss for each letter": means[word] / len(word.text),
            "loss over the best alternative's": min(total - best, MAX_LOSS),
            "loss of the best alternative": min(best, MAX_LOSS),
        }
        for words, total in totals.items()
        for word in words
    }

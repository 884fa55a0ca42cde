"""From a person's answers on a sample of the differences to a verdict on them all.

The sample is stratified, and each stratum's unjudged words are taken to be like its judged ones.
`judging.js` does the same sums in the browser, from `Survey.totals`.
"""

import json
import math
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from ..core.errors import LinecleanError
from ..core.levels import SURE_WORD
from .differences import Difference

SCHEMA = 1  # of a file of answers
SAMPLE = 150  # differences
CHOICES = ("before", "after", "neither")
# How densely each stratum is sampled. Losses hide in the first three.
DENSITY = {"sure": 3.0, "number": 2.0, "removed": 1.5, "changed": 1.0, "added": 1.0}
# What a wrong word costs beside a missing one; about its weight in word F1.
JUNK_COST = 0.75
Z = 1.96  # for a 95% interval

Answers = Mapping[str, str]  # one of CHOICES, by a difference's id


class Estimate(NamedTuple):
    value: float
    low: float
    high: float

    def __str__(self) -> str:
        value, low, high = (f"{math.floor(own + 0.5):,}" for own in self)
        return value if low == high else f"about {value} ({low} to {high})"


def _numbers(words: Iterable[str]) -> int:
    return sum(bool(re.search(r"\d", word)) for word in words)


def stratum(difference: Difference) -> str:
    if _numbers(difference.before + difference.after):
        return "number"
    if not difference.before:
        return "added"
    if difference.confidence >= SURE_WORD:
        return "sure"
    return "changed" if difference.after else "removed"


def stakes(difference: Difference) -> dict[str, int]:
    """What is won if the plugin's reading is the right one, and lost if the other is."""
    before, after = difference.before, difference.after
    words = {"won": len(after), "lost": len(before)}
    return words | {"numbers_won": _numbers(after), "numbers_lost": _numbers(before)}


@dataclass(frozen=True)
class Survey:
    differences: Sequence[Difference]

    @cached_property
    def _strata(self) -> dict[str, list[Difference]]:
        strata = defaultdict(list)
        for difference in sorted(self.differences, key=lambda own: own.id):  # which is at random
            strata[stratum(difference)].append(difference)
        return strata

    @cached_property
    def sample(self) -> list[Difference]:
        """In an order in which every beginning is a stratified sample too."""
        turns = [
            (rank / (DENSITY[name] * len(members)), own.id, own)
            for name, members in self._strata.items()
            for rank, own in enumerate(members[:SAMPLE])
        ]
        return [own for *_, own in sorted(turns, key=lambda turn: turn[:2])[:SAMPLE]]

    @cached_property
    def totals(self) -> dict[str, dict[str, tuple[int, int]]]:
        """For each measure and stratum: the sum of what is at stake, and of its squares."""
        sums: dict[str, dict[str, tuple[int, int]]] = defaultdict(dict)
        for name, members in self._strata.items():
            for measure in stakes(members[0]):
                sizes = [stakes(own)[measure] for own in members]
                sums[measure][name] = sum(sizes), sum(size**2 for size in sizes)
        return sums

    def judged(self, answers: Answers) -> list[Difference]:
        return [own for own in self.differences if own.id in answers]

    def estimate(self, measure: str, answers: Answers) -> Estimate:
        """A ratio estimate, with a beta-binomial's variance at a share smoothed towards a half."""
        right, judged = "after" if measure.endswith("won") else "before", self.judged(answers)
        known = value = middle = variance = most = 0.0
        for name, (total, squares) in self.totals[measure].items():
            own = [(stakes(d)[measure], answers[d.id]) for d in judged if stratum(d) == name]
            size, size_squares = (sum(s**power for s, _ in own) for power in (1, 2))
            hits, rest = sum(s for s, answer in own if answer == right), total - size
            share, count = (hits / size, size**2 / size_squares) if size else (0.5, 0)
            smoothed = (share * count + 0.5) / (count + 1)
            known, most = known + hits, most + hits + rest
            value, middle = value + hits + rest * share, middle + hits + rest * smoothed
            spread = rest**2 / (count + 2) + squares - size_squares
            even = (share * count + 1) / (count + 2)
            variance += even * (1 - even) * spread
        reach = Z * math.sqrt(variance)
        low, high = sorted((value, middle))  # the prior's pulls add up over the strata
        return Estimate(value, max(known, low - reach), min(most, high + reach))

    @property
    def more_words(self) -> int:
        return sum(len(own.after) - len(own.before) for own in self.differences)

    def verdict(self, answers: Answers) -> str:
        """Better or worse, with "probably" before it if the intervals allow the opposite."""
        won, lost = (self.estimate(measure, answers) for measure in ("won", "lost"))
        value, low, high = (
            gain - JUNK_COST * (self.more_words - gain)
            for gain in (won.value - lost.value, won.low - lost.high, won.high - lost.low)
        )
        word = "better" if value > 0 else "worse" if value < 0 else "no different"
        return word if low > 0 or high < 0 or low == high else f"probably {word}"

    def in_words(self, answers: Answers) -> list[str]:
        won, lost, numbers_won, numbers_lost = (
            self.estimate(measure, answers)
            for measure in ("won", "lost", "numbers_won", "numbers_lost")
        )
        return [
            f"With cleaning it reads {self.verdict(answers)}: {won} more words right, {lost} lost.",
            f"Numbers alone: {numbers_won} more right, {numbers_lost} lost.",
            f"From {len(self.judged(answers))} of {len(self.differences)} differences; "
            "in brackets, 95% intervals.",
        ]


def read_answers(path: Path) -> Answers:
    try:
        stored = json.loads(path.read_bytes())
        answers = dict(stored["answers"])
        if stored["schema"] == SCHEMA and all(answer in CHOICES for answer in answers.values()):
            return answers
    except OSError as error:
        raise LinecleanError(f"{path}: {error.strerror}") from None
    except (ValueError, TypeError, KeyError):
        pass
    raise LinecleanError(f"{path}: this is no file of answers, as compare's HTML page saves them")

"""From a person's answers on a sample of the differences to a verdict on them all.

The sample is stratified, and each stratum's unjudged words are taken to be like its judged ones.
`judging.js` does the same sums in the browser, from `Survey.totals`.
"""

import json
import math
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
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
Hits = Callable[[Difference, str], int]  # how much of what is at stake for a measure is right


class Estimate(NamedTuple):
    value: float
    low: float
    high: float

    def __str__(self) -> str:
        value, low, high = (f"{math.floor(figure + 0.5):,}" for figure in self)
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
    """Return the words won if the plugin's reading is right, and lost if the plain one is."""
    before, after = difference.before, difference.after
    words = {"won": len(after), "lost": len(before)}
    return words | {"numbers_won": _numbers(after), "numbers_lost": _numbers(before)}


def _in_words(measure: str) -> str:
    return measure.removeprefix("numbers_")


def _share(judged: Sequence[Difference], measure: str, hits: Hits) -> tuple[float, float]:
    """Return the share of the words at stake that are right, and how many answers it is worth."""
    sizes = [stakes(difference)[measure] for difference in judged]
    if not (total := sum(sizes)):
        return 0.5, 0
    return sum(hits(d, measure) for d in judged) / total, total**2 / sum(s**2 for s in sizes)


@dataclass(frozen=True)
class Survey:
    differences: Sequence[Difference]

    @cached_property
    def _strata(self) -> dict[str, list[Difference]]:
        strata = defaultdict(list)
        # Ids are hashes, so this order is random.
        for difference in sorted(self.differences, key=lambda difference: difference.id):
            strata[stratum(difference)].append(difference)
        return strata

    @cached_property
    def sample(self) -> list[Difference]:
        """A stratified sample of the differences, of which every prefix is one too."""
        turns = [
            (rank / (DENSITY[name] * len(members)), difference.id, difference)
            for name, members in self._strata.items()
            for rank, difference in enumerate(members[:SAMPLE])
        ]
        return [difference for *_, difference in sorted(turns, key=lambda turn: turn[:2])[:SAMPLE]]

    @cached_property
    def totals(self) -> dict[str, dict[str, tuple[int, int]]]:
        """For each measure and stratum: the sum of what is at stake, and of its squares."""
        sums: dict[str, dict[str, tuple[int, int]]] = defaultdict(dict)
        for name, members in self._strata.items():
            for measure in stakes(members[0]):
                sizes = [stakes(difference)[measure] for difference in members]
                sums[measure][name] = sum(sizes), sum(size**2 for size in sizes)
        return sums

    def judged(self, answers: Answers) -> list[Difference]:
        return [difference for difference in self.differences if difference.id in answers]

    def estimate(self, measure: str, answers: Answers) -> Estimate:
        """Return the count of words or numbers that are won or lost, with its interval.

        Where neither reading is right, all but one of its words may be; the interval allows that.
        """
        side, words = "after" if measure.endswith("won") else "before", _in_words(measure)

        def surely(difference: Difference, of: str) -> int:
            return stakes(difference)[of] * (answers[difference.id] == side)

        def possibly(difference: Difference, of: str) -> int:
            if answers[difference.id] != "neither":
                return surely(difference, of)
            return min(stakes(difference)[of], max(0, stakes(difference)[words] - 1))

        least, most = (self._projected(measure, answers, hits) for hits in (surely, possibly))
        figures = least._replace(high=most.high)
        if measure == words:
            return figures
        return Estimate(*map(min, figures, self.estimate(words, answers)))  # numbers are words

    def _projected(self, measure: str, answers: Answers, hits: Hits) -> Estimate:
        """Return a ratio estimate, with a beta-binomial's variance at a smoothed share."""
        known = value = middle = variance = most = 0.0
        for name, (total, squares) in self.totals[measure].items():
            judged = [difference for difference in self._strata[name] if difference.id in answers]
            sizes = [stakes(difference)[measure] for difference in judged]
            found, rest = sum(hits(d, measure) for d in judged), total - sum(sizes)
            share, count = _share(judged, _in_words(measure), hits)
            known, most = known + found, most + found + rest
            value += found + rest * share
            middle += found + rest * (share * count + 0.5) / (count + 1)
            spread = rest**2 / (count + 2) + squares - sum(size**2 for size in sizes)
            even = (share * count + 1) / (count + 2)
            variance += even * (1 - even) * spread
        reach = Z * math.sqrt(variance)
        low, high = sorted((value, middle))  # the prior's pulls add up over the strata
        return Estimate(value, max(known, low - reach), min(most, high + reach))

    @property
    def more_words(self) -> int:
        return sum(
            len(difference.after) - len(difference.before) for difference in self.differences
        )

    def verdict(self, answers: Answers) -> str:
        """Return better or worse, with "probably" before it if the intervals allow either."""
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

"""Make one reading order of the model's links, which need not agree with each other."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ..core.arrays import Array
from .model import MAX_ODDS, Link, Prediction

MIN_NEXT = -0.5  # log-odds, for one unit to be chained to another
# What is added to those odds, by the log-odds that two lines share a block, a table or a field.
RELATED_BONUS = {-3.0: -1.0, 3.0: 3.0}
MAX_OVERLAP = 2.0  # x-heights; with more, a unit lies straight above another, and is not its next
SURE_BETWEEN = 6.0  # log-odds that a unit comes after one and before another
NEXT_WEIGHT = 1.5  # of a link to the next unit, against one that only says which comes earlier
ABOVE_WEIGHT = 0.5  # of a unit that lies straight above another, linked or not
HEIGHT_WEIGHT = 0.01  # where no link says anything, what lies higher comes earlier

Pairs = dict[tuple[int, int], float]


def in_reading_order(
    units: list[list[int]], prediction: Prediction, sides: Array
) -> list[list[int]]:
    """Return `units`, each a line or a whole table, which are given from the top down.

    The surest links are chained first. Each chain, the longest first, then goes to the place
    where it suits the most links, so that no skipped piece is left to the end. `sides` has each
    line's left and right.
    """
    unit_of = np.full(len(prediction.roles), -1)
    for number, lines in enumerate(units):
        unit_of[lines] = number
    sources, targets = unit_of[prediction.sources], unit_of[prediction.targets]
    between, unit = (sources != targets) & (sources >= 0) & (targets >= 0), unit_of.tolist()
    spans = np.array([(sides[lines].min(), sides[lines].max()) for lines in units])
    shared = np.minimum(*spans[[sources, targets], 1]) - np.maximum(*spans[[sources, targets], 0])
    goes_up = (targets < sources) & (shared > MAX_OVERLAP)
    follows: Pairs = {}
    for a, b, odds in _favouring_related(prediction).edges(Link.NEXT, between & ~goes_up):
        follows[unit[a], unit[b]] = max(odds, follows.get((unit[a], unit[b]), odds))
    precedes = defaultdict[int, list[tuple[int, float]]](list)
    for a, b, odds in prediction.edges(Link.BEFORE, between):
        precedes[unit[a]].append((unit[b], odds))
    follows = _without_leaps(follows, precedes)

    order = _Order(spans, follows)
    for chain in sorted(_chains(len(units), follows), key=lambda c: -sum(len(units[n]) for n in c)):
        order.insert(chain, [pair for number in chain for pair in precedes[number]])
    return [units[number] for number in order.units]


def _favouring_related(prediction: Prediction) -> Prediction:
    """Return the prediction with a line likelier to be followed by one that it belongs with.

    Where the model is unsure what comes next, that keeps blocks side by side apart.
    """
    links = prediction.links.copy()
    related = links[:, [Link.BLOCK, Link.TABLE, Link.ROW, Link.VALUE]].max(1)
    links[:, Link.NEXT] += np.interp(related, [*RELATED_BONUS], [*RELATED_BONUS.values()])
    return replace(prediction, links=links)


def _without_leaps(follows: Pairs, precedes: Mapping[int, list[tuple[int, float]]]) -> Pairs:
    """Return the links but those that leap over a third unit, as across a gutter."""
    later = defaultdict[int, set[int]](set)
    for unit, others in precedes.items():
        later[unit] = {other for other, odds in others if odds > SURE_BETWEEN}
    return {
        (first, last): odds
        for (first, last), odds in follows.items()
        if odds <= MIN_NEXT or not any(last in later[other] for other in later[first])
    }


class _Order:
    """The units that have their places so far."""

    def __init__(self, sides: Array, follows: Pairs) -> None:
        self.units, self._sides = np.zeros(0, int), sides
        self._scores = {pair: NEXT_WEIGHT * (1 + odds / MAX_ODDS) for pair, odds in follows.items()}
        self._sources, self._targets = (defaultdict[int, list[int]](list) for _ in range(2))
        for a, b in follows:
            self._sources[b].append(a)
            self._targets[a].append(b)
        self._link_scores = np.zeros(len(sides))  # of each unit's link to the one after it

    def insert(self, chain: list[int], precedes: list[tuple[int, float]]) -> None:
        """Insert `chain` where it suits most links.

        `precedes` has other units, each with the log-odds that it comes after `chain`.
        """
        head, tail, count = chain[0], chain[-1], len(self._link_scores)
        (left, right), (lefts, rights) = self._sides[head], self._sides.T
        weights = np.where((lefts < right) & (rights > left), ABOVE_WEIGHT, HEIGHT_WEIGHT)
        leads = weights * np.sign(np.arange(count) - head)
        for other, odds in precedes:
            leads[other] += np.tanh(odds / 2)
        # What is won by standing next to each unit.
        after, before = -self._link_scores, np.zeros(count)
        after[self._sources[head]] += [self._scores[a, head] for a in self._sources[head]]
        before[self._targets[tail]] += [self._scores[tail, b] for b in self._targets[tail]]
        gains = np.append(0, after[self.units] - np.cumsum(leads[self.units]))
        at = int((gains + np.append(before[self.units], 0)).argmax())
        self.units = np.insert(self.units, at, chain)
        for a, b in pairwise(self.units[max(0, at - 1) : at + len(chain) + 1].tolist()):
            self._link_scores[a] = self._scores.get((a, b), 0)


def _chains(count: int, follows: Pairs) -> list[list[int]]:
    """Return runs of units, with no fork and no loop."""
    heads = {unit: [unit] for unit in range(count)}
    tails = dict(heads)
    for (a, b), odds in sorted(follows.items(), key=lambda item: -item[1]):
        if odds > MIN_NEXT and a in tails and b in heads and tails[a] is not heads[b]:
            chain = tails.pop(a)
            chain += heads.pop(b)
            tails[chain[-1]] = chain
    return [*heads.values()]

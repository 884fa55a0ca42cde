"""The places on a page at which the two runs read something else."""

import hashlib
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ..core import boxes
from ..report.record import Box, changes_number
from ..report.run_record import ReadWord
from .metrics import split_words

MAX_SHIFT = 0.03  # of the page, between two readings of one word
MIN_OVERLAP = 0.3  # of the smaller box, across and down
MAX_WORDS = 6  # in one difference; more are not judged at a glance


@dataclass(frozen=True)
class Difference:
    file: str
    page: int
    box: Box
    before: tuple[str, ...]
    after: tuple[str, ...]
    confidence: float  # of the plain run's least sure word
    plain: Sequence[ReadWord] = field(default=(), compare=False)  # `before`, with their boxes

    @cached_property
    def id(self) -> str:
        """A hash that is the same in every run that reads the same."""
        place = [round(100 * side) for side in self.box]
        facts = ascii((self.file, self.page, place, self.before, self.after))
        return hashlib.sha256(facts.encode()).hexdigest()[:16]

    @property
    def changes_number(self) -> bool:
        """Whether a number of the plain run has gone, or has another value."""
        return changes_number(" ".join(self.before), " ".join(self.after))


def _unmarked(words: Sequence[ReadWord]) -> Iterator[str]:
    """Yield the words' texts without `[struck: ]`, which may span several of them."""
    depth = 0
    for word in words:
        before, opening, after = word.text.partition("[struck:")
        text, depth = before + after, depth + bool(opening)
        if depth and text.count("]") > text.count("["):
            text, depth = "".join(text.rsplit("]", 1)), 0
        yield text


def tokens(words: Sequence[ReadWord]) -> list[ReadWord]:
    """Return the words without the signs of tick boxes, which no engine read."""
    texts = (
        (word, split_words(re.sub("[☐☒]", " ", text)))
        for word, text in zip(words, _unmarked(words), strict=True)
    )
    return [word._replace(text=text) for word, parts in texts for text in parts]


def _unmatched(before: list[ReadWord], after: list[ReadWord]) -> list[list[ReadWord]]:
    """Return each run's words, without those that both have at about the same place."""
    places = defaultdict(list)
    for n, word in enumerate(after):
        places[word.text].append(n)
    pairs = sorted(
        (max(abs(a - b) for a, b in zip(_middle(word), _middle(after[n]), strict=True)), m, n)
        for m, word in enumerate(before)
        for n in places[word.text]
    )
    old, new = dict(enumerate(before)), dict(enumerate(after))
    for distance, m, n in pairs:
        if distance <= MAX_SHIFT and m in old and n in new:
            del old[m], new[n]
    return [[*old.values()], [*new.values()]]


def _middle(word: ReadWord) -> tuple[float, float]:
    return (word.box[0] + word.box[2]) / 2, (word.box[1] + word.box[3]) / 2


def _groups(words: list[ReadWord], first_new: int) -> list[list[int]]:
    """Return groups of indices. Each word joins the other run's word that it overlaps most."""
    sides = np.reshape([word.box for word in words], (-1, 2, 2))
    old, new = sides[:first_new, None], sides[None, first_new:]
    shared = np.minimum(old[..., 1, :], new[..., 1, :]) - np.maximum(old[..., 0, :], new[..., 0, :])
    sizes = [corners[..., 1, :] - corners[..., 0, :] + 1e-6 for corners in (old, new)]
    meets = (shared > MIN_OVERLAP * np.minimum(*sizes)).all(-1)
    fit = (shared / np.maximum(*sizes)).prod(-1) * meets
    links = {(m, int(row.argmax())) for m, row in enumerate(fit) if row.any()}
    links |= {(int(column.argmax()), n) for n, column in enumerate(fit.T) if column.any()}
    group = {n: [n] for n in range(len(words))}
    for m, n in sorted(links, key=lambda link: (-fit[link], link)):
        kept, merged = group[m], group[first_new + n]
        if kept is not merged and len(kept) + len(merged) <= MAX_WORDS:
            kept += merged
            group |= dict.fromkeys(merged, kept)
    return [sorted(members) for n, members in group.items() if n == min(members)]


def differences(
    file: str, page: int, before: Sequence[ReadWord], after: Sequence[ReadWord]
) -> list[Difference]:
    """Return where two runs differ. Their boxes must be on the same page."""
    old, new = _unmatched(tokens(before), tokens(after))
    words, found = old + new, []
    for group in _groups(words, len(old)):
        plain, cleaned = (
            [words[n] for n in group if (n < len(old)) == side] for side in (True, False)
        )
        texts = (tuple(word.text for word in side) for side in (plain, cleaned))
        box = boxes.around(word.box for word in plain + cleaned)
        confidence = min((word.confidence or 0.0 for word in plain), default=0.0)
        found.append(Difference(file, page, box, next(texts), next(texts), confidence, plain))
    return [difference for difference in found if difference.before != difference.after]


def word_counts(found: Sequence[Difference]) -> dict[str, int]:
    return {
        "added": sum(len(difference.after) for difference in found if not difference.before),
        "changed": sum(len(difference.before) for difference in found if difference.after),
        "removed": sum(len(difference.before) for difference in found if not difference.after),
    }

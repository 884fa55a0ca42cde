"""Decode a CTC recogniser's output, and score other readings under it (Graves et al., 2006)."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import accumulate, pairwise
from math import prod

import numpy as np
from rapidfuzz.distance import Levenshtein

from ...core.arrays import Array
from ...document.words import UNSPACED, Word
from .alphabet import BLANK, SPACE, UNKNOWN, Alphabet

# Tesseract's spacing is usually the better one, so a space that a word lacks costs little.
MISSED_SPACE = 0.4  # of the space's probability, which then counts as a blank's
# It overlooks many accents and some tails, so this share of an e's probability counts for an é too,
# and of a point's for a comma.
MISSED_ACCENT, MISSED_TAIL = 0.3, 0.03
UNKNOWN_LETTER = 0.3  # the probability, in any frame, of a character that it has no class for
# The odds of mixed case against regular, by the word's length. Units such as mL are short.
MIXED_CASE = {3: 0.01, 6: 0.001}
FLOOR = 1e-7  # of any probability


def forward_loss(probabilities: Array, labels: Sequence[int]) -> float:
    """Return -log P(labels), summed over all their alignments with the (frames, classes)."""
    states = np.full(2 * len(labels) + 1, BLANK)
    states[1::2] = labels
    # A blank may be passed over, but not between two of the same letter.
    skips = np.zeros(len(states))
    skips[3::2] = states[3::2] != states[1:-2:2]
    alpha, loss = np.zeros(len(states) + 2), 0.0
    alpha[2] = 1  # two unused states come first
    for emitted in np.maximum(probabilities[:, states], FLOOR):
        alpha[2:] = (alpha[2:] + alpha[1:-1] + skips * alpha[:-2]) * emitted
        loss -= np.log(total := alpha.sum())
        alpha /= total
    return float(loss - np.log(max(alpha[-2:].sum(), 1e-300)))


@dataclass(frozen=True)
class Letter:
    label: int
    frame: int  # at which it is likeliest
    probability: float


def best_path(probabilities: Array) -> list[Letter]:
    """Return the likeliest class of each frame, without repeats and blanks."""
    labels, best = probabilities.argmax(1), probabilities.max(1)
    edges = np.flatnonzero(np.diff(labels, prepend=-1, append=-1)).tolist()
    runs = ((start, end) for start, end in pairwise(edges) if labels[start] != BLANK)
    peaks = (start + int(best[start:end].argmax()) for start, end in runs)
    return [Letter(int(labels[peak]), peak, float(best[peak])) for peak in peaks]


def split_words(letters: Sequence[Letter], alphabet: Alphabet) -> list[list[Letter]]:
    """Split the letters at spaces, and around each character of a script that has none."""
    words: list[list[Letter]] = [[]]
    for letter in letters:
        if letter.label == SPACE:
            words.append([])
        elif UNSPACED.match(alphabet.characters[letter.label]):
            words += [[letter], []]
        else:
            words[-1].append(letter)
    return [word for word in words if word]


def in_likeliest_case(word: list[Letter], probabilities: Array, alphabet: Alphabet) -> list[Letter]:
    """Return the word in regular case, unless mixed case is far likelier, as in McKay."""
    text = "".join(alphabet.characters[letter.label] for letter in word)
    regular = text.lower(), text.upper(), text.title(), text.capitalize()
    if text in regular:
        return word
    frames = [letter.frame for letter in word]
    prior = np.interp(len(word), [*MIXED_CASE], [*MIXED_CASE.values()])
    odds = {text: prior * prod(letter.probability for letter in word)}
    for form in regular:
        if len(labels := alphabet.encode(form)) == len(word) and UNKNOWN not in labels:
            odds[form] = probabilities[frames, labels].prod()
    labels = alphabet.encode(max(odds, key=odds.__getitem__))
    return [replace(letter, label=label) for letter, label in zip(word, labels, strict=True)]


@dataclass(frozen=True, eq=False)
class LinePosteriors:
    probabilities: Array  # (frames, classes)
    alphabet: Alphabet
    letters: dict[Word, list[Letter]] = field(default_factory=dict)  # of its own words, in order

    @cached_property
    def _tolerant(self) -> Array:
        probabilities = self.probabilities.copy()
        probabilities[:, BLANK] += MISSED_SPACE * probabilities[:, SPACE]
        alike = (self.alphabet.accents, MISSED_ACCENT), (self.alphabet.tails, MISSED_TAIL)
        for (marked, bare), share in alike:
            probabilities[:, marked] += share * probabilities[:, bare]
        return np.pad(probabilities, ((0, 0), (0, 1)), constant_values=UNKNOWN_LETTER)

    def losses(self, words: Sequence[Word], read: Sequence[Word]) -> list[float]:
        """Return each word's CTC loss, over the frames of the `read` letters that match it."""
        texts = [self.alphabet.encode(word.text) for word in words]
        letters = [letter for word in read for letter in self.letters[word]]
        start, end = self._room(letters[0].frame, letters[-1].frame)
        places = _matching_places(texts, [letter.label for letter in letters])
        frames = [start - 1, *(letter.frame for letter in letters), end]
        cuts = [start, *((frames[n] + frames[n + 1] + 1) // 2 for n in places), end]
        return [
            forward_loss(self._tolerant[start:end], text)
            for text, (start, end) in zip(texts, pairwise(cuts), strict=True)
        ]

    def _room(self, first: int, last: int) -> tuple[int, int]:
        """Return the frames from `first` to `last`, widened halfway to the letters beside them."""
        frames = [letter.frame for letters in self.letters.values() for letter in letters]
        before = max((frame for frame in frames if frame < first), default=None)
        after = min((frame for frame in frames if frame > last), default=None)
        start = 0 if before is None else (before + first + 1) // 2
        return start, len(self.probabilities) if after is None else (last + after + 1) // 2


def _matching_places(texts: list[list[int]], labels: list[int]) -> list[int]:
    """Return, for each space between `texts`, how many of `labels` come before it."""
    places = {}
    for run in Levenshtein.opcodes([label for text in texts for label in text], labels):
        for n in range(run.src_start, run.src_end):
            places[n] = min(run.dest_start + n - run.src_start, run.dest_end)
    return [places.get(n, len(labels)) for n in accumulate(map(len, texts[:-1]))]

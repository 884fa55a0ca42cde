"""Character error rate, word error rate and order-free word F1, as counts that add up."""

import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import astuple, dataclass
from itertools import pairwise

import numpy as np
import regex
from rapidfuzz.distance import Levenshtein

RATES = ("cer", "wer", "word_f1")
RESAMPLES = 2000
RUN = 8  # letters; two texts seldom share so many by chance, and a poor reading keeps some whole
MIN_RUNS = 25
MIN_ORDERED = 3  # characters; a shorter word is often junk that happens to be on the page

# Byte-order and direction marks are invisible, and no reader would count them.
_INVISIBLE = dict.fromkeys([0xFEFF, 0x200B, 0x200E, 0x200F])
_STRUCK = regex.compile(r"\[struck: ((?:[^\[\]\n]|\[[^\[\]\n]*\])*+|[^\]\n]*)\]")
_DIGIT = regex.compile(r"\d")
# With its sign and its marks. A dash after a letter or a digit is no sign.
_NUMBER = regex.compile(r"(?:(?<![\w.])[-−+]\p{Sc}?)?\d+(?:[.,:/'’·]\d+)*")


@dataclass(frozen=True)
class Score:
    characters: int = 0  # in the truth
    character_errors: int = 0
    words: int = 0  # in the truth
    word_errors: int = 0
    words_read: int = 0
    words_matched: int = 0
    numbers: int = 0  # true words with a digit
    numbers_matched: int = 0
    numbers_false: int = 0  # numbers in the reading that are not in the truth

    @property
    def cer(self) -> float:
        return self.character_errors / max(1, self.characters)

    @property
    def wer(self) -> float:
        return self.word_errors / max(1, self.words)

    @property
    def word_f1(self) -> float:
        both = self.words + self.words_read
        return 2 * self.words_matched / both if both else 1.0


def split_words(text: str) -> list[str]:
    """Return the words of `text` in NFC; struck words too, without their `[struck: ]`."""
    text = _STRUCK.sub(r"\1", text.translate(_INVISIBLE))
    return unicodedata.normalize("NFC", text).split()


def comparable_words(truth: str, read: str) -> tuple[list[str], list[str]]:
    """Return the words of both. The signs of tick boxes count only if the truth has any."""
    if not regex.search("[☐☑☒]", truth):
        read = regex.sub("[☐☒]", " ", read)
    return split_words(truth.replace("☑", "☒")), split_words(read)


def _distance(first: Sequence[str], second: Sequence[str]) -> int:
    # Numbered, since RapidFuzz compares longer strings by their hashes.
    numbers: dict[str, int] = {}
    return Levenshtein.distance(
        *([numbers.setdefault(item, len(numbers)) for item in part] for part in (first, second))
    )


def score(truth: str, read: str) -> Score:
    """Return a reading's counts. A character is a grapheme cluster, or a run of white space."""
    true_words, read_words = comparable_words(truth, read)
    true_characters, read_characters = (
        regex.findall(r"\X", " ".join(words)) for words in (true_words, read_words)
    )
    matched = Counter(true_words) & Counter(read_words)
    true_numbers, read_numbers = (
        Counter(_NUMBER.findall(" ".join(words))) for words in (true_words, read_words)
    )
    return Score(
        characters=len(true_characters),
        character_errors=_distance(true_characters, read_characters),
        words=len(true_words),
        word_errors=_distance(true_words, read_words),
        words_read=len(read_words),
        words_matched=matched.total(),
        numbers=sum(1 for word in true_words if _DIGIT.search(word)),
        numbers_matched=sum(1 for word in matched.elements() if _DIGIT.search(word)),
        numbers_false=(read_numbers - true_numbers).total(),
    )


def right_words(truth: str, read: str) -> Counter[str]:
    """Return the true words that were read, in any order."""
    true_words, read_words = comparable_words(truth, read)
    return Counter(true_words) & Counter(read_words)


def order_breaks(truth: str, before: str, after: str) -> tuple[int, int]:
    """Return for each of two readings how often a word is not followed by its true successor.

    Only words that all three texts have equally often count, so that no misreading is a break.
    """
    texts = [comparable_words(truth, text)[1] for text in (truth, before, after)]
    true_counts, *counts = map(Counter, texts)
    shared = {
        word
        for word, count in true_counts.items()
        if all(other[word] == count for other in counts) and len(word) >= MIN_ORDERED
    }
    true, old, new = (Counter(pairwise(filter(shared.__contains__, words))) for words in texts)
    return (true - old).total(), (true - new).total()


def likeness(truth: str, read: str) -> float | None:
    """Return the share of the shorter text's letter n-grams that the other has, or None."""
    texts = [regex.sub(r"\W", "", text).casefold() for text in (truth, read)]
    runs = [{text[n : n + RUN] for n in range(len(text) - RUN + 1)} for text in texts]
    fewest = min(map(len, runs))
    return len(runs[0] & runs[1]) / fewest if fewest >= MIN_RUNS else None


def total(scores: Iterable[Score]) -> Score:
    return Score(*map(sum, zip(*map(astuple, scores), strict=True)))


def change_intervals(
    before: Sequence[Score], after: Sequence[Score]
) -> dict[str, tuple[float, float]] | None:
    """Return 95% bootstrap intervals for after minus before; None for a single page."""
    if len(before) < 2:
        return None
    counts = [np.array([astuple(page) for page in side]) for side in (before, after)]
    random, changes = np.random.default_rng(0), []
    for _ in range(RESAMPLES):
        pages = random.integers(len(before), size=len(before))
        old, new = (Score(*side[pages].sum(0).tolist()) for side in counts)
        changes.append([getattr(new, rate) - getattr(old, rate) for rate in RATES])
    low, high = np.quantile(changes, (0.025, 0.975), axis=0).tolist()
    return dict(zip(RATES, zip(low, high, strict=True), strict=True))


def word_diff(before: str, after: str) -> list[tuple[str, str]]:
    """Return runs of (words before, words after); the two are equal where nothing changed."""
    old, new = split_words(before), split_words(after)
    return [
        (" ".join(old[run.src_start : run.src_end]), " ".join(new[run.dest_start : run.dest_end]))
        for run in Levenshtein.opcodes(old, new)
    ]

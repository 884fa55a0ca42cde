"""Character error rate, word error rate and order-free word F1, as counts that add up."""

import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import astuple, dataclass

import numpy as np
import regex
from rapidfuzz.distance import Levenshtein

RATES = ("cer", "wer", "word_f1")
RESAMPLES = 2000
RUN = 8  # letters; two texts seldom share so many by chance, and a poor reading keeps some whole
MIN_RUNS = 25

# Byte-order and direction marks are invisible, and no reader would count them.
_INVISIBLE = dict.fromkeys([0xFEFF, 0x200B, 0x200E, 0x200F])
_STRUCK = regex.compile(r"\[struck: ((?:[^\[\]\n]|\[(?1)\])*|.*?)\]")
_DIGIT = regex.compile(r"\d")


@dataclass(frozen=True)
class Score:
    characters: int = 0  # in the truth
    character_errors: int = 0
    words: int = 0  # in the truth
    word_errors: int = 0
    words_read: int = 0
    words_matched: int = 0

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
    """Struck words count as words, without their `[struck: ]`."""
    text = _STRUCK.sub(r"\1", text.translate(_INVISIBLE))
    return unicodedata.normalize("NFC", text).split()


def comparable_words(truth: str, read: str) -> tuple[list[str], list[str]]:
    """Their words. The signs of tick boxes count only if the truth has any."""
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
    """Characters are NFC grapheme clusters, and a run of white space is one space."""
    true_words, read_words = comparable_words(truth, read)
    true_characters, read_characters = (
        regex.findall(r"\X", " ".join(words)) for words in (true_words, read_words)
    )
    return Score(
        characters=len(true_characters),
        character_errors=_distance(true_characters, read_characters),
        words=len(true_words),
        word_errors=_distance(true_words, read_words),
        words_read=len(read_words),
        words_matched=(Counter(true_words) & Counter(read_words)).total(),
    )


def right_words(truth: str, read: str) -> Counter[str]:
    """The true words that were read. One reading's, less another's, are the words that it wins."""
    true_words, read_words = comparable_words(truth, read)
    return Counter(true_words) & Counter(read_words)


def wrong_digits(truth: str, read: str) -> int:
    """The digits that were read as other digits, in words that are otherwise right."""
    true_words, read_words = map(Counter, comparable_words(truth, read))
    missed, count = [*(true_words - read_words).elements()], 0
    for word in (read_words - true_words).elements():
        alike = [true for true in missed if _DIGIT.sub("0", true) == _DIGIT.sub("0", word)]
        changes = {true: sum(map(str.__ne__, true, word)) for true in alike}
        # With more than half of them changed, it is another number.
        if changes and 2 * (least := min(changes.values())) <= len(_DIGIT.findall(word)) + 1:
            missed.remove(min(changes, key=changes.__getitem__))
            count += least
    return count


def likeness(truth: str, read: str) -> float | None:
    """The share of the shorter text's runs of letters that the other has; None if too few."""
    texts = [regex.sub(r"\W", "", text).casefold() for text in (truth, read)]
    runs = [{text[n : n + RUN] for n in range(len(text) - RUN + 1)} for text in texts]
    fewest = min(map(len, runs))
    return len(runs[0] & runs[1]) / fewest if fewest >= MIN_RUNS else None


def total(scores: Iterable[Score]) -> Score:
    return Score(*map(sum, zip(*map(astuple, scores), strict=True)))


def change_intervals(
    before: Sequence[Score], after: Sequence[Score]
) -> dict[str, tuple[float, float]] | None:
    """95% intervals for after minus before, by resampling pages; None for a single page."""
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
    """Runs of (words before, words after); the two are equal where nothing changed."""
    old, new = split_words(before), split_words(after)
    return [
        (" ".join(old[run.src_start : run.src_end]), " ".join(new[run.dest_start : run.dest_end]))
        for run in Levenshtein.opcodes(old, new)
    ]

"""Count misread digits, which weigh more than other errors when a network is chosen."""

from collections import Counter

import regex

from ocrmypdf_lineclean.compare.metrics import comparable_words

_DIGIT = regex.compile(r"\d")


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

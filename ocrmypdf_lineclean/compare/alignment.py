"""Set a reading beside its truth, line by line, or beside the other reading."""

from collections import Counter
from itertools import groupby

from rapidfuzz.distance import Indel, Levenshtein

from .metrics import comparable_words, split_words

Marked = list[tuple[str, str]]  # words, each after its kind


def true_lines(truth: str) -> list[list[str]]:
    return [words for words in map(split_words, truth.splitlines()) if words] or [[]]


def beside(lines: list[list[str]], read: str) -> list[Marked]:
    """Return for each of the true `lines` the words read there, and those that are missing.

    A right word in another place is only "moved", as word F1 does not mind it.
    """
    true, words = comparable_words(" ".join(word for line in lines for word in line), read)
    rows = [number for number, line in enumerate(lines) for _ in line] or [0]
    runs = Levenshtein.opcodes(true, words)
    changed = [run for run in runs if run.tag != "equal"]
    unread = Counter(word for run in changed for word in true[run.src_start : run.src_end])
    extra = Counter(word for run in changed for word in words[run.dest_start : run.dest_end])
    moved, elsewhere = unread & extra, unread & extra
    result: list[Marked] = [[] for _ in lines]
    for run in runs:
        for step in range(max(run.src_end - run.src_start, run.dest_end - run.dest_start)):
            at = run.src_start + step if run.tag != "insert" else max(0, run.src_start - 1)
            row = result[rows[at]]
            if run.tag == "equal":
                row.append(("right", true[at]))
                continue
            found = run.tag != "insert" and elsewhere[true[at]] > 0
            elsewhere.subtract(true[at : at + found])
            if run.tag != "delete":
                word = words[run.dest_start + step]
                row.append(("moved" if moved[word] > 0 else "wrong", word))
                moved[word] -= 1
            if run.tag != "insert" and not found and (run.tag == "delete" or row[-1][0] == "moved"):
                row.append(("missing", true[at]))
    return result


def marked_diff(before: str, after: str) -> Marked:
    """Return runs of words that are the "same", "moved", or read only "before" or "after"."""
    old, new, marked = split_words(before), split_words(after), Marked()
    dropped, added = Counter(old) - Counter(new), Counter(new) - Counter(old)
    for run in Indel.opcodes(old, new):
        if run.tag == "equal":
            marked += [("same", word) for word in new[run.dest_start : run.dest_end]]
            continue
        for word in old[run.src_start : run.src_end]:
            marked += [("before", word)] * (dropped[word] > 0)
            dropped[word] -= 1
        for word in new[run.dest_start : run.dest_end]:
            marked.append(("after" if added[word] > 0 else "moved", word))
            added[word] -= 1
    runs = groupby(marked, key=lambda pair: pair[0])
    return [(kind, " ".join(word for _, word in run)) for kind, run in runs]

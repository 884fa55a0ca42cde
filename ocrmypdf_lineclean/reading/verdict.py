"""From competing readings and the chances of their words to the words that are kept."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from rapidfuzz.distance import Levenshtein

from ..core.arrays import X_HEIGHT
from .words import Word

# What a word costs, against one for a right word. Low: losing one is worse than adding junk.
WORD_COST = 0.25
# A word that only a later reading has must be at least this likely to be right, and to be print.
MIN_NEW, MIN_NEW_PRINT = 0.35, 0.55
# Plain OCR reads the scan, and losing what it reads is the worst fault: so that reading wins any
# close call, and a number even a less close one.
SCAN_BONUS, DIGIT_BONUS = 0.4, 0.2  # of the chance that it is right
# A word that is less likely than this to be print, and than the second to be right, is junk.
MAX_JUNK_PRINT, MAX_JUNK_RIGHT = 0.6, 0.15
# Two readings' spaces are the same one if they lie this close.
MAX_DRIFT = 3.0  # x-heights

_DECIMAL = re.compile(r"\D?\d+\.\d\d?\D?")


@dataclass(frozen=True)
class Chance:
    right: float  # that the word is read right
    printed: float  # that there is print where it lies
    protected: bool = False  # a digit, a sign or a single letter that lies on print
    as_scanned: bool = False  # the scan reads the same
    ruled: bool = False  # a rule was erased at its foot


Chances = Mapping[Word, Chance]


def is_junk(chance: Chance) -> bool:
    doubtful = chance.printed < MAX_JUNK_PRINT and chance.right < MAX_JUNK_RIGHT
    return doubtful and not chance.protected


def best_reading(readings: Sequence[list[Word]], chances: Chances) -> list[Word]:
    """Place by place, the best of the first reading and its rivals, without junk."""
    best, *rivals = readings
    for rival in rivals:
        best = [word for pair in places(best, rival) for word in _better(*pair, chances)]
    return [word for word in best if not is_junk(chances[word])]


def _weight(word: Word, chances: Chances) -> float:
    bonus = SCAN_BONUS + DIGIT_BONUS * any(map(str.isdigit, word.text))
    return chances[word].right * (1 + bonus * chances[word].as_scanned)


def _value(words: list[Word], chances: Chances) -> float:
    return sum(_weight(w, chances) - WORD_COST for w in words if not is_junk(chances[w]))


def _better(held: list[Word], rival: list[Word], chances: Chances) -> list[Word]:
    if [word.text for word in held] == [word.text for word in rival]:
        return held
    if all(is_junk(chances[word]) for word in held):
        printed = (w for w in rival if chances[w].protected or chances[w].printed >= MIN_NEW_PRINT)
        return [word for word in printed if _weight(word, chances) >= MIN_NEW]
    if all(is_junk(chances[word]) for word in rival):
        return held
    for scanned, other in ((held, rival), (rival, held)):
        if len(scanned) == len(other) == 1 and _has_false_comma(other[0], scanned[0], chances):
            return scanned
    return rival if _value(rival, chances) > _value(held, chances) else held


def _has_false_comma(word: Word, scanned: Word, chances: Chances) -> bool:
    """What is left of a rule makes a comma of a decimal point, and the engine is sure of it."""
    chance, point = chances[scanned], _DECIMAL.fullmatch(scanned.text)
    comma = word.text == scanned.text.replace(".", ",") and not chances[word].as_scanned
    return bool(point and comma and chance.as_scanned and chance.ruled)


def places(first: list[Word], second: list[Word]) -> list[tuple[list[Word], list[Word]]]:
    """Two readings of a stretch, cut wherever both have the same space.

    They are matched by their letters, since an engine's word boxes can be a word out.
    """
    # Some engines' words have spaces in them, so another sign parts them here.
    texts = ["\n".join(["", *(word.text for word in words), ""]) for words in (first, second)]
    cuts = [(0, 0)]
    for block in Levenshtein.opcodes(*texts).as_matching_blocks() if first and second else ():
        for offset in range(block.size):
            at = block.a + offset, block.b + offset
            if texts[0][at[0]] == "\n":
                i, j = (text.count("\n", 0, n) for text, n in zip(texts, at, strict=True))
                if _same_space(first, i, second, j):
                    cuts.append((i, j))
    cuts.append((len(first), len(second)))
    pairs = zip(cuts, cuts[1:], strict=False)
    return [(first[i:k], second[j:m]) for (i, j), (k, m) in pairs if (i, j) != (k, m)]


def _same_space(first: list[Word], i: int, second: list[Word], j: int) -> bool:
    """Whether the spaces before word `i` of the one and word `j` of the other are in one place."""
    sides = [
        [side for word in words[max(0, n - 1) : n + 1] for side in word.box[::2]]
        for words, n in ((first, i), (second, j))
    ]
    return any(abs(a - b) < MAX_DRIFT * X_HEIGHT for a in sides[0] for b in sides[1])

"""Label each word that was read against a page's true text, which has no boxes."""

from rapidfuzz import fuzz, process

from ocrmypdf_lineclean.compare.metrics import split_words

MIN_MATCH = 55  # percent; a line less like any stretch of the truth is not in it
MIN_LIKENESS = 50  # percent; a word this like a true one is a misreading, and no junk
MARGIN = 12  # characters of the truth around a line's match
DISTINCT = 4  # letters; a word this long is not in the truth by chance


class Truth:
    def __init__(self, text: str) -> None:
        self._words = split_words(text)
        self._text = f" {' '.join(self._words)} "

    def around(self, line: str) -> list[str]:
        """The true words where `line` was read."""
        if len(line) < 2 * DISTINCT:
            return [
                word for word in line.split() if any(map(str.isalnum, word)) and word in self._words
            ]
        match = fuzz.partial_ratio_alignment(line, self._text, score_cutoff=MIN_MATCH)
        if match is None:
            return []
        start = self._text.rfind(" ", 0, max(1, match.dest_start - MARGIN))
        end = self._text.find(" ", match.dest_end + MARGIN)
        return self._text[start : end if end > 0 else None].split()

    def label(self, word: str, near: list[str]) -> tuple[bool, bool]:
        """Whether `word` is right, and whether it stands for true text at all."""
        right = word in near or (len(word) >= DISTINCT and word in self._words)
        alike = process.extractOne(word.lower(), [w.lower() for w in near], scorer=fuzz.ratio)
        return right, right or bool(alike and alike[1] >= MIN_LIKENESS and len(word) > 1)

"""Look words up in the word lists that come with Tesseract's language data.

Its confidence alone often prefers "eheck" to "check". No library reads these lists: a file starts
with a table of its parts, and the list is a directed acyclic word graph of 64-bit edges.
"""

import os
import re
import struct
import subprocess
from collections.abc import Sequence
from functools import cache
from pathlib import Path

import numpy as np

WORD_GRAPH, ALPHABET = 19, 21  # their places in the table of parts
MAGIC = 42
# An edge is its letter, then these flags, then the first edge of the node that it leads to.
LAST_EDGE, WORD_END, FLAG_BITS = 1, 4, 3


class WordList:
    def __init__(self, data: bytes) -> None:
        """Load the word list of a .traineddata file. Raises ValueError if it has none."""
        try:
            offsets = struct.unpack_from(f"<{struct.unpack_from('<i', data)[0]}q", data, 4)
            graph, alphabet = offsets[WORD_GRAPH], offsets[ALPHABET]
            magic, letters, edges = struct.unpack_from("<hii", data, max(0, graph))
        except (struct.error, IndexError) as error:
            raise ValueError("not Tesseract's language data") from error
        if min(graph, alphabet) < 0 or magic != MAGIC:
            raise ValueError("the language data has no word list")
        self._edges = np.frombuffer(data, "<u8", edges, graph + 10)
        self._bits = letters.bit_length()
        count, _, rest = data[alphabet:].partition(b"\n")
        lines = rest.split(b"\n", int(count))[: int(count)]
        self._codes = {line.split(b" ")[0].decode(): n for n, line in enumerate(lines)}

    @property
    def alphabet(self) -> frozenset[str]:
        """The characters that Tesseract can read in this language."""
        return frozenset(character for character in self._codes if len(character) == 1)

    def __contains__(self, word: str) -> bool:
        node, flags = 0, 0
        for index, letter in enumerate(word):
            if index and not node:
                return False
            code = self._codes.get(letter)
            while (edge := self._edges.item(node)) % (1 << self._bits) != code:
                if edge >> self._bits & LAST_EDGE:
                    return False
                node += 1
            flags, node = edge >> self._bits, edge >> self._bits + FLAG_BITS
        return bool(flags & WORD_END)


@cache
def _load(path: Path) -> WordList | None:
    try:
        return WordList(path.read_bytes())
    except (OSError, ValueError):
        return None


@cache
def tessdata() -> Path | None:
    """Return Tesseract's folder of language data. Every version names it for a missing language."""
    command = ["tesseract", "--print-parameters", "-l", "missing"]
    try:
        complaint = subprocess.run(command, capture_output=True, timeout=30).stderr
    except (OSError, subprocess.SubprocessError):
        return None
    folder = re.search(rb"data file (.+)missing\.traineddata", complaint)
    return Path(os.fsdecode(folder[1])) if folder else None


class Lexicon:
    """The word lists of the user's languages. Falsy if there are none."""

    def __init__(self, languages: Sequence[str] = ()) -> None:
        folder = tessdata() if languages else None
        files = [folder / f"{language}.traineddata" for language in languages if folder]
        lists = [*map(_load, files)]
        self._lists = [words for words in lists if words is not None]
        # One for each language; empty where its data cannot be read.
        self.alphabets = [words.alphabet if words else frozenset() for words in lists]
        self._answers: dict[str, bool] = {}

    def __bool__(self) -> bool:
        return bool(self._lists)

    def __contains__(self, word: str) -> bool:
        """Whether the word is listed as it is spelt, or in small letters."""
        if word not in self._answers:
            forms = {word, word[:1].lower() + word[1:]}
            forms |= {word.lower(), word.title()} if word.isupper() else set()
            self._answers[word] = any(form in words for words in self._lists for form in forms)
        return self._answers[word]

"""Write cancelled words as `[struck: 9,500]`: a search finds them, and nobody relies on them."""

from itertools import groupby

import numpy as np
import regex

from ..core.arrays import X_HEIGHT, Mask
from ..core.boxes import window
from ..document.edits import Reason, Transcript
from ..document.lines import Layer
from ..document.words import CLOSING, OPENING, STRUCK, Word

MIN_STRUCK = 0.45  # of a word's width; the strike of its neighbour runs on over less
_CHOICES = regex.compile(r"\p{L}+(?:/\p{L}+)+\W*")  # as in "Mr/Mrs", of which one is deleted


def without_brackets(text: str) -> str:
    """Return `text` as it was printed."""
    return STRUCK.sub(r"\1", text)


def mark_struck(text: Transcript, strikes: Mask | None) -> tuple[Transcript, dict[Word, Word]]:
    """Return `text` with one edit for each struck run, and each word's replacement."""
    marked: dict[Word, Word] = {}
    if strikes is None:
        return text, marked
    edits = []
    for line in (words for line, words in text.lines.items() if line.layer is not Layer.STAMP):
        spans = {word: span for word in line if (span := _struck_span(word, strikes))}
        for is_struck, group in groupby(line, spans.__contains__):
            if not is_struck:
                continue
            run = [*group]
            texts = [word.text for word in run]
            start, end = spans[run[0]][0], spans[run[-1]][1]
            texts[-1] = texts[-1][:end] + CLOSING + texts[-1][end:]
            texts[0] = texts[0][:start] + OPENING + texts[0][start:]
            new = [word.respelt(t) for word, t in zip(run, texts, strict=True)]
            edits.append(text.replacement(run, new, Reason.STRIKE))
            marked |= zip(run, new, strict=True)
    return text.with_edits(edits), marked


def _struck_span(word: Word, strikes: Mask) -> tuple[int, int] | None:
    """Return the start and the end of its struck characters; None if it stands."""
    left, top, right, bottom = word.box
    # A point or a comma lies below the strike of its line.
    top = top if word.turned else min(top, word.baseline - min(word.ascent, X_HEIGHT))
    area = strikes[window((left, top, right - 1, bottom))]
    if not area.size:
        return None
    covered = area.max(int(word.turned and bottom - top > right - left)) > 0
    parts = regex.finditer(r"[^/]+" if _CHOICES.fullmatch(word.text) else r".+", word.text)
    per_character = len(covered) / len(word.text)
    struck = [
        part.span()
        for part in parts
        for start, end in [np.multiply(part.span(), per_character).astype(int)]
        if covered[start : max(end, start + 1)].mean() > MIN_STRUCK
    ]
    return (struck[0][0], struck[-1][1]) if struck else None

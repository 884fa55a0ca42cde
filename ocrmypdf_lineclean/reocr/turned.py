"""Find which way up a stamp or a turned passage is, by reading it both ways."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ..core import boxes
from ..core.levels import SURE_WORD
from ..document.edits import Reason, Transcript
from ..document.lines import Layer, Line
from ..document.readings import Reading
from ..document.words import Word
from .crops import Crop
from .readers import Reader

# A reader is sure of shorter words than these even in letters that lie on their side.
MIN_LETTERS, MIN_DIGITS = 4, 2


def read_upright(crops: list[Crop], reader: Reader) -> list[Reading]:
    """Return the crops' readings. A block is read both ways up, and its surer way is kept."""
    in_blocks = [crop for crop in crops if crop.candidate.line.block]
    level = [crop for crop in crops if not crop.candidate.line.block]
    crops = [*(way for crop in in_blocks for way in (crop, crop.inverted())), *level]
    read = [*zip(crops, reader.read(crops), strict=False)]
    lead = Counter[int]()  # of each block's inverted reading, in confident letters
    for crop, reading in read:
        letters = sum(len(word.text) for word in reading.words if word.confidence >= SURE_WORD)
        lead[reading.line.block] += letters if crop.is_inverted else -letters
    return [reading for crop, reading in read if crop.is_inverted == (lead[reading.line.block] > 0)]


def without_misturned(
    text: Transcript, readings: Mapping[Line, Sequence[Reading]], upright: Sequence[Reading]
) -> tuple[Transcript, dict[Line, list[Reading]]]:
    """Drop what the whole page's readings made of a block upside down, or across its lines.

    A 9 is then a sure 6. Returns the text, and the new readings of each line that this concerns.
    """
    ways = {r.line.block: r.line.is_inverted(r.words[0]) for r in upright if r.words}
    ways.pop(0, None)
    legible = {r.line.block for r in upright if r.line.block and any(map(_is_credible, r.words))}
    taken = boxes.as_array(w.box for r in upright if r.line.block in legible for w in r.words)

    def is_misturned(line: Line, word: Word) -> bool:
        if line.block in ways:
            return line.is_inverted(word) != ways[line.block]
        is_across = line.layer is Layer.UNKNOWN and not word.turned and not _is_credible(word)
        return is_across and bool((np.minimum(*boxes.shared_sides(word.box, taken)) > 0).any())

    kept = {
        line: [replace(r, words=[w for w in r.words if not is_misturned(line, w)]) for r in read]
        for line, read in readings.items()
        if any(is_misturned(line, word) for r in read for word in r.words)
    }
    dropped = (w for line in kept for w in text.lines.get(line, ()) if is_misturned(line, w))
    return text.with_edits(text.replacement([w], [], Reason.DUPLICATE) for w in dropped), kept


def _is_credible(word: Word) -> bool:
    """Whether it is too long and too sure to be a misreading of letters on their side."""
    is_long = len(word.text) >= MIN_LETTERS or sum(map(str.isdigit, word.text)) >= MIN_DIGITS
    return is_long and word.confidence >= SURE_WORD

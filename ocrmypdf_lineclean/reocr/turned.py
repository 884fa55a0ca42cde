"""Find which way up a stamp or a turned passage is, by reading it both ways."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from ..core.levels import SURE_WORD
from ..document.edits import Reason, Transcript
from ..document.lines import Line
from ..document.readings import Reading
from .crops import Crop
from .readers import Reader


def read_upright(crops: list[Crop], reader: Reader) -> list[Reading]:
    """Read the crops, and those of a block both ways up. Keep its more confident way."""
    in_blocks = [crop for crop in crops if crop.candidate.line.block]
    level = [crop for crop in crops if not crop.candidate.line.block]
    crops = [*(way for crop in in_blocks for way in (crop, crop.inverted())), *level]
    read = [*zip(crops, reader.read(crops), strict=False)]
    lead = Counter[int]()  # of each block's inverted reading, in confident letters
    for crop, reading in read:
        letters = sum(len(word.text) for word in reading.words if word.confidence >= SURE_WORD)
        lead[reading.line.block] += letters if crop.is_inverted else -letters
    return [reading for crop, reading in read if crop.is_inverted == (lead[reading.line.block] > 0)]


def without_inverted(
    text: Transcript, readings: Mapping[Line, Sequence[Reading]], upright: Sequence[Reading]
) -> tuple[Transcript, dict[Line, list[Reading]]]:
    """Drop what was read upside down on the whole page, where a 9 is a sure 6.

    Returns the text, and the new readings of each line of a block.
    """
    ways = {r.line: r.line.is_inverted(r.words[0]) for r in upright if r.line.block and r.words}
    kept = {
        line: [
            replace(reading, words=[w for w in reading.words if line.is_inverted(w) == way])
            for reading in readings[line]
        ]
        for line, way in ways.items()
    }
    edits = (
        text.replacement([word], [], Reason.DUPLICATE)
        for line, way in ways.items()
        for word in text.lines.get(line, ())
        if line.is_inverted(word) != way
    )
    return text.with_edits(edits), kept

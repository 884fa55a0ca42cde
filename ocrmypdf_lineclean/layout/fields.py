"""Pair the labels of a form with their values."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from ..document.edits import Words
from ..document.regions import Field
from .checkboxes import SIGNS
from .entries import Entry, rows_of
from .model import Link, Prediction, Role

COLONS = (":", "：")
# That a line is a label with its value. Below even, since it must also have a word with a colon.
MIN_FIELD_ODDS = -2.0


def fields_of(
    entries: Sequence[Entry], blocks: list[list[int]], prediction: Prediction
) -> Iterator[Field]:
    """Return the filled-in fields. A question's value is its tick boxes, with their labels."""
    block_of = {line: number for number, block in enumerate(blocks) for line in block}
    best: dict[int, tuple[float, int]] = {}
    for a, b, odds in prediction.edges(Link.VALUE, prediction.links[:, Link.VALUE] > 0):
        if block_of[a] != block_of[b] and entries[a].text:
            best[block_of[b]] = max((odds, block_of[a]), best.get(block_of[b], (0.0, 0)))
    values = defaultdict[int, list[Entry]](list)
    for value, (_, owner) in sorted(best.items()):
        values[owner] += _in_order(entries, blocks[value])

    is_inline = prediction.roles[:, Role.FIELD] > MIN_FIELD_ODDS
    inline = {entry for n, entry in enumerate(entries) if is_inline[n]}
    for number, block in enumerate(blocks):
        lines = _in_order(entries, block)
        is_field = [line in inline for line in lines]
        starts = [n for n, line in enumerate(lines) if _label_in(line, is_field[n])]
        if not starts and values[number]:
            yield _field(_words(lines), (), values[number])
        for start, end in zip(starts, [*starts[1:], None], strict=False):
            label = _label_in(lines[start], is_field[start])
            rest = lines[start + 1 : end] if len(starts) == 1 else []
            more = values[number] if end is None else []
            yield _field(label, lines[start].words[len(label) :], [*rest, *more])


def _in_order(entries: Sequence[Entry], block: list[int]) -> list[Entry]:
    return [entry for row in rows_of(entries[n] for n in block) for entry in row]


def _words(entries: Sequence[Entry]) -> Words:
    return tuple(word for entry in entries if not entry.is_written for word in entry.words)


def _label_in(line: Entry, is_field: bool) -> Words:
    """Return the words of a line that has a value too: up to its first tick box, or its colon."""
    texts = [word.text for word in line.words]
    ends = [n for n, text in enumerate(texts) if text in SIGNS.values()]
    ends = ends or [n for n, text in enumerate(texts[:-1], 1) if is_field and text.endswith(COLONS)]
    return line.words[: ends[0]] if ends else ()


def _field(label: Words, start: Words, further: Sequence[Entry]) -> Field:
    handwriting = tuple(entry.box for entry in further if entry.is_written)
    return Field(label, start + _words(further), handwriting)

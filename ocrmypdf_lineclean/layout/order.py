"""Read a region tree out as words, in the lines and paragraphs of the sidecar and text layer."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, pairwise

import numpy as np
from ocrmypdf import OcrClass, OcrElement

from ..core.arrays import X_HEIGHT
from ..core.geometry import rotated
from ..text.regions import Kind, Region
from ..text.words import Word

MAX_STEP = 1.5  # x-heights between the baselines of two cells that are written on one line

Lines = list[list[Word]]


def in_reading_order(page: Region, read: Sequence[Word]) -> list[Word]:
    """The tree's words. A paragraph that the engine `read` just so is left as it is."""
    places = {word: n for n, word in enumerate(read)}
    sizes = Counter(id(part) for word in read for part in (word.line, word.paragraph))

    def is_whole(words: Sequence[Word], part: OcrElement) -> bool:
        unbroken = all(places[b] == places[a] + 1 for a, b in pairwise(words))
        ends = (words[0].line, words[0].paragraph, words[-1].line, words[-1].paragraph)
        return unbroken and len(words) == sizes[id(part)] and sum(e is part for e in ends) == 2

    result: list[Word] = []
    for lines, is_table in _paragraphs(page):
        words = [word for line in lines for word in line]
        whole = [is_whole(line, line[0].line) for line in lines]
        in_order = all(places[b] == places[a] + 1 for a, b in pairwise(words))
        if all(whole) and in_order and (is_table or is_whole(words, words[0].paragraph)):
            result += words
            continue
        paragraph = replace(words[0].paragraph)
        for own, kept in zip(lines, whole, strict=True):
            line = own[0].line if kept else _new_line(own, paragraph)
            spaces = ("\n" if own is not lines[0] else "\n\n", *map(_space, own, own[1:]))
            result += [
                replace(word, paragraph=paragraph, line=line, space=space)
                for word, space in zip(own, spaces, strict=True)
            ]
    return result


def _space(before: Word, word: Word) -> str:
    """In a script without spaces, what the engine did not read in one go still gets one."""
    near = before.line is word.line and abs(word.box[0] - before.box[2]) < 3 * X_HEIGHT
    return word.space if near and "\n" not in word.space else " "


def _new_line(words: list[Word], paragraph: OcrElement) -> OcrElement:
    if all(word.line is words[0].line for word in words) or words[0].turned:
        return replace(words[0].line)
    return OcrElement(OcrClass.LINE, direction=paragraph.direction, language=paragraph.language)


def _paragraphs(region: Region) -> Iterator[tuple[Lines, bool]]:
    """The lines of each, and whether it is a table."""
    if region.kind in (Kind.TABLE, Kind.FORM):
        yield _rows(region), True
    elif region.kind is Kind.MARGIN:
        yield [*map(list, region.lines)], True
    elif region.lines:
        for _, lines in groupby(region.lines, lambda line: id(line[0].paragraph)):
            yield [*map(list, lines)], False
    else:
        for child in region.children:
            yield from _paragraphs(child)


def _rows(table: Region) -> Lines:
    """Cell by cell. The next cell goes on in the same line, if it is level with that."""
    lines: Lines = []
    last = None
    for cell in table.children:
        first, *rest = map(list, cell.lines)
        beside = last and (last.place.row, last.place.row_span) == (
            cell.place.row,
            cell.place.row_span,
        )
        if beside and _are_level(lines[-1][-1], first[0], table.angle):
            lines[-1] += first
        else:
            lines.append(first)
        lines += rest
        last = cell
    return lines


def _are_level(first: Word, second: Word, angle: float) -> bool:
    step = rotated(np.mean(second.ends - first.ends, 0), angle)[1]
    return first.turned == second.turned and (first.turned or abs(step) < MAX_STEP * X_HEIGHT)

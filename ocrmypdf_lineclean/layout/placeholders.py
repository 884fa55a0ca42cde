"""Write a placeholder where handwriting was masked, so that a search finds filled-in forms."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from ocrmypdf import OcrClass, OcrElement

from ..core import boxes
from ..core.arrays import X_HEIGHT
from ..core.findings import Box, Finding
from ..document.edits import Edit, Reason, Transcript
from ..document.lines import Layer, Line
from ..document.whitelist import Whitelist
from ..document.words import Word

PLACEHOLDERS = {False: "[handwriting]", True: "[signature]"}
MIN_WIDTH = 1.5  # x-heights; less is a stray stroke
MAX_READ = 0.6  # of its width; with more under words, the second look found it to be print
MAX_LINE_GAP = 8.0  # x-heights from a passage to the printed words beside it
MAX_STEP = 2.0  # x-heights from the middle of a passage to that of the printed line that it is in


def unread_handwriting(found: Sequence[Finding], text: Transcript) -> list[Finding]:
    """Return the passages that are more than a stray stroke, and did not turn out to be print."""
    read = [word for line, words in text.lines.items() if not line.angle for word in words]
    wide = (finding for finding in found if finding.box[2] - finding.box[0] >= MIN_WIDTH * X_HEIGHT)
    return [finding for finding in wide if not _was_read(finding.box, read)]


def with_placeholders(text: Transcript, found: Sequence[Finding], allowed: Whitelist) -> Transcript:
    """Return `text` with a placeholder for each passage, within the line that it fills in."""
    read = [word for line, words in text.lines.items() if not line.angle for word in words]
    edits = []
    for finding in sorted(found, key=lambda finding: finding.box[1]):
        left, top, right, bottom = box = finding.box
        name = PLACEHOLDERS[bool(finding.signature)]
        if not allowed.allows(name):
            continue
        host = _host(box, read)
        foot = host.baseline if host else (top + bottom + X_HEIGHT) / 2
        word = Word(
            OcrElement(OcrClass.WORD, text=name, confidence=finding.confidence),
            np.array([(left, foot), (right, foot)], float),
            1.4 * X_HEIGHT,
            0.3 * X_HEIGHT,
            host.ascent if host else 1.4 * X_HEIGHT,
            space_after=True,
        )
        line, at = Line.under([Word.over(box)], Layer.HANDWRITING), 0
        if host:
            beside = text.lines[host_line := text.places[host][0]]
            word, direction = _between(word, beside), host_line.direction_of(beside)
            before = sum(direction * (word.middle[0] - other.middle[0]) > 0 for other in beside)
            line, at = (host_line, before) if 0 < before < len(beside) else (line, at)
        edits.append(Edit(line, at, (), (word,), Reason.HANDWRITING, finding.confidence))
    return text.with_edits(edits)


def _was_read(box: Box, words: Sequence[Word]) -> bool:
    """Whether words as tall as the handwriting were read on it. A typed name is lower."""
    inside = (w for w in words if box[1] < w.middle[1] < box[3] and 2 * w.rise > box[3] - box[1])
    covered = sum(max(0, min(box[2], w.box[2]) - max(box[0], w.box[0])) for w in inside)
    return covered > MAX_READ * (box[2] - box[0])


def _host(box: Box, words: Sequence[Word]) -> Word | None:
    """Return the nearest word beside it, whose line has the blank that it fills."""
    middle = (box[1] + box[3]) / 2
    beside = [
        (max(gap, 0) / 4 + step, n)
        for n, word in enumerate(words)
        if (step := abs(word.middle[1] - middle)) < MAX_STEP * X_HEIGHT
        and (gap := boxes.gap_across(word.box, box)) < MAX_LINE_GAP * X_HEIGHT
        and not box[0] + X_HEIGHT < word.middle[0] < box[2] - X_HEIGHT
    ]
    return words[min(beside)[1]] if beside else None


def _between(word: Word, words: Sequence[Word]) -> Word:
    """Return `word` narrowed, so that its box overlaps none of its neighbours in the line."""
    left, _, right, _ = word.box
    for other in words:
        if other.middle[0] < word.middle[0]:
            left = max(left, min(other.box[2] + X_HEIGHT / 2, word.middle[0] - 1))
        else:
            right = min(right, max(other.box[0] - X_HEIGHT / 2, word.middle[0] + 1))
    return replace(word, ends=np.column_stack([(left, right), word.ends[:, 1]]))

"""Join the words that Tesseract parts where the ink has no space."""

from collections.abc import Callable
from functools import partial, reduce
from itertools import pairwise

from ..cleaning.levelled import PageInk
from ..document.edits import Edit, Reason, Transcript
from ..document.lines import Line
from ..document.words import Word, joined
from .fixed_pitch import has_no_space
from .underscores import has_underscore


def with_false_spaces_closed(text: Transcript) -> Transcript:
    return _with_joins(text, has_no_space, joined, Reason.PITCH)


def with_underscores(text: Transcript, ink: PageInk) -> Transcript:
    def join(first: Word, second: Word) -> Word:
        return joined(first, second, f"{first.text.rstrip('_')}_{second.text.lstrip('_')}")

    return _with_joins(text, partial(has_underscore, ink=ink), join, Reason.UNDERSCORE)


def _with_joins(
    text: Transcript,
    are_joined: Callable[[Line, Word, Word], bool],
    join: Callable[[Word, Word], Word],
    reason: Reason,
) -> Transcript:
    """Return `text` with each run of neighbours that `are_joined` made one word."""
    edits: list[Edit] = []
    for line, words in ((line, words) for line, words in text.lines.items() if not line.angle):
        cuts = [n for n, pair in enumerate(pairwise(words), 1) if not are_joined(line, *pair)]
        for parts in (words[start:end] for start, end in pairwise([0, *cuts, len(words)])):
            if len(parts) > 1:
                whole = reduce(join, parts)
                edits.append(text.replacement(parts, [whole], reason, whole.confidence))
    return text.with_edits(edits)

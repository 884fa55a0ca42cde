"""How far the engine's own word is believed, before any is scored."""

from ..core.arrays import X_HEIGHT
from ..core.boxes import count
from ..core.levels import SURE_WORD
from ..text.words import Word
from .masks import PageMasks

BEYOND_DOUBT = 0.93  # confidence; a second reading next to never corrects such a word
MIN_TURNED_LINE = 0.55  # mean confidence
MIN_SIGN_INK = 0.02  # square x-heights; a point


def is_believed(word: Word) -> bool:
    """Whether the ink under `word` counts as read. Tesseract turns a column of lone digits."""
    return not word.turned or (word.confidence >= SURE_WORD and not is_garbled(word))


def is_garbled(word: Word) -> bool:
    """Whether it is of a turned line that is mostly misread, as such a column is."""
    confidences = [own.confidence or 0 for own in word.line.words] if word.turned else []
    return len(confidences) > 2 and sum(confidences) < MIN_TURNED_LINE * len(confidences)


def is_erased(word: Word, masks: PageMasks) -> bool:
    """Whether it was read on ink that cleaning took out, as a signature or a rule."""
    if not masks.ordinary:
        return False
    gone = sum(count(mask, word.box) for mask in (masks.marked, masks.written, masks.ruled))
    return count(masks.kept, word.box) <= max(gone, MIN_SIGN_INK * X_HEIGHT**2)


def is_doubtful(word: Word) -> bool:
    return word.confidence < BEYOND_DOUBT

"""How far the engine's own word is believed, before any is scored."""

import numpy as np

from ..core import arrays
from ..core.arrays import X_HEIGHT
from ..core.boxes import count, window
from ..core.components import Components
from ..core.levels import SURE_WORD
from ..text.words import Word
from .masks import PageMasks

BEYOND_DOUBT = 0.93  # confidence; a second reading next to never corrects such a word
MIN_TURNED_LINE = 0.55  # mean confidence
MIN_SIGN_INK = 0.02  # square x-heights; a point
MIN_MASKED = 0.6  # of a character's width; a pen that crosses print shows in narrower gaps
MAX_PEN_GAP, MAX_CRUMB = 0.5, 0.2  # x-heights; between written strokes, and of what masking leaves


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


def is_masked(word: Word, masks: PageMasks) -> bool:
    """Whether one of its characters lies on masked handwriting, as the 79 after a printed 19."""
    area = window(word.box)
    if not masks.written[area].any():
        return False
    written, kept = (np.count_nonzero(mask[area], 0) for mask in (masks.written, masks.kept))
    character_width = len(written) / len(word.text)
    by_hand = arrays.closing((written > kept)[None].view(np.uint8), MAX_PEN_GAP * X_HEIGHT, 1)
    by_hand[0, kept > MAX_CRUMB * X_HEIGHT] = 0
    return bool(Components.of(by_hand).width.max() > MIN_MASKED * character_width)


def tallest_written(word: Word, masks: PageMasks) -> int:
    """Return the height of the tallest piece of masked handwriting on its level."""
    return int(Components.of(masks.written[window(word.box, 0, X_HEIGHT / 4)]).height.max())


def is_doubtful(word: Word) -> bool:
    return word.confidence < BEYOND_DOUBT

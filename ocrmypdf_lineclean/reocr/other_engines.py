"""Choose between two readings of an engine whose confidences the scorer does not know."""

from ..cleaning.levelled import PageInk
from ..core.boxes import count
from ..document.edits import Words
from ..document.lines import Layer
from ..document.words import mean_confidence
from .lexicon import Lexicon
from .slots import Slot
from .spelling import listed

MIN_LEAD = 0.02  # in confidence, that the cleaned page's reading needs over the scan's
MIN_KEPT = 0.85  # of a reading's letters; cleaning may take the rest as junk, but more is a word
# What only the scan has is handwriting if this much of its ink was masked as that.
MIN_WRITTEN = 0.7
MAX_WRITTEN_CONFIDENCE = 0.97  # an engine that is surer has read it, whatever it is


def choose_unscored(slot: Slot, ink: PageInk, lexicon: Lexicon) -> Words:
    """Return the scan's words, unless those of the cleaned page are whole and clearly better."""
    first, scan = slot.first, slot.alternatives[-1]
    if scan == first:
        return first
    written, kept = (sum(count(m, word.box) for word in scan) for m in (ink.written, ink.kept))
    stated = all(word.element.confidence is not None for word in (*first, *scan))
    if not first:
        if kept and (slot.line.layer is Layer.UNKNOWN or not slot.line.pieces_in(slot.span)):
            return ()  # that ink is other words'
        sure = stated and mean_confidence(scan) >= MAX_WRITTEN_CONFIDENCE
        return () if written > MIN_WRITTEN * (written + kept) and not sure else scan
    tokens = [[token for word in words for token in word.text.split()] for words in (first, scan)]
    if stated and (lead := mean_confidence(first) - mean_confidence(scan)):
        is_better = lead > MIN_LEAD
    else:  # the engine gives no confidences, or always the same; only the word list can tell
        known = [sum(listed(token, lexicon) for token in reading) for reading in tokens]
        is_better = known[0] > known[1]
    letters = [sum(map(len, reading)) for reading in tokens]
    is_whole = letters[0] >= MIN_KEPT * letters[1] * kept / max(1, written + kept)
    return first if is_better and is_whole else scan

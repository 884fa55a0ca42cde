"""Which pages a person should look at, why, and how urgently."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from ..core import boxes
from ..core.arrays import Array
from ..core.findings import Box
from ..core.levels import SURE_WORD
from ..document.regions import Kind
from ..document.words import Word, line_text
from ..page import PagePlan, PageText
from .contents import placed_words
from .record import ChangedWord, PageRecord

MUCH_MASKED = 0.2  # of a page's text
MAX_DOUBTFUL = 0.15  # of a page's words; a clean letter has under half of that
# Expected on a page, by the scorer's probabilities. The second are amounts in tables.
MIN_WRONG_NUMBERS, MIN_WRONG_AMOUNTS = 2.5, 0.4
AMOUNT = re.compile(r"\d[.,]\d")
MAX_CHANGED = 0.03  # of a page's words: read surely before, and not in the final text
MIN_CHANGED = 3  # words
MAX_NAMED = 5  # words, in a reason
MIN_INK = 0.0005  # of a page; a few words have this much, and dust has not
IF_TURNED = "If it is upside down or on its side, run this file again with --rotate-pages."


def review_cleaning(record: PageRecord) -> None:
    if record.masked_share > MUCH_MASKED:
        record.flag(
            f"{record.masked_share:.0%} of the text was masked as handwriting",
            "Handwriting cannot be searched, so type in what matters. If print was masked, "
            "run this file again with --lineclean-skip handwriting.",
            record.masked_share,
        )
    if any(entry.kind == "struck" for entry in record.findings):
        record.flag(
            "struck text was read",
            "Words that somebody crossed out stand as [struck: ...], where a search finds them. "
            "Check that those are all of them before you rely on the text.",
        )
    if any(entry.legible for entry in record.findings):
        record.flag(
            "blacked-out print can still be made out",
            "It is not in the text, but the PDF's picture shows it to whoever raises the contrast. "
            "Redact the PDF properly before you send it on.",
            0.5,
        )


def review_empty_reading(record: PageRecord) -> None:
    if record.ink_share > MIN_INK:
        record.flag(
            "there is ink, but no word was read",
            f"A search will not find this page. {IF_TURNED} "
            "If its print is faint or blurred, scan it again.",
            0.9,
        )


def review_reading(record: PageRecord, text: PageText, plan: PagePlan) -> None:
    """Flag the page, and note the words that each reason is about."""
    if text.failure:
        advice = "Words may be missing. Run this file again, with a longer --tesseract-timeout."
        record.flag(f"the second look failed: {text.failure}", advice, 0.5)
    if record.sums:
        advice = "Check the marked cells against the scan. One is misread, or the paper is wrong."
        record.flag("a table does not add up", advice, 0.5)
    _review_doubts(record, text, plan)
    _review_changes(record, text, plan)


def _review_doubts(record: PageRecord, text: PageText, plan: PagePlan) -> None:
    kinds = {
        word: region.kind for region in text.tree.walk() for row in region.rows for word in row
    }
    words = [word for word in text.transcript.words if kinds.get(word) is not Kind.MARGIN]
    doubtful = [word for word in words if word.reported_confidence < SURE_WORD]
    numbers = [word for word in doubtful if word.has_digit]
    is_poor = len(doubtful) > MAX_DOUBTFUL * len(words)
    record.doubtful = placed_words(doubtful if is_poor else numbers, plan)
    if is_poor:
        record.flag(
            f"{len(doubtful) / len(words):.0%} of the text is doubtful",
            f"A search may miss this page. {IF_TURNED} Check that -l names its language, and "
            "scan it again, flat and at 300 dpi, if it is faint or blurred.",
            len(doubtful) / len(words),
        )
    risks = {word: 1 - word.reported_confidence for word in numbers}
    amounts = [w for w in numbers if kinds.get(w) is Kind.CELL and AMOUNT.search(w.text)]
    if (
        sum(risks.values()) >= MIN_WRONG_NUMBERS
        or sum(risks[w] for w in amounts) >= MIN_WRONG_AMOUNTS
    ):
        record.flag(
            f"{len(numbers)} numbers are doubtful" if numbers[1:] else "a number is doubtful",
            "Check the marked numbers against the scan before you use them.",
            sum(risks.values()) / sum(word.has_digit for word in words),
        )


def _review_changes(record: PageRecord, text: PageText, plan: PagePlan) -> None:
    words = text.transcript.words
    readings = text.first.words, text.on_the_scan
    changed = max(([*_changed(reading, words, plan)] for reading in readings), key=len)
    if (count := len(changed)) >= max(MIN_CHANGED, MAX_CHANGED * len(words)):
        record.changed = changed
        named = [f"{word.was} → {word.text or 'nothing'}" for word in changed[:MAX_NAMED]]
        more = f", and {count - MAX_NAMED} more" * (count > MAX_NAMED)
        record.flag(
            f"{count} sure words were changed or dropped: {', '.join(named)}{more}",
            "Check the marked words against the scan.",
            min(1.0, 3 * count / max(1, len(words))),
        )


def _spelling(word: Word) -> str:
    return re.sub(r"^\W+|\W+$", "", word.text)


def _over(box: Box, words: Sequence[Word], places: Array) -> list[Word]:
    """Return the `words`, whose boxes are `places`, that lie on the same line within `box`."""
    across, down = boxes.shared_sides(box, places)
    heights = np.minimum(places[:, 3] - places[:, 1], box[3] - box[1])
    return [words[n] for n in np.flatnonzero((across > 0) & (down > heights / 2)).tolist()]


def _changed(
    earlier: Sequence[Word], final: Sequence[Word], plan: PagePlan
) -> Iterator[ChangedWord]:
    """Return the words that the engine was sure of, and whose letters the text lacks there."""
    places = boxes.as_array(word.box for word in final)
    for word in earlier:
        if word.confidence >= SURE_WORD:
            now = _over(word.box, final, places)
            if _spelling(word) not in "".join(other.text for other in now):
                yield ChangedWord(was=word.text, text=line_text(now), box=plan.place_of([word]))

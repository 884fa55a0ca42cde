"""Which pages a person should look at, why, and how urgently."""

import re
from collections import Counter
from collections.abc import Sequence

from ..core.levels import SURE_WORD
from ..page import PageText
from ..reocr.hypotheses import Source
from ..text.words import Word
from .record import PageRecord

MUCH_MASKED = 0.2  # of a page's text
MAX_UNSURE = 0.15  # of a page's words; a clean letter has under half of that
MAX_LOST = 0.03  # of them: read surely before, and not in the final text
MIN_LOST = 3  # words
MIN_INK = 0.0005  # of a page; a few words have this much, and dust has not


def review_cleaning(record: PageRecord) -> None:
    kinds = {entry.kind for entry in record.findings}
    if record.masked_share > MUCH_MASKED:
        record.flag(
            f"{record.masked_share:.0%} of the text was masked as handwriting",
            "Handwriting cannot be searched, so type in what matters. If print was masked, "
            "run this file again with --lineclean-skip handwriting.",
            record.masked_share,
        )
    if "struck" in kinds:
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
    if "declined" in kinds:
        record.flag(
            "a poor fit was declined, so some lines stay bent",
            "Check the text of those lines, and scan the page again, lying flat, if it is wrong.",
        )


def _spellings(words: Sequence[Word]) -> Counter[str]:
    return Counter(filter(None, (re.sub(r"^\W+|\W+$", "", word.text) for word in words)))


def review_empty_reading(record: PageRecord) -> None:
    if record.ink_share > MIN_INK:
        record.flag(
            "there is ink, but no word was read",
            "A search will not find this page. If it has print, scan it again, sharp and upright.",
            0.9,
        )


def review_reading(record: PageRecord, text: PageText) -> None:
    words = text.transcript.words
    if text.failure:
        advice = "Words may be missing. Run this file again, with a longer --tesseract-timeout."
        record.flag(f"the second look failed: {text.failure}", advice, 0.5)
    if (
        unsure := sum(word.confidence < SURE_WORD for word in words) / max(1, len(words))
    ) > MAX_UNSURE:
        record.flag(
            f"{unsure:.0%} of the text is doubtful",
            "A search may miss this page. Check that -l names its language, and scan it again, "
            "flat and at 300 dpi, if it is faint or blurred.",
            unsure,
        )
    earlier = [text.first, *(h.words for h in text.hypotheses if h.source is Source.SCAN)]
    sure = (_spellings([word for word in own if word.confidence >= SURE_WORD]) for own in earlier)
    lost = max((own - _spellings(words)).total() for own in sure)
    if lost >= max(MIN_LOST, MAX_LOST * len(words)):
        record.flag(
            f"{lost} sure words were changed or dropped",
            "Check the edits. `lineclean compare` shows the page with and without cleaning.",
            min(1.0, 3 * lost / max(1, len(words))),
        )

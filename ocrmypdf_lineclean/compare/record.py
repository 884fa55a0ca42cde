"""A comparison as JSON, and the figures that all its forms show."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from .comparison import Comparison, Page, Reading
from .differences import word_counts
from .metrics import RATES, change_intervals, total, word_diff

SCHEMA = 1


def figures(readings: Sequence[Reading]) -> dict[str, Any]:
    if scores := [reading.score for reading in readings if reading.score]:
        summed = total(scores)
        return {**{rate: getattr(summed, rate) for rate in RATES}, **asdict(summed)}
    values = [value for reading in readings for value in reading.confidences]
    mean = sum(values) / len(values) if values else None
    return {**dict.fromkeys(RATES), "mean_confidence": mean, "words_read": len(values)}


def sides(pages: Sequence[Page]) -> dict[str, Any]:
    both = {side: figures([getattr(page, side) for page in pages]) for side in ("before", "after")}
    if pages and pages[0].truth is not None:
        for index, side in enumerate(both.values()):
            side["order_breaks"] = sum(page.order_breaks[index] for page in pages)
    return both


def changes(page: Page) -> list[tuple[str, str]]:
    return [run for run in word_diff(page.before.text, page.after.text) if run[0] != run[1]]


def won_and_lost(pages: Sequence[Page]) -> tuple[int, int]:
    return sum(page.won.total() for page in pages), sum(page.lost.total() for page in pages)


def _judged(comparison: Comparison) -> dict[str, Any] | None:
    survey, answers = comparison.survey, comparison.answers
    if not (count := len(survey.judged(answers))):
        return None
    estimates = {measure: survey.estimate(measure, answers)._asdict() for measure in survey.totals}
    return {"answers": count, "verdict": survey.verdict(answers), **estimates}


def as_json(comparison: Comparison) -> dict[str, Any]:
    pages = []
    for page in comparison.pages:
        entry = {"file": page.file, "page": page.number, "worse": page.worse, **sides([page])}
        entry["before"]["text"], entry["after"]["text"] = page.before.text, page.after.text
        entry["changed_words"] = [{"before": old, "after": new} for old, new in changes(page)]
        entry["differences"] = [
            {
                "id": difference.id,
                "before": " ".join(difference.before),
                "after": " ".join(difference.after),
                "box": difference.box,
            }
            for difference in page.differences
        ]
        entry["edits"] = [
            edit.model_dump(exclude={"box"}, exclude_none=True) for edit in page.edits
        ]
        entry["words_won"], entry["words_lost"] = (
            sorted(words.elements()) if comparison.with_truth else None
            for words in (page.won, page.lost)
        )
        pages.append({**entry, "page_count": page.count})
    won, lost = won_and_lost(comparison.pages) if comparison.with_truth else (None, None)
    return {
        "schema": SCHEMA,
        "measure": "accuracy" if comparison.with_truth else "confidence, not accuracy",
        "made_by": comparison.made_by and comparison.made_by.model_dump(),
        "judged": _judged(comparison),
        "pages": pages,
        "total": {
            **sides(comparison.pages),
            "pages": sum(page.count for page in comparison.pages),
            **{f"words_{k}": n for k, n in word_counts(comparison.survey.differences).items()},
            "words_won": won,
            "words_lost": lost,
            "pages_worse": sum(page.worse for page in comparison.pages),
            "change_interval": change_intervals(
                comparison.scores("before"), comparison.scores("after")
            ),
        },
        "notes": comparison.warnings + comparison.notes,
        "errors": comparison.errors,
    }

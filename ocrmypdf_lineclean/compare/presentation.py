"""A comparison in words and tables, and its printing in the terminal."""

from collections.abc import Sequence
from pathlib import Path

from rich.console import Console
from rich.table import Column, Table
from rich.text import Text

from ..report.html import counted
from .comparison import Comparison, Page
from .differences import word_counts
from .metrics import change_intervals, total
from .record import sides, won_and_lost

MIN_PAGES_FOR_INTERVAL = 10  # resampling fewer says little
MAX_LISTED = 30  # lost words, in the terminal
NOT_ACCURACY = (
    "No truth was given. These figures are the engine's own confidence, not accuracy: it can be "
    "sure and wrong."
)
_NAMES = {"word_f1": "Word F1", "cer": "CER", "wer": "WER"}
_WITH_TRUTH = {
    "Won": "True words that are read only with cleaning. More is better.",
    "Lost": "True words that are read only without cleaning. Fewer is better.",
    "Numbers": "True words with a digit that are read exactly, with their signs and decimal marks. "
    "More is better.",
    "Word F1": "Words exactly right, in any order; missing and junk words count against it. "
    "Higher is better.",
    "CER": "Character error rate: characters to correct, per 100 true ones. Lower is better.",
    "WER": "Word error rate: words to correct or move, per 100 true ones. Lower is better.",
}
_WITHOUT_TRUTH = {
    "Words read": "Right words and junk alike, so neither more nor fewer is better.",
    "Confidence": "How sure the engine is of its words, on average. Higher is likely better.",
    "Words changed": "Words that differ between the two readings, for better or worse.",
}


def _words_changed(pages: Sequence[Page]) -> int:
    return sum(sum(word_counts(page.differences).values()) for page in pages)


def verdict(comparison: Comparison) -> str:
    """Return the comparison's result in a few sentences."""
    pages = comparison.pages
    if not comparison.with_truth:
        added, changed, removed = word_counts(comparison.survey.differences).values()
        return (
            f"Cleaning adds {counted(added, 'word')}, changes {changed:,} and removes {removed:,}."
        )
    (won, lost), worse = won_and_lost(pages), sum(page.worse for page in pages)
    verb = "is" if 1 in (worse, len(pages)) else "are"
    unit = "page" if all(page.count == 1 for page in pages) else "part"
    unit = (
        "document" if len({page.file for page in pages}) == len(pages) and unit != "page" else unit
    )
    sentences = [
        f"Reads {counted(won, 'more word')} right and loses {lost:,}; "
        f"{worse:,} of {counted(len(pages), unit)} {verb} worse."
    ]
    if disordered := sum(page.order_worse for page in pages):
        sentences.append(f"The order of the words got worse in {counted(disordered, unit)}.")
    before, after = (total(comparison.scores(side)) for side in ("before", "after"))
    if before.numbers:
        sentences.append(
            f"Of {counted(before.numbers, 'number')}, it reads {before.numbers_matched:,} right "
            f"without cleaning and {after.numbers_matched:,} with it."
        )
    if before.numbers_false or after.numbers_false:
        sentences.append(
            f"Numbers that are not on the page: {before.numbers_false:,} without cleaning and "
            f"{after.numbers_false:,} with it."
        )
    return " ".join(sentences)


def label(page: Page) -> str:
    return f"{page.file}, {f'page {page.number}' if page.count == 1 else f'{page.count} pages'}"


def measures(comparison: Comparison) -> dict[str, str]:
    return _WITH_TRUTH if comparison.with_truth else _WITHOUT_TRUTH


def _heading(comparison: Comparison) -> list[str]:
    percentages = {*_NAMES.values(), "Confidence"}
    return ["Page", *(name + " %" * (name in percentages) for name in measures(comparison))]


def row(title: str, pages: Sequence[Page]) -> list[str]:
    """Return the table's row for these pages together."""
    both = sides(pages).values()

    def change(key: str) -> str:
        # A blank page's truth has nothing to take a share of.
        known = [side[key] if side.get("words") != 0 else None for side in both]
        return " → ".join("none" if value is None else f"{100 * value:.1f}" for value in known)

    if pages[0].before.score:
        numbers = " → ".join(str(side["numbers_matched"]) for side in both)
        return [title, *map(str, won_and_lost(pages)), numbers, *map(change, _NAMES)]
    read = " → ".join(str(side["words_read"]) for side in both)
    return [title, read, change("mean_confidence"), str(_words_changed(pages))]


def rows(comparison: Comparison) -> list[list[str]]:
    pages = [
        row(
            label(page) + (" (worse order)" if page.order_worse else " (worse)" * page.worse),
            [page],
        )
        for page in comparison.pages
    ]
    return [_heading(comparison), *pages, row("Total", comparison.pages)]


def notes(comparison: Comparison) -> list[str]:
    lines = ["Each pair of figures is without cleaning → with cleaning.", *comparison.notes]
    if not comparison.with_truth:
        return [*lines, NOT_ACCURACY]
    scores = comparison.scores("before"), comparison.scores("after")
    if len(comparison.pages) >= MIN_PAGES_FOR_INTERVAL and (spans := change_intervals(*scores)):
        low, high = (100 * end for end in spans["word_f1"])
        lines.append(
            f"On more pages like these, expect word F1 to change by {low:+.1f} to {high:+.1f} "
            "points (a 95% bootstrap interval)."
        )
    return lines


def _changed_numbers(comparison: Comparison) -> list[str]:
    changed = [
        difference for difference in comparison.survey.differences if difference.changes_number
    ]
    changed.sort(key=lambda difference: -difference.confidence)
    lines = [
        f"  {difference.file}, page {difference.page}: "
        f"{' '.join(difference.before)} → {' '.join(difference.after) or 'nothing'}"
        for difference in changed[:MAX_LISTED]
    ]
    more = [f"  and {len(changed) - MAX_LISTED:,} more"] * (len(changed) > MAX_LISTED)
    return [f"Changed numbers: {len(changed) or 'none'}", *lines, *more]


def _judgement(comparison: Comparison, html: Path | None) -> list[str]:
    if comparison.survey.judged(comparison.answers):
        return comparison.survey.in_words(comparison.answers)
    where = f"Open {html}" if html else "Run this again with --html changes.html, open that"
    advice = f"Nobody has checked which readings are right. {where} and judge thirty of them."
    return [advice] * bool(comparison.survey.differences)


def print_table(comparison: Comparison, console: Console, html: Path | None = None) -> None:
    def plain(text: str) -> Text:
        shown = "".join(c if c.isprintable() else "?" for c in text)
        return Text(
            shown
            if console.encoding.startswith("utf")
            else shown.replace("→", "->").encode("ascii", "replace").decode()
        )

    heading, *body = rows(comparison)
    table = Table(
        Column(heading[0], overflow="fold"),
        *(Column(name, justify="right", no_wrap=True) for name in heading[1:]),
        box=None,
    )
    for cells in body:
        table.add_row(*map(plain, cells), style="bold" if cells is body[-1] else None)
    console.print(plain(verdict(comparison)), style="bold", soft_wrap=True, end="\n\n")
    console.print(table)
    legend = [f"{name}: {meaning}" for name, meaning in measures(comparison).items()]
    if lost := [word for page in comparison.pages for word in page.shown_lost.elements()]:
        more = " ..." * (len(lost) > MAX_LISTED)
        legend.insert(0, f"Words lost: {'  '.join(lost[:MAX_LISTED])}{more}")
    for note in ("", *legend, *notes(comparison)):
        console.print(plain(note), soft_wrap=True)
    if not comparison.with_truth:
        for line in ("", *_changed_numbers(comparison), "", *_judgement(comparison, html)):
            console.print(plain(line), soft_wrap=True)

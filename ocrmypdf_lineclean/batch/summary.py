"""Say in a few lines what a batch did, and what to check."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from ..report.html import counted
from .jobs import Outcome
from .receipts import PageNote, Receipt

INDEX = "lineclean-index.html"
MAX_NAMED = 5  # pages or files

Finished = Mapping[Path, Receipt]  # by output, relative to the output folder


def flagged_pages(finished: Finished) -> list[tuple[Path, PageNote]]:
    """Return the flagged pages with their outputs, the worst first."""
    pages = [(output, page) for output in finished for page in finished[output].pages]
    flagged = [(output, page) for output, page in pages if page.review]
    return sorted(flagged, key=lambda item: (-item[1].concern, item[0], item[1].page))


def by_reason(pages: Iterable[tuple[Path, PageNote]]) -> list[str]:
    def kind(reason: str) -> str:
        """Return the warning without its figures and cause, so that like ones group."""
        return re.sub(r"^\d+% ", "much ", re.sub(r"^\d+ ", "", reason.partition(": ")[0]))

    counts = Counter(kind(reason) for _, page in pages for reason in page.review)
    return [f"{count:,}: {reason}" for reason, count in counts.most_common()]


def what_to_check(finished: Finished, outputs: Path) -> list[str]:
    """Return the summary's lines on the pages that need a look; none if no page does."""
    if not (pages := flagged_pages(finished)):
        return []
    total = counted(sum(len(receipt.pages) for receipt in finished.values()), "page")
    first = [f"{output}, page {page.page}: {page.review[0]}" for output, page in pages[:MAX_NAMED]]
    return [
        f"{len(pages):,} of {total} need{'s' * (len(pages) == 1)} a look",
        *(f"  {line}" for line in by_reason(pages)),
        "Open first",
        *(f"  {line}" for line in first),
        f"All are listed in {outputs / INDEX}",
    ]


def kept_note(outcome: Outcome) -> str:
    return f"{outcome.name}: the PDF of an earlier scan of this name is kept as {outcome.kept}"


def other_types_note(names: Sequence[Path]) -> str:
    more = f" and {len(names) - MAX_NAMED:,} more" * (len(names) > MAX_NAMED)
    return f"skipped, as neither PDF nor image: {', '.join(map(str, names[:MAX_NAMED]))}{more}"


def is_about_a_page(warning: str) -> bool:
    """Whether the warning names a page. Any other is general advice, and is given once."""
    return bool(re.search(r"\bpage \d", warning))


def warning_kind(warning: str) -> str:
    return re.sub(r"[\d.]+", "", warning)


def _by_kind(receipts: Iterable[Receipt], about_pages: bool) -> Iterable[list[tuple[str, str]]]:
    """Return the files' names with their warnings, in one list for each kind."""
    kinds = defaultdict(list)
    for receipt in receipts:
        for warning in receipt.warnings:
            if is_about_a_page(warning) == about_pages:
                kinds[warning_kind(warning)].append((receipt.name, warning))
    return kinds.values()


def general_advice(receipts: Iterable[Receipt]) -> list[str]:
    return [
        f"{name}{f' and {len(others):,} more' * bool(others)}: warning: {warning}"
        for (name, warning), *others in _by_kind(receipts, about_pages=False)
    ]


def warnings(receipts: Sequence[Receipt]) -> list[str]:
    """Return general advice once, and the first few warnings of each kind about pages."""
    lines = general_advice(receipts)
    for alike in _by_kind(receipts, about_pages=True):
        lines += [f"{name}: warning: {warning}" for name, warning in alike[:MAX_NAMED]]
        lines += [f"and {len(alike) - MAX_NAMED:,} more like that"] * (len(alike) > MAX_NAMED)
    return lines

"""Compare OCR without and with cleaning over a set of documents."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from ..core import images
from ..core.errors import LinecleanError
from ..core.pdfs import count_pages, image_to_pdf
from . import runs
from .metrics import Score, score, total
from .truth import find_truth, read_truth


@dataclass(frozen=True)
class Reading:
    """One page as one run read it."""

    text: str
    score: Score | None  # with truth
    confidences: list[float]  # without


@dataclass(frozen=True)
class Page:
    file: str
    number: int
    before: Reading
    after: Reading
    record: Path | None

    @property
    def worse(self) -> bool:
        return is_worse(self.before.score, self.after.score)


def is_worse(before: Score | None, after: Score | None) -> bool:
    """Fewer right words, or as many with more character errors."""
    return bool(before and after and (after.word_f1, -after.cer) < (before.word_f1, -before.cer))


@dataclass
class Comparison:
    with_truth: bool
    pages: list[Page] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)

    def scores(self, side: str) -> list[Score]:
        return [reading.score for page in self.pages if (reading := getattr(page, side)).score]

    @property
    def worse(self) -> bool:
        return is_worse(total(self.scores("before")), total(self.scores("after")))


@dataclass(frozen=True)
class Request:
    source: Path
    truth: Path | None = None
    truth_encoding: str | None = None
    language: str = "eng"
    flags: Sequence[str] = ()  # for OCRmyPDF
    views: bool = False


def find_documents(request: Request) -> list[Path]:
    source, truth = request.source, request.truth
    for path in (source, truth):
        if path and not path.exists():
            raise LinecleanError(f"{path}: no such file or folder")
    if not source.is_dir():
        return [source]
    found = sorted(
        path
        for path in source.rglob("*")
        if path.suffix.lower() in {".pdf", *images.SUFFIXES}
        and path.is_file()
        and not path.name.startswith(".")
    )
    if not found:
        raise LinecleanError(f"{source}: the folder has no PDFs or images")
    if truth and not truth.is_dir() and len(found) > 1:
        raise LinecleanError(f"{truth}: for a folder of inputs, --truth must be a folder too")
    return found


def _name(request: Request, path: Path) -> Path:
    return path.relative_to(request.source) if request.source.is_dir() else Path(path.name)


def truth_files(request: Request, documents: Sequence[Path]) -> list[Path]:
    """The files that hold the truth of `documents`."""
    if request.truth is None or not request.truth.is_dir():
        return [request.truth] if request.truth else []
    found = []
    for path in documents:
        with suppress(LinecleanError):
            found.append(find_truth(request.truth, _name(request, path)))
    return found


def compare(
    request: Request, documents: Sequence[Path], work: Path, step: Callable[[], None]
) -> Comparison:
    """`step` is called twice for each document. A bad document is noted, and the rest go on."""
    result = Comparison(with_truth=request.truth is not None)
    for index, path in enumerate(documents):
        name = _name(request, path)
        folder = work / str(index)
        folder.mkdir()
        try:
            result.pages += _compare_document(request, path, name, folder, result.notes, step)
        except LinecleanError as error:
            named = str(error).startswith((f"{path}:", f"{name}:"))
            result.errors.append(str(error) if named else f"{name}: {error}")
        for bulky in folder.rglob("*"):
            if bulky.suffix != ".json" and not bulky.is_dir():
                bulky.unlink()
    result.pages.sort(key=_worst_first)
    return result


def _worst_first(page: Page) -> tuple[bool, float]:
    before, after = page.before.score, page.after.score
    return not page.worse, after.word_f1 - before.word_f1 if page.worse and before and after else 0


def _compare_document(
    request: Request, path: Path, name: Path, work: Path, notes: list[str], step: Callable[[], None]
) -> list[Page]:
    pdf = path
    if path.suffix.lower() != ".pdf":
        pdf = work / "in.pdf"
        image_to_pdf(path, pdf)
    count, flags = count_pages(pdf), ["-l", request.language, *request.flags]
    truth_file, truth = request.truth, None
    if truth_file:
        truth_file = find_truth(truth_file, name) if truth_file.is_dir() else truth_file
        truth = read_truth(truth_file, request.truth_encoding)
        if not any(flag.startswith("--pages") for flag in flags):
            _by_page(truth, range(1, count + 1), count, truth_file)  # before any time is spent
    if runs.needs_force(pdf, flags):
        flags.append("--force-ocr")
        notes.append(f"{name} already has text, so both runs used --force-ocr.")
    done = []
    for side in ("before", "after"):
        done.append(
            runs.run(pdf, flags, work / side, side == "after", request.views, truth is None)
        )
        step()
    notes += [f"{name}: {warning}" for warning in done[1].warnings]
    numbers = sorted(done[0].texts.keys() & done[1].texts.keys())
    if not numbers:
        raise LinecleanError("no page was OCRed; check the page range, and leave out --skip-text")
    true_pages = _by_page(truth, numbers, count, truth_file) if truth is not None else None

    def reading(run: runs.Run, page: int) -> Reading:
        text = run.texts[page]
        if true_pages is None:
            return Reading(text, None, run.confidences(page, request.language))
        return Reading(text, score(true_pages[page], text), [])

    return [
        Page(str(name), n, reading(done[0], n), reading(done[1], n), done[1].record(n))
        for n in numbers
    ]


def _by_page(
    truth: list[str], chosen: Sequence[int], count: int, path: Path | None
) -> dict[int, str]:
    """Match the truth to the whole document, or else to the pages that were chosen."""
    # A form feed may end the last page as well as part two.
    versions = [truth, truth[:-1]] if truth and not truth[-1].strip() else [truth]
    for numbers in (range(1, count + 1), chosen):
        for pages in versions:
            if len(pages) == len(numbers):
                return dict(zip(numbers, pages, strict=True))
    raise LinecleanError(
        f"the page count is wrong: the truth in {path} has {len(versions[-1]) or 1} and "
        f"the document has {count}; in plain text, part pages with form feeds"
    )

"""Compare OCR without and with cleaning over a set of documents."""

from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from ..core import image_files
from ..core.errors import LinecleanError
from ..core.pdfs import count_pages
from ..report.provenance import Provenance
from ..report.record import Entry, PageRecord
from ..report.run_record import ReadWord
from . import runs
from .differences import Difference, differences
from .metrics import Score, likeness, order_breaks, right_words, score, total
from .places import outside_bars, plain_words
from .survey import Answers, Survey
from .truth import Truth, TruthFolder, read_truth

# A reading in which only half of the characters are right still shares more with its truth.
MIN_LIKENESS = 0.1
MAX_LENGTH_RATIO = 3.0  # of a truth's and a reading's lengths, either way
MIN_LENGTH = 200  # characters; a shorter difference says nothing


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
    records: list[Path]  # the plugin's, for each of its pages
    count: int = 1  # of pages; more for a document that is scored as a whole
    truth: str | None = None
    differences: Sequence[Difference] = ()
    plain_words: dict[int, list[ReadWord]] = field(default_factory=dict)  # by page, outside bars
    has_hidden_words: bool = False  # whether the plain run read any under a redaction

    @property
    def shown_before(self) -> str:
        """The plain run's text, without what is blacked out."""
        words = (word.text for page in self.plain_words.values() for word in page)
        return " ".join(words) if self.has_hidden_words else self.before.text

    @property
    def shown_lost(self) -> Counter[str]:
        return right_words(self.truth or "", self.shown_before) - self._right(self.after)

    @cached_property
    def won(self) -> Counter[str]:
        """The true words that are read only with cleaning."""
        return self._right(self.after) - self._right(self.before)

    @cached_property
    def lost(self) -> Counter[str]:
        return self._right(self.before) - self._right(self.after)

    @cached_property
    def edits(self) -> list[Entry]:
        """What the plugin did to the engine's reading of the cleaned page."""
        return [edit for path in self.records for edit in PageRecord.read(path).edits]

    def _right(self, reading: Reading) -> Counter[str]:
        return right_words(self.truth or "", reading.text)

    @cached_property
    def order_breaks(self) -> tuple[int, int]:
        """How often the order of the words is broken, without and with cleaning."""
        return order_breaks(self.truth or "", self.before.text, self.after.text)

    @property
    def order_worse(self) -> bool:
        return self.order_breaks[1] > self.order_breaks[0]

    @property
    def worse(self) -> bool:
        return self.order_worse or is_worse(self.before.score, self.after.score)


def is_worse(before: Score | None, after: Score | None) -> bool:
    """Whether `after` has fewer right words, or as many with more character errors."""
    return bool(before and after and (after.word_f1, -after.cer) < (before.word_f1, -before.cer))


@dataclass
class Comparison:
    with_truth: bool
    pages: list[Page] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)  # reasons to distrust the figures
    errors: list[str] = field(default_factory=list)
    made_by: Provenance | None = None
    answers: Answers = field(default_factory=dict)

    @cached_property
    def survey(self) -> Survey:
        return Survey([difference for page in self.pages for difference in page.differences])

    def scores(self, side: str) -> list[Score]:
        return [reading.score for page in self.pages if (reading := getattr(page, side)).score]

    @property
    def worse(self) -> bool:
        if not self.with_truth:
            return self.survey.verdict(self.answers).endswith("worse")
        more_breaks = sum(page.order_breaks[1] - page.order_breaks[0] for page in self.pages)
        return more_breaks > 0 or is_worse(*(total(self.scores(s)) for s in ("before", "after")))


@dataclass(frozen=True)
class Request:
    source: Path
    truth: Path | None = None
    truth_encoding: str | None = None
    language: str = "eng"
    flags: Sequence[str] = ()  # for OCRmyPDF
    views: bool = False

    @cached_property
    def truth_folder(self) -> TruthFolder | None:
        return TruthFolder(self.truth) if self.truth and self.truth.is_dir() else None


def find_documents(request: Request) -> list[Path]:
    """Return the PDFs and images to compare, without those that are truth files."""
    source, truth = request.source, request.truth
    for path in (source, truth):
        if path and not path.exists():
            raise LinecleanError(f"{path}: no such file or folder")
    if not source.is_dir():
        return [source]
    # A truth folder inside the input folder may hold PDFs.
    inside = truth and source.resolve() in truth.resolve().parents
    truth_folder = truth.resolve() if truth and inside else None
    found = sorted(
        path
        for path in source.rglob("*")
        if path.suffix.lower() in {".pdf", *image_files.SUFFIXES}
        and path.is_file()
        and not path.name.startswith(".")
        and not path.name.lower().endswith(".gt.pdf")
        and not (truth_folder and path.resolve().is_relative_to(truth_folder))
    )
    if not found:
        raise LinecleanError(f"{source}: the folder has no PDFs or images")
    if truth and not truth.is_dir() and len(found) > 1:
        raise LinecleanError(f"{truth}: for a folder of inputs, --truth must be a folder too")
    return found


def _name(request: Request, path: Path) -> Path:
    return path.relative_to(request.source) if request.source.is_dir() else Path(path.name)


def _truth_files(request: Request, path: Path) -> list[Path]:
    if request.truth_folder is None:
        return [request.truth] if request.truth else []
    return request.truth_folder.find(_name(request, path), path, not request.source.is_dir())


def truth_files(request: Request, documents: Sequence[Path]) -> list[Path]:
    """Return the files that hold the truth of `documents`."""
    found = []
    for path in documents:
        with suppress(LinecleanError):
            found += _truth_files(request, path)
    return found


def compare(
    request: Request, documents: Sequence[Path], work: Path, step: Callable[[str], None]
) -> Comparison:
    """Compare the documents, and tell `step` of each run.

    A bad one is noted, and the rest go on.
    """
    result = Comparison(with_truth=request.truth is not None)
    for index, path in enumerate(documents):
        name = _name(request, path)
        folder = work / str(index)
        folder.mkdir()
        try:
            result.pages += _compare_document(request, path, folder, result, step)
        except LinecleanError as error:
            named = str(error).startswith((f"{path}:", f"{name}:"))
            result.errors.append(str(error) if named else f"{name}: {error}")
        (folder / "in.pdf").unlink(missing_ok=True)
    result.pages.sort(key=_worst_first)
    return result


def _worst_first(page: Page) -> tuple[bool, float]:
    before, after = page.before.score, page.after.score
    return not page.worse, after.word_f1 - before.word_f1 if page.worse and before and after else 0


def _compare_document(
    request: Request, path: Path, work: Path, so_far: Comparison, step: Callable[[str], None]
) -> list[Page]:
    """Return one document's pages as both runs read them. Notes and warnings go to `so_far`."""
    runs.as_pdf(path, pdf := work / "in.pdf")
    name = _name(request, path)
    count, flags = count_pages(pdf), ["-l", request.language, *request.flags]
    files, truth = _truth_files(request, path), None
    if files:
        truth = read_truth(files, request.truth_encoding, request.language)
        so_far.notes += truth.notes
        if not any(flag.startswith("--pages") for flag in flags):
            _matched(truth, [*range(1, count + 1)], count, files)  # before any time is spent
    if runs.needs_force(pdf, flags):
        flags.append("--force-ocr")
        so_far.notes.append(f"{name} already has text, so both runs used --force-ocr.")
    done = []
    for side in ("without", "with"):
        step(f"{name} {side} cleaning")
        done.append(runs.run(pdf, flags, work / side, side == "with", request.views))
    plain, cleaned = (run.record.warnings() for run in done)
    so_far.notes += [f"{name}: {warning}" for warning in cleaned if warning not in plain]
    so_far.made_by = done[1].record.provenance()
    numbers = sorted(done[0].texts.keys() & done[1].texts.keys())
    if not numbers:
        raise LinecleanError("no page was OCRed; check the page range, and leave out --skip-text")
    parts = _matched(truth, numbers, count, files) if truth else [([n], None) for n in numbers]
    if len(parts) < len(numbers):
        so_far.notes.append(
            f"{name} is scored as a whole, as its truth is not parted like its pages."
        )
    pages = [_page(str(name), *part, *done) for part in parts]
    so_far.warnings += _suspicions(pages, files[0] if len(files) == 1 else request.truth)
    return pages


def _page(
    name: str, numbers: list[int], truth: str | None, before: runs.Run, after: runs.Run
) -> Page:
    def reading(run: runs.Run) -> Reading:
        text = "\f".join(run.texts[number] for number in numbers)
        if truth is None:
            sure = (word.confidence for word in run.record.words(numbers[0]))
            return Reading(text, None, [value for value in sure if value is not None])
        return Reading(text, score(truth, text), [])

    records = {n: path for n in numbers if (path := after.record.page_file(n)).exists()}
    read = {n: plain_words(before.record, after.record, n) for n in numbers}
    shown = read | {n: outside_bars(read[n], PageRecord.read(records[n])) for n in records}
    found = [
        difference
        for n in numbers
        for difference in differences(name, n, shown[n], after.record.words(n))
    ]
    readings, paths = (reading(before), reading(after)), [*records.values()]
    return Page(
        name, numbers[0], *readings, paths, len(numbers), truth, found, shown, shown != read
    )


def _suspicions(pages: list[Page], path: Path | None) -> list[str]:
    """Return a warning for each sign that the truth is not that of `pages`."""
    unlike, uneven = [], []
    for page in pages:
        if page.truth is None:
            continue
        texts = page.before.text, page.after.text
        shares = [share for text in texts if (share := likeness(page.truth, text)) is not None]
        true, *read = (len("".join(text.split())) for text in (page.truth, *texts))
        if shares and max(shares) < MIN_LIKENESS:
            unlike.append(page.number)
        elif all(max(true, n) > MAX_LENGTH_RATIO * min(true, n) + MIN_LENGTH for n in read):
            uneven.append(page.number)
    faults = {
        "has next to nothing in common with what was read": unlike,
        "is far longer or shorter than what was read": uneven,
    }
    return [
        f"The truth in {path} may belong to another document or to other pages: it {fault} "
        f"in {pages[0].file}{'' if len(pages) == 1 else ', page ' + ', '.join(map(str, numbers))}."
        for fault, numbers in faults.items()
        if numbers
    ]


def _matched(
    truth: Truth, chosen: list[int], count: int, files: list[Path]
) -> Sequence[tuple[list[int], str | None]]:
    """Return the `chosen` pages with their truth, which may cover them or the whole document."""
    pages = truth.pages
    # A form feed may end the last page as well as part two.
    versions = [pages, pages[:-1]] if not pages[-1].strip() else [pages]
    for numbers in (range(1, count + 1), chosen):
        for texts in versions:
            if len(texts) == len(numbers):
                by_page = dict(zip(numbers, texts, strict=True))
                if not any(by_page[number].strip() for number in chosen):
                    raise LinecleanError(f"the truth in {files[0]} is empty for these pages")
                return [([number], by_page[number]) for number in chosen]
    if not truth.paged:
        return [(chosen, "\n".join(pages))]
    where = files[0] if len(files) == 1 else files[0].parent
    raise LinecleanError(
        f"the page count is wrong: the truth in {where} has {len(versions[-1]) or 1} and "
        f"the document has {count}"
    )

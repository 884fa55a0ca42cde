"""The parts of the benchmark. Each gives titled tables, which are kept until the code changes."""

from __future__ import annotations

import hashlib
import json
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import cv2

from ocrmypdf_lineclean.core.files import write_text
from synthetic import corpus, kinds

from . import accuracy, cost, manuscripts, marked, memory, search, tables
from .accuracy import Results, Table
from .awkward import awkward_pdfs
from .cells import LABELS
from .forms import boxes_and_stamps
from .kills import random_kills, watched_kills
from .masking import masked_print
from .papers.table import dewarping_rival, paper_measures
from .runs import digest_of, stored
from .sets import DEGRADED, TUNING, page_sets, printed_words, real, under_marks
from .systems import baseline
from .verdicts import verdicts

OURS = ("plain", "plugin", "recogniser")
SAMPLE = 8  # pages of a real set, where all of them would take hours
MARKED = 3  # pages of each set that are marked
FILES = 200  # in a batch that is killed

Tables = Iterator[tuple[str, Table]]


@dataclass(frozen=True)
class Job:
    corpus: Path | None
    sets: tuple[str, ...]  # none for the part's own choice
    systems: tuple[str, ...]  # the same
    pages: int  # of each generated kind
    real_pages: int | None
    json: Path | None
    cache: Path
    jobs: int
    work: Path = Path()

    def measure(
        self, names: tuple[str, ...], systems: tuple[str, ...], most: int | None = None
    ) -> Results:
        sets = page_sets(self.corpus, self.pages, [*names], self.real_pages or most)
        return accuracy.measure(sets, systems, self.work, self.cache, self.jobs)


def _accuracy(job: Job) -> Tables:
    chosen = job.systems or OURS
    systems = tuple(dict.fromkeys([*map(baseline, chosen), *chosen]))
    if not (results := job.measure(job.sets or corpus.TRANSCRIBED, systems)):
        return
    if job.json:
        job.json.write_text(json.dumps(accuracy.as_json(results)))
    yield "Mean word F1", accuracy.means(results, systems)
    for system in systems:
        if system != baseline(system):
            yield f"Each set with {system}", accuracy.details(results, system)
    yield "Order and cells", accuracy.structure(results, systems)


def _marked(job: Job) -> Tables:
    most, tuning = job.real_pages or MARKED, any(name.endswith(TUNING) for name in job.sets)
    halves = [corpus.half(job.corpus, name, tuning) for name in ("letters", "legal", "books")]
    paths = [path for half in halves for path in half[:: len(half) // most][:most]]
    sets = [
        real("unmarked", paths),
        *(under_marks(kind, paths, job.cache) for kind in marked.KINDS),
    ]
    systems = ("plain", *(job.systems or OURS[1:]))
    results = accuracy.measure(sets, systems, job.work, job.cache, job.jobs)
    for system in systems[1:]:
        yield f"Under marks, with {system}", accuracy.details(results, system)


def _rapidocr(job: Job) -> Tables:
    systems = ("plain", "rapidocr", *OURS[1:])
    results = job.measure(job.sets or corpus.TRANSCRIBED, systems, SAMPLE)
    mixed = [printed_words(job.corpus, name) for name in LABELS["handwritten"] if name in results]
    results |= accuracy.measure(mixed, systems, job.work, job.cache, job.jobs)
    measures = "Word F1", "Numbers right", "CER", "Next"
    yield f"Side by side: {', '.join(systems)}", accuracy.side_by_side(results, systems, measures)


def _generated(job: Job) -> Tables:
    sets, systems = [*page_sets(job.corpus, job.pages, [*kinds.KINDS], None)], OURS[:2]
    pages = [(page, page_set.languages[0]) for page_set in sets for page in page_set.pages]
    # Several kinds to a run, or starting OCRmyPDF would take half of the time.
    shares = [[*zip(*pages[n :: job.jobs], strict=True)] for n in range(job.jobs)]
    accuracy.read_all(
        [(stored(images, job.work), [*languages]) for images, languages in shares],
        systems,
        job.cache,
        job.jobs,
    )
    results = accuracy.measure(sets, systems, job.work, job.cache, job.jobs)
    yield "Generated pages", accuracy.details(results, "plugin")


def _degraded(job: Job) -> Tables:
    yield (
        "Real pages, degraded",
        accuracy.details(job.measure(DEGRADED, OURS[:2], SAMPLE), "plugin"),
    )


def _verdicts(job: Job) -> Table:
    sets = [*page_sets(job.corpus, 0, [*(job.sets or corpus.TRANSCRIBED)], job.real_pages)]
    sets += () if job.sets else page_sets(job.corpus, 0, [*DEGRADED], SAMPLE)
    return verdicts(sets, job.work, job.cache, job.jobs)


def _cost(job: Job) -> Tables:
    documents = [*cost.documents(job.corpus, job.work, job.real_pages or cost.PAGES)]
    yield "CPU, to the plain run's", cost.ratios(documents)
    yield "Where it goes, with the recogniser", cost.shares(documents)


def _memory(job: Job) -> Tables:
    yield "Peak memory", memory.one_page(job.corpus, job.work)
    yield "Growth", memory.growth(job.corpus, job.work)
    yield "Memory over pages", memory.long_document(job.work, FILES)
    yield "Start-up", cost.start_up()


def _one(title: str, measure: Callable[[Job], Table]) -> Callable[[Job], Tables]:
    return lambda job: iter([(title, measure(job))])


# These use all cores, and so come first. Later parts read the pages that they leave in the cache.
READING = {
    "accuracy": _accuracy,
    "marked": _marked,
    "rapidocr": _rapidocr,
    "degraded": _degraded,
    "generated": _generated,
}
# These run side by side, the longest first.
SIDE_BY_SIDE = {
    "forms": _one(
        "Tick boxes and stamps",
        lambda j: boxes_and_stamps(j.corpus, 3 * j.pages, j.work, j.cache, j.jobs),
    ),
    "watch": _one("A watched folder", lambda j: watched_kills(j.work, FILES)),
    "kills": _one("Random kills", lambda j: random_kills(j.work, FILES)),
    "tables": _one(
        "Tables", lambda j: tables.cells(j.corpus, 10 * j.pages, j.work, j.cache, j.jobs)
    ),
    "papers": _one("The papers' measures", lambda j: paper_measures(j.corpus, j.pages, j.work)),
    "pdfs": _one("Awkward PDFs", lambda j: awkward_pdfs(j.corpus, j.work)),
    "masking": _one("Print masked", lambda j: masked_print(j.corpus, j.real_pages or 2 * SAMPLE)),
    "verdicts": _one("Without true text", _verdicts),
    "manuscripts": _one("Real handwriting", lambda j: manuscripts.published(j.corpus)),
    "search": _one("Phrases found", lambda j: search.searches(j.corpus, j.pages, j.work)),
    "dewarp": _one("page-dewarp", lambda j: dewarping_rival(j.pages, j.work)),
}
# These are timed, and need the machine to themselves.
ALONE = {"cost": _cost, "memory": _memory}
PARTS = READING | SIDE_BY_SIDE | ALONE
NEED_CORPUS = {"marked", "rapidocr", "degraded", "pdfs", "masking", "verdicts", "manuscripts"}


def run_part(name: str, job: Job) -> list[tuple[str, Table]]:
    code = [digest_of(folder) for folder in ("ocrmypdf_lineclean", "synthetic", "benchmarks")]
    key = hashlib.sha256(repr((replace(job, jobs=0), code)).encode()).hexdigest()
    if not (kept := job.cache / f"{name}-{key}").exists() or (job.json and name == "accuracy"):
        cv2.setNumThreads(1)
        with tempfile.TemporaryDirectory(prefix="lineclean-benchmarks-") as work:
            write_text(kept, json.dumps([*PARTS[name](replace(job, work=Path(work)))]))
    return [(title, table) for title, table in json.loads(kept.read_text("utf-8"))]

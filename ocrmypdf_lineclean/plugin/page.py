"""Call the page's two steps with what OCRmyPDF's options say, and log and record the outcome."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import regex
from ocrmypdf import OcrOptions, PageContext
from PIL import Image

from ..cleaning.pipeline import clean_page
from ..core.log import cause_of, log
from ..document.answers import Answer
from ..page import PagePlan, finish_page, first_reading, plan_page
from ..reocr.readers.engine import Engine
from ..report.contents import (
    fields_of,
    passages_of,
    placed_words,
    sums_of,
    tables_of,
    tick_boxes_of,
)
from ..report.pages import edit_entries, log_cleaning, log_edits, log_overruled, page_record
from ..report.record import PageRecord
from ..report.review import review_empty_reading, review_reading
from ..report.run_record import RunRecord
from . import scratch, state
from .capabilities import capabilities_of, readers_of
from .options import maps_words, reads, settings_of
from .records import record_file
from .threads import one_thread

# Not a stray letter or sign, and not the note with which OCRmyPDF gives up on a page.
WORD = regex.compile(r"^(?!\[skipped page\]).*[\p{L}\p{N}]{2}", regex.MULTILINE)


@one_thread()
def image_for_ocr(page: PageContext, image: Image.Image) -> Image.Image:
    """Return the image that the engine reads, and leave what the later hooks need.

    All that may fail comes first, so a page that goes on uncleaned is not logged or retouched.
    """
    options, number = page.options, page.pageno + 1
    settings, anchor = settings_of(options), page.get_path("lineclean")
    seen_straight = "align" in settings.visible
    if not maps_words(options) and not seen_straight:
        settings = settings.model_copy(update={"skip": (*settings.skip, "align")})
    # OCRmyPDF hands the engine its own file for as long as nobody has decoded its image.
    result = clean_page(Image.open(file) if (file := scratch.file_of(image)) else image, settings)
    retouch = result.retouch(settings.visible) if settings.visible else None
    # Before the plan, so that its pictures and the report's need no memory at the same time.
    if record := record_file(options, page.work_folder, number):
        with _recording(number):
            page_record(number, result, seen_straight, bool(settings.report)).write(record)
    plan = plan_page(result.cleaning, capabilities_of(page, image)) if reads(page) else None
    if plan and plan.image is not image:
        scratch.set_compression(image := plan.image, anchor.parent)
    state.leave(anchor, state.RETOUCH, retouch)
    state.leave(anchor, state.PLAN, plan if maps_words(options) else None)
    log_cleaning(number, result)
    if record and seen_straight and options.extra_attrs.get("recorder_words"):
        with _recording(number):
            RunRecord(record.parent).add_straightening(number, result.coordinate_map)
    return image


def finished(
    plan: PagePlan, first: Answer, engine: Engine, image: Path, options: OcrOptions
) -> Answer:
    """Return the page's final words. `image` is the work file of the first reading."""
    number = state.page_number(image)
    try:
        with one_thread():
            text = finish_page(plan, first, readers_of(plan, engine, image, options))
        log_edits(number, edits := edit_entries(text, plan))
        log_overruled(number, text)
    except Exception as error:
        text, edits = first_reading(plan, first, cause_of(error)), []
    if text.failure:
        warn_of_failure(number, text.failure)
    if record := record_file(options, image.parent, number):
        with _recording(number):
            page = PageRecord.read(record)
            page.findings += edits
            page.tables, page.tick_boxes = tables_of(text, plan), tick_boxes_of(text, plan)
            page.fields, page.passages = fields_of(text, plan), passages_of(text)
            page.language = next(iter(options.languages), page.language)
            page.overruled, page.sums = placed_words(text.overruled, plan), sums_of(text, plan)
            review_reading(page, text, plan)
            page.write(record)
    return text.page, text.text


def note_if_empty(text: str, image: Path, options: OcrOptions) -> None:
    """Flag the page of the work file `image` if its final `text` has no word."""
    number = state.page_number(image)
    if not WORD.search(text) and (record := record_file(options, image.parent, number)):
        with _recording(number):
            review_empty_reading(page := PageRecord.read(record))
            page.write(record)


def warn_of_failure(number: int, cause: str) -> None:
    log.warning(
        "lineclean: page %d keeps its first reading; the second look failed: %s", number, cause
    )


@contextmanager
def _recording(number: int) -> Iterator[None]:
    """Turn a failure to record a page into a warning, so that its text is not lost."""
    try:
        yield
    except Exception as error:
        log.warning(
            "lineclean: the report lacks page %d, or its edits: %s", number, cause_of(error)
        )

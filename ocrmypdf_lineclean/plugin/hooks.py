"""OCRmyPDF's hooks. Those that stop at a first result are wrappers, so other plugins still run.

Image code is imported inside the hooks that need it, to keep `ocrmypdf --help` quick.
"""

from argparse import ArgumentParser
from collections.abc import Generator
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

from ocrmypdf import Executor, OcrEngine, OcrOptions, PageContext, PdfContext, hookimpl
from PIL import Image
from pydantic import BaseModel

from ..core.log import cause_of, log
from ..core.settings import Settings, flag
from ..report.record import PageRecord
from .engine import MappingEngine
from .executor import ReportingExecutor
from .options import FLAG_PREFIX, check, maps_words, reads, settings_of
from .records import close_records, record_file

T = TypeVar("T")


@hookimpl
def register_options() -> dict[str, type[BaseModel]]:
    return {"lineclean": Settings}


@hookimpl
def add_options(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("Lineclean", "Remove rules, marks and handwriting before OCR")
    for name, option in Settings.model_fields.items():
        group.add_argument(flag(name, FLAG_PREFIX), metavar=option.title, help=option.description)


@hookimpl(trylast=True)
def check_options(options: OcrOptions) -> None:
    """Check the options last, since an engine's plugin may choose the renderer in this hook."""
    settings = check(options)
    straightens = settings.runs("align") and "align" not in settings.visible
    if not maps_words(options) and (straightens or settings.second_look):
        log.warning(
            "lineclean: the sandwich renderer's word boxes cannot be mapped back, so there is no "
            "second look, text lines are not straightened and tables are not rearranged; "
            "use --pdf-renderer fpdf2 for those"
        )


@hookimpl(wrapper=True)
def filter_ocr_image(
    page: PageContext, image: Image.Image
) -> Generator[None, Image.Image | None, Image.Image]:
    """Clean the page. On any fault the engine gets it as it is, with a warning."""
    filtered = yield
    image = image if filtered is None else filtered
    settings = settings_of(page.options)
    record = record_file(page.options, page.work_folder, page.pageno + 1)
    if not (reads(page) or settings.visible or record):
        return image
    try:
        from .page import image_for_ocr

        return image_for_ocr(page, image)
    except Exception as error:
        cause = cause_of(error)
        log.warning("lineclean: page %d is OCRed uncleaned: %s", page.pageno + 1, cause)
        if record:
            with suppress(OSError):
                PageRecord.uncleaned(page.pageno + 1, cause).write(record)
        return image


@hookimpl(wrapper=True)
def filter_page_image(
    page: PageContext, image_filename: Path
) -> Generator[None, Path | None, Path | None]:
    filtered = yield
    if not settings_of(page.options).visible:
        return filtered
    from .visible import retouch_page

    return retouch_page(page, filtered or image_filename)


@hookimpl(wrapper=True)
def get_ocr_engine() -> Generator[None, OcrEngine | None, OcrEngine | None]:
    engine = yield
    return engine and MappingEngine(engine)


@hookimpl(wrapper=True)
def optimize_pdf(input_pdf: Path, context: PdfContext) -> Generator[None, T, T]:
    """The only hook that runs after all pages: the report is put together here."""
    result = yield
    close_records(context.options, context.work_folder, input_pdf)
    return result


@hookimpl(wrapper=True)
def get_executor() -> Generator[None, Executor | None, Executor | None]:
    executor = yield
    return executor and ReportingExecutor(executor)

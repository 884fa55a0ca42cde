"""A second, small plugin, by which `batch` and `compare` learn what a run did.

It changes nothing, so it can watch plain OCRmyPDF too. It is for a process of one run only.
"""

# mypy: disable-error-code="override"

import logging
import threading
from argparse import ArgumentParser
from collections.abc import Generator
from contextlib import closing
from pathlib import Path

import pypdfium2
from ocrmypdf import OcrElement, OcrEngine, OcrOptions, PageContext, hookimpl
from ocrmypdf.pdfinfo import PdfInfo
from PIL import Image

from ..report.record import PageRecord
from ..report.run_record import Frame, RunRecord
from .wrapped_engine import WrappedEngine

MAX_STAMPED = 200  # characters; a court's header or a Bates number has fewer, and a page more
MIN_SCANNED = 0.5  # of a page's area, under pictures

_page = threading.local()  # its number, its rotation and its skew


@hookimpl
def add_options(parser: ArgumentParser) -> None:
    parser.add_argument("--recorder-folder", required=True)
    parser.add_argument("--recorder-words", action="store_true")


def _record(options: OcrOptions) -> RunRecord:
    return RunRecord(Path(options.extra_attrs["recorder_folder"]))


class _Warnings(logging.Handler):
    def __init__(self, record: RunRecord) -> None:
        super().__init__(logging.WARNING)
        self._record = record

    def emit(self, record: logging.LogRecord) -> None:
        page, text = getattr(record, "pageno", None), " ".join(record.getMessage().split())
        if text.startswith("lineclean: "):  # these name their page
            page, text = None, text.removeprefix("lineclean: ")
        number = str(page or "").strip()
        self._record.add_warning(f"page {number}: {text}" if number else text)


@hookimpl(tryfirst=True)
def check_options(options: OcrOptions) -> None:
    logging.getLogger("ocrmypdf").addHandler(_Warnings(_record(options)))


@hookimpl
def validate(pdfinfo: PdfInfo, options: OcrOptions) -> None:
    """Record the scans that --skip-text will pass over for a stamped header or page number."""
    if not options.skip_text:
        return
    with closing(pypdfium2.PdfDocument(pdfinfo.filename)) as document:
        for info, page in zip(pdfinfo.pages, document, strict=True):
            if info and info.has_text and _is_unread_scan(page):
                number = info.pageno + 1
                PageRecord.passed_over(number).write(_record(options).page_file(number))


def _is_unread_scan(page: pypdfium2.PdfPage) -> bool:
    if len("".join(page.get_textpage().get_text_range().split())) > MAX_STAMPED:
        return False
    images = page.get_objects([pypdfium2.raw.FPDF_PAGEOBJ_IMAGE])
    area = sum((r - x) * (t - y) for x, y, r, t in map(_bounds_on_page, images))
    return bool(area > MIN_SCANNED * page.get_width() * page.get_height())


def _bounds_on_page(image: pypdfium2.PdfObject) -> tuple[float, float, float, float]:
    """Return an image's bounds on its page, through any forms that wrap it."""
    bounds = image.get_bounds()
    while image := image.container:
        bounds = image.get_matrix().on_rect(*bounds)
    return bounds


@hookimpl(wrapper=True)
def rasterize_pdf_page(rotation: int | None) -> Generator[None, object, object]:
    _page.rotation, _page.skew = rotation or 0, 0.0
    return (yield)


@hookimpl(wrapper=True, tryfirst=True)
def filter_ocr_image(page: PageContext, image: Image.Image) -> Generator[None, object, object]:
    _page.number = page.pageno + 1
    if page.options.extra_attrs.get("recorder_words"):
        frame = Frame(image.size, _page.rotation + _page.skew)
        _record(page.options).add_frame(_page.number, frame)
    return (yield)


class _RecordingEngine(WrappedEngine):
    def get_deskew(self, input_file: Path, options: OcrOptions) -> float:
        _page.skew = super().get_deskew(input_file, options)
        return _page.skew

    def generate_pdf(
        self, input_file: Path, output_pdf: Path, output_text: Path, options: OcrOptions
    ) -> None:
        super().generate_pdf(input_file, output_pdf, output_text, options)
        # The sandwich renderer gives no words, so the page is read for them once more.
        files = (input_file.with_suffix(f".recorder.{kind}") for kind in ("hocr", "txt"))
        self.generate_hocr(input_file, next(files), next(files), options)

    def generate_hocr(
        self, input_file: Path, output_hocr: Path, output_text: Path, options: OcrOptions
    ) -> None:
        from ..document.hocr import read_hocr

        super().generate_hocr(input_file, output_hocr, output_text, options)
        if hocr := output_hocr.read_bytes():
            _record(options).add_words(_page.number, read_hocr(hocr))

    def generate_ocr(
        self, input_file: Path, options: OcrOptions, page_number: int = 0
    ) -> tuple[OcrElement, str]:
        page, text = super().generate_ocr(input_file, options, page_number)
        _record(options).add_words(_page.number, page)
        return page, text


@hookimpl(wrapper=True, tryfirst=True)
def get_ocr_engine(
    options: OcrOptions | None,
) -> Generator[None, OcrEngine | None, OcrEngine | None]:
    engine = yield
    wanted = engine and options and options.extra_attrs.get("recorder_words")
    return _RecordingEngine(engine) if engine and wanted else engine

"""Lend the user's engine to the second look, and tell the log and the report what came of it."""

import copy
from pathlib import Path

from ocrmypdf import OcrElement, OcrEngine, OcrOptions
from PIL import Image

from ..core.arrays import Array
from ..core.errors import LinecleanError
from ..core.log import log
from ..reading.hocr import read_hocr
from ..reading.lexicon import Lexicon
from ..reading.revision import Reviser, Revision
from . import state
from .options import settings_of
from .reporting import save_revision
from .threads import one_thread

BLOCK, VERTICAL_BLOCK = 6, 5  # Tesseract's segmentation modes that skip no lone word
SHEET_DPI = 300
MAX_LOGGED = 8  # words of each kind; the report has all


def read_files(hocr: Path, text: Path) -> tuple[OcrElement, str]:
    return read_hocr(hocr.read_bytes()), text.read_text("utf-8") if text.exists() else ""


def _for_lines(options: OcrOptions, runs_down: bool) -> OcrOptions:
    """A copy of `options`; other pages are using the original."""
    mode = VERTICAL_BLOCK if runs_down else BLOCK
    extras = {key: copy.copy(value) for key, value in [*options.extra_attrs.items()]}
    own = options.model_copy(update={"tesseract_pagesegmode": mode, "extra_attrs": extras})
    own.tesseract.pagesegmode = mode
    return own


def revise(
    reviser: Reviser,
    page: OcrElement,
    text: str,
    engine: OcrEngine,
    image: Path,
    options: OcrOptions,
    page_number: int | None,
) -> tuple[OcrElement, str]:
    """With a `page_number` the engine is asked through generate_ocr, and else for hOCR."""

    def read(sheet: Array, runs_down: bool) -> tuple[OcrElement, str]:
        path, own = state.beside(image, "lineclean_sheet.png"), _for_lines(options, runs_down)
        Image.fromarray(sheet).save(path, dpi=(SHEET_DPI, SHEET_DPI), compress_level=1)
        if page_number is not None:
            return engine.generate_ocr(path, own, page_number)
        files = path.with_suffix(".hocr"), path.with_suffix(".txt")
        engine.generate_hocr(path, *files, own)
        if not files[0].stat().st_size:
            raise LinecleanError("the engine gave no answer in time")
        return read_files(*files)

    with one_thread():
        revision = reviser.revise(page, text, read, Lexicon(options.languages))
    _log(int(image.name.partition("_")[0]), revision)
    if settings_of(options).report:
        save_revision(image, revision)
    return revision.page, revision.text


def _log(number: int, revision: Revision) -> None:
    if revision.failure:
        log.warning(
            "lineclean: page %d keeps its first reading; the second look failed: %s",
            number,
            revision.failure,
        )
    parts = []
    for kind in ("recovered", "dropped"):
        if words := [change.word.text for change, _ in revision.changes if change.kind == kind]:
            more = " ..." * (len(words) > MAX_LOGGED)
            parts.append(f"{kind} {len(words)} ({' '.join(words[:MAX_LOGGED])}{more})")
    if parts:
        log.info("lineclean: page %d: the second look %s", number, " and ".join(parts))

"""Lend the user's engine to the second look, and tell the log and the report what came of it."""

import copy
from dataclasses import dataclass
from pathlib import Path

from ocrmypdf import OcrEngine, OcrOptions
from ocrmypdf.builtin_plugins.tesseract_ocr import TesseractOcrEngine
from PIL import Image

from ..core.arrays import Array
from ..core.errors import LinecleanError
from ..core.log import log
from ..reading.engine import Answer
from ..reading.hocr import read_hocr
from ..reading.lexicon import Lexicon
from ..reading.revision import Reviser, Revision
from . import scratch, state
from .options import settings_of
from .reporting import save_revision
from .threads import one_thread

BLOCK, VERTICAL_BLOCK = 6, 5  # Tesseract's segmentation modes that skip no lone word
SHEET_DPI = 300
MAX_LOGGED = 8  # words of each kind; the report has all


def read_files(hocr: Path, text: Path) -> Answer:
    return read_hocr(hocr.read_bytes()), text.read_text("utf-8") if text.exists() else ""


@dataclass(frozen=True)
class LentEngine:
    """With a `page_number` the engine is asked through generate_ocr, and else for hOCR."""

    engine: OcrEngine
    image: Path  # of the first reading
    options: OcrOptions
    page_number: int | None = None

    @property
    def is_tesseract(self) -> bool:
        return isinstance(self.engine, TesseractOcrEngine)

    @property
    def lexicon(self) -> Lexicon:
        return Lexicon(self.options.languages)

    def read_lines(self, sheet: Array, runs_down: bool) -> Answer:
        mode = VERTICAL_BLOCK if runs_down else BLOCK
        return self._read(sheet, (SHEET_DPI, SHEET_DPI), mode)

    def read_page(self, scan: Array) -> Answer:
        across, down = state.take(self.image, state.SCAN_DPI)
        return self._read(scan, (round(across), round(down)), self.options.tesseract.pagesegmode)

    def _read(self, pixels: Array, dpi: tuple[int, int], mode: int | None) -> Answer:
        # A copy, since other pages are using the original.
        extras = {key: copy.copy(value) for key, value in [*self.options.extra_attrs.items()]}
        options = self.options.model_copy(
            update={"tesseract_pagesegmode": mode, "extra_attrs": extras}
        )
        options.tesseract.pagesegmode = mode
        path = state.beside(self.image, "lineclean_sheet.png")
        with scratch.all_marked():
            Image.fromarray(pixels).save(path, dpi=dpi)
        if self.page_number is not None:
            return self.engine.generate_ocr(path, options, self.page_number)
        files = path.with_suffix(".hocr"), path.with_suffix(".txt")
        self.engine.generate_hocr(path, *files, options)
        if not files[0].stat().st_size:
            raise LinecleanError("the engine gave no answer in time")
        return read_files(*files)


def revise(reviser: Reviser, first: Answer, engine: LentEngine) -> Answer:
    with one_thread():
        revision = reviser.revise(*first, engine)
    _log(int(engine.image.name.partition("_")[0]), revision)
    if settings_of(engine.options).report:
        save_revision(engine.image, revision)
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
    for change, _ in revision.changes:
        if change.kind == "stamp":
            log.info("lineclean: page %d: a stamp reads %s", number, change.word.text)
    if parts:
        log.info("lineclean: page %d: the second look %s", number, " and ".join(parts))

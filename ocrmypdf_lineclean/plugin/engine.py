"""Wraps any OCR engine, and finishes each page that it reads."""

# mypy: disable-error-code="override"

from pathlib import Path

from ocrmypdf import OcrElement, OcrOptions, OrientationConfidence
from ocrmypdf.builtin_plugins.tesseract_ocr import TesseractOcrEngine

from ..core.log import cause_of
from ..report.provenance import Provenance
from . import state
from .options import settings_of
from .records import record_file
from .wrapped_engine import WrappedEngine


class MappingEngine(WrappedEngine):
    def creator_tag(self, options: OcrOptions) -> str:
        made_by = Provenance.of(settings_of(options), state.run.folder)
        return f"{self._engine.creator_tag(options)} + {made_by}"

    def get_orientation(self, input_file: Path, options: OcrOptions) -> OrientationConfidence:
        from .orientation import orientation_of

        return orientation_of(input_file, self._engine, options)

    def generate_hocr(
        self, input_file: Path, output_hocr: Path, output_text: Path, options: OcrOptions
    ) -> None:
        plan = state.take(input_file, state.PLAN)
        engine_options = options
        if plan and plan.is_dark_on_light and self.is_tesseract:
            from .lending import for_dark_on_light

            engine_options = for_dark_on_light(options, input_file)
        self._engine.generate_hocr(input_file, output_hocr, output_text, engine_options)
        if plan and output_hocr.stat().st_size:
            from .lending import LentEngine, read_files, write_files
            from .page import finished, warn_of_failure

            lent = LentEngine(self._engine, input_file, engine_options)
            try:
                first = read_files(output_hocr, output_text)
                write_files(
                    finished(plan, first, lent, input_file, options), output_hocr, output_text
                )
            except Exception as error:
                warn_of_failure(state.page_number(input_file), cause_of(error))
        _note_if_empty(output_text, input_file, options)

    def generate_pdf(
        self, input_file: Path, output_pdf: Path, output_text: Path, options: OcrOptions
    ) -> None:
        self._engine.generate_pdf(input_file, output_pdf, output_text, options)
        _note_if_empty(output_text, input_file, options)

    def generate_ocr(
        self, input_file: Path, options: OcrOptions, page_number: int = 0
    ) -> tuple[OcrElement, str]:
        plan = state.take(input_file, state.PLAN)
        first = self._engine.generate_ocr(input_file, options, page_number)
        if not plan:
            return first
        from .lending import LentEngine
        from .page import finished, note_if_empty

        lent = LentEngine(self._engine, input_file, options, page_number)
        page, text = finished(plan, first, lent, input_file, options)
        note_if_empty(text, input_file, options)
        return page, text

    @property
    def is_tesseract(self) -> bool:
        return isinstance(self._engine, TesseractOcrEngine)


def _note_if_empty(text: Path, image: Path, options: OcrOptions) -> None:
    was_asked = options.ocr_engine != "none" and options.tesseract.timeout != 0
    record = record_file(options, image.parent, state.page_number(image))
    if was_asked and record and record.exists():
        from .page import note_if_empty

        note_if_empty(text.read_text("utf-8", "replace") if text.exists() else "", image, options)

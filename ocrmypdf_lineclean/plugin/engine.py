"""Wraps any OCR engine, and finishes each page that it reads."""

# mypy: disable-error-code="override"

from collections.abc import Set
from pathlib import Path
from typing import Any

from ocrmypdf import OcrElement, OcrEngine, OcrOptions, OrientationConfidence
from ocrmypdf.builtin_plugins.tesseract_ocr import TesseractOcrEngine

from ..core.log import cause_of
from . import state


class MappingEngine(OcrEngine):
    """OCRmyPDF declares an engine's methods static, but always calls them on an instance."""

    def __init__(self, engine: OcrEngine) -> None:
        self._engine = engine

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return getattr(self._engine, name)

    def __str__(self) -> str:
        return str(self._engine)

    def version(self) -> str:
        return self._engine.version()

    def creator_tag(self, options: OcrOptions) -> str:
        return self._engine.creator_tag(options)

    def languages(self, options: OcrOptions) -> Set[str]:
        return self._engine.languages(options)

    def get_orientation(self, input_file: Path, options: OcrOptions) -> OrientationConfidence:
        from .orientation import orientation_of

        return orientation_of(input_file, self._engine, options)

    def get_deskew(self, input_file: Path, options: OcrOptions) -> float:
        return self._engine.get_deskew(input_file, options)

    def supports_generate_ocr(self) -> bool:
        return self._engine.supports_generate_ocr()

    def generate_pdf(
        self, input_file: Path, output_pdf: Path, output_text: Path, options: OcrOptions
    ) -> None:
        self._engine.generate_pdf(input_file, output_pdf, output_text, options)

    def generate_hocr(
        self, input_file: Path, output_hocr: Path, output_text: Path, options: OcrOptions
    ) -> None:
        plan = state.take(input_file, state.PLAN)
        self._engine.generate_hocr(input_file, output_hocr, output_text, options)
        if plan and output_hocr.stat().st_size:
            from .lending import LentEngine, read_files, write_files
            from .page import finished, warn_of_failure

            lent = LentEngine(self._engine, input_file, options)
            try:
                first = read_files(output_hocr, output_text)
                write_files(
                    finished(plan, first, lent, input_file, options), output_hocr, output_text
                )
            except Exception as error:
                warn_of_failure(state.page_number(input_file), cause_of(error))

    def generate_ocr(
        self, input_file: Path, options: OcrOptions, page_number: int = 0
    ) -> tuple[OcrElement, str]:
        plan = state.take(input_file, state.PLAN)
        first = self._engine.generate_ocr(input_file, options, page_number)
        if not plan:
            return first
        from .lending import LentEngine
        from .page import finished

        lent = LentEngine(self._engine, input_file, options, page_number)
        return finished(plan, first, lent, input_file, options)

    @property
    def is_tesseract(self) -> bool:
        return isinstance(self._engine, TesseractOcrEngine)

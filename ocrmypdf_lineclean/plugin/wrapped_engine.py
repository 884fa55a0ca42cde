"""An engine that passes every call on to another."""

# mypy: disable-error-code="override"

from collections.abc import Set
from pathlib import Path
from typing import Any

from ocrmypdf import OcrElement, OcrEngine, OcrOptions, OrientationConfidence


class WrappedEngine(OcrEngine):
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
        return self._engine.get_orientation(input_file, options)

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
        self._engine.generate_hocr(input_file, output_hocr, output_text, options)

    def generate_ocr(
        self, input_file: Path, options: OcrOptions, page_number: int = 0
    ) -> tuple[OcrElement, str]:
        return self._engine.generate_ocr(input_file, options, page_number)

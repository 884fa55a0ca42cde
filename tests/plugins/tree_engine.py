"""An engine that answers through generate_ocr, as EasyOCR's does."""

from ocrmypdf import hookimpl
from ocrmypdf.builtin_plugins.tesseract_ocr import TesseractOcrEngine
from ocrmypdf.hocrtransform import HocrParser


class TreeEngine(TesseractOcrEngine):
    @staticmethod
    def supports_generate_ocr():
        return True

    @staticmethod
    def generate_ocr(input_file, options, page_number=0):
        hocr, text = input_file.with_suffix(".hocr"), input_file.with_suffix(".text")
        TesseractOcrEngine.generate_hocr(input_file, hocr, text, options)
        return HocrParser(hocr).parse(), text.read_text()


@hookimpl
def get_ocr_engine():
    return TreeEngine()

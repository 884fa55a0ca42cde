"""Makes Tesseract crash or time out on the second look's montage, as MONTAGE_FAULT says."""

import os

from ocrmypdf import hookimpl
from ocrmypdf.builtin_plugins.tesseract_ocr import TesseractOcrEngine


class FailingEngine(TesseractOcrEngine):
    @staticmethod
    def generate_hocr(input_file, output_hocr, output_text, options):
        if "montage" in input_file.name:
            if os.environ["MONTAGE_FAULT"] == "crash":
                raise RuntimeError("the engine crashed")
            options.tesseract.timeout = 0.001
        TesseractOcrEngine.generate_hocr(input_file, output_hocr, output_text, options)


@hookimpl
def get_ocr_engine():
    return FailingEngine()

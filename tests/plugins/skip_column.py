"""Tesseract, as when its layout analysis skips the right half of a page."""

import os

from ocrmypdf import hookimpl
from ocrmypdf.builtin_plugins.tesseract_ocr import TesseractOcrEngine
from PIL import Image


class Skipping(TesseractOcrEngine):
    @staticmethod
    def generate_hocr(input_file, output_hocr, output_text, options):
        if not input_file.stem.endswith(("montage", os.environ.get("READ_WHOLE", "montage"))):
            image = Image.open(input_file)
            image.paste("white", (image.width // 2, 0, *image.size))
            image.save(input_file := input_file.with_suffix(".half.png"), dpi=image.info["dpi"])
        TesseractOcrEngine.generate_hocr(input_file, output_hocr, output_text, options)


@hookimpl
def get_ocr_engine():
    return Skipping()

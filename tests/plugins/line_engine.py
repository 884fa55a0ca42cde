"""An engine like RapidOCR's: each line is one word, and no DPI is stated."""

from ocrmypdf import OcrClass, OcrElement, hookimpl
from ocrmypdf.builtin_plugins.null_ocr import NullOcrEngine
from ocrmypdf.builtin_plugins.tesseract_ocr import TesseractOcrEngine
from ocrmypdf.hocrtransform import HocrParser


class LineEngine(NullOcrEngine):
    @staticmethod
    def languages(options):
        return {"eng"}

    @staticmethod
    def generate_ocr(input_file, options, page_number=0):
        hocr = input_file.with_suffix(".hocr")
        options.tesseract.pagesegmode = 6
        TesseractOcrEngine.generate_hocr(input_file, hocr, input_file.with_suffix(".text"), options)
        page = HocrParser(hocr).parse()
        for line in page.lines:
            word = OcrElement(OcrClass.WORD, line.bbox, text=line.get_text_recursive())
            line.children = [word]
        page.dpi = None
        return page, "\n".join(word.text for word in page.words)


@hookimpl
def get_ocr_engine():
    return LineEngine()

"""Answers in the forms of other engines' plugins, as ENGINE says. Tesseract does the reading.

rapidocr: hOCR in which each line is one word and one paragraph, and no DPI is stated.
easyocr: elements in which each line is one word, with a slight text angle and no confidence.
appleocr: elements with a slight text angle and one confidence for all; it picks the sandwich
renderer in `check_options`.
"""

import os

from ocrmypdf import Baseline, OcrClass, OcrElement, hookimpl
from ocrmypdf.builtin_plugins.null_ocr import NullOcrEngine
from ocrmypdf.builtin_plugins.tesseract_ocr import TesseractOcrEngine

from ocrmypdf_lineclean.document.hocr import read_hocr, write_hocr

ENGINE = os.environ.get("ENGINE", "rapidocr")


def lines(input_file, options):
    hocr = input_file.with_name(f"{input_file.stem}-lines.hocr")
    options.tesseract.pagesegmode = 6
    TesseractOcrEngine.generate_hocr(input_file, hocr, hocr.with_suffix(".txt"), options)
    page = read_hocr(hocr.read_bytes())
    return page.bbox, [line for line in page.lines if line.children]


def as_one_word(line, confidence):
    text = " ".join(word.text for word in line.children)
    return [OcrElement(OcrClass.WORD, line.bbox, text=text, confidence=confidence)]


class LineEngine(NullOcrEngine):
    @staticmethod
    def languages(options):
        return {"eng"}

    @staticmethod
    def supports_generate_ocr():
        return ENGINE != "rapidocr"

    @staticmethod
    def generate_hocr(input_file, output_hocr, output_text, options):
        box, found = lines(input_file, options)
        page = OcrElement(OcrClass.PAGE, box)
        for line in found:
            mean = sum(word.confidence for word in line.children) / len(line.children)
            line.children, line.baseline = as_one_word(line, mean), Baseline(0, 0)
            page.children.append(OcrElement(OcrClass.PARAGRAPH, line.bbox, children=[line]))
        output_hocr.write_bytes(write_hocr(page))
        output_text.write_text("\n".join(word.text for word in page.words))

    @staticmethod
    def generate_ocr(input_file, options, page_number=0):
        box, found = lines(input_file, options)
        for line in found:
            line.baseline, line.textangle = None, 0.7 if ENGINE == "easyocr" else -0.03
            if ENGINE == "easyocr":
                line.children = as_one_word(line, None)
            for word in line.children if ENGINE == "appleocr" else ():
                word.confidence = 1.0
        texts = (" ".join(word.text for word in line.children) for line in found)
        page = OcrElement(OcrClass.PAGE, box, children=found, dpi=300.0)
        return page, (" " if ENGINE == "easyocr" else "\n").join(texts)

    @staticmethod
    def generate_pdf(input_file, output_pdf, output_text, options):
        TesseractOcrEngine.generate_pdf(input_file, output_pdf, output_text, options)


@hookimpl
def get_ocr_engine():
    return LineEngine()


@hookimpl
def check_options(options):
    if ENGINE == "appleocr" and options.pdf_renderer == "auto":
        options.pdf_renderer = "sandwich"

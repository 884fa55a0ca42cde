"""How much real print is masked as handwriting, before the second look gives any back."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

import cv2
import numpy as np
import pytesseract
from PIL import Image

from ocrmypdf_lineclean import clean_page
from ocrmypdf_lineclean.cleaning import views
from ocrmypdf_lineclean.core.arrays import size_of
from synthetic import corpus

from .accuracy import Table

SETS = ("letters", "legal", "testimonies", "invoices")
MASKED = 0.5  # of a word's ink


def masked_words(path: Path) -> tuple[list[str], int]:
    """Of the true words that Tesseract reads on the flat scan: the masked ones, and how many."""
    cleaning = replace(clean_page(Image.open(path)).cleaning, sheet=None)
    grey, truth = cleaning.page.grey, set(path.with_suffix(".gt.txt").read_text("utf-8").split())
    read = pytesseract.image_to_data(grey, corpus.language(path), output_type="dict")
    ink = cv2.threshold(grey, 0, 1, cv2.THRESH_BINARY_INV | cv2.THRESH_OTSU)[1] > 0
    written, masked = views.masks(cleaning, size_of(grey))["handwriting"] & ink, []
    true = [n for n, text in enumerate(read["text"]) if text in truth]
    for n in true:
        left, top, width, height = (read[side][n] for side in ("left", "top", "width", "height"))
        window = np.s_[top : top + height, left : left + width]
        if written[window].sum() > MASKED * ink[window].sum():
            masked.append(read["text"][n])
    return masked, len(true)


def masked_print(folder: Path, most: int | None) -> Table:
    table = [["Set", "Words", "Masked as handwriting"]]
    for name in SETS:
        pages = [*map(masked_words, corpus.half(folder, name, False)[:most])]
        masked, words = sum(len(page[0]) for page in pages), sum(page[1] for page in pages)
        table.append([name, str(words), f"{masked} ({masked / words:.2%})"])
    return table

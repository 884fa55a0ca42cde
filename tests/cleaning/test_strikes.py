"""Struck print is not given as valid, and lines that mean something stay visible."""

import csv

import cv2
import numpy as np
import pikepdf
import pytest

from ocrmypdf_lineclean import clean_page
from ocrmypdf_lineclean.compare.metrics import score
from synthetic import pens
from synthetic.dice import Dice

from ..helpers import READERS, Page, ink, lines_of, ocrmypdf, pdf_of, read, text_layer
from .test_marks import marked

BLUE, BLACK = (25, 45, 160), (20, 20, 20)
ALL_STAGES = "prepare,rules,marks,handwriting,restore,align"


def strike(page, word, colour=BLACK):
    cover, y = page.sheet.blank(), word.baseline - 13
    middle = (word.left + word.right) / 2
    pens.stroke(cover, [(word.left - 6, y + 1), (middle, y - 2), (word.right + 6, y)], 3)
    page.sheet.put("marks", cover, colour)


def contract(colour=BLACK):
    page = Page(height=480).prose((100, 280, 1400, 440))
    before = page.text("The fee is", 100, 100)
    strike(page, old := page.text("9,500", before.right + 14, 100), colour)
    page.text("4,200 dollars for each year.", old.right + 20, 100)
    strike(page, page.text("The patient waives all claims against the clinic.", 100, 190), colour)
    return page


def strikes(page):
    return [f for f in clean_page(page.image("RGB")).findings if f.kind == "struck"]


@pytest.mark.parametrize("reader", READERS)
@pytest.mark.parametrize("colour", [BLACK, BLUE])
def test_struck_words_are_marked_and_can_be_searched(tmp_path, reader, colour):
    result = ocrmypdf(pdf_of(tmp_path, contract(colour).image("RGB")), *READERS[reader])
    assert lines_of(result.text)[:2] == [
        "The fee is [struck: 9,500] 4,200 dollars for each year.",
        "[struck: The patient waives all claims against the clinic.]",
    ]
    assert "[struck: 9,500]" in text_layer(result.output)


@pytest.mark.parametrize("heights", [[(0, 26)], [(-4, 30), (30, -4)]], ids=["slant", "cross"])
def test_a_slanting_stroke_and_a_cross_strike_too(tmp_path, heights):
    page = Page(height=400).prose((100, 150, 1400, 350))
    old = page.text("Monday 14 March", page.text("Due on", 100, 100).right + 16, 100)
    for start, end in heights:
        ends = [(old.left, 100 - start), (old.right, 100 - end)]
        pens.stroke(cover := page.sheet.blank(), ends, 3)
        page.sheet.put("marks", cover, BLUE)
    assert lines_of(read(tmp_path, page.image("RGB")))[0] == "Due on [struck: Monday 14 March]"


def test_a_struck_cell_is_marked_in_its_table(tmp_path):
    page = Page(1500, 500)
    page.grid((100, 550, 1000, 1400), range(100, 401, 100))
    rows = [["Item", "Old", "New"], ["Copper wire", "315.90", "12.50"], ["Paint", "38.00", "40.25"]]
    for y, row in zip((165, 265, 365), rows, strict=True):
        words = [page.text(text, x, y) for text, x in zip(row, (130, 580, 1030), strict=True)]
        if y == 265:
            strike(page, words[1])
    read(tmp_path, page.image(), "--lineclean-report", tmp_path)
    rows[1][1] = "[struck: 315.90]"
    with next(tmp_path.glob("*.csv")).open(encoding="utf-8-sig") as file:
        assert [*csv.reader(file)] == rows


def test_the_sandwich_renderer_gives_no_struck_word_as_valid(tmp_path):
    text = read(tmp_path, contract().image(), "--pdf-renderer", "sandwich")
    assert lines_of(text)[0].replace(" ", "") == "Thefeeis4,200dollarsforeachyear."
    assert "waives" not in text


def test_compare_scores_struck_words_without_their_brackets():
    truth = "The fee is 9,500 4,200. See [1] and the waiver."
    result = score(truth, "The fee is [struck: 9,500] 4,200. [struck: See [1] and the waiver.]")
    assert (result.word_f1, result.cer) == (1, 0)


def test_strikes_fraction_bars_and_walls_stay_in_each_copy(tmp_path):
    page = contract()
    page.text("120 + 30", 1100, 70), page.text("15", 1160, 130)
    page.line((1092, 85), (1280, 85))
    for corners in (((20, 20), (1480, 20)), ((20, 20), (20, 460)), ((20, 460), (1480, 460))):
        page.line(*corners, width=16)
    meaningful = np.maximum(page.sheet.layers["marks"], page.sheet.layers["rules"]) > 240
    page.line((100, 240), (1400, 240))
    flags = ("--force-ocr", "--lineclean-visible", ALL_STAGES)
    with pikepdf.open(ocrmypdf(pdf_of(tmp_path, page.image()), *flags).output) as pdf:
        visible = pikepdf.PdfImage(*pdf.pages[0].get_images().values()).as_pil_image()
    for inked in map(ink, (visible, clean_page(page.image()).render())):
        assert cv2.dilate(inked.view(np.uint8), np.ones((5, 5)))[meaningful].all()
        assert inked[85, 1100:1270].all()
        assert not inked[238:243, 100:1400].any()


@pytest.mark.parametrize("tone", [20, 110, 170])
@pytest.mark.parametrize("ends", [(0, 1500), (40, 1460), (0, 900)])
def test_a_crease_or_a_streak_through_a_line_is_no_strike(tone, ends):
    page = Page(height=480).prose((200, 40, 1300, 440))
    x = np.linspace(*ends, 40)
    y = page.sheet.lines[2][0].baseline - 12 + 1.5 * Dice(tone).wobble(40, 6)
    pens.stroke(cover := page.sheet.blank(), np.stack([x, y], 1), 2.5)
    page.sheet.put(None, cover, (tone,) * 3)
    assert not strikes(page)


@pytest.mark.parametrize("shape", ["under", "double", "wavy", "loop", "box"])
def test_underlined_or_ringed_print_is_not_struck(shape):
    assert not strikes(marked(shape))

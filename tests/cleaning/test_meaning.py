"""Ink that looks like something to erase, and means something."""

import cv2
import numpy as np
import pytest

from ocrmypdf_lineclean import clean_page
from ocrmypdf_lineclean.cleaning.tables import find_layout
from synthetic import kinds

from ..helpers import SANS, SERIF, Page, f1, ink, read


def lost_marks(page):
    """The pieces of print of which most is erased."""
    cleaned = ink(clean_page(page.image()).render())
    printed = (page.sheet.layers["print"] > 200) & (page.sheet.layers["rules"] == 0)
    count, labels, stats, _ = cv2.connectedComponentsWithStats(printed.view(np.uint8))
    pieces = [n for n in range(1, count) if stats[n, cv2.CC_STAT_AREA] >= 8]  # a third of a dot
    return sum(cleaned[labels == n].mean() < 0.5 for n in pieces)


@pytest.mark.parametrize("family", [SANS, "Charis*-Regular.*"])
@pytest.mark.parametrize("drop", [13, 17])
def test_marks_below_letters_survive_an_underline(family, drop):
    page = Page(1500, 420, family=family)
    lines = ["bộ phận kỹ thuật được đặt tại trụ sở", "ręka, mąka, ţară şi ça, șase țări în față"]
    for row, text in enumerate(lines * 2):
        word = page.text(text, 100, 90 + 90 * row)
        page.line((90, word.baseline + drop), (word.right + 10, word.baseline + drop), 2)
    assert lost_marks(page) == 0


def test_underlined_vietnamese_keeps_its_dots(tmp_path):
    page, text = Page(1500, 300), "Bộ phận kỹ thuật được đặt tại trụ sở của hội"
    for y in (100, 200):
        page.line((90, y + 14), (page.text(text, 100, y).right + 10, y + 14), 2)
    assert f1(f"{text} {text}", read(tmp_path, page.image(), "-l", "vie")) == 1


@pytest.mark.parametrize("sign", "<>*#^")
def test_a_row_of_one_printed_sign_is_no_handwriting(sign):
    page = Page(1500, 400, family="PTM55F*").prose((100, 40, 1400, 200))
    page.text(f"P{sign}UTOMARSH{sign * 2}ANNA{sign * 24}", 100, 280)
    page.text(f"L898902C36UTO7408122F1204159{sign * 10}06", 100, 345)
    assert lost_marks(page) == 0


@pytest.mark.parametrize(("kind", "seed"), [("panel-edge", 1), ("panel-edge", 3), ("guilloche", 0)])
def test_print_at_a_panels_edge_and_on_a_security_pattern_is_read(tmp_path, kind, seed):
    page = kinds.generate(kind, seed)
    assert f1(page.sheet.text, read(tmp_path, page.image)) > 0.97


def test_squared_paper_that_mostly_runs_between_typed_letters_parts_no_columns():
    text, rules = np.zeros((2, 600, 900), np.uint8)
    for x in range(60, 860, 90):
        rules[20:580, x : x + 2] = 255
        for y in range(60, 540, 40):
            text[y : y + 16, x + 10 : x + 80] = 255
    for x in (150, 420):
        text[60:76, x - 10 : x + 10] = text[100:116, x - 10 : x + 10] = 255
    text[60:116, 680:700] = 255
    rules[20:580, 25:27] = rules[20:580, 890:892] = 255
    assert not find_layout(rules, text).dividers


def test_a_dense_black_grid_is_neither_a_security_pattern_nor_a_table():
    page = Page(1500, 700, family=SERIF).prose((100, 60, 1400, 640))
    page.grid(range(10, 1500, 44), range(10, 700, 44))
    image = cv2.GaussianBlur(np.asarray(page.image()), (0, 0), 1.3)
    result = clean_page(image)
    assert ink(result.render())[page.sheet.layers["print"] > 250].mean() > 0.85
    assert not (result.layout().moves or result.layout().dividers)


def test_the_dashes_of_a_line_are_no_underscores(tmp_path):
    page = Page(1500, 420, family="PTM55F*").prose((100, 40, 1400, 380))
    for row in page.sheet.lines:
        page.line((60, row[0].baseline + 4), (1440, row[0].baseline + 4), 5, (21, 11))
    assert "_" not in read(tmp_path, page.image("1"))

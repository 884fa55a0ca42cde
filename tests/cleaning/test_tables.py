from itertools import product

import cv2
import numpy as np
import pytest
from PIL import Image

from benchmarks.text_layer import placed_words
from ocrmypdf_lineclean import clean_page
from ocrmypdf_lineclean.cleaning.tables import find_layout

from ..helpers import SERIF, Page, lines_of, ocrmypdf, pdf_of, read, text_layer

ROWS = [
    ["Item", "Qty", "Box", "Price"],
    ["Copper wire", "3", "7", "12.50"],
    ["Steel hinge", "4", "2", "86.00"],
    ["Paint", "8", "5", "40.25"],
    ["Ladder", "6", "9", "315.90"],
]
XS, YS = (100, 600, 720, 840, 1400), range(100, 451, 70)
EXPECTED = [" ".join(row) for row in ROWS]


def invoice(xs=XS):
    page, entries = Page(height=700), []
    for row, y in zip(ROWS, YS[1:], strict=True):
        # Right-aligned and left-aligned neighbours crowd the rule between them.
        starts = (XS[0] + 12, XS[2] - 8 - page.font.getlength(row[1]), XS[2] + 8, XS[3] + 300)
        entries += [page.text(text, x, y - 20) for text, x in zip(row, starts, strict=True)]
    for y in YS:
        page.line((XS[0], y), (XS[-1], y))
    for x in xs:
        page.line((x, YS[0]), (x, YS[-1]))
    page.text("Thank you for your order.", 100, 600)
    return page, entries


@pytest.mark.parametrize("xs", [XS, XS[1:-1]], ids=["closed", "open-sided"])
def test_an_invoice_reads_row_by_row_with_its_words_in_their_cells(tmp_path, xs):
    page, entries = invoice(xs)
    result = ocrmypdf(pdf_of(tmp_path, page.image()))
    assert lines_of(result.text) == [*EXPECTED, "Thank you for your order."]
    assert text_layer(result.output).split() == result.text.split()
    placed = placed_words(result.output, 1500)
    for entry in (entry for entry in entries if " " not in entry.text):
        x, y = next((x, y) for text, x, y in placed if text == entry.text)
        assert entry.left - 5 < x < entry.right + 5
        assert entry.top - 5 < y < entry.bottom + 5


def test_a_skewed_table_reads_row_by_row(tmp_path):
    image = invoice()[0].image().rotate(3, Image.Resampling.BICUBIC, fillcolor=255)
    assert lines_of(read(tmp_path, image))[:5] == EXPECTED


def test_a_table_with_only_horizontal_rules_reads_row_by_row(tmp_path):
    page = Page()
    for row, y in zip(ROWS, YS[1:], strict=True):
        for text, x in zip(row, (110, 650, 900, 1200), strict=True):
            page.text(text, x, y - 20)
    for y in YS:
        page.line((100, y), (1400, y))
    assert lines_of(read(tmp_path, page.image())) == EXPECTED


def test_wrapped_cells_are_read_whole(tmp_path):
    page = Page()
    page.grid((100, 750, 1400), (100, 260, 420))
    cells = [("The goods arrived", "late and damaged"), ("Refund the buyer", "within one week"),
             ("The parcel was", "never collected"), ("Return it to", "the main depot")]  # fmt: skip
    for index, cell in enumerate(cells):
        for line, text in enumerate(cell):
            page.text(text, 120 + 650 * (index % 2), 165 + 160 * (index // 2) + 58 * line)
    assert lines_of(read(tmp_path, page.image())) == [text for cell in cells for text in cell]


@pytest.mark.parametrize("framed", [False, True])
def test_two_columns_with_a_rule_between_read_column_by_column(tmp_path, framed):
    page = (
        Page(1700, 900, size=36).prose((100, 80, 830, 800)).prose((870, 80, 1600, 800), start=120)
    )
    page.line((850, 60), (850, 830))
    if framed:
        page.grid((70, 1630), (60, 830))
    assert lines_of(read(tmp_path, page.image())) == lines_of(page.sheet.text)


def test_a_rule_far_from_one_of_its_columns_still_divides_them():
    page = (
        Page(1900, 900, size=36).prose((100, 80, 830, 800)).prose((980, 80, 1800, 800), start=120)
    )
    page.line((850, 60), (850, 830))
    assert len(clean_page(page.image()).layout().dividers) == 1


def test_a_table_ruled_under_its_head_alone_reads_row_by_row(tmp_path):
    page, rows = Page(2000, 800), [ROWS[0], *ROWS[1:] * 2]
    for index, row in enumerate(rows):
        for text, x in zip(row, (110, 900, 1300, 1700), strict=True):
            page.text(text, x, 100 + 65 * index + 20 * (index > 0))
    page.line((100, 125), (1900, 125))
    assert lines_of(read(tmp_path, page.image())) == [" ".join(row) for row in rows]


def test_a_faint_decimal_point_moves_with_its_amount():
    rules, text = np.zeros((2, 300, 900), np.uint8)
    rules[20:281:65, 20:880], rules[20:281, 20:881:430] = 255, 255
    rules = cv2.dilate(rules, np.ones((3, 3), np.uint8))
    for y, x in product(range(40, 280, 65), (40, 56, 72, 780, 796, 822, 838)):
        text[y : y + 22, x : x + 12] = 255
    page = ~text
    page[58:62, 813:817] = 180  # too pale to be in the mask of the text
    rearranged = find_layout(rules, text).rearrange(page)
    assert np.count_nonzero(rearranged[:, :600] == 180) == 16


def test_underlined_prose_is_not_set_as_a_table():
    page = Page(height=700).prose((100, 60, 1400, 640))
    for row in page.sheet.lines[::2]:
        page.line((row[2].left, row[2].baseline + 7), (row[6].right, row[2].baseline + 7))
    layout = clean_page(page.image()).layout()
    assert (layout.moves, layout.borders) == ([], [])


def test_a_streak_through_the_text_is_not_drawn_back_as_a_column_rule():
    page = Page(height=700).prose((100, 60, 1400, 640))
    page.line((700, 0), (700, 700))
    result = clean_page(page.image())
    assert [finding.kind for finding in result.findings if finding.kind != "guessed"] == ["rule"]
    assert result.layout().dividers == []


def test_the_walls_of_stacked_boxes_are_not_drawn_back_as_column_rules():
    rules, text = np.zeros((2, 500, 500), np.uint8)
    for x in range(200, 330, 26):
        rules[50:450, x : x + 2] = 255
    for x in (150, *range(208, 360, 26)):
        for y in range(60, 440, 40):
            text[y : y + 16, x : x + 10] = 255
    assert find_layout(rules, text).dividers == []
    rules[:, 210:] = 0
    assert len(find_layout(rules, text).dividers) == 1


def test_a_long_comb_between_two_short_ones_stays_one_word(tmp_path):
    page, entries = Page(1100, 600), ["MONEY", "SATURDAYS", "ROOMS"]
    for row, entry in enumerate(entries):
        y = 140 + 150 * row
        page.text("Name:", 80, y)
        page.grid(range(300, 301 + 64 * len(entry), 64), (y - 50, y + 15))
        for index, letter in enumerate(entry):
            page.text(letter, 332 + 64 * index - page.font.getlength(letter) / 2, y)
    assert lines_of(read(tmp_path, page.image())) == [f"Name: {entry}" for entry in entries]


def test_no_shade_of_a_border_stays_between_crowded_cells():
    page, rows = Page(900, 700, family=SERIF), range(80, 640, 54)
    page.grid((100, 450, 800), rows)
    for y, word in zip(
        rows[1:], ["booked", "telephone", "at", "Notices", "other"] * 2, strict=True
    ):
        page.text("59,093.04", 445 - page.font.getlength("59,093.04"), y - 12)
        page.text(word, 454, y - 12)
    assert (np.asarray(clean_page(page.image("1")).render())[:, 449:451] < 200).mean() < 0.01

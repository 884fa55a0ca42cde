"""The second look leaves right numbers whole, and in their cells."""

from dataclasses import replace

import numpy as np
import pytest
from PIL import Image

from ocrmypdf_lineclean.document.words import line_text
from ocrmypdf_lineclean.reocr.joins import with_false_spaces_closed

from ..helpers import READERS, SERIF, Page, lines_of, read
from ..layout.helpers import LETTER, transcript, typed

AMOUNTS = [("Refund", "-12.50", "7"), ("Postage", "3.05", "1"), ("Discount", "-0.75", "4")]


@pytest.mark.parametrize("reader", READERS)
def test_signs_decimal_marks_and_lone_numbers_stay(tmp_path, reader):
    page = Page(1500, 600)
    page.grid((100, 600, 1100, 1400), range(100, 401, 100))
    for y, row in zip((165, 265, 365), AMOUNTS, strict=True):
        for text, x in zip(row, (130, 850, 1300), strict=True):
            page.text(text, x, y)
    assert lines_of(read(tmp_path, page.image(), *READERS[reader])) == [*map(" ".join, AMOUNTS)]


@pytest.mark.parametrize("reader", READERS)
def test_a_number_in_one_letter_boxes_keeps_every_digit(tmp_path, reader):
    page, number = Page(1800, 400), "44500105175407324931"
    page.text("Account", 60, 160), page.text("Please pay by the end of the month.", 60, 320)
    page.grid(range(300, 300 + 64 * len(number) + 1, 64), (105, 180))
    for n, digit in enumerate(number):
        page.text(digit, 320 + 64 * n, 160)
    assert lines_of(read(tmp_path, page.image(), *READERS[reader]))[0] == f"Account {number}"


@pytest.mark.parametrize("reader", READERS)
def test_no_word_runs_through_the_wall_between_two_cells(tmp_path, reader):
    page = Page(1400, 520, 38, SERIF)
    cells = [[f"9.{(137 * (9 * r + c)) % 900 + 100}" for c in range(9)] for r in range(7)]
    pitch = round(page.font.getlength("9.902") + 18)
    for x in range(100, 101 + 9 * pitch, pitch):
        page.line((x, 40), (x, 470), 2)
    for r, row in enumerate(cells):
        for c, text in enumerate(row):
            page.text(text, 109 + c * pitch, 95 + 56 * r)
    assert read(tmp_path, page.image(), *READERS[reader]).split() == sum(cells, [])


@pytest.mark.parametrize("reader", READERS)
@pytest.mark.parametrize("turns", [1, 3])
def test_a_sideways_table_on_an_upright_page_is_read_by_its_rows(tmp_path, reader, turns):
    rows = [("Folder", "961", "19.86"), ("Scanner", "98", "6.06"), ("Router", "819", "903.10")]
    rows += [("Toner", "480", "91.60"), ("Labels", "132", "76.67")]
    table = Page(900, 420)
    table.grid((10, 330, 580, 880), range(10, 411, 80))
    for y, row in zip(range(65, 411, 80), rows, strict=True):
        for text, x in zip(row, (40, 420, 680), strict=True):
            table.text(text, x, y)
    page = Page(1500, 1400).prose((100, 60, 1400, 330))
    image = page.image()
    image.paste(Image.fromarray(np.rot90(np.asarray(table.image()), turns)), (500, 420))
    wanted = [*lines_of(page.sheet.text), *map(" ".join, rows)]
    assert lines_of(read(tmp_path, image, *READERS[reader])) == wanted


def test_a_sideways_table_that_fills_the_page_keeps_every_cell(tmp_path):
    cells = [[f"{(373 * (4 * r + c)) % 900 + 100}.{r + 10}" for c in range(4)] for r in range(12)]
    table = Page(980, 860)
    table.grid(range(10, 971, 240), range(10, 851, 70))
    for r, row in enumerate(cells):
        for c, text in enumerate(row):
            table.text(text, 50 + 240 * c, 60 + 70 * r)
    image = Page(1500, 1500).prose((100, 60, 1400, 400)).image()
    image.paste(Image.fromarray(np.rot90(np.asarray(table.image()))), (100, 480))
    assert lines_of(read(tmp_path, image))[-12:] == [*map(" ".join, cells)]


@pytest.mark.parametrize(
    ("spaces", "wanted"), [(0, "Paid 220.16 in cash"), (1, "Paid 220. 16 in cash")]
)
def test_a_space_after_a_monospaced_point_stays_only_if_a_cell_is_empty(spaces, wanted):
    (row,) = typed([f"Paid 220.{' ' * spaces}16 in cash"])
    if not spaces:  # as Tesseract reads it
        start, end = row[1].ends
        cut = start + (4 * LETTER, 0)
        halves = (("220.", (start, cut)), ("16", (cut, end)))
        row[1:2] = [replace(row[1].respelt(text), ends=np.array(ends)) for text, ends in halves]
    assert line_text(with_false_spaces_closed(transcript([row])).words) == wanted


@pytest.mark.parametrize("reader", READERS)
def test_square_brackets_do_not_become_those_of_a_negative_amount(tmp_path, reader):
    page, rows = Page(900, 500), ["Refund [33.2]", "Postage (16.7)", "Discount [14.4]"]
    for row, text in enumerate(rows):
        page.text(text, 100, 120 + 90 * row)
    assert lines_of(read(tmp_path, page.image(), *READERS[reader])) == rows


@pytest.mark.parametrize("reader", ["built-in", "recogniser"])
@pytest.mark.parametrize("family", ["PTM55F*", SERIF])
def test_ditto_marks_are_read_as_no_numbers(tmp_path, reader, family):
    page = Page(1500, 620, family=family)
    for row, name in enumerate(["Bricks", "Cement", "Timber", "Gravel", "Slates"]):
        page.text(name, 100, 100 + 100 * row)
        for x, heading in ((600, "London"), (1050, "Monday")):
            page.text('"' if row else heading, x + 60 * bool(row), 100 + 100 * row)
    text = read(tmp_path, page.image("1"), *READERS[reader])
    assert "Gravel" in text and not any(map(str.isdigit, text))

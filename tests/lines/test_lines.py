"""The lines that a page's ink makes, and the line that each word gets."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ocrmypdf_lineclean import clean_page
from ocrmypdf_lineclean.cleaning.evidence.lines import Rule
from ocrmypdf_lineclean.document.lines import Layer
from ocrmypdf_lineclean.document.words import line_text
from ocrmypdf_lineclean.lines import assign_words, find_lines
from ocrmypdf_lineclean.lines.turned import Block, with_tables_whole
from ocrmypdf_lineclean.page import Capabilities, plan_page
from synthetic import kinds, pens
from synthetic.dice import Dice

from ..helpers import SERIF, Page, lines_of, ocrmypdf, pdf_of, read
from ..layout.helpers import HEIGHT, LETTER, LINE, PAGE, ink_of, typed

TEXTS = st.sampled_from(["", "12.50", "Total", "and so on", "Name:", "7"])
pages = st.lists(st.lists(TEXTS, min_size=1, max_size=5), min_size=1, max_size=12).map(
    lambda rows: typed(["   ".join(text.ljust(9) for text in row) for row in rows])
)


def texts(rows, ink=None, layout=PAGE):
    lines = find_lines(ink or ink_of(rows), layout)
    return [line_text(words) for words in assign_words(rows, lines).values()]


@given(pages)
def test_each_piece_of_ink_has_one_owner(rows):
    pieces = [tuple(piece) for line in find_lines(ink_of(rows), PAGE) for piece in line.pieces]
    assert len(pieces) == len({*pieces}) == sum(len(word.text) for row in rows for word in row)


@given(pages, st.booleans())
def test_no_word_is_lost_whether_or_not_its_ink_is_found(rows, inked):
    assigned = assign_words(rows, find_lines(ink_of(rows * inked), PAGE))
    words = [word for line in assigned.values() for word in line]
    assert sorted(map(id, words)) == sorted(id(word) for row in rows for word in row)
    assert all(len({word.baseline for word in line}) == 1 for line in assigned.values())


@given(pages, st.integers(0, 999))
def test_erased_marks_and_handwriting_change_no_printed_line(rows, seed):
    ink, dice = ink_of(rows), Dice(seed)
    erased = np.zeros((2, *ink.kept.shape), np.uint8)
    for layer in erased:
        for _ in range(6):
            scrawl, x, y = pens.scrawl(dice, 36)[:90, :300], dice.whole(0, 1000), dice.whole(0, 600)
            layer[y : y + len(scrawl), x : x + scrawl.shape[1]] |= 255 * (scrawl > 127).view(
                np.uint8
            )
    marked, written = erased & ~ink.kept
    assert texts(rows, replace(ink, marked=marked, written=written)) == texts(rows)


def test_a_line_ends_at_a_gutter_and_at_an_upright_rule():
    rows = typed(["Copper wire 12 40      in stock"])
    x = (2 + len("Copper wire 12") + 0.5) * LETTER
    walled = replace(PAGE, rules=[Rule((x, 0), (x, 200), vertical=True)])
    assert texts(rows) == ["Copper wire 12 40", "in stock"]
    assert texts(rows, layout=walled) == ["Copper wire 12", "40", "in stock"]


def test_the_cells_of_a_crowded_table_are_lines_though_only_a_space_parts_them():
    rows = typed([" ".join(f"9.{row}{column}2" for column in range(10)) for row in range(6)])
    assert texts(rows) == [word.text for row in rows for word in row]


def test_letters_that_touch_the_next_row_do_not_join_the_rows():
    rows = typed(["the goods were sent in May", "and the money came in June"])
    kept = ink_of(rows).kept.copy()
    kept[2 * LINE : 3 * LINE - HEIGHT, 12 * LETTER + 4 : 12 * LETTER + 9] = 255
    assert texts(rows, replace(ink_of(rows), kept=kept)) == [*map(line_text, rows)]


@pytest.mark.parametrize("gap", [1, 3])
def test_close_set_rows_are_lines_of_their_own(gap):
    upper, lower = typed(["Form OBD-68", "(Rev 10-14-76)"])
    rows = [upper, [replace(w, ends=w.ends - (0, LINE - HEIGHT - gap)) for w in lower]]
    assert texts(rows) == ["Form OBD-68", "(Rev 10-14-76)"]
    assert all(line.height <= HEIGHT + gap for line in find_lines(ink_of(rows), PAGE))


def test_an_apostrophe_after_the_first_letter_does_not_cut_a_line():
    kept = ink_of(rows := typed(["L'automne est arrive"])).kept.copy()
    kept[2 * LINE - 12 : 2 * LINE, 3 * LETTER : 4 * LETTER] = 0
    kept[: 2 * LINE - 16, 4 * LETTER :] = 0
    assert len(find_lines(replace(ink_of(rows), kept=kept), PAGE)) == 1


def test_a_scrap_of_a_column_rule_does_not_join_two_columns():
    left, right = "we sent the goods in May", "and the money came in June"
    kept = ink_of(rows := typed([f"{left}   {right}"] * 7)).kept.copy()
    x = round((2 + len(left) + 1.5) * LETTER)
    kept[5 * LINE - HEIGHT : 5 * LINE, x - 6 : x + 6] = 255
    assert texts(rows, replace(ink_of(rows), kept=kept)) == [left, right] * 7


def letter(start):
    return Page(1500, 560, family=SERIF).prose((100, 60, 1400, 500), start)


def with_marks(page, seed):
    dice, sheet = Dice(seed), page.sheet
    sheet.put(None, pens.highlighter(sheet, dice, 0.2), dice.pick(pens.HIGHLIGHTERS))
    sheet.put("marks", pens.pen_marks(sheet, dice, {"under": 1}, 0.2), pens.INKS[0])
    return page.image("RGB")


@settings(max_examples=4)
@given(st.integers(0, 99))
def test_marks_added_to_a_page_do_not_change_its_lines(seed):
    def printed(image):
        lines = plan_page(clean_page(image).cleaning, Capabilities()).lines
        boxes = np.array([line.box for line in lines if line.layer is Layer.PRINT])
        return boxes[np.argsort(boxes[:, 1])] / np.ptp(boxes[:, 1::2])

    plain, marked = printed(letter(seed).image("RGB")), printed(with_marks(letter(seed), seed))
    assert marked == pytest.approx(plain, abs=0.05)


@pytest.mark.parametrize("seed", range(2))
def test_a_marked_page_reads_as_the_clean_one_in_the_same_order(tmp_path, seed):
    page = letter(30 * seed)
    assert lines_of(read(tmp_path, with_marks(page, seed))) == lines_of(page.sheet.text)


def test_two_turned_words_in_one_narrow_column_are_no_table():
    ink = np.zeros((600, 400), np.uint8)
    windows = np.s_[50:200, 0:36], np.s_[300:450, 0:36]
    blocks = [Block(window, ~ink[window], np.pi / 2) for window in windows]
    assert with_tables_whole(blocks, ink, ink) == blocks


@pytest.mark.parametrize("seed", range(3))
def test_the_low_letters_of_arabic_make_no_lines_of_their_own(seed):
    page = kinds.generate("arabic", seed)
    lines = plan_page(clean_page(page.image).cleaning, Capabilities((300, 300), False)).lines
    assert len(page.sheet.lines) <= len(lines) < 2 * len(page.sheet.lines)


def test_no_piece_of_an_arabic_word_is_read_a_second_time(tmp_path):
    page = kinds.generate("arabic", 0)
    text = ocrmypdf(pdf_of(tmp_path, page.image), "-l", "ara").text
    assert len(text.split()) == len(page.sheet.text.split())

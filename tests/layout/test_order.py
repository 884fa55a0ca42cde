"""Reading order, through the real command and on drawn words."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ocrmypdf_lineclean.cleaning.tables import Layout
from ocrmypdf_lineclean.compare.metrics import score
from ocrmypdf_lineclean.layout.order import in_reading_order
from ocrmypdf_lineclean.layout.tree import region_tree
from ocrmypdf_lineclean.text.edits import Transcript, apply_edits
from ocrmypdf_lineclean.text.regions import Kind
from synthetic import kinds

from ..helpers import lines_of, ocrmypdf, pdf_of, small, text_layer
from .helpers import PAGE, ordered, typed


@pytest.mark.parametrize(
    "kind", ["accounts", "contents", "invoice", "ruled-columns", "floor-plan", "comb", "grid"]
)
def test_a_page_is_read_in_order_in_the_sidecar_and_the_text_layer(tmp_path, kind):
    page = small(kind) if kind in ("comb", "grid") else kinds.generate(kind, 0)
    result = ocrmypdf(pdf_of(tmp_path, page.image))
    assert score(page.sheet.text, result.text).cer <= 0.03
    assert text_layer(result.output).split() == result.text.split()


def test_boxes_that_stand_among_words_are_no_table(tmp_path):
    page = kinds.generate("boxes", 1)
    assert score(page.sheet.text, ocrmypdf(pdf_of(tmp_path, page.image)).text).cer <= 0.05


def test_figures_that_were_read_down_their_columns_come_in_rows():
    rows = [
        "Cash            12.50     7.00",
        "Stock          340.00    96.10",
        "Total          352.50   103.10",
    ]
    assert ordered(typed(rows, down=(0, 14, 23))) == lines_of("\n".join(rows))


def test_two_lists_whose_lines_are_not_level_stay_apart():
    left = typed([f"{name} of the trade" for name in ("Banks", "Cement", "Coal", "Dairy", "Farms")])
    right = typed(
        [f"{name} of the trade" for name in ("Mills", "Paper", "Rails", "Ships")], 30, 0.5
    )
    across = sorted(left + right, key=lambda word: word.baseline)
    assert " ".join(ordered(across)).split() == [word.text for word in left + right]


def test_the_engines_order_stands_where_nothing_shows_another():
    rows = ["Anna Field          Peter Stone", "Sales               Buying"]
    for words in (typed(rows), typed(rows, down=(0, 20))):
        assert in_reading_order(region_tree(words, PAGE), words) == words


def test_a_line_comes_before_those_right_under_it():
    words = typed(
        ["Harbour Road in Bristol", "", "Dear Sir or Madam,", "we thank you for your order."]
    )
    assert ordered(words[4:] + words[:4])[0] == "Harbour Road in Bristol"


def test_where_cleaning_spoilt_the_engines_order_that_on_the_scan_is_taken():
    rows = ["This letter is to notify you", "of our new one here and now."]
    assert ordered(typed(rows, down=(0, 14)), typed(rows)) == rows


def test_side_headings_come_before_their_passages():
    rows = ["PRIZES     Three for each of the", "           two sections.", ""]
    rows += ["JURY       Named by the board", "           in the spring."]
    assert ordered(typed(rows, down=(0, 10))) == lines_of("\n".join(rows))


def test_line_numbers_leave_the_sentences_and_a_lists_numbers_stay():
    prose = [f"{n:2}     and the court further finds that" for n in range(1, 21)]
    assert ordered(typed(prose)) == [row[7:] for row in prose] + [str(n) for n in range(1, 21)]
    items = [row.replace("and", "And") for row in prose]
    assert ordered(typed(items)) == lines_of("\n".join(items))


def test_a_pleadings_caption_is_read_on_either_side_of_its_brackets():
    rows = [
        "In the matter of    )    Case number pending",
        "ANNA FIELD,         )    Chapter thirteen",
    ]
    rows += [
        "a single woman,     )    Hearing in August",
        "Debtor.             )    Notice of motion",
    ]
    assert ordered(typed(rows))[:4] == [row[:18].strip() for row in rows]


TEXTS = st.sampled_from(
    ["", "", "12.50", "$", "Total", "and so on", "Name:", "☐ Yes", "1.", "—", "|"]
)


@given(st.lists(st.lists(TEXTS, min_size=1, max_size=5), max_size=12), st.integers(0, 99))
def test_the_tree_has_each_word_once_and_no_two_cells_share_a_place(rows, seed):
    dice = np.random.default_rng(seed)
    lines = ["".join(" " * dice.integers(1, 4) + t.ljust(9) for t in row) for row in rows]
    words = typed(lines, down=(0, 24) if seed % 2 else (0,))
    tree = region_tree(words, Layout(PAGE.size))
    assert sorted(map(id, tree.words)) == sorted(map(id, words))
    text = Transcript(tuple(words)).reordered(in_reading_order(tree, words))
    assert apply_edits(words, text.edits) == text.words
    assert [word.text for word in text.words] == [word.text for word in tree.words]
    for table in (region for region in tree.walk() if region.kind is Kind.TABLE):
        spans = [
            (p.row, p.column + n)
            for c in table.children
            for p in [c.place]
            for n in range(p.column_span)
        ]
        assert len(spans) == len(set(spans))

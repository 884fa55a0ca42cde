"""Reading order, through the real command and on drawn words."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ocrmypdf_lineclean.compare.metrics import score
from ocrmypdf_lineclean.document.edits import apply_edits
from ocrmypdf_lineclean.document.regions import Kind
from ocrmypdf_lineclean.layout.model import MAX_ODDS, Link, Prediction, Role
from ocrmypdf_lineclean.layout.order import in_reading_order
from ocrmypdf_lineclean.layout.paragraphs import with_moves_recorded
from ocrmypdf_lineclean.layout.tree import region_tree
from synthetic import kinds

from ..helpers import Page, lines_of, ocrmypdf, pdf_of, small, text_layer
from .helpers import PAGE, ordered, transcript, typed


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
    across = sorted(left + right, key=lambda row: row[0].baseline)
    assert " ".join(ordered(across)).split() == [w.text for row in left + right for w in row]


def test_the_order_owes_nothing_to_the_engines():
    rows = ["Anna Field          Peter Stone", "Sales               Buying"]
    for read in (typed(rows), typed(rows, down=(0, 20))):
        assert ordered(read) == ["Anna Field", "Sales", "Peter Stone", "Buying"]


def test_a_line_comes_before_those_right_under_it():
    words = typed(
        ["Harbour Road in Bristol", "", "Dear Sir or Madam,", "we thank you for your order."]
    )
    assert ordered(words[1:] + words[:1])[0] == "Harbour Road in Bristol"


def test_a_line_that_the_engine_read_in_parts_comes_whole():
    rows = ["This letter is to notify you", "of our new one here and now."]
    assert ordered(typed(rows, down=(0, 14))) == rows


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
    first = transcript(typed(lines, down=(0, 24) if seed % 2 else (0,)))
    tree = region_tree(first.lines, PAGE)
    assert sorted(map(id, tree.words)) == sorted(map(id, first.words))
    text = with_moves_recorded(first, tree)
    assert apply_edits(first.lines, text.edits) == first.lines
    assert bool(text.edits) == ([w.rank for w in tree.words] != [*range(len(first.words))])
    for table in (region for region in tree.walk() if region.kind is Kind.TABLE):
        spans = [
            (p.row, p.column + n)
            for c in table.children
            for p in [c.place]
            for n in range(p.column_span)
        ]
        assert len(spans) == len(set(spans))


def test_labels_with_colons_or_leaders_come_each_before_its_value():
    rows = [
        "Name:              Anna Field",
        "Town:              Bristol",
        "Trade:             Printer",
    ]
    assert ordered(typed(rows, down=(0, 15))) == lines_of("\n".join(rows))


def test_two_pages_of_a_deposition_on_one_sheet_are_read_one_after_the_other():
    pages = [
        [f"{'Q. And' if n % 4 == 1 else 'then'} the {name} was sent on" for n in range(1, 21)]
        for name in ("letter", "parcel")
    ]
    rows = [f"{n:2}   {a:33}{n:2}   {b}" for n, (a, b) in enumerate(zip(*pages, strict=True), 1)]
    assert ordered(typed(rows))[:40] == pages[0] + pages[1]


def test_two_slips_on_one_scan_are_not_interleaved():
    slips = [
        [
            shop,
            "",
            *(f"{item:16}{3.15 * n + 1:6.2f}" for n, item in enumerate(items)),
            "",
            "Thank you",
        ]
        for shop, items in (
            ("   HARBOUR SHOP", ["Paint", "Copper wire", "Rope", "Steel hinge", "TOTAL"]),
            ("   MILL STORES", ["Ladder", "Lamp oil", "Paper", "Glue stick", "TOTAL"]),
        )
    ]
    rows = [f"{left:34}{right}" for left, right in zip(*slips, strict=True)]
    assert ordered(typed(rows)) == lines_of("\n".join(slips[0] + slips[1]))


def test_a_payments_reference_comes_after_its_amount_and_a_wrapped_phrase_before():
    rows = [
        "Date     Details                    Amount",
        "01/03    Direct debit               650.00",
        "         Ref 6520195211",
        "02/03    Card payment to the         45.10",
        "         harbour office",
        "04/03    Transfer                    12.00",
    ]
    text = " ".join(ordered(typed(rows)))
    assert "650.00 Ref 6520195211 02/03 Card payment to the harbour office 45.10" in text


def test_each_label_in_the_corner_of_a_box_comes_before_its_value(tmp_path):
    page, fields = Page(1800, 700), ["Region North", "Account 44851", "Agent Field"]
    fields += ["Premium 318.81", "Branch Bristol", "Depot Leeds"]
    page.grid((100, 600, 1150, 1700), (100, 280, 460))
    for n, (label, value) in enumerate(map(str.split, fields)):
        x, y = (100, 600, 1150)[n % 3], 100 + 180 * (n // 3)
        page.text(label, x + 20, y + 45, size=30), page.text(value, x + 40, y + 140, size=46)
    assert ocrmypdf(pdf_of(tmp_path, page.image())).text.split() == " ".join(fields).split()


@pytest.mark.parametrize("fault", ["no right border", "shaded row"])
def test_a_table_keeps_its_rows(tmp_path, fault):
    rows = ["Item Count Amount", "Paint 2 40.25", "Rope 14 12.50", "Ladder 3 315.90", "Glue 7 8.15"]
    page = Page(1400, 900)
    if fault == "shaded row":
        page.sheet.image[300:400, 100:] = 190
    page.grid((100, 600, 1000, 1450 if fault == "no right border" else 1380), range(100, 601, 100))
    for y, row in zip(range(165, 601, 100), rows, strict=True):
        for text, x in zip(row.split(), (130, 630, 1130), strict=True):
            page.text(text, x, y)
    page.text(last := "Please pay by the end of May.", 100, 780)
    assert lines_of(ocrmypdf(pdf_of(tmp_path, page.image())).text) == [*rows, last]


def test_blocks_side_by_side_stay_apart_where_the_model_is_unsure_what_is_next():
    # Lines 0 and 2 are an address, and 1 and 3 a block beside it.
    edges = {(0, 1): (0.9, -3), (0, 2): (0.5, 1), (1, 2): (0.7, -3), (1, 3): (0.4, 1)}
    edges |= {(2, 1): (0.3, -3), (2, 3): (1.1, -3)}
    links = np.full((len(edges), len(Link)), -MAX_ODDS)
    links[:, [Link.NEXT, Link.BLOCK]], links[:, Link.BEFORE] = [*edges.values()], 0
    prediction = Prediction(np.zeros((4, len(Role))), links, *np.array([*edges]).T)
    sides = np.array([(0, 20), (50, 70)] * 2)
    assert in_reading_order([[0], [1], [2], [3]], prediction, sides) == [[0], [2], [1], [3]]

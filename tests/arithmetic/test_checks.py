"""A table that does not add up is mended by another reading, or else marked."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ocrmypdf_lineclean.arithmetic.checks import check_tables
from ocrmypdf_lineclean.document.readings import Reading, Source
from ocrmypdf_lineclean.layout.tree import region_tree

from ..helpers import Page, ocrmypdf, pdf_of
from ..layout.helpers import PAGE, transcript, typed

INVOICE = """\
Description       Count     Price     Amount
Copper wire           3      4.15      12.45
Paint                 6     18.69     112.14
Ladder                1     95.00      95.00
Steel hinge          12      0.85      10.20
Total                                 229.79"""
STATEMENT = """\
Date     Details      Paid out    Paid in     Balance
01/03    Balance                             1.200,00
02/03    Rent           650,00                 550,00
04/03    Wages                   1.834,20    2.384,20
07/03    Light           45,17
07/03    Water           21,90               2.317,13
09/03    Refund                     12,05    2.329,18"""
ACCOUNTS = """\
Item               2019       2018
Cash             12,504      7,113
Stock           340,118     96,100
Loans           (18,250)    11,207
Total           334,372    114,420"""


def checked(table, misread=None, **others):
    """Return the edits and the marked cells. `others` has a second reading of some words."""
    if misread:
        table = table.replace(misread[0], misread[1].rjust(len(misread[0])), 1)
    text = transcript(typed(table.splitlines()))
    readings = [
        Reading(line, Source.SCAN, [w.respelt(others.get(w.text, w.text)) for w in words])
        for line, words in text.lines.items()
    ]
    check = check_tables(region_tree(text.lines, PAGE), text, readings)
    edits = [(edit.before[0].text, edit.after[0].text) for edit in check.edits]
    return edits, {word.text for word in check.suspects}


MISREADINGS = [
    (INVOICE, "4.15", "1.15"),
    (INVOICE, "112.14", "412.14"),
    (INVOICE, "18.69", "1869"),
    (INVOICE, "0.85", "O.85"),
    (INVOICE, "229.79", "220.79"),
    (STATEMENT, "45,17", "46,17"),
    (STATEMENT, "2.384,20", "2.884,20"),
    (ACCOUNTS, "96,100", "98,100"),
]


@pytest.mark.parametrize("table", [INVOICE, STATEMENT, ACCOUNTS])
def test_a_table_that_adds_up_is_left_alone_whatever_else_was_read(table):
    assert checked(table, **{"4.15": "1.15", "45,17": "46,17", "7,113": "7,118"}) == ([], set())


@pytest.mark.parametrize(("table", "true", "read"), MISREADINGS)
def test_the_reading_with_which_a_table_adds_up_is_taken(table, true, read):
    assert checked(table, (true, read), **{read: true}) == ([(read, true)], set())


@pytest.mark.parametrize(("table", "true", "read"), MISREADINGS)
def test_a_cell_that_the_readers_agree_on_is_marked_and_never_changed(table, true, read):
    edits, marked = checked(table, (true, read))
    assert not edits and read in marked and len(marked) <= 4


def test_a_cell_gets_its_tables_decimal_mark_only_if_a_reader_saw_that():
    assert checked(INVOICE, ("4.15", "4,15"), **{"4,15": "4.15"}) == ([("4,15", "4.15")], set())
    assert checked(INVOICE, ("4.15", "4,15")) == ([], set())


def test_two_lost_points_that_cancel_are_marked_and_make_no_false_mend():
    table = INVOICE.replace("229.79", "").replace("12.45", " 1245")
    assert checked(table, **{"4.15": "415"}) == ([], {"1245"})
    assert checked(table, ("4.15", "415")) == ([], {"415", "1245"})


def test_a_column_that_lost_all_its_points_is_marked():
    table = INVOICE.replace("229.79", "")
    for price in ("4.15", "18.69", "95.00", "0.85"):
        table = table.replace(price, price.replace(".", "").rjust(len(price)), 1)
    edits, marked = checked(table)
    assert not edits and marked >= {"415", "1869"}


def test_a_lost_point_comes_back_if_a_reader_saw_it():
    table = INVOICE.replace("229.79", "").replace("12.45", " 1245")
    assert checked(table, ("4.15", "415"), **{"415": "4.15"}) == ([("415", "4.15")], {"1245"})


def test_a_whole_price_among_decimals_stands_where_its_row_holds():
    assert checked(INVOICE, ("95.00", "95")) == ([], set())


def test_a_relation_is_found_though_most_of_its_rows_are_misread():
    table = INVOICE.replace("12.45", "12.46").replace("18.69", "13.69").replace("10.20", "70.20")
    assert checked(table)[1] >= {"12.46", "13.69", "70.20"}


def test_a_cell_that_its_column_bears_out_is_not_blamed_for_its_row():
    assert checked(INVOICE, ("4.15", "1.15"))[1] == {"3", "1.15"}


def test_nothing_is_changed_where_two_readings_would_each_do():
    table = INVOICE.replace("229.79", "").replace("  6  ", "  3  ")
    edits, marked = checked(table, **{"3": "6", "18.69": "37.38"})
    assert not edits and "18.69" in marked


@given(st.lists(st.tuples(*[st.integers(100, 10**6)] * 3), min_size=3, max_size=8, unique=True))
def test_no_number_is_written_that_no_reader_saw(rows):
    table = "\n".join(f"Paper {a:>12} {b / 100:>12.2f} {c / 100:>12.2f}" for a, b, c in rows)
    assert checked(table)[0] == []


def invoice_page():
    """With one amount that does not add up."""
    page, rows = Page(1500, 800), INVOICE.replace("112.14", "412.14").splitlines()
    for y, row in zip(range(120, 800, 90), rows, strict=False):
        page.text(row[:16].strip(), 80, y)
        for text, right in zip(row[16:].split()[::-1], (1400, 1100, 800), strict=False):
            page.text(text, right - page.font.getlength(text), y)
    return page


def test_paper_that_does_not_add_up_keeps_its_figures_and_is_flagged(tmp_path):
    result = ocrmypdf(pdf_of(tmp_path, invoice_page().image()), "--lineclean-report", tmp_path)
    (record,) = json.loads((tmp_path / "in.json").read_text())["pages"]
    assert result.text.split() == INVOICE.replace("112.14", "412.14").split()
    assert record["review"] == ["a table does not add up"]
    assert "412.14" in [c["text"] for c in record["tables"][0]["cells"] if c["unbalanced"]]

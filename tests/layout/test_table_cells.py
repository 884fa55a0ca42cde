"""Which entries make a table, and the row and the column of each."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.tables import exact_cells, in_place
from ocrmypdf_lineclean.document.regions import Kind
from ocrmypdf_lineclean.layout.tree import region_tree
from synthetic import tables as generated

from ..helpers import ocrmypdf, pdf_of
from .helpers import PAGE, tables, transcript, typed

CELLS = "", "", "12.50", "7", "Copper wire", "and fittings", "Total"


@pytest.mark.parametrize("seed", range(5), ids=generated.STYLES)
def test_cells_have_their_text_their_place_and_their_spans(tmp_path, seed):
    image, truth = generated.generate(seed)
    ocrmypdf(pdf_of(tmp_path, image), "--lineclean-report", tmp_path)
    (table,) = json.loads((tmp_path / "in.json").read_text())["pages"][0]["tables"]
    assert exact_cells(truth, [table]) >= 0.9 * len(truth)
    keys = ("row", "column", "row_span", "column_span")
    places = {tuple(getattr(cell, key) for key in keys) for cell in truth}
    assert {tuple(cell[key] for key in keys) for cell in table["cells"]} == places


def test_wrapped_labels_and_headings_are_one_cell_and_a_subheading_is_a_row():
    (table,) = tables([
        "                           Sales      Tax",
        "Item                       net        due",
        "Current assets:",
        "Cash held at the bank or",
        "in hand                    12.50     1.25",
        "Stock                     340.00",
        "Loans to members of the    96.10     9.61",
        "board",
        "Total                   $ 448.60  $ 10.86",
    ])  # fmt: skip
    assert [table.get((row, 0)) for row in range(6)] == [
        "Item",
        "Current assets:",
        "Cash held at the bank or in hand",
        "Stock",
        "Loans to members of the board",
        "Total",
    ]
    assert (table[0, 1], table[5, 1], table[4, 2]) == ("Sales net", "$ 448.60", "9.61")
    assert (3, 2) not in table


def test_debits_and_credits_that_share_no_row_keep_their_columns():
    rows = [
        "Rent       500.00",
        "Wages                900.00",
        "Light       45.10",
        "Fees                  12.00",
    ]
    (table,) = tables(rows * 2)
    assert (table[0, 1], table[1, 2]) == ("500.00", "900.00")


def test_each_of_two_columns_of_prose_keeps_its_own_table():
    prose = ["the goods were sent in good time and"] * 6
    table = [f"{name:20}12.50       7.00" for name in ("Cash", "Stock", "Loans")] * 3
    columns = zip([*prose, "", *table], [*table, "", *prose], strict=True)
    found = tables([f"{left:42}{right}" for left, right in columns])
    assert [max(table) for table in found] == [(8, 2)] * 2


def test_a_second_heading_starts_a_second_table():
    body = [
        "Cash        12.50     7.00",
        "Stock      340.00    96.10",
        "Loans       18.00    11.20",
    ]
    assert len(tables(["Item         1993     1992", *body, "", ""] * 2)) == 2


@pytest.mark.parametrize(
    "rows",
    [
        ["1.    Send the goods", "2.    Wait for the money", "3.    Write a receipt"],
        ["Name:      Anna Field", "Town:      Bristol", "Trade:     Printer"],
        [
            "Anna Field Ltd       Steel Works",
            "12 Harbour Road      3 Mill Lane",
            "Bristol              Leeds",
        ],
        ["the goods were sent in May      and the money came in 1993"] * 6,
    ],
    ids=["list", "fields", "addresses", "prose"],
)
def test_other_things_that_stand_side_by_side_are_no_table(rows):
    assert tables(rows) == []


def test_the_measure_counts_a_shifted_table_as_right_and_merged_rows_as_wrong():
    places = [(row, column) for row in range(3) for column in range(2)]
    assert in_place([(p, (p[0] + 1, p[1])) for p in places]) == 6
    assert in_place([(p, (min(p[0], 1), p[1])) for p in places]) == 4


def test_a_typed_note_in_brackets_stays_with_its_figure():
    rows = ["Rock type   heat          mass", *["Soft tuff   10.7 (25-200)   2.34 (25-100)"] * 4]
    (table,) = tables(rows)
    assert (table[1, 1], table[4, 2]) == ("10.7 (25-200)", "2.34 (25-100)")


def test_an_amount_under_another_starts_a_row():
    (table,) = tables([
        "06:34PM         562004        07-02-17",
        "",
        "0857 INDOCAFE COFFEEMIX 3IN   RM29.95 s",
        "407 CADBURY CHOCOLATE HAZEL    RM7.49 s",
        "",
        "Total Sales (Inclusive GST)    37.44",
        "        Rounding Adjustment      .01",
        "                     CREDIT    37.45",
    ])  # fmt: skip
    rows = {text: row for (row, _), text in table.items()}
    assert rows["0857 INDOCAFE COFFEEMIX 3IN"] == rows["RM29.95 s"]
    assert rows["407 CADBURY CHOCOLATE HAZEL"] == rows["RM7.49 s"] == rows["RM29.95 s"] + 1


@given(st.lists(st.lists(st.sampled_from(CELLS), min_size=4, max_size=4), min_size=3, max_size=9))
def test_no_two_rows_of_a_table_interleave(cells):
    rows = typed(["".join(text.ljust(16) for text in row) for row in cells])
    regions = region_tree(transcript(rows).lines, PAGE).walk()
    for table in (region for region in regions if region.kind is Kind.TABLE):
        cells = (cell for cell in table.children if cell.place.row_span == 1)
        places = sorted((word.baseline, cell.place.row) for cell in cells for word in cell.words)
        assert [row for _, row in places] == sorted(row for _, row in places)


ACCOUNTS = [
    "Item                     1994       1993      1992",
    "Coal mining               227      1,765     6,636",
    "Chemicals                 347      2,697     2,399",
    "Other                      84        632       203",
]


def test_a_table_goes_on_in_its_columns_after_a_gap_and_a_subheading():
    rest = [
        "By location",
        "Exceptional items         531                   38",
        "Tax                       443                  444",
        "Net income              1,679                1,158",
    ]
    (table,) = tables([*ACCOUNTS, "", "", *rest])
    assert (table[4, 0], table[7, 1], table[7, 3]) == ("By location", "1,679", "1,158")


def test_a_new_heading_starts_a_new_table():
    second = [ACCOUNTS[0].replace("Item  ", "Region"), *ACCOUNTS[1:]]
    assert len(tables([*ACCOUNTS, "", "", "", *second])) == 2


def test_columns_that_one_space_parts_are_cut_under_their_headings():
    rows = [f"{102335 + n} CA {34.02 + n:.2f} {990 - n}       {5 + n}.5" for n in range(4)]
    (table,) = tables(["NUMBER ST   LAT DEP       MAG", *rows, *rows])
    assert [table[1, column] for column in range(5)] == ["102335", "CA", "34.02", "990", "5.5"]


def test_names_whose_words_line_up_by_chance_stay_whole():
    names = "Support Monitor", "Scanner Support", "Adapter Support", "Storage Adapter"
    (table,) = tables([f"{name}        {7 + n}.60" for n, name in enumerate(names * 2)])
    assert table[1, 0] == "Scanner Support"

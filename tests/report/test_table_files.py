"""Tables and tick boxes as data: in CSV files, the JSON and the HTML."""

import csv
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import html

from ocrmypdf_lineclean.report import record
from ocrmypdf_lineclean.report.tables import as_spreadsheet_text, write_csv
from synthetic import kinds

from ..helpers import Page, ocrmypdf, pdf_of

ROWS = [
    ["Item", "Note", "Amount"],
    ["Copper wire", "=SUM(B2)", "-12.50"],
    ["Paint", "", "40.25"],
    ["Ladder", "<b>long</b>", "315.90"],
]


def test_each_table_is_a_csv_file_and_lies_beside_its_picture(tmp_path):
    page = Page(1500, 600)
    page.grid((100, 550, 1000, 1400), range(100, 501, 100))
    for y, row in zip(range(165, 501, 100), ROWS, strict=True):
        words = [
            page.text(text, x, y) for text, x in zip(row, (130, 580, 1030), strict=True) if text
        ]
    source = pdf_of(tmp_path, Page(700, 200).prose((20, 20, 680, 180)).image(), page.image())
    for _ in range(2):
        ocrmypdf(source, "--lineclean-report", reports := tmp_path / "reports")
    assert sorted(path.name for path in reports.glob("*.csv")) == [
        "in-2-page2-table1.csv",
        "in-page2-table1.csv",
    ]
    prose, (table,) = (
        page["tables"]
        for page in sorted(
            json.loads((reports / "in.json").read_text())["pages"], key=lambda p: p["page"]
        )
    )
    assert (prose, table["rows"], table["columns"]) == ([], 4, 3)
    data = (reports / table["file"]).read_bytes()
    assert data.startswith(
        b"\xef\xbb\xbfItem,Note,Amount\r\nCopper wire,'=SUM(B2),-12.50\r\nPaint,,40.25\r\n"
    )
    left, _, _, top = table["cells"][-1]["box"]
    assert (left, top) == pytest.approx(
        (words[-1].left * 0.24, (600 - words[-1].top) * 0.24), abs=3
    )
    (shown,) = html.parse(str(reports / "in.html")).xpath("//div[@class='pair table']")
    assert (len(shown.xpath(".//button")), len(shown.xpath(".//td")), shown.xpath(".//b")) == (
        1,
        12,
        [],
    )


def test_each_tick_box_has_its_state_and_its_label(tmp_path):
    page = kinds.generate("tick-boxes", 0)
    ocrmypdf(pdf_of(tmp_path, page.image), "--lineclean-report", tmp_path)
    found = json.loads((tmp_path / "in.json").read_text())["pages"][0]["tick_boxes"]
    words = [word.text for line in page.sheet.lines[2:] for word in line]
    states = [{"☒": "ticked", "☐": "unticked"}[sign] for sign in words[::2]]
    assert [box["state"] for box in found] == states
    assert [box["label"].title() for box in found] == words[1::2]


@pytest.mark.parametrize("text", ["=1+1", "+49 30 1234", "-2+3", "@SUM(A1)", "-", "＝1", "-cmd|x"])
def test_a_formula_stays_text(text):
    assert as_spreadsheet_text(text) == "'" + text


@pytest.mark.parametrize("text", ["-12.50", "-1,234.50", "-12,5", "-.5", "-3%", "12-3", "a=b"])
def test_a_number_stays_a_number(text):
    assert as_spreadsheet_text(text) == text


@pytest.mark.parametrize("text", ["-$12.50", "-12,50 €", "-1 234,50 kr", "-CHF 12.-", "+12.50"])
def test_a_signed_amount_stays_a_number(text):
    assert as_spreadsheet_text(text) == text


def test_a_printed_minus_becomes_the_one_that_a_spreadsheet_knows():
    assert [*map(as_spreadsheet_text, ["−12.50", "– $3"])] == ["-12.50", "-$3"]


@pytest.mark.parametrize("text", ["-$A$1", "-EUR12", "-$1+A1", "-1 €&cmd"])
def test_a_cell_reference_is_no_amount(text):
    assert as_spreadsheet_text(text) == "'" + text


def table_of(*cells):
    box, keys = (0, 0, 1, 1), ("row", "column", "row_span", "column_span", "text", "confidence")
    made = [record.Cell(box=box, **dict(zip(keys, cell, strict=True))) for cell in cells]
    return record.Table(box=box, rows=2, columns=3, cells=made)


@given(
    st.text(st.characters(exclude_categories=("Cs", "Cc")) | st.sampled_from(',"\n;'), min_size=1)
)
def test_any_text_comes_back_from_its_file(tmp_path_factory, text):
    write_csv(table_of((1, 1, 1, 2, text, 1)), path := tmp_path_factory.mktemp("csv") / "t.csv")
    with path.open(encoding="utf-8-sig", newline="") as file:
        assert [*csv.reader(file)] == [["", "", ""], ["", as_spreadsheet_text(text), ""]]

"""The workbook, as LibreOffice opens it."""

import shutil
import subprocess

import pytest
from lxml import etree

from ocrmypdf_lineclean.report.record import Cell, PageRecord, Passage, Table
from ocrmypdf_lineclean.report.workbook import sheets_of, write_workbook

from ..helpers import Page, ocrmypdf, pdf_of

HEADING = ["Date", "Details", "Paid out", "Paid in"]
OFFICE, TABLE, STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "table", "style")
)


def page_with(number, rows, lines_before=0, xs=(0.1, 0.3, 0.5, 0.7), doubtful=()):
    cells = [
        Cell(
            row=r, column=c, row_span=1, column_span=1, text=text,
            box=(xs[c], 0.1 + r / 20, xs[c] + 0.1, 0.12 + r / 20),
            confidence=0.5 if text in doubtful else 0.99,
        )
        for r, row in enumerate(rows) for c, text in enumerate(row) if text
    ]  # fmt: skip
    table = Table(box=(0.1, 0.1, 0.9, 0.9), rows=len(rows), columns=len(rows[0]), cells=cells)
    passages = [
        Passage(kind="block", lines=["text"] * lines_before),
        Passage(kind="table", lines=[]),
    ]
    return PageRecord(page=number, tables=[table], passages=passages)


def opened(path):
    """Return each sheet's rows of numbers and texts, and the coloured cells."""
    profile = f"-env:UserInstallation={(path.parent / 'profile').as_uri()}"
    command = [shutil.which("soffice"), profile, "--headless", "--convert-to", "fods", path.name]
    subprocess.run(command, cwd=path.parent, check=True, capture_output=True)
    root = etree.parse(path.with_suffix(".fods")).getroot()
    assert not root.xpath("//@*[local-name() = 'formula']")
    colours = root.xpath("//*[*/@*[local-name() = 'background-color' and . != 'transparent']]")
    styles, sheets, coloured = {style.get(f"{STYLE}name") for style in colours}, {}, []

    def content(cell):
        number = cell.get(f"{OFFICE}value")
        return float(number) if number else "".join(cell.itertext()).strip()

    for table in root.iter(f"{TABLE}table"):
        rows = ([c for c in row if len(c)] for row in table.iter(f"{TABLE}table-row"))
        cells = [*filter(None, rows)]
        sheets[table.get(f"{TABLE}name")] = [[*map(content, row)] for row in cells]
        coloured += [
            content(c) for row in cells for c in row if c.get(f"{TABLE}style-name") in styles
        ]
    return sheets, coloured


def test_amounts_are_numbers_and_all_else_stays_text(tmp_path):
    rows = [
        ["Code", "Note", "Amount", "Rate"],
        ["00417", "=SUM(C2:C5)", "1.234,50 €", "19 %"],
        ["4711", "+49 30 1234", "12,50-", "7,5%"],
        ["12345678901234567890", "@cmd|x", "(1.000)", "12.03.2021"],
        ["0815", "[struck: 9,50] 8,00", "−0,75", "http://example.com"],
    ]
    write_workbook([page_with(3, rows, doubtful=["12,50-"])], path := tmp_path / "in.xlsx", 0o644)
    found, coloured = opened(path)
    rows[1][2:], rows[2][2:], rows[3][2], rows[4][2] = [1234.5, 0.19], [-12.5, 0.075], -1000, -0.75
    assert (found, coloured) == ({"Page 3 table 1": rows}, [-12.5])


def test_a_table_that_goes_on_over_a_page_break_is_one_sheet(tmp_path):
    rows = [["Item", "Count", "Amount"]]
    rows += [[name, n + 2, 10.25 * n + 3] for n, name in enumerate(["Paint", "Wire", "Rope"] * 3)]
    pages = [Page(1500, 800), Page(1500, 800)]
    for page, part in zip(pages, (rows[:6], rows[:1] + rows[6:]), strict=True):
        page.grid((100, 600, 1000, 1400), range(100, 101 + 100 * len(part), 100))
        for y, row in zip(range(165, 800, 100), part, strict=False):
            for text, x in zip(row, (130, 630, 1030), strict=True):
                page.text(f"{text:.2f}" if isinstance(text, float) else str(text), x, y)
    ocrmypdf(pdf_of(tmp_path, *(page.image() for page in pages)), "--lineclean-report", tmp_path)
    assert opened(tmp_path / "in.xlsx")[0] == {"Page 1 table 1": rows}


def test_a_continuation_without_a_heading_or_a_column_keeps_its_columns():
    first = page_with(1, [HEADING, ["01/03", "Rent", "650.00", ""], ["02/03", "Pay", "", "9.00"]])
    (sheet,) = sheets_of([first, page_with(2, [["04/03", "Fee", "5.00"]] * 2, xs=(0.1, 0.3, 0.7))])
    assert [(c.row, c.column) for c in sheet.cells if c.text == "5.00"] == [(3, 3), (4, 3)]


@pytest.mark.parametrize(
    "second",
    [
        page_with(2, [HEADING, ["04/03", "Fee", "5.00", "1.00"]], lines_before=14),
        page_with(2, [["Name", "Town", "Age", "Rank"], ["Anna", "Leeds", "41", "2"]]),
        page_with(3, [HEADING, ["04/03", "Fee", "5.00", "1.00"]]),
    ],
    ids=["another letter", "another heading", "a later page"],
)
def test_another_table_gets_another_sheet(second):
    assert len(sheets_of([page_with(1, [HEADING, ["01/03", "Rent", "6.00", "2.00"]]), second])) == 2


def test_no_file_of_the_user_is_overwritten(tmp_path):
    (tmp_path / "in.md").write_text("my notes")
    ocrmypdf(
        pdf_of(tmp_path, Page(700, 200).prose((20, 20, 680, 180)).image()),
        "--lineclean-report",
        tmp_path,
    )
    assert (tmp_path / "in.md").read_text() == "my notes"
    assert sorted(path.name for path in tmp_path.glob("in-2.*")) == [
        "in-2.html",
        "in-2.json",
        "in-2.md",
    ]

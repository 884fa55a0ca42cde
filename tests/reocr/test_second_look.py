"""The second look, through the real command."""

import json
import re

import cv2
import pytest

from benchmarks.text_layer import placed_words
from synthetic import wear
from synthetic.dice import Dice

from ..helpers import (
    PLUGINS,
    READERS,
    RECOGNISER,
    Page,
    f1,
    lineclean,
    lines_of,
    ocrmypdf,
    pdf_of,
    text_layer,
)

MASKING = ("--plugin", PLUGINS / "mask_print.py")
LINES = [
    "Dear Sir or Madam,",
    "Please send the sum of 4850 euros by the end of May.",
    "Yours truly",
]


def letter_page():
    page = Page(1500, 600)
    page.text(LINES[0], 100, 150), page.text(LINES[2], 100, 480)
    page.text("Please send the sum of", 130, 315)
    page.text("4850 euros", 625, 315)
    page.text("by the end of May.", 905, 315)
    return page


@pytest.fixture
def letter(tmp_path):
    page = letter_page()
    page.line((100, 160), (470, 160)), page.line((100, 490), (320, 490))
    return pdf_of(tmp_path, page.image())


@pytest.mark.parametrize("reader", READERS)
def test_a_page_that_reads_well_is_read_once_and_keeps_print_that_was_masked(tmp_path, reader):
    source = pdf_of(tmp_path, letter_page().image())
    result = ocrmypdf(source, *MASKING, *READERS[reader], "-v1")
    assert lines_of(result.text) == LINES
    assert "masked: 1" in result.stderr and "lineclean_scan" not in result.stderr


@pytest.mark.parametrize("engine", [(), ("--plugin", PLUGINS / "tree_engine.py"), RECOGNISER])
def test_print_that_was_masked_comes_back_in_its_line_and_on_its_ink(letter, tmp_path, engine):
    result = ocrmypdf(letter, *MASKING, *engine, "--lineclean-report", tmp_path)
    assert lines_of(result.text) == LINES
    assert text_layer(result.output).split() == " ".join(LINES).split()
    x, y = next((x, y) for text, x, y in placed_words(result.output, 1500) if text == "4850")
    assert (x, y) == pytest.approx((673, 300), abs=15)
    assert "the second look recovered 2 (4850 euros)" in result.stderr
    findings = json.loads((tmp_path / "in.json").read_text())["pages"][0]["findings"]
    entry = next(entry for entry in findings if entry.get("text") == "4850")
    assert entry["kind"] == "recovered"
    assert entry["box"][0] == pytest.approx(625 * 72 / 300, abs=3)
    assert '<q dir="auto">4850</q>' in (tmp_path / "in.html").read_text()


def test_the_log_the_report_and_compare_show_the_same_edits(letter, tmp_path):
    result = ocrmypdf(letter, *MASKING, "--lineclean-report", tmp_path, "-v1")
    findings = json.loads((tmp_path / "in.json").read_text())["pages"][0]["findings"]
    edits = [{k: v for k, v in f.items() if k != "box"} for f in findings if "reason" in f]
    assert [edit["text"] for edit in edits] == ["4850", "euros"]
    assert re.findall(r"page 1: (\w+) \((\w+)\): (.*)", result.stderr) == [
        (edit["kind"], edit["reason"], edit["text"]) for edit in edits
    ]
    files = ("--json", tmp_path / "compare.json", "--html", tmp_path / "compare.html")
    lineclean("compare", letter, *files, "--", *MASKING)
    assert json.loads(files[1].read_text())["pages"][0]["edits"] == edits
    assert all(f">{word}</q>" in files[3].read_text() for word in ("4850", "euros"))


def test_every_word_of_the_plain_run_is_in_the_text_or_on_record(tmp_path):
    page = letter_page()
    page.line((0, 138), (560, 138)), page.line((0, 468), (560, 468))
    source = pdf_of(tmp_path, page.image())
    plain = ocrmypdf(source, plugin=False).text.split()
    result = ocrmypdf(source, "--lineclean-report", tmp_path, "-v1")
    (record,) = json.loads((tmp_path / "in.json").read_text())["pages"]
    overruled = [word["text"] for word in record["overruled"]]
    assert lines_of(result.text) == LINES
    dropped = [entry["text"] for entry in record["findings"] if entry["kind"] == "dropped"]
    gone = [word for word in plain if word not in result.text.split()]
    assert overruled and overruled == [word for word in gone if word not in dropped]
    assert f"overruled in the scan's reading: {' '.join(overruled)}" in result.stderr


def test_it_can_be_turned_off(letter):
    assert "4850" not in ocrmypdf(letter, *MASKING, "--lineclean-second-look", "off").text
    refusal = ocrmypdf(letter, "--lineclean-second-look", "of", check=False)
    assert "--lineclean-second-look: expected on or off" in refusal.stderr


@pytest.mark.parametrize("fault", ["crash", "timeout"])
def test_a_failure_keeps_the_first_reading(letter, monkeypatch, fault):
    monkeypatch.setenv("MONTAGE_FAULT", fault)
    result = ocrmypdf(letter, *MASKING, "--plugin", PLUGINS / "failing_montage.py", faults=True)
    assert "page 1 keeps its first reading" in result.stderr
    assert result.text.split() == " ".join(LINES).replace("4850 euros", "").split()


def test_a_page_without_doubt_costs_no_second_call(tmp_path, monkeypatch):
    monkeypatch.setenv("MONTAGE_FAULT", "crash")
    page = Page(1200, 200)
    page.text("Please send the goods by the end of the month", 80, 110)
    result = ocrmypdf(pdf_of(tmp_path, page.image()), "--plugin", PLUGINS / "failing_montage.py")
    assert (lines_of(result.text), "lineclean" in result.stderr) == ([page.sheet.text], False)


@pytest.mark.parametrize("reader", READERS)
def test_lone_digits_that_the_layout_analysis_skips_are_read(tmp_path, reader):
    page = Page(2000, 1300).prose((100, 60, 1900, 400))
    for digit, x, y in (("7", 300, 650), ("3", 1600, 850), ("5", 1000, 1200)):
        page.text(digit, x, y)
    source = pdf_of(tmp_path, page.image())
    assert not {"7", "3", "5"} <= set(ocrmypdf(source, plugin=False).text.split())
    assert ocrmypdf(source, *READERS[reader]).text.split()[-3:] == ["7", "3", "5"]


def test_the_numbers_in_a_pleadings_margin_are_kept_and_out_of_its_sentences(tmp_path):
    page = Page(1900, 1100).prose((330, 60, 1800, 1040))
    truth = page.sheet.text
    for number, line in enumerate(list(page.sheet.lines), 1):
        page.text(str(number), 200 - page.font.getlength(str(number)), line[0].baseline)
    numbers = [str(n + 1) for n in range(len(lines_of(truth)))]
    assert lines_of(ocrmypdf(pdf_of(tmp_path, page.image())).text) == lines_of(truth) + numbers


def test_a_ragged_border_leaves_no_words(tmp_path):
    page, dice = Page(1700, 900).prose((260, 60, 1500, 840)), Dice("border")
    border = page.sheet.blank()
    border[:, 170:205] = cv2.dilate(wear.specks((900, 35), dice, 42, 14), None, iterations=2)
    page.sheet.put(None, border)
    source, truth = pdf_of(tmp_path, page.image("1")), page.sheet.text.split()
    before, after = (ocrmypdf(source, plugin=on).text.split() for on in (False, True))
    assert len(before) >= len(truth) + 5
    assert len(after) <= len(truth) + 1
    assert [word for word in before if word in truth and word not in after] == []


@pytest.mark.parametrize("reader", READERS)
def test_small_print_a_reference_and_a_lists_items_are_kept(tmp_path, reader):
    page = Page(1700, 1100).prose((100, 160, 1600, 400))
    page.text("Approval Expires Nov. 30, 1993", 1250, 70, size=21)
    items = ["Send the goods", "Write a receipt", "Keep a copy"]
    for row, item in enumerate(items):
        page.text("•", 140, 520 + 80 * row), page.text(item, 210, 520 + 80 * row)
    page.line((100, 860), (700, 860))
    page.text("FH:tlf", 100, 1000)
    source = pdf_of(tmp_path, page.image("1"))
    before, after = (
        ocrmypdf(source, *READERS[reader][: 2 * on], plugin=on) for on in (False, True)
    )
    assert set(before.text.split()) & set(page.sheet.text.split()) <= set(after.text.split())
    assert [
        line[-len(item) :] for item in items for line in lines_of(after.text) if item in line
    ] == items


def test_an_underline_invents_no_underscore_and_takes_no_typed_dash(tmp_path):
    page = Page(1700, 400, family="PTM55F*")
    page.text("the best typefaces--", 100, 120)
    word = page.text(
        "plus a free LA PALMA guide", 100 + page.font.getlength("the best typefaces--"), 120
    )
    page.line((word.left, 128), (word.right, 128))
    page.text("for all your words--and more", 100, 200)
    result = ocrmypdf(pdf_of(tmp_path, page.image("1")))
    assert (result.text.count("--"), "_" in result.text, "stamp" in result.stderr) == (
        2,
        False,
        False,
    )


def test_a_whole_column_that_the_engine_skips_is_read(tmp_path):
    page = Page(1500, 2300, 36)
    for row in range(40):
        page.text(f"Entry {row + 11}", 100, 80 + 55 * row)
        page.text(str(213 + 17 * row), 900, 80 + 55 * row)
    flags = ("--plugin", PLUGINS / "skip_column.py")
    assert f1(page.sheet.text, ocrmypdf(pdf_of(tmp_path, page.image()), *flags).text) > 0.97


def test_the_plain_runs_words_stay_where_the_recogniser_reads_nothing(tmp_path, monkeypatch):
    monkeypatch.setenv("READ_WHOLE", "scan")
    page = Page(1500, 600).prose((100, 60, 1400, 440))
    for row in page.sheet.lines:
        page.line((90, row[0].baseline + 8), (1410, row[0].baseline + 8))
    plugins = ("--plugin", PLUGINS / "skip_column.py", "--plugin", PLUGINS / "blank_crops.py")
    result = ocrmypdf(pdf_of(tmp_path, page.image()), *RECOGNISER, *plugins)
    assert f1(page.sheet.text, result.text) > 0.95

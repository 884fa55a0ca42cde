"""The report's HTML, in a browser: each thing to check is marked, cropped and can be enlarged."""

import json

import pytest
from PIL import Image
from selenium.webdriver.common.actions.action_builder import ActionBuilder
from selenium.webdriver.common.actions.pointer_input import PointerInput
from selenium.webdriver.common.keys import Keys

from ocrmypdf_lineclean.report.html import Review, write_html
from ocrmypdf_lineclean.report.record import Cell, ChangedWord, Entry, PageRecord, Picture, Table
from ocrmypdf_lineclean.report.views import data_uri

from ..arithmetic.test_checks import invoice_page
from ..browser import find, find_all, fits_a_phone, press, seen_in, texts
from ..cleaning.test_marks import signed
from ..cleaning.test_redactions import statement
from ..cleaning.test_sheet import photo_of
from ..helpers import Page, ocrmypdf, pdf_of, underlined

BOX = (0.1, 0.1, 0.2, 0.2)


def opened(browser, folder, image, *flags):
    """Open the page's report, and return its JSON."""
    ocrmypdf(pdf_of(folder, image), "--lineclean-report", folder, *flags)
    browser.set_window_size(1500, 1000)
    browser.get((folder / "in.html").as_uri())
    return json.loads((folder / "in.json").read_text())["pages"][0]


def shown(browser, folder, **facts):
    """Open the report of a made-up record."""
    picture = Picture(uri=data_uri(Image.new("L", (9, 9)), "png"), size=(900, 900))
    page = Review(PageRecord(page=1, picture=picture, **facts), "scan-1")
    values = {"title": "", "count": 1, "flagged": 0, "workbook": "", "made_by": ""}
    write_html("report.html", folder / "made.html", 0o644, pages=[(page, [])], **values)
    browser.get((folder / "made.html").as_uri())


def edit(kind, reason, text, was=None):
    return Entry(kind=kind, reason=reason, text=text, was=was, box=BOX, confidence=0.9)


@pytest.mark.parametrize("photographed", [False, True])
def test_a_sum_that_fails_is_shown_cell_by_cell_and_opens_large(tmp_path, browser, photographed):
    page, flags = invoice_page(), ("--force-ocr", "--lineclean-visible", "align") * photographed
    opened(browser, tmp_path, photo_of(page, 12)[0] if photographed else page.image(), *flags)
    card = next(card for card in find_all(browser, ".card.sum") if "×" in card.text)
    assert texts(card, "q") == ["6", "18.69", "412.14"]
    assert "out by 300.00" in card.text
    assert [*map(seen_in, find_all(card, ".frame")[1:])] == ["18.69", "412.14"]
    assert "412.14" in map(seen_in, find_all(browser, ".table .frame.sum"))
    assert "412.14" in texts(browser, ".cells mark.sum")
    assert "doubtful" not in find(browser, "h3").text

    find_all(card, ".picture")[-1].click()
    large = find(browser, "#large .chosen")
    assert large.size["width"] > 1.5 * find_all(card, ".frame")[-1].size["width"]
    assert seen_in(large) == "412.14"
    press(browser, Keys.ESCAPE)
    assert not large.is_displayed()
    assert fits_a_phone(browser)


def test_a_struck_passage_has_its_crop_and_a_blacked_out_one_only_its_place(tmp_path, browser):
    page, _ = statement(60)
    first, second = page.sheet.lines[0][1:3]
    page.line((first.left - 5, first.baseline - 11), (second.right + 5, first.baseline - 11))
    opened(browser, tmp_path, page.image())
    struck, redacted = find(browser, ".card.struck"), find(browser, ".card.redacted")
    assert texts(struck, "q") == [f"{first.text} {second.text}"]
    assert find(struck, ".picture").size["height"] > 30
    assert not find_all(redacted, ".picture, q")
    assert find(browser, ".marked .frame.redacted").is_displayed()
    assert "Margaret" not in browser.page_source


def test_signatures_are_told_from_other_handwriting(tmp_path, browser):
    record = opened(browser, tmp_path, signed().image())
    kinds = [f["signature"] for f in record["findings"] if f["kind"] == "handwriting"]
    marks = [find_all(browser, f".marked .frame.{kind}") for kind in ("signature", "handwriting")]
    assert [*map(len, marks)] == [kinds.count(True), kinds.count(False)]
    assert "--lineclean-skip handwriting" in find(browser, ".alert").text
    marks[0][0].click()
    assert find(browser, "#large-label").text == "Signature"


def test_each_edit_has_its_place_and_is_told_in_a_users_words(tmp_path, browser):
    findings = [
        edit("recovered", "reread", "13.00", "18.00"),
        edit("recovered", "reread", "<b>then</b>", "than"),
        edit("moved", "order", "Dear Sir,", "Dear Sir,"),
        edit("sign", "checkbox", "☒"),
        *(Entry(kind=kind, box=BOX, confidence=1) for kind in ("guessed", "sheet")),
    ]
    changed = [ChangedWord(was="not", text="now", box=(0.5, 0.5, 0.6, 0.6))]
    shown(browser, tmp_path, findings=findings, changed=changed)
    find(browser, ".edits summary").click()
    assert {card.text.split("\n")[0]: texts(card, "q") for card in find_all(browser, ".card")} == {
        "Changed number": ["13.00", "18.00"],
        "Changed word": ["now", "not"],
        "Read again": ["<b>then</b>", "than"],
        "Put in order": ["Dear Sir,"],
    }
    assert len(find_all(browser, ".card .picture")) == 4
    words = find(browser, "body").text.lower().replace(":", " ").split()
    assert not {"guessed", "sign", "sheet", "moved"} & {*words}


def test_a_table_has_its_spans_and_marks_only_doubtful_cells(tmp_path, browser):
    sure = Cell(row=0, column=0, row_span=2, column_span=1, text="sure", box=BOX, confidence=0.95)
    poor = Cell(row=0, column=1, row_span=1, column_span=2, text="<i>", box=BOX, confidence=0.4)
    shown(browser, tmp_path, tables=[Table(box=BOX, rows=2, columns=3, cells=[sure, poor])])
    assert [len(find_all(row, "td")) for row in find_all(browser, ".cells tr")] == [2, 2]
    assert texts(browser, ".cells mark") == ["<i>"]
    assert len(find_all(browser, ".table .frame")) == 1


def test_the_advice_for_a_page_that_is_upside_down_names_the_flag(tmp_path, browser):
    opened(browser, tmp_path, Page().prose((100, 60, 1400, 540)).image().rotate(180))
    assert "--rotate-pages" in find(browser, ".alert").text
    assert "`" not in find(browser, "body").text


def test_the_slider_has_each_label_over_its_half_and_lets_a_swipe_scroll(tmp_path, browser):
    opened(browser, tmp_path, underlined().image())
    stack, slider = find(browser, ".stack"), find(browser, ".stack input")

    def on_top():
        script = """const stack = arguments[0]; stack.scrollIntoView({block: "center"});
            const box = stack.getBoundingClientRect();
            const at = x => document.elementFromPoint(x, box.top + 9).textContent.split(" ")[0];
            return [at(box.left + 9), at(box.right - 9)];"""
        return browser.execute_script(script, stack)

    def drag(kind, start, end):
        actions = ActionBuilder(browser, mouse=PointerInput(kind, kind))
        actions.pointer_action.move_to(stack, *start).pointer_down()
        actions.pointer_action.move_to(stack, *end).pointer_up()
        actions.perform()
        return int(slider.get_property("value"))

    assert on_top() == ["Before", "After"]
    quarter = stack.size["width"] // 4
    assert drag("touch", (quarter, 40), (quarter + 4, -40)) == 50
    assert drag("touch", (0, 0), (quarter, 0)) == pytest.approx(75, abs=1)
    assert drag("mouse", (0, 0), (-quarter, 0)) == pytest.approx(25, abs=1)
    for key, label in ((Keys.HOME, "After"), (Keys.END, "Before")):
        press(browser, key)
        assert on_top() == [label] * 2

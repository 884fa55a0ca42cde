"""Fields and questions in the JSON, and the document as Markdown."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import html
from markdown_it import MarkdownIt

from ocrmypdf_lineclean.report.markdown import as_markdown
from ocrmypdf_lineclean.report.record import PageRecord, Passage
from synthetic.dice import Dice
from synthetic.hands import Hands
from synthetic.sheet import paste

from ..helpers import Page, ocrmypdf, pdf_of
from ..layout.test_office import square

RENDERER = MarkdownIt("commonmark").enable(["table", "strikethrough"])


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    folder, page = tmp_path_factory.mktemp("contents"), Page(1700, 1500)
    page.text("Order form", 100, 130, size=80)
    page.text("Name: Anna Field", 100, 270)
    page.text("Town:", 100, 360), page.text("Bristol", 500, 360), page.line((480, 372), (1100, 372))
    page.text("Has the parcel been paid for?", 100, 500)
    square(page, 900, 502), page.text("Yes", 960, 500)
    square(page, 1200, 502), page.text("No", 1260, 500), page.text("x", 908, 495)
    page.grid((100, 700, 1100, 1500), range(640, 1041, 100))
    rows = ["Item Count Amount", "Paint 2 40.25", "Rope 14 12.50", "Ladder 3 315.90"]
    for y, row in zip(range(705, 1041, 100), rows, strict=True):
        for text, x in zip(row.split(), (130, 730, 1130), strict=True):
            page.text(text, x, y)
    page.text("Please send the goods by", 100, 1200)
    word = page.text("Monday morning", 680, 1200)
    page.line((word.left - 8, 1188), (word.right + 8, 1188), 4)
    ocrmypdf(pdf_of(folder, page.image()), "--lineclean-report", folder)
    return json.loads((folder / "in.json").read_text())["pages"][0], (folder / "in.md").read_text()


def test_each_field_has_its_label_its_value_and_their_boxes(report):
    fields = {field["label"]: field for field in report[0]["fields"]}
    assert [fields[label]["value"] for label in ("Name:", "Town:")] == ["Anna Field", "Bristol"]
    lefts = [fields["Town:"][key][0] for key in ("label_box", "value_box")]
    assert lefts == pytest.approx([100 * 0.24, 500 * 0.24], abs=3)
    assert not any(field["handwritten"] for field in fields.values())


def test_a_tick_box_has_its_question(report):
    found = [(box["question"], box["label"], box["state"]) for box in report[0]["tick_boxes"]]
    question = "Has the parcel been paid for?"
    assert found == [(question, "Yes", "ticked"), (question, "No", "unticked")]


@pytest.mark.parametrize("flags", [(), ("--lineclean-placeholders", "on")])
def test_a_field_that_is_filled_in_by_hand_says_so(tmp_path, flags):
    page, labels = Page(1500, 700), ["Name:", "Street:", "Town:"]
    cover = page.sheet.blank()
    written = Hands(None).words(Dice("fields"), 48, len(labels))
    for y, label, word in zip(range(180, 700, 170), labels, written, strict=False):
        page.text(label, 100, y), page.line((330, y + 8), (1300, y + 8))
        paste(cover, word, 420, y - int(0.85 * len(word)))
    page.sheet.put("handwriting", cover, (40, 50, 160))
    ocrmypdf(pdf_of(tmp_path, page.image()), "--lineclean-report", tmp_path, *flags)
    fields = json.loads((tmp_path / "in.json").read_text())["pages"][0]["fields"]
    found = [(field["label"], field["value"], field["handwritten"]) for field in fields]
    assert found == [(label, "", True) for label in labels]


def test_the_markdown_has_headings_tables_ticks_and_struck_text_in_order(report):
    page = html.fromstring(RENDERER.render(report[1]))
    assert page.xpath("//h2/text()") == ["Order form"]
    assert page.xpath("//th/text()") == ["Item", "Count", "Amount"]
    assert page.xpath("//tbody/tr[2]/td/text()") == ["Rope", "14", "12.50"]
    assert page.xpath("//s/text()") == ["Monday morning"]
    places = [report[1].index(text) for text in ("Anna", "☒ Yes ☐ No", "Ladder", "Please")]
    assert places == sorted(places)


def markdown_of(*lines):
    return as_markdown([PageRecord(page=1, passages=[Passage(kind="block", lines=[*lines])])])


def test_a_list_of_tick_boxes_is_a_task_list():
    assert markdown_of("Pay by:", "☒ Card", "☐ Cash").endswith("Pay by:\n- [x] Card\n- [ ] Cash\n")


SCRAPS = [
    "<b>",
    "*a*",
    "_a_",
    "#",
    "7.",
    "2)",
    "-",
    "+",
    "===",
    "`a`",
    "[a](b)",
    "&lt;",
    "\\",
    "|",
    ">",
]


@given(st.lists(st.lists(st.sampled_from(SCRAPS), min_size=1, max_size=4), min_size=1, max_size=3))
def test_a_pages_text_stays_text(lines):
    shown = html.fromstring(f"<div>{RENDERER.render(markdown_of(*map(' '.join, lines)))}</div>")
    assert {element.tag for element in shown.iter("*")} <= {"div", "p", "br"}
    assert shown.text_content().split() == sum(lines, [])

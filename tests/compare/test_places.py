"""The comparison's crops show the right place, however the page was turned or straightened."""

import json
from collections import Counter

import pytest
from PIL import Image

from ocrmypdf_lineclean.compare.alignment import marked_diff
from ocrmypdf_lineclean.compare.differences import differences
from ocrmypdf_lineclean.compare.places import lost_places, plain_words
from ocrmypdf_lineclean.report.run_record import Frame, ReadWord, RunRecord

from ..browser import find, find_all, fits_a_phone, seen_in, texts
from ..cleaning.test_redactions import statement
from ..helpers import PLUGINS, Page, lineclean, pdf_of, underlined

LOSING = ("--plugin", PLUGINS / "mask_print.py", "--lineclean-second-look", "off")
ALIGNED = ("--force-ocr", "--lineclean-visible", "align")
TURNS = {
    "deskewed": (3, ("--deskew",)),
    "aligned": (3, ALIGNED),
    "rotated": (90, ("--rotate-pages", "--rotate-pages-threshold", "2")),
}


def request():
    """A page whose middle word `mask_print.py` loses."""
    page = Page(1500, 1000).prose((130, 100, 1370, 330)).prose((130, 680, 1370, 900), start=40)
    for text, x in (("Please send the sum of", 130), ("4850", 700), ("by the end of May.", 925)):
        page.text(text, x, 515)
    return page


def test_the_page_opens_with_a_verdict_and_shows_what_was_lost(tmp_path, browser):
    page = Page(1500, 600)
    for text, x in (("Please send the sum of", 130), ("4850", 700), ("by the end of May.", 905)):
        page.text(text, x, 315)
    (truth := tmp_path / "truth.txt").write_text("Please send the sum of 4850 by the end of June.")
    source, view = pdf_of(tmp_path, page.image()), tmp_path / "view.html"
    lineclean("compare", source, "--truth", truth, "--html", view, "--", *LOSING)
    browser.get(view.as_uri())
    assert find(browser, "p").text == (
        "Reads 0 more words right and loses 1; 1 of 1 page is worse. "
        "Of 1 number, it reads 1 right without cleaning and 0 with it."
    )
    assert (texts(browser, ".lost b"), seen_in(find(browser, ".lost .frame"))) == (["4850"], "4850")
    true, *cells = find_all(browser, ".lines td")
    marks = [texts(cell, "mark") for cell in cells]
    assert (true.text, marks) == (truth.read_text(), [["May."], ["4850", "May."]])
    assert fits_a_phone(browser)


@pytest.mark.parametrize("turn", TURNS)
def test_a_question_shows_its_word_however_the_page_was_turned(tmp_path, browser, turn):
    (angle, flags), view = TURNS[turn], tmp_path / "view.html"
    image = request().image().rotate(angle, Image.BICUBIC, expand=angle > 45, fillcolor=255)
    outputs = ("--html", view, "--json", tmp_path / "r.json")
    lineclean("compare", pdf_of(tmp_path, image), *outputs, "--", *LOSING, *flags)
    found = json.loads((tmp_path / "r.json").read_text())["pages"][0]["differences"]
    assert len(found) < 8  # the same words are matched with each other
    browser.get(view.as_uri())
    for _ in found:
        if "4850" in texts(browser, "#choices span"):
            break
        find(browser, "#choice-0").click()
    assert seen_in(find(browser, "#crops > :not([hidden]) .frame")) == "4850"


def test_words_follow_a_page_that_only_the_plugins_run_turns(tmp_path):
    plain, cleaned = (RunRecord(tmp_path / name) for name in ("plain", "cleaned"))
    for run, frame in ((plain, Frame((200, 100), 0)), (cleaned, Frame((100, 200), 90))):
        run.folder.mkdir()
        run.add_frame(1, frame)
    (plain.folder / "1.words").write_text(json.dumps([["corner", [0.8, 0, 1, 0.1], 1]]))
    (word,) = plain_words(plain, cleaned, 1)
    assert word.box == pytest.approx((0, 0, 0.1, 0.2))


def test_a_lost_word_is_found_by_its_place():
    def row(text, y, confidence=0.9):
        words = enumerate(text.split())
        return [ReadWord(w, (n / 9, y, (n + 0.9) / 9, y + 0.02), confidence) for n, w in words]

    kept = row("Tea 1 2.50", 0.1)
    before, after = [*kept, *row("Milk 1 0.90", 0.2), *row("1", 0.7, 0.95)], kept
    found = differences("receipt", 1, before, [*after, *row("Milk 7 0.90", 0.2)])
    ((_, word),) = lost_places(Counter("1"), "Tea 1 2.50 Milk 1 0.90 Thank you", {1: before}, found)
    assert word == before[4]


def test_what_the_plain_run_reads_under_a_bar_is_not_shown(tmp_path):
    source, view = pdf_of(tmp_path, statement(130)[0].image()), tmp_path / "view.html"
    result = lineclean("compare", source, "--html", view, "--json", tmp_path / "r.json")
    assert "Olsen" in json.loads((tmp_path / "r.json").read_text())["pages"][0]["before"]["text"]
    assert "Olsen" not in view.read_text() + result.stdout


def test_a_passage_that_only_moved_is_not_shown_as_dropped():
    marked = marked_diff("Dear Sir, we have the the order", "we have the order Dear Sir, today")
    assert [words for kind, words in marked if kind == "before"] == ["the"]
    assert marked[-2:] == [("moved", "Dear Sir,"), ("after", "today")]


def test_names_and_words_stay_text(tmp_path, browser):
    page, name = underlined(), "<img src=x onerror=alert(1)>&.png"
    page.text("Use <b>bold</b> here", 100, 420)
    page.image().save(tmp_path / name, dpi=(300, 300))
    assert lineclean("compare", tmp_path / name, "--html", tmp_path / "view.html").returncode == 0
    browser.get((tmp_path / "view.html").as_uri())
    assert name in find(browser, "h2").text
    assert "<b>bold</b>" in find(browser, ".diff").text
    assert find_all(browser, ".diff ins")
    assert fits_a_phone(browser)

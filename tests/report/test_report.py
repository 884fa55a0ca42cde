import base64
import io
import json
import os
import signal

import numpy as np
import pikepdf
import pytest
from PIL import Image
from selenium import webdriver
from selenium.webdriver.common.actions.action_builder import ActionBuilder
from selenium.webdriver.common.actions.pointer_input import PointerInput
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys

from ocrmypdf_lineclean import __version__, clean_page
from ocrmypdf_lineclean.report.views import draw_views

from ..cleaning.test_marks import signed
from ..helpers import PLUGINS, READERS, Page, ink, lineclean, ocrmypdf, pdf_of, underlined


def one_rule():
    page = Page().prose((100, 60, 1400, 280))
    page.line((300, 450), (900, 450))
    return page.image()


def test_boxes_are_in_pdf_coordinates_and_pages_to_review_come_first(tmp_path):
    ocrmypdf(pdf_of(tmp_path, one_rule(), signed().image()), "--lineclean-report", tmp_path / "r")
    report = json.loads((tmp_path / "r" / "in.json").read_text())
    assert (report["schema"], report["input"]) == (1, "in.pdf")
    assert [(page["page"], bool(page["review"])) for page in report["pages"]] == [
        (2, True),
        (1, False),
    ]
    (rule,) = report["pages"][1]["findings"]
    assert rule["kind"] == "rule"
    assert rule["box"] == pytest.approx([72, 36, 216, 36], abs=2)
    assert 0.5 < rule["confidence"] <= 1


def test_boxes_on_a_rotated_page_are_in_its_own_coordinates(tmp_path):
    source = pdf_of(tmp_path, one_rule().rotate(90, expand=True))
    with pikepdf.open(source, allow_overwriting_input=True) as pdf:
        pdf.pages[0].Rotate = 90
        pdf.save()
    ocrmypdf(source, "--lineclean-report", tmp_path)
    (rule,) = json.loads((tmp_path / "in.json").read_text())["pages"][0]["findings"]
    assert rule["box"] == pytest.approx([108, 72, 108, 216], abs=2)


def test_two_documents_of_one_name_do_not_overwrite_each_other(tmp_path):
    for image in (one_rule(), underlined().image()):
        ocrmypdf(pdf_of(tmp_path, image), "--lineclean-report", tmp_path / "r")
    assert sorted(os.listdir(tmp_path / "r")) == ["in-2.html", "in-2.json", "in.html", "in.json"]


def test_the_slider_works_in_a_browser_and_names_and_words_stay_text(tmp_path, browser):
    page, name = underlined(), "<img src=x onerror=alert(1)>&.png"
    page.text("Use <b>bold</b> here", 100, 420)
    page.image().save(tmp_path / name, dpi=(300, 300))
    assert lineclean("compare", tmp_path / name, "--html", tmp_path / "view.html").returncode == 0
    browser.get((tmp_path / "view.html").as_uri())
    assert name in browser.find_element(By.TAG_NAME, "h2").text
    assert "<b>bold</b>" in browser.find_element(By.CLASS_NAME, "diff").text
    assert browser.find_elements(By.CSS_SELECTOR, ".diff ins")
    pictures = browser.find_elements(By.CSS_SELECTOR, ".pictures img")
    assert [picture.get_property("naturalWidth") for picture in pictures] == [1500] * 4
    check_the_slider(browser)


def check_the_slider(browser):
    """By keyboard, each end shows the picture that it is named after. It can be dragged too."""

    def on_top():
        stack = browser.find_element(By.CLASS_NAME, "stack")
        script = """const stack = arguments[0]; stack.scrollIntoView({block: "center"});
            const box = stack.getBoundingClientRect(), y = box.top + box.height / 2;
            const at = x => document.elementFromPoint(box.left + x * box.width, y).alt;
            return [at(0.1), at(0.9)];"""
        return browser.execute_script(script, stack)

    assert on_top() == ["After", "Before"]
    ends = browser.find_elements(By.CSS_SELECTOR, "figcaption span")[:2]
    for _ in range(len(browser.find_elements(By.CSS_SELECTOR, "button:enabled")) + 1):
        webdriver.ActionChains(browser).send_keys(Keys.TAB).perform()
    for key, end in zip((Keys.HOME, Keys.END), ends, strict=True):
        webdriver.ActionChains(browser).send_keys(key).perform()
        assert on_top() == [end.text] * 2
    stack, slider = (browser.find_element(By.CSS_SELECTOR, own) for own in (".stack", "input"))
    for kind, share in (("mouse", 0.2), ("touch", 0.7)):
        actions = ActionBuilder(browser, mouse=PointerInput(kind, kind))
        drag = actions.pointer_action.move_to(stack).pointer_down()
        drag.move_to(stack, int((share - 0.5) * stack.size["width"]), 0).pointer_up()
        actions.perform()
        assert int(slider.get_property("value")) == pytest.approx(100 * share, abs=1)


def test_the_page_opens_with_a_verdict_and_shows_what_was_lost(tmp_path, browser):
    page = Page(1500, 600)
    for text, x in (("Please send the sum of", 130), ("4850", 700), ("by the end of May.", 905)):
        page.text(text, x, 315)
    (truth := tmp_path / "truth.txt").write_text("Please send the sum of 4850 by the end of June.")
    losing = ("--plugin", PLUGINS / "mask_print.py", "--lineclean-second-look", "off")
    source, view = pdf_of(tmp_path, page.image()), tmp_path / "view.html"
    lineclean("compare", source, "--truth", truth, "--html", view, "--", *losing)
    browser.get(view.as_uri())
    verdict = browser.find_element(By.TAG_NAME, "p").text
    assert verdict == (
        "Reads 0 more words right and loses 1; 1 of 1 page is worse. "
        "Of 1 number, it reads 1 right without cleaning and 0 with it."
    )
    assert browser.find_element(By.CSS_SELECTOR, ".lost b").text == "4850"
    assert browser.find_element(By.CSS_SELECTOR, ".lost img").get_property("naturalWidth") > 100
    true, *cells = browser.find_elements(By.CSS_SELECTOR, ".lines td")
    marks = [[mark.text for mark in cell.find_elements(By.TAG_NAME, "mark")] for cell in cells]
    assert (true.text, marks) == (truth.read_text(), [["May."], ["4850", "May."]])


def test_the_report_says_what_to_do_about_a_flagged_page(tmp_path, browser):
    ocrmypdf(pdf_of(tmp_path, signed().image()), "--lineclean-report", tmp_path)
    browser.get((tmp_path / "in.html").as_uri())
    assert "--lineclean-skip handwriting" in browser.find_element(By.CLASS_NAME, "alert").text
    check_the_slider(browser)


@pytest.mark.parametrize("angle", [2, 14])
def test_both_pictures_of_a_straightened_page_line_up(angle):
    page = Page(1500, 1100).prose((250, 250, 1250, 850)).image()
    views = draw_views(clean_page(page.rotate(angle, Image.BICUBIC, fillcolor=255)))
    before, after = (
        ink(Image.open(io.BytesIO(base64.b64decode(uri.partition(",")[2]))))
        for uri in (views.levelled, views.after)
    )
    assert np.count_nonzero(before & after) > 0.7 * np.count_nonzero(before | after)


@pytest.mark.parametrize("reader", READERS)
def test_the_pdf_and_the_report_say_what_made_them(tmp_path, reader):
    flags = ("--lineclean-report", tmp_path, "--lineclean-skip", "align", *READERS[reader])
    output = ocrmypdf(pdf_of(tmp_path, one_rule()), *flags, "--output-type", "pdfa").output
    made_by = json.loads((tmp_path / "in.json").read_text())["made_by"]
    assert (made_by["version"], made_by["settings"]["skip"]) == (__version__, "align")
    assert made_by["recogniser"] == (reader == "recogniser")
    with pikepdf.open(output) as pdf:
        creator = str(pdf.docinfo["/Creator"])
        assert pdf.open_metadata()["xmp:CreatorTool"] == creator
    assert f"lineclean {__version__} (skip=align;" in creator
    assert creator.endswith("recogniser=yes)" if made_by["recogniser"] else "recogniser=no)")


def test_a_report_is_whole_though_the_run_is_ended_while_it_is_written(tmp_path):
    flags = ("--lineclean-report", tmp_path / "r", "--plugin", PLUGINS / "end_in_report.py")
    result = ocrmypdf(pdf_of(tmp_path, one_rule()), *flags, check=False, fresh=True)
    assert result.returncode == -signal.SIGTERM
    assert sorted(os.listdir(tmp_path / "r")) == ["in.html", "in.json"]
    assert (tmp_path / "r" / "in.html").read_text().endswith("</html>\n")

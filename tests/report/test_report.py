import json
import os
import shutil

import pikepdf
import pytest
from selenium import webdriver
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys

from ..cleaning.test_marks import signed
from ..helpers import PLUGINS, Page, lineclean, ocrmypdf, pdf_of, underlined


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


@pytest.fixture
def browser():
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium") or ""
    flags = [
        "--headless",
        "--disable-gpu",
        "--disable-background-networking",
        "--disable-component-update",
    ]
    for flag in flags + ["--no-sandbox"] * (os.geteuid() == 0):
        options.add_argument(flag)
    if not shutil.which("chromedriver") and not os.environ.get("CI"):
        pytest.skip("chromedriver is not installed")
    with webdriver.Chrome(options, webdriver.ChromeService(shutil.which("chromedriver"))) as driver:
        yield driver


def test_the_slider_works_in_a_browser_and_names_and_words_stay_text(tmp_path, browser):
    page, name = underlined(), "<img src=x onerror=alert(1)>&.png"
    page.text("Use <b>bold</b> here", 100, 420)
    page.image().save(tmp_path / name, dpi=(300, 300))
    assert lineclean("compare", tmp_path / name, "--html", tmp_path / "view.html").returncode == 0
    browser.get((tmp_path / "view.html").as_uri())
    assert name in browser.find_element(By.TAG_NAME, "h2").text
    assert "<b>bold</b>" in browser.find_element(By.CLASS_NAME, "diff").text
    assert browser.find_elements(By.CSS_SELECTOR, ".diff ins")
    pictures = browser.find_elements(By.TAG_NAME, "img")
    assert [picture.get_property("naturalWidth") for picture in pictures] == [1500] * 4
    check_the_slider(browser)


def check_the_slider(browser):
    """By keyboard alone: each end shows the picture that it is named after."""

    def on_top():
        stack = browser.find_element(By.CLASS_NAME, "stack")
        script = """const stack = arguments[0]; stack.scrollIntoView({block: "center"});
            const box = stack.getBoundingClientRect(), y = box.top + box.height / 2;
            const at = x => document.elementFromPoint(box.left + x * box.width, y).alt;
            return [at(0.1), at(0.9)];"""
        return browser.execute_script(script, stack)

    assert on_top() == ["After", "Before"]
    ends = browser.find_elements(By.CSS_SELECTOR, "figcaption span")[:2]
    webdriver.ActionChains(browser).send_keys(Keys.TAB).perform()
    for key, end in zip((Keys.HOME, Keys.END), ends, strict=True):
        webdriver.ActionChains(browser).send_keys(key).perform()
        assert on_top() == [end.text] * 2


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
    assert verdict == "Reads 0 more words right and loses 1; 1 of 1 page is worse."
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

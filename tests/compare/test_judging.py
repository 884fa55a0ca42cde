import json
import random
from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st
from selenium import webdriver
from selenium.webdriver.common.by import By

from ocrmypdf_lineclean.compare.differences import Difference, differences
from ocrmypdf_lineclean.compare.survey import Survey
from ocrmypdf_lineclean.report.run_record import ReadWord

from ..batch.helpers import wait_for
from ..helpers import lineclean, underlined

places = st.tuples(st.integers(0, 8), st.integers(0, 3), st.integers(1, 3))
words = st.lists(
    st.builds(
        lambda text, p: ReadWord(
            text, (p[0] / 12, p[1] / 4, (p[0] + p[2]) / 12, p[1] / 4 + 0.1), 1
        ),
        st.sampled_from(["a", "b", "7", "8"]),
        places,
    )
)


@given(words, words)
def test_the_differences_turn_one_reading_into_the_other(before, after):
    text = Counter(word.text for word in before)
    for difference in differences("scan", 1, before, after):
        text.subtract(difference.before)
        text.update(difference.after)
    assert text == Counter(word.text for word in after)
    assert not differences("scan", 1, before, before[::-1])


@pytest.mark.parametrize(("shares", "verdict"), [((1, 7, 2), "better"), ((7, 1, 2), "worse")])
def test_thirty_answers_give_the_verdict_and_intervals_that_hold(shares, verdict):
    held = Counter()
    for seed in range(200):
        dice, found = random.Random(seed), []
        for page in range(120):
            before, after = dice.sample([(), ("to",), ("t0",), ("a", "b"), ("at",), ("18",)], 2)
            found.append(Difference(str(seed), page, (0, 0, 1, 1), before, after, dice.random()))
        truth = {own.id: dice.choices(["before", "after", "neither"], shares)[0] for own in found}
        survey = Survey(found)
        answers = {own.id: truth[own.id] for own in survey.sample[:30]}
        held["verdict"] += survey.verdict(answers).endswith(verdict)
        for measure in survey.totals:
            exact, estimate = (survey.estimate(measure, own) for own in (truth, answers))
            assert exact.low == exact.value == exact.high
            held[measure] += estimate.low <= exact.value <= estimate.high
    assert min(held.values()) >= 180


def test_a_person_judges_in_a_browser_and_gives_the_answers_back(tmp_path, browser):
    page = underlined()
    page.image().save(scan := tmp_path / "<!--<script>.png", dpi=(300, 300))
    view = tmp_path / "view.html"
    assert f"Open {view} and judge" in lineclean("compare", scan, "--html", view).stdout
    browser.execute_cdp_cmd(
        "Browser.setDownloadBehavior", {"behavior": "allow", "downloadPath": str(tmp_path)}
    )
    browser.get(view.as_uri())

    def shown():
        return [browser.find_element(By.ID, name).text for name in ("verdict", "numbers", "basis")]

    def press(key):
        webdriver.ActionChains(browser).send_keys(key).perform()

    assert browser.find_element(By.ID, "crop").get_property("naturalWidth") > 100
    keys = []
    for _ in range(8):
        readings = browser.find_elements(By.CSS_SELECTOR, "#question button span")[:2]
        right = [{*own.text.split()} <= {*page.sheet.text.split()} for own in readings]
        keys.append("120"[[*right, True].index(True)])
        press(keys[-1])
    assert {"1", "2"} <= {*keys}
    press("0"), press(webdriver.Keys.BACKSPACE)
    verdict = shown()
    assert "better" in verdict[0] and verdict[2].startswith("From 8 of")
    browser.refresh()
    assert shown() == verdict
    browser.find_element(By.ID, "save").click()
    wait_for((saved := tmp_path / "lineclean-answers.json").exists, 20)

    flags = ("--answers", saved, "--json", tmp_path / "r.json", "--fail-if-worse")
    result = lineclean("compare", scan, *flags)
    assert (result.returncode, "\n".join(verdict) in result.stdout) == (0, True)
    assert json.loads((tmp_path / "r.json").read_text())["judged"]["answers"] == 8
    result = lineclean("compare", scan, "--answers", view)
    assert (result.returncode, "no file of answers" in result.stderr) == (2, True)

import json
import random
from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st
from selenium import webdriver

from ocrmypdf_lineclean.compare.differences import Difference, differences
from ocrmypdf_lineclean.compare.survey import CHOICES, Survey, read_answers
from ocrmypdf_lineclean.report.run_record import ReadWord

from ..batch.helpers import wait_for
from ..browser import find, press, texts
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
        truth = {item.id: dice.choices(["before", "after", "neither"], shares)[0] for item in found}
        survey = Survey(found)
        answers = {item.id: truth[item.id] for item in survey.sample[:30]}
        held["verdict"] += survey.verdict(answers).endswith(verdict)
        for measure in survey.totals:
            exact, estimate = (survey.estimate(measure, given) for given in (truth, answers))
            assert exact.low == exact.value <= exact.high
            held[measure] += estimate.low <= exact.value <= estimate.high
    assert min(held.values()) >= 180


@given(st.integers(0, 10**6), st.integers(1, 12))
def test_no_more_numbers_than_words_are_estimated(seed, count):
    dice, readings = random.Random(seed), [(), ("to",), ("t0",), ("18", "kg"), ("18",)]
    pairs = (dice.sample(readings, 2) for _ in range(60))
    survey = Survey([Difference("", n, (0, 0, 1, 1), *pair, 0.9) for n, pair in enumerate(pairs)])
    answers = {asked.id: dice.choice(CHOICES) for asked in survey.sample[:count]}
    for measure in ("won", "lost"):
        words, numbers = (survey.estimate(of, answers) for of in (measure, f"numbers_{measure}"))
        assert all(part <= whole for part, whole in zip(numbers, words, strict=True))
        assert numbers.low <= numbers.value <= numbers.high


def test_the_interval_allows_for_a_reading_that_is_partly_right():
    found = Difference("", 1, (0, 0, 1, 1), ("Total:12,50",), ("Total:", "12.50"), 0.9)
    assert Survey([found]).estimate("won", {found.id: "neither"}) == (0, 0, 1)


@pytest.fixture(scope="module")
def compared(tmp_path_factory):
    """A scan, and its comparison's page."""
    folder = tmp_path_factory.mktemp("judging")
    underlined().image().save(scan := folder / "<!--<script>.png", dpi=(300, 300))
    view = folder / "view.html"
    assert f"Open {view} and judge" in lineclean("compare", scan, "--html", view).stdout
    return scan, view


@pytest.fixture
def judging(browser, compared, tmp_path):
    downloads = {"behavior": "allow", "downloadPath": str(tmp_path)}
    browser.execute_cdp_cmd("Browser.setDownloadBehavior", downloads)
    browser.set_window_size(1000, 800)
    browser.get(compared[1].as_uri())
    return browser


def answered(browser):
    return int(find(browser, "#place").text.split()[0]) - 1


def saved(browser, folder):
    find(browser, "#save").click()
    wait_for((path := folder / "lineclean-answers.json").exists, 20)
    return path


def test_a_person_judges_in_a_browser_and_gives_the_answers_back(tmp_path, judging, compared):
    keys, true_words = [], {*underlined().sheet.text.split()}
    for _ in range(8):
        right = [{*text.split()} <= true_words for text in texts(judging, "#choices span")[:2]]
        keys.append("120"[[*right, True].index(True)])
        press(judging, keys[-1])
    assert {"1", "2"} <= {*keys}
    press(judging, "0"), press(judging, "0"), press(judging, webdriver.Keys.BACKSPACE)
    verdict = texts(judging, "#verdict, #numbers, #basis")
    assert "better" in verdict[0] and verdict[2].startswith("From 9 of")
    judging.refresh()
    assert texts(judging, "#verdict, #numbers, #basis") == verdict

    scan, view = compared
    flags = ("--answers", saved(judging, tmp_path), "--json", tmp_path / "r.json")
    result = lineclean("compare", scan, *flags, "--fail-if-worse")
    assert (result.returncode, "\n".join(verdict) in result.stdout) == (0, True)
    assert json.loads((tmp_path / "r.json").read_text())["judged"]["answers"] == 9
    result = lineclean("compare", scan, "--answers", view)
    assert (result.returncode, "no file of answers" in result.stderr) == (2, True)


def test_a_second_tab_adds_to_the_answers_of_the_first(judging):
    first, address = judging.current_window_handle, judging.current_url
    judging.switch_to.new_window("tab")
    judging.get(address)
    press(judging, "1"), press(judging, "2")
    judging.switch_to.window(first)
    wait_for(lambda: answered(judging) == 2, 20)
    press(judging, "1")
    judging.refresh()
    assert answered(judging) == 3
    find(judging, "#restart").click()
    judging.switch_to.alert.accept()
    judging.refresh()
    assert answered(judging) == 0


def test_nothing_is_answered_unseen(judging):
    webdriver.ActionChains(judging).double_click(find(judging, "#choice-1")).perform()
    assert answered(judging) == 1
    judging.execute_script("scrollTo(0, 900)")
    press(judging, "1"), press(judging, webdriver.Keys.BACKSPACE), press(judging, "2")
    assert answered(judging) == 1


def test_a_files_answers_hold_until_they_are_changed_in_view_of_it(tmp_path, judging, compared):
    press(judging, "1"), press(judging, "1")
    answers = saved(judging, tmp_path).rename(tmp_path / "answers.json")
    press(judging, webdriver.Keys.BACKSPACE), press(judging, "0")
    lineclean("compare", compared[0], "--answers", answers, "--html", tmp_path / "again.html")
    judging.get((tmp_path / "again.html").as_uri())
    assert "disagree on 1 answer" in find(judging, "#overruled").text
    assert read_answers(saved(judging, tmp_path)) == read_answers(answers)
    press(judging, webdriver.Keys.BACKSPACE)
    judging.refresh()
    assert (answered(judging), "1 answer of the file" in find(judging, "#revised").text) == (
        1,
        True,
    )
    find(judging, "#revert").click()
    assert answered(judging) == 2

"""What the docs show, and so what programs may rely on."""

import dataclasses
import json

import numpy as np
import pytest

import ocrmypdf_lineclean as package

from .helpers import lineclean, ocrmypdf, pdf_of, underlined

FLAGS = {
    "clean": "-o --output --skip --flat",
    "compare": "--truth --truth-encoding --json --html -l --language --pages --fail-if-worse "
    "--skip --answers",
    "batch": "--scheduler -j --jobs --timeout -l --language --overwrite --watch --redo-older",
    "models": "--list --folder",
}
PLUGIN_FLAGS = "skip report visible second-look placeholders models"
PAGE = underlined()


@pytest.fixture(scope="module")
def result():
    return package.clean_page(image=PAGE.image(), settings=package.Settings(skip="align"))


def test_a_cleaned_page_has_what_the_recipes_show(result):
    assert isinstance(result, package.CleanResult)
    assert result.render().size == result.flat_copy().size == PAGE.image().size
    assert result.render(size=(50, 20)).size == (50, 20)
    assert result.masks.keys() == {"rules", "marks", "handwriting"}
    finding = result.findings[0]
    assert (finding.kind, len(finding.box), 0 < finding.confidence <= 1) == ("rule", 4, True)
    corner = result.coordinate_map.to_cleaned(points=np.array([PAGE.image().size], float))
    assert corner[0] == pytest.approx(result.image.size)
    assert result.coordinate_map.to_original(points=corner)[0] == pytest.approx(PAGE.image().size)
    assert result.layout().cells is not None


def test_the_documented_errors_stay():
    assert issubclass(package.PageTooLargeError, package.LinecleanError)
    with pytest.raises(package.LinecleanError):
        package.clean_page("scan.png")


@pytest.mark.parametrize("command", FLAGS)
def test_the_commands_keep_their_flags(command):
    assert set(FLAGS[command].split()) <= set(lineclean(command, "--help").stdout.split())


def test_the_plugin_keeps_its_flags_and_their_values(tmp_path):
    usage = ocrmypdf(tmp_path / "in.pdf", "--help").stdout.split()
    assert {f"--lineclean-{name}" for name in PLUGIN_FLAGS.split()} <= set(usage)
    values = (True, "on", False, "off")
    assert [package.Settings(second_look=v).second_look for v in values] == [True] * 2 + [False] * 2


def test_the_json_formats_keep_their_keys(tmp_path):
    source = pdf_of(tmp_path, PAGE.image())
    ocrmypdf(source, "--lineclean-report", tmp_path, "--lineclean-skip", "align")
    report = json.loads((tmp_path / "in.json").read_text())
    assert (report["schema"], report["input"]) == (1, "in.pdf")
    assert report["pages"][0].keys() >= {"page", "review", "advice", "masked_share", "findings"}
    assert report["pages"][0]["findings"][0].keys() == {"kind", "box", "confidence"}

    (truth := tmp_path / "truth.txt").write_text(PAGE.sheet.text)
    lineclean("compare", source, "--truth", truth, "--json", tmp_path / "compare.json")
    compared = json.loads((tmp_path / "compare.json").read_text())
    assert (compared["schema"], compared["measure"], compared["errors"]) == (1, "accuracy", [])
    page, total = compared["pages"][0], compared["total"]
    assert page.keys() >= {"file", "page", "worse", "before", "after", "changed_words"}
    assert page.keys() >= {"words_won", "words_lost", "page_count"}
    assert compared["notes"] == [] and total.keys() >= {"words_won", "words_lost"}
    assert total.keys() >= {"before", "after", "pages", "pages_worse", "change_interval"}
    counts = "characters character_errors words word_errors words_read words_matched "
    counts += "numbers numbers_matched numbers_false order_breaks"
    assert page["after"].keys() >= {"text", "cer", "wer", "word_f1", *counts.split()}


def test_a_write_to_an_array_that_was_handed_on_fails(result):
    cleaning = result.cleaning
    values = [cleaning, cleaning.page, cleaning.layers, cleaning.erasure, *cleaning.found.values()]
    members = [getattr(v, field.name) for v in values for field in dataclasses.fields(v)]
    handed_on = [member for member in members if isinstance(member, np.ndarray)]
    handed_on += [cleaning.layers.certainty, cleaning.layers.foreign, cleaning.remaining]
    assert len(handed_on) > 16
    for array in handed_on:
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 0

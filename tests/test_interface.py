"""What programs written against the releases use. These lists may only grow."""

import dataclasses
import inspect
import json

import numpy as np
import pytest

import ocrmypdf_lineclean as package

from .helpers import lineclean, ocrmypdf, pdf_of, underlined

NAMES = (
    "STAGES CleanResult CoordinateMap Finding LinecleanError PageTooLargeError Settings "
    "add_options check_options clean_page filter_ocr_image filter_page_image get_ocr_engine "
    "optimize_pdf register_options get_executor rasterize_pdf_page"
)
# A method is followed by its parameters.
MEMBERS = {
    "CleanResult": "findings coordinate_map dpi image untouched text_height original masks "
    "masked_share render:size,for_ocr retouch:stages layout: masks_at:size flat_copy:stages",
    "CoordinateMap": "original_size cleaned_size working_size warps to_original:points,anchor "
    "to_cleaned:points straighten:image,paper",
    "Finding": "kind box confidence scaled:across,down",
    "Settings": "skip report visible second_look runs:stage checked:values,prefix",
}
FLAGS = {
    "clean": "-o --output --skip --flat",
    "compare": "--truth --truth-encoding --json --html -l --language --pages --fail-if-worse "
    "--skip --answers",
    "batch": "--scheduler -j --jobs --timeout -l --language --overwrite --watch --redo-older",
}
PLUGIN_FLAGS = "skip report visible second-look"
LAYOUT = "size cells places moves dividers borders runs_down"
PAGE = underlined()


@pytest.fixture(scope="module")
def result():
    return package.clean_page(image=PAGE.image(), settings=package.Settings(skip="align"))


def test_the_public_names_stay():
    assert set(NAMES.split()) <= set(package.__all__)
    assert all(getattr(package, name) for name in package.__all__)
    assert package.STAGES == ("prepare", "rules", "marks", "handwriting", "restore", "align")
    assert issubclass(package.PageTooLargeError, package.LinecleanError)


def test_the_public_classes_keep_their_members(result):
    for value in (result, result.coordinate_map, result.findings[0], package.Settings()):
        assert isinstance(value, getattr(package, type(value).__name__))
        for name, colon, wanted in (
            m.partition(":") for m in MEMBERS[type(value).__name__].split()
        ):
            member, wanted = getattr(value, name), wanted.split(",") if wanted else []
            assert not colon or [*inspect.signature(member).parameters][: len(wanted)] == wanted
    assert result.retouch(["rules"]).apply(result.original).shape == result.original.shape
    assert result.layout().rearrange(np.asarray(result.image)).shape == result.image.size[::-1]
    assert result.masks_at((50, 20)).keys() == {"rules", "marks", "handwriting"}


@pytest.mark.parametrize("command", FLAGS)
def test_the_commands_keep_their_flags(command):
    assert set(FLAGS[command].split()) <= set(lineclean(command, "--help").stdout.split())


def test_the_plugin_keeps_its_flags_and_their_values(tmp_path):
    usage = ocrmypdf(tmp_path / "in.pdf", "--help").stdout.split()
    assert {f"--lineclean-{name}" for name in PLUGIN_FLAGS.split()} <= set(usage)
    values = (True, "on", False, "off")
    assert [package.Settings(second_look=v).second_look for v in values] == [True] * 2 + [False] * 2


def test_the_layout_keeps_its_members(result):
    layout = result.layout()
    assert all(hasattr(layout, name) for name in LAYOUT.split())
    assert layout.redraw(np.asarray(result.image), layout.borders).shape == result.image.size[::-1]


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
    counts = "characters character_errors words word_errors words_read words_matched"
    assert page["after"].keys() >= {"text", "cer", "wer", "word_f1", *counts.split()}


def test_a_write_to_an_array_that_was_handed_on_fails(result):
    cleaning = result.cleaning
    values = [cleaning, cleaning.page, cleaning.layers, cleaning.erasure, *cleaning.found.values()]
    members = [getattr(v, field.name) for v in values for field in dataclasses.fields(v)]
    handed_on = [member for member in members if isinstance(member, np.ndarray)]
    handed_on += [cleaning.layers.certainty, cleaning.erased, cleaning.remaining]
    assert len(handed_on) > 16
    for array in handed_on:
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 0

"""Engines that answer otherwise than Tesseract does, and Tesseract under the user's settings."""

import pytest

from benchmarks.text_layer import placed_words
from ocrmypdf_lineclean.document.whitelist import Whitelist

from ..cleaning.test_tables import EXPECTED, invoice
from ..helpers import PLUGINS, READERS, Page, f1, lines_of, ocrmypdf, pdf_of, text_layer, underlined

ENGINE = ("--plugin", PLUGINS / "line_engine.py")


@pytest.mark.parametrize("engine", ["rapidocr", "easyocr", "appleocr"])
def test_another_engine_gains_by_cleaning_and_loses_no_word(tmp_path, monkeypatch, engine):
    monkeypatch.setenv("ENGINE", engine)
    page = underlined()
    source, flags = pdf_of(tmp_path, page.image()), (*ENGINE, "--pdf-renderer", "fpdf2")
    before, after = (ocrmypdf(source, *flags, plugin=on) for on in (False, True))
    truth = page.sheet.text
    assert f1(truth, before.text) < 0.9 < f1(truth, after.text)
    assert set(before.text.split()) & set(truth.split()) <= set(after.text.split())
    assert f1(truth, text_layer(after.output)) > 0.9


@pytest.mark.parametrize("engine", ["easyocr", "appleocr"])
def test_a_slight_text_angle_is_no_turned_text(tmp_path, monkeypatch, engine):
    monkeypatch.setenv("ENGINE", engine)
    page = Page(1500, 600)
    for row, text in enumerate(["Dear Sir or Madam,", "4850 euros", "Yours truly"]):
        page.text(text, 625 if row == 1 else 100, 150 + 165 * row)
    flags = (*ENGINE, "--pdf-renderer", "fpdf2", "--plugin", PLUGINS / "mask_print.py")
    result = ocrmypdf(pdf_of(tmp_path, page.image()), *flags)
    kept = "Dear Sir or Madam, 4850 euros Yours truly" if engine == "appleocr" else None
    assert result.text.split() == (kept or "Dear Sir or Madam, Yours truly").split()
    assert next(y for text, _, y in placed_words(result.output, 1500) if "Yours" in text) > 430


@pytest.mark.parametrize("first", [True, False])
def test_an_engine_that_picks_the_sandwich_renderer_late_gets_nothing_moved(
    tmp_path, monkeypatch, first
):
    monkeypatch.setenv("ENGINE", "appleocr")
    page, entries = invoice()
    plugins = [ENGINE, ("--plugin", "ocrmypdf_lineclean")][:: 1 if first else -1]
    result = ocrmypdf(pdf_of(tmp_path, page.image()), *sum(plugins, ()), plugin=False)
    assert result.stderr.count("the sandwich renderer") == 1
    entry = next(entry for entry in entries if entry.text == "315.90")
    placed = placed_words(result.output, page.sheet.width)
    assert entry.left < next(x for text, x, _ in placed if text == entry.text) < entry.right


@pytest.mark.parametrize(
    "setting", ["lstm_choice_mode 2", "lstm_choice_mode 1", "lstm_choice_mode 2\nhocr_char_boxes 1"]
)
def test_alternatives_in_the_hocr_are_no_part_of_the_text(tmp_path, setting):
    (config := tmp_path / "config").write_text(setting + "\n")
    result = ocrmypdf(pdf_of(tmp_path, invoice()[0].image()), "--tesseract-config", config)
    assert lines_of(result.text)[:5] == EXPECTED
    assert text_layer(result.output).split() == result.text.split()


@pytest.mark.parametrize("reader", READERS)
@pytest.mark.parametrize("allowed", ["0123456789.", "0123456789 ."])
def test_every_reader_obeys_a_whitelist_and_fuses_no_numbers(tmp_path, reader, allowed):
    (config := tmp_path / "config").write_text(f"tessedit_char_whitelist {allowed}\n")
    rows = [["12", "340.50", "7"], ["5", "18.25", "96"], ["230", "4.75", "81"]]
    page = Page(1500, 700)
    page.grid((100, 500, 950, 1400), (100, 200, 300, 400))
    for row, cells in enumerate(rows):
        for text, x in zip(cells, (130, 530, 980), strict=True):
            page.text(text, x, 165 + 100 * row)
    page.text("Paid in full, net_total", 100, 520), page.grid((900, 936), (490, 526))
    source = pdf_of(tmp_path, page.image())
    text = ocrmypdf(source, "--tesseract-config", config, *READERS[reader]).text
    assert set("".join(text.split())) <= set(allowed)
    assert text.split()[:9] == sum(rows, [])


def test_a_later_config_overrides_and_an_unblacklist_wins():
    configs = ["tessedit_char_whitelist abc\r\n", "tessedit_char_whitelist 01 2\n# a note\n"]
    allowed = Whitelist.of([*configs, "tessedit_char_blacklist\t12\ntessedit_char_unblacklist 2x"])
    assert [c for c in "a012x " if allowed.allows(c)] == ["0", "2", "x", " "]


def test_without_an_engine_tick_boxes_give_no_text_layer(tmp_path):
    page = Page(900, 400)
    for row, label in enumerate(["Paid in full", "Sent by post", "Signed for"]):
        (
            page.grid((100, 136), (64 + 110 * row, 100 + 110 * row)),
            page.text(label, 170, 100 + 110 * row),
        )
    flags = ("--ocr-engine", "none", "--lineclean-report", tmp_path)
    result = ocrmypdf(pdf_of(tmp_path, page.image()), *flags)
    assert "boxes not ticked: 3" in result.stderr
    assert (text_layer(result.output).strip(), result.text.strip()) == ("", "")

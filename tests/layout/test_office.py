"""Office paperwork through the real command. The floors are for one page; targets are for means."""

import json
import re

import numpy as np
import pytest
from PIL import Image, ImageFilter

from benchmarks.text_layer import placed_words
from ocrmypdf_lineclean import clean_page
from ocrmypdf_lineclean.compare.metrics import score
from synthetic import fonts, kinds
from synthetic.sheet import stroke

from ..helpers import READERS, Page, font, lines_of, ocrmypdf, pdf_of, read, text_layer

KINDS = "merged totals band dithered turned-headings statement pale show-through box-digits"


@pytest.mark.parametrize("kind", KINDS.split())
def test_a_page_is_read_whole_and_in_order(tmp_path, kind):
    page = kinds.generate(kind, 0)
    result = score(page.sheet.text, read(tmp_path, page.image))
    assert result.word_f1 >= 0.93
    assert result.cer <= 0.03


def test_a_rule_makes_no_comma_of_a_decimal_point_that_is_read_without_the_plugin(tmp_path):
    page = kinds.generate("decimals", 4)
    source = pdf_of(tmp_path, page.image)
    before, after = (set(ocrmypdf(source, plugin=on).text.split()) for on in (False, True))
    assert before & set(page.sheet.text.split()) <= after


def test_an_underscore_that_the_engine_reads_as_a_space_joins_its_words(tmp_path):
    page = kinds.generate("underscores", 5)
    assert read(tmp_path, page.image).split() == page.sheet.text.split()


def test_underscores_and_decimal_points_beside_rules_are_all_read(tmp_path):
    page = kinds.generate("underscores", 0)
    # Tesseract takes this font's l for an L on the undamaged page too.
    assert read(tmp_path, page.image).lower().split() == page.sheet.text.split()


def test_two_columns_of_prose_and_two_addresses_are_no_table(tmp_path):
    page = Page(1900, 1000, size=36)
    addresses = [("Anna Field", "Harbour Road", "Bristol"), ("Steel Works", "Mill Lane", "Leeds")]
    for x, address in zip((100, 1300), addresses, strict=True):
        for row, text in enumerate(address):
            page.text(text, x, 100 + 55 * row)
    page.prose((100, 400, 880, 950)).prose((1020, 400, 1800, 950), start=120)
    assert read(tmp_path, page.image()).split() == page.sheet.text.split()


def test_tick_boxes_get_their_signs_in_the_sidecar_the_text_layer_and_the_report(tmp_path):
    page = kinds.generate("tick-boxes", 0)
    result = ocrmypdf(pdf_of(tmp_path, page.image), "--lineclean-report", tmp_path)
    assert lines_of(result.text)[2:] == lines_of(page.sheet.text)[2:]
    signs = re.findall("[☐☒]", page.sheet.text)
    assert re.findall("[☐☒]", text_layer(result.output)) == signs
    found = [
        f["kind"] for f in json.loads((tmp_path / "in.json").read_text())["pages"][0]["findings"]
    ]
    assert (found.count("ticked"), found.count("unticked")) == (signs.count("☒"), signs.count("☐"))


def square(page, x, y, side=36):
    cover = page.sheet.blank()
    stroke(cover, np.array([(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)]) * side + (x, y - side), 2.5)
    page.sheet.put("rules", cover)


def test_a_sign_comes_before_its_label_where_the_box_comes_after_it(tmp_path):
    page = Page(1500, 300)
    page.text("Has the parcel been paid for?", 100, 150)
    page.text("Yes", 800, 150), square(page, 895, 152)
    page.text("No", 1050, 150), square(page, 1135, 152)
    page.text("x", 903, 145)
    text = " ".join(read(tmp_path, page.image()).split())
    assert text == "Has the parcel been paid for? ☒ Yes ☐ No"


@pytest.mark.parametrize(("side", "typed"), [(32, "XX"), (20, "")])
def test_a_list_keeps_its_overtyped_and_its_very_small_boxes(side, typed):
    page = Page(1500, 600)
    for row, label in enumerate(["a new name", "a new address", "some other cause", "no change"]):
        square(page, 120, 120 + 110 * row, side)
        page.text(f"To give notice of {label}", 200, 120 + 110 * row)
    if typed:
        page.font = font(46, "PTM55F*")
        page.text(typed, 108, 340)
    boxes = sorted(
        (f.box[1], f.kind) for f in clean_page(page.image()).findings if "tick" in f.kind
    )
    third = "ticked" if typed else "unticked"
    assert [kind for _, kind in boxes] == ["unticked", "unticked", third, "unticked"]


def test_letters_bullets_combs_and_boxed_digits_are_no_tick_boxes():
    page = Page(1500, 900, family=fonts.MEASURING["chinese"])
    for row, text in enumerate(
        [
            "O come all ye, O D 0 and O 8",
            "出口 人口 入 口 年 月 日 回 田",
            "■ Paper and pens",
            "■ Nuts and bolts",
            "● Lamps",
            "● Paint",
        ]
    ):
        page.text(text, 100, 100 + 90 * row)
    page.text("Code", 100, 700), page.grid(range(260, 520, 50), (660, 710))
    page.text("Copies", 100, 830), square(page, 280, 842, 56), page.text("7", 296, 830)
    assert [f for f in clean_page(page.image()).findings if "ticked" in f.kind] == []


@pytest.mark.parametrize("size", [36, 50])
def test_heavy_typewriting_has_no_tick_boxes(size):
    page = Page(1900, 700, size=size, family="PTM55F*")
    for row, text in enumerate(
        ["ORDER ON FORD MOTOR, P. O. BOX 10", "David sums seas for DOS"] * 3
    ):
        page.text(text, 100, 100 + 100 * row)
    heavy = page.image().filter(ImageFilter.MinFilter(3))
    assert [f for f in clean_page(heavy).findings if "ticked" in f.kind] == []


def test_line_numbers_in_the_margin_break_up_no_sentence(tmp_path):
    page = Page(1700, 1500, size=38).prose((330, 80, 1600, 1400))
    prose = page.sheet.text
    page.line((285, 40), (285, 1420))
    for number in range(1, 23):
        page.text(str(number), 220, 60 + 57 * number)
    page.text("Smith and Partners, Attorneys at Law", 60, 1470, size=24)
    source = pdf_of(tmp_path, page.image())
    before, after = (score(prose, ocrmypdf(source, plugin=on).text) for on in (False, True))
    assert after.cer <= before.cer + 0.005


def test_chinese_characters_of_a_boxed_shape_are_no_tick_boxes():
    page = Page(1700, 700, size=50, family=fonts.MEASURING["chinese"])
    for row in range(6):
        words = np.roll(["田中", "年度", "日本", "目前", "中国", "申请", "四月", "图书"], row)
        page.text(" ".join(words), 100, 100 + 95 * row)
    assert [f for f in clean_page(page.image()).findings if "ticked" in f.kind] == []


@pytest.mark.parametrize("reader", READERS)
def test_figures_that_hang_from_a_line_are_told_from_slashes(tmp_path, reader):
    page, entries = Page(1300, 620), ["2750574", "7553771", "12/03/2021", "0274222"]
    for row, entry in enumerate(entries):
        page.text("Entry", 100, 140 + 130 * row)
        top = page.text(entry[0], 520, 125 + 130 * row).top
        page.text(entry, 520, 125 + 130 * row)
        page.grid((480, 1000), (top + 1, top + 76))
    text = read(tmp_path, page.image(), *READERS[reader])
    assert lines_of(text) == [f"Entry {entry}" for entry in entries]


def test_turned_headings_are_cells_and_no_stamps(tmp_path):
    page = kinds.generate("turned-headings", 1)
    result = ocrmypdf(pdf_of(tmp_path, page.image))
    assert "a stamp reads" not in result.stderr
    assert result.text.split() == page.sheet.text.split()


def test_the_signs_count_only_against_a_truth_that_has_some():
    assert score("Yes No", "☒ Yes ☐ No").cer == 0
    assert score("☑ Yes ☐ No", "☒ Yes ☐ No").cer == 0
    assert score("☐ Yes ☒ No", "☒ Yes ☐ No").wer == 0.5


@pytest.mark.parametrize(("kind", "seed"), [("stamped", 0), ("stamped", 1), ("stamped-over", 0)])
def test_a_stamp_is_read_as_a_block_where_it_is_seen(tmp_path, kind, seed):
    page = kinds.generate(kind, seed)
    stamp = [w for line in page.sheet.lines for w in line if w.bottom - w.top > 3 * page.sheet.em]
    result = ocrmypdf(pdf_of(tmp_path, page.image), "--lineclean-report", tmp_path)
    findings = json.loads((tmp_path / "in.json").read_text())["pages"][0]["findings"]
    (text,) = [finding["text"] for finding in findings if finding["kind"] == "stamp"]
    assert score(" ".join(word.text for word in stamp), text).word_f1 >= 0.8
    assert text in [" ".join(block.split()) for block in result.text.split("\n\n")]
    assert score(page.sheet.text, result.text).word_f1 > 0.96
    x, y = next(
        (x, y) for word, x, y in placed_words(result.output, 2000) if word == text.split()[0]
    )
    assert stamp[0].left < x < stamp[0].right
    assert stamp[0].top < y < stamp[0].bottom


@pytest.mark.parametrize("seed", [0, 4])
def test_a_figure_that_stands_on_the_foot_of_its_box_is_no_tick(seed):
    page = kinds.generate("boxes", seed)
    figures = [w for line in page.sheet.lines for w in line if w.text.isdigit()]
    for box in (f.box for f in clean_page(page.image).findings if "ticked" in f.kind):
        middle = np.reshape(box, (2, 2)).mean(0)
        assert not [
            w for w in figures if w.left < middle[0] < w.right and w.top < middle[1] < w.bottom
        ]


@pytest.mark.parametrize("degrees", [78, 260])
def test_a_black_date_stamp_of_short_words_is_read_at_a_steep_angle(tmp_path, degrees):
    page, stamp = Page(1500, 1200).prose((100, 60, 1400, 400)), Page(520, 220, 48)
    stamp.text("RECEIVED", 140, 80), stamp.text("93 MAR 17 PM 2:45", 40, 160)
    image = page.image()
    image.paste(
        stamp.image().rotate(degrees, Image.Resampling.BICUBIC, True, fillcolor=255), (900, 520)
    )
    assert lines_of(read(tmp_path, image))[-2:] == ["RECEIVED", "93 MAR 17 PM 2:45"]

"""What the engine read right stays right, whichever way the page runs and whoever reads it."""

import pytest
from PIL import Image

from benchmarks.text_layer import placed_words
from ocrmypdf_lineclean import clean_page
from ocrmypdf_lineclean.compare.metrics import score
from synthetic import fonts, kinds

from ..cleaning.test_tables import EXPECTED, invoice
from ..helpers import PLUGINS, Page, font, lines_of, ocrmypdf, pdf_of, read

CJK, ARABIC = fonts.MEASURING["chinese"], fonts.MEASURING["arabic"]


def table(rows, family, size=44):
    page = Page(1500, 200 + 100 * len(rows), size, family)
    page.grid((100, 750, 1400), range(100, 101 + 100 * len(rows), 100))
    for index, row in enumerate(rows):
        for text, x in zip(row, (130, 780), strict=True):
            page.font = font(44) if text.isascii() else font(size, family)
            page.text(text, x, 165 + 100 * index)
    return page


def test_chinese_cells_keep_their_order_and_get_no_spaces(tmp_path):
    rows = [["产品名称", "十二公斤"], ["申请单位", "北京公司"], ["合同编号", "三十五号"]]
    text = read(tmp_path, table(rows, CJK).image(), "-l", "chi_sim")
    assert [line.split() for line in lines_of(text)] == rows


def test_latin_words_in_an_arabic_table_keep_their_order(tmp_path):
    rows = [["General Motors", "الشركة الحكومة"], ["United Steel", "مدرسة المدير"]] * 2
    text = read(tmp_path, table(rows, ARABIC, 64).image(), "-l", "ara+eng")
    assert (text.count("General Motors"), text.count("United Steel")) == (2, 2)


def test_vertical_japanese_between_column_rules_reads_no_worse(tmp_path):
    columns = [
        "会議の資料を来週までに提出して",
        "工事の予定は変更されます申請書",
        "住所と氏名を記入してください",
    ] * 2
    page = Page(900, 1000, 46, CJK)
    for index, column in enumerate(columns):
        page.line((690 - 100 * index, 80), (690 - 100 * index, 920))
        for row, letter in enumerate(column):
            page.text(letter, 717 - 100 * index, 140 + 52 * row)
    source = pdf_of(tmp_path, page.image())
    texts = (ocrmypdf(source, "-l", "jpn_vert", plugin=on).text for on in (False, True))
    before, after = (score("".join(columns), "".join(text.split())).cer for text in texts)
    assert after <= min(before, 0.1)


def test_a_table_on_its_side_reads_row_by_row_and_lies_on_its_ink(tmp_path):
    page, entries = invoice()
    result = ocrmypdf(pdf_of(tmp_path, page.image().transpose(Image.Transpose.ROTATE_270)))
    assert lines_of(result.text)[:5] == EXPECTED
    entry = next(entry for entry in entries if entry.text == "315.90")
    x, y = next((x, y) for text, x, y in placed_words(result.output, 700) if text == entry.text)
    assert entry.left < y < entry.right
    assert abs(700 - x - entry.baseline) < 45


@pytest.mark.parametrize("kind", ["plain", "chinese", "table", "comb", "borders", "sideways"])
def test_the_pages_direction_is_known(kind):
    layout = clean_page(kinds.generate(kind, 1).image).layout()
    assert layout.runs_down == (kind == "sideways")


def test_an_engine_that_gives_whole_lines_and_no_dpi_keeps_its_numbers_and_places(tmp_path):
    page = table([["Steel hinge", "11"], ["Copper wire", "250"], ["Ladder", "11"]], CJK)
    small = page.image().resize((1000, 333), Image.Resampling.LANCZOS)
    small.info["dpi"] = (200, 200)
    result = ocrmypdf(pdf_of(tmp_path, small), "--plugin", PLUGINS / "line_engine.py")
    assert lines_of(result.text) == ["Steel hinge 11", "Copper wire 250", "Ladder 11"]
    placed = placed_words(result.output, 1500)
    assert [round((y - 150) / 100) for text, _, y in placed if text == "11"] == [0, 2]


@pytest.mark.parametrize("seed", [1, 4])
def test_closely_set_columns_of_figures_are_no_vertical_text(tmp_path, seed):
    page = kinds.generate("records", seed)
    assert score(page.sheet.text, read(tmp_path, page.image)).word_f1 > 0.95


def test_a_close_chinese_table_is_no_vertical_text():
    assert not clean_page(kinds.generate("form-chinese", 2).image).layout().runs_down

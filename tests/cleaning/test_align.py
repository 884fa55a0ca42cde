import subprocess

import numpy as np
import pypdfium2
import pytest
from PIL import Image

from benchmarks.text_layer import share_on_their_ink
from ocrmypdf_lineclean import Settings, clean_page
from synthetic import bends, kinds, pens
from synthetic.dice import Dice

from ..helpers import PLUGINS, Page, f1, lines_of, ocrmypdf, pdf_of, read, small

WAVE = bends.Bend(lambda x, y: (x, y - 28 * np.sin(x / 190)))


def wavy(bottom=520):
    page = Page().prose((100, 80, 1400, bottom))
    page.sheet.image = WAVE.apply(page.sheet.image)
    return page


@pytest.mark.parametrize(
    ("kind", "flags"),
    [
        ("wavy", ()),
        ("curl", ()),
        ("multiskew", ()),
        ("wavy", ("--plugin", PLUGINS / "tree_engine.py")),
    ],
    ids=["wavy", "curl", "multiskew", "generate_ocr"],
)
def test_words_lie_on_the_ink_that_one_sees(tmp_path, kind, flags):
    page = kinds.generate(kind, 1) if kind == "multiskew" else small(kind, 1)
    result = ocrmypdf(pdf_of(tmp_path, page.image), *flags)
    assert share_on_their_ink(page, result.output) >= 0.95
    assert len(lines_of(result.text)) == len(page.sheet.lines)


def test_a_phrase_is_found_across_the_pieces_of_a_line(tmp_path):
    page = wavy()
    output = ocrmypdf(pdf_of(tmp_path, page.image())).output
    in_file_order, laid_out = (
        " ".join(subprocess.check_output(["pdftotext", *flags, output, "-"], text=True).split())
        for flags in (["-raw"], [])
    )
    pdfium, phrases = pypdfium2.PdfDocument(output)[0].get_textpage(), []
    for line in lines_of(page.sheet.text):
        assert pdfium.search(line).get_next()
        assert line in in_file_order
        words = line.split()
        phrases += [" ".join(words[start : start + 3]) for start in range(len(words) - 2)]
    # Poppler's own layout analysis reorders some pieces of a steep wave.
    assert np.mean([phrase in laid_out for phrase in phrases]) > 0.6


def test_two_lines_are_enough(tmp_path):
    page = wavy(bottom=200)
    assert lines_of(read(tmp_path, page.image())) == lines_of(page.sheet.text)


def test_a_block_at_20_degrees_is_levelled(tmp_path):
    page = Page(1500, 1100).prose((250, 350, 1250, 750))
    image = page.image().rotate(20, Image.Resampling.BICUBIC, fillcolor=255)
    assert f1(page.sheet.text, read(tmp_path, image)) > 0.98


@pytest.mark.parametrize(
    "kind",
    ["plain", "sparse", "slide", "fractions", "table", "figures", "sideways", "arabic", "leaders"],
)
def test_a_straight_page_is_not_resampled(kind):
    assert clean_page(kinds.generate(kind, 2).image).coordinate_map.warps == ()


def test_mixed_type_sizes_are_not_bent():
    page = Page()
    for y in (150, 300, 450):
        big = page.text("Total due", 80, y, size=90)
        page.text("within thirty days of the invoice date", big.right + 20, y)
    assert clean_page(page.image()).coordinate_map.warps == ()


def test_the_map_takes_cleaned_points_back():
    coordinates = clean_page(wavy().image()).coordinate_map
    baseline = WAVE.landed(np.stack([np.linspace(150, 1300, 20), np.full(20, 248.0)], 1))
    cleaned = coordinates.to_cleaned(baseline)
    assert np.ptp(cleaned[:, 1]) < 8
    assert coordinates.to_original(cleaned) == pytest.approx(baseline, abs=0.1)


def test_the_sandwich_renderer_moves_nothing_and_says_so_once(tmp_path):
    image = wavy().image()
    log = ocrmypdf(pdf_of(tmp_path, image, image), "--pdf-renderer", "sandwich").stderr
    assert log.count("cannot be mapped back") == 1
    assert "lines straightened" not in log


def test_a_column_of_formulas_with_subscripts_is_not_bent():
    page = Page(1500, 900)
    for y in range(100, 850, 90):
        x = 100
        for symbol, count in (("Ca[Al", "2"), ("Si", "10"), ("O", "24"), ("]+8H", "2")):
            x = page.text(count, page.text(symbol, x, y).right, y + 17).right
        page.text("-3084.8    -3061.8    -3047.8", 750, y)
    assert clean_page(page.image()).coordinate_map.warps == ()


def test_kept_handwriting_on_a_wave_is_straightened():
    page, flat = Page(2200, 1300), []
    for row in range(6):
        x, y = 120, 250 + 160 * row
        while x < 1750:
            word = pens.scrawl(Dice(row, x), 45)
            page.sheet.put("handwriting", word, x=x, y=y - int(word.sum(1).argmax()))
            flat.append((x + word.shape[1] / 2, y))
            x += word.shape[1] + 10
    bend = bends.Bend(lambda x, y: (x, y - 40 * np.sin(x / 330)))
    result = clean_page(bend.apply(page.sheet.image), Settings(skip="prepare,handwriting"))
    flat = np.array(flat)
    heights = result.coordinate_map.to_cleaned(bend.landed(flat))[:, 1]
    errors = [
        height - np.median(heights[flat[:, 1] == y])
        for height, y in zip(heights, flat[:, 1], strict=True)
    ]
    assert np.mean(np.abs(errors) < 15) > 0.9

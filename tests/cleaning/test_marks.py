import numpy as np
import pytest

from ocrmypdf_lineclean import Settings, clean_page
from ocrmypdf_lineclean.cleaning import views
from ocrmypdf_lineclean.cleaning.evidence.inks import with_pen_colour
from ocrmypdf_lineclean.cleaning.evidence.layers import Layers
from synthetic import pens
from synthetic.dice import Dice

from ..helpers import READERS, Page, f1, ink, ocrmypdf, pdf_of, read


def marked(shape, colour=(20, 20, 20)):
    page = Page().prose((150, 60, 1350, 520))
    page.sheet.put("marks", pens.pen_marks(page.sheet, Dice(shape), {shape: 1}, 0.3), colour)
    return page


def signed():
    """Print on the left, and signatures beside it."""
    page = Page().prose((80, 60, 900, 520))
    for index in range(3):
        page.sheet.put(
            "handwriting", pens.scrawl(Dice(index), 50), (30, 30, 30), 980, 40 + 170 * index
        )
    return page


@pytest.mark.parametrize(
    "shape", ["under", "wavy", "double", "broken", "loop", "box", "cross", "bar"]
)
def test_a_black_pen_mark_goes_and_the_print_under_it_stays(shape):
    page = marked(shape)
    # As the engine sees it, since a picture for people keeps a cross that cancels words.
    cleaned = views.render(clean_page(page.image("1")).cleaning, (1500, 600), for_ocr=False)
    left, layers = cleaned < 128, page.sheet.layers
    assert left[(layers["marks"] > 200) & (layers["print"] == 0)].mean() < 0.12
    assert left[layers["print"] > 220].mean() > 0.98


def test_red_and_blue_print_stay_while_a_red_pen_goes(tmp_path):
    page = Page()
    for index, colour in enumerate([(200, 30, 35), (25, 45, 160), (15, 15, 15)]):
        page.text("Please sign both copies and return them today", 100, 130 + 120 * index, colour)
    page.sheet.put("marks", pens.pen_marks(page.sheet, Dice(1), {"under": 1}, 1), (200, 30, 35))
    assert read(tmp_path, page.image("RGB")).split() == page.sheet.text.split()


def test_highlighter_is_found_and_removed():
    page = Page().prose((100, 60, 1400, 520))
    band = pens.highlighter(page.sheet, Dice(0), 0.4)
    page.sheet.put(None, band, (255, 120, 190))
    result = clean_page(page.image("RGB"))
    assert "highlight" in {finding.kind for finding in result.findings}
    assert (
        np.asarray(result.render())[(band == 255) & (page.sheet.layers["print"] == 0)].mean() > 245
    )


def test_handwriting_is_masked_listed_and_given_as_a_mask(tmp_path):
    page = signed()
    result, layers = clean_page(page.image()), page.sheet.layers
    regions = [finding for finding in result.findings if finding.kind == "handwriting"]
    assert len(regions) >= 3
    assert all(region.box[0] > 900 and 0.5 < region.confidence <= 1 for region in regions)
    assert result.masks["handwriting"][layers["handwriting"] > 200].mean() > 0.95
    assert not result.masks["handwriting"][layers["print"] > 0].any()
    assert f1(page.sheet.text, read(tmp_path, page.image())) == 1


def test_skipped_handwriting_stays_whole():
    page = signed()
    left = ink(clean_page(page.image(), Settings(skip="handwriting")).render())
    assert left[page.sheet.layers["handwriting"] > 200].mean() > 0.99


def test_a_mostly_masked_page_is_logged_with_the_flag_that_keeps_it(tmp_path):
    page = Page()
    for index in range(9):
        page.sheet.put(
            "handwriting",
            pens.scrawl(Dice(index), 50),
            x=60 + 470 * (index % 3),
            y=30 + 180 * (index // 3),
        )
    log = ocrmypdf(pdf_of(tmp_path, page.image())).stderr
    assert "most of page 1" in log
    assert "--lineclean-skip handwriting" in log


@pytest.mark.parametrize("reader", READERS)
def test_masked_handwriting_gives_no_words(tmp_path, reader):
    page = Page(height=900).prose((100, 40, 1400, 240))
    for row, label in enumerate(["Date", "Year", "Amount", "Number", "Signed"]):
        page.text(label, 100, y := 360 + 120 * row)
        page.line((300, y + 6), (1400, y + 6))
        for x in (360, 860):
            written = (pens.figures if row < 4 else pens.scrawl)(Dice(x + row), 50)
            page.sheet.put("handwriting", written, (30, 30, 30), x, y - len(written) + 4)
    assert read(tmp_path, page.image(), *READERS[reader]).split() == page.sheet.text.split()


@pytest.mark.parametrize(("print_is_blue", "is_taken"), [(False, True), (True, False)])
def test_the_end_of_a_blue_stroke_that_passed_for_print_goes_unless_print_is_blue(
    print_is_blue, is_taken
):
    letters, stroke, end, none = np.zeros((4, 200, 400), np.uint8)
    letters[80:100, np.arange(400) % 12 < 4] = 255
    stroke[104:108, 100:200], end[104:108, 200:210] = 255, 255
    blue = stroke | end | (letters if print_is_blue else none)
    hues = np.stack([none + 128, np.where(blue, 168, 128).astype(np.uint8)])
    guess = Layers(letters | stroke | end, letters | end, none, stroke, none, hues)
    layers = with_pen_colour(guess)
    assert np.array_equal(layers.print, letters if is_taken else letters | end)
    assert np.array_equal(layers.marks, stroke | end if is_taken else stroke)

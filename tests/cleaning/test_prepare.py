import cv2
import numpy as np
import pytest
from PIL import Image, ImageFilter

from benchmarks.text_layer import placed_words
from ocrmypdf_lineclean import Settings, clean_page
from ocrmypdf_lineclean.cleaning.evidence.x_height import letter_height, measure_x_height
from ocrmypdf_lineclean.cleaning.prepare.dither import descreened
from ocrmypdf_lineclean.cleaning.prepare.pictures import _is_picture
from ocrmypdf_lineclean.cleaning.prepare.resample import prepare
from synthetic import kinds, wear
from synthetic.dice import Dice

from ..helpers import Page, f1, ink, ocrmypdf, pdf_of, read, underlined


@pytest.mark.parametrize("size", [11, 21, 42, 84])
def test_text_height_is_measured_from_75_to_600_dpi(size):
    page = Page(36 * size, 14 * size, size).prose((size, size, 35 * size, 13 * size))
    x_height = -page.font.getbbox("x", anchor="ls")[1]
    assert measure_x_height(np.asarray(page.image())) == pytest.approx(x_height, rel=0.25)


@pytest.mark.parametrize("dpi", [72, 1200])
def test_a_false_dpi_changes_nothing(tmp_path, dpi):
    page = underlined()
    result = ocrmypdf(pdf_of(tmp_path, page.image(dpi=dpi)))
    assert f1(page.sheet.text, result.text) > 0.95
    (_, x, y), last = placed_words(result.output, 1500)[-1], page.sheet.lines[-1][-1]
    assert last.left < x < last.right
    assert last.top < y < last.bottom


def test_small_text_is_enlarged_with_its_dpi():
    image = Page(500, 200, size=13).prose((20, 20, 480, 180)).image(dpi=90)
    cleaned = clean_page(image).image
    assert cleaned.width > 2 * image.width
    assert cleaned.info["dpi"][0] == pytest.approx(90 * cleaned.width / image.width)


def test_faint_print_in_a_shadow_is_read(tmp_path):
    page = Page().prose((100, 60, 1400, 520))
    pixels = (0.65 * 255 + 0.35 * np.asarray(page.image())) * np.linspace(1, 0.5, 1500)
    image = Image.fromarray(pixels.astype(np.uint8))
    image.info["dpi"] = (300, 300)
    assert f1(page.sheet.text, read(tmp_path, image)) > 0.98


def test_dust_goes_and_punctuation_stays():
    page = Page(height=900)
    page.text("i.e. this; that, and so on . . .", 100, 100)
    page.sheet.image[400:800:37, 100:1400:53] = page.sheet.image[401:801:37, 100:1400:53] = 0
    left = ink(clean_page(page.image()).render())
    assert not left[300:].any()
    assert left[page.sheet.layers["print"] > 220].all()


def test_fat_blurred_letters_are_not_taken_for_a_tint():
    page = Page(family="Caladea-Bold.*")
    for index in range(4):
        page.text("summer mammal women swimming among mews", 100, 120 + 100 * index, (90, 90, 90))
    left = ink(clean_page(page.image().filter(ImageFilter.GaussianBlur(2.5))).render())
    assert left[page.sheet.layers["print"] == 255].mean() > 0.9


def test_skipping_prepare_keeps_tone_and_scale():
    page = Page(700, 300, size=20).prose((20, 20, 680, 280))
    image = Image.fromarray((page.sheet.image * (0.9, 0.85, 0.7)).astype(np.uint8))
    assert np.array_equal(clean_page(image, Settings(skip="prepare")).image, image)


def test_a_crisp_page_with_nothing_on_it_reaches_ocr_as_it_came():
    image = Page().prose((100, 60, 1400, 520)).image()
    assert np.array_equal(clean_page(image).image, image)


def test_a_page_that_is_white_on_black_all_over_is_cleaned(tmp_path):
    page = underlined()
    page.sheet.image = 255 - page.sheet.image
    assert f1(page.sheet.text, read(tmp_path, page.image())) > 0.95


def test_dot_matrix_print_is_neither_dust_nor_bent():
    page = Page(family="PTM55F*").prose((100, 60, 1400, 520))
    pins = np.zeros((600, 1500), bool)
    pins[::5, ::5] = page.sheet.layers["print"][::5, ::5] > 40
    dots = cv2.dilate(pins.astype(np.uint8), np.ones((3, 3))) > 0
    result = clean_page(np.where(dots, 0, 255).astype(np.uint8))
    assert result.coordinate_map.warps == ()
    assert ink(result.render())[pins].mean() > 0.98


def test_faded_print_between_black_torn_edges_is_no_show_through(tmp_path):
    page = Page(1500, 900).prose((100, 150, 1400, 750))
    pixels = 205 + np.asarray(page.image()) // 6
    for x in range(0, 1500, 24):
        pixels[:22, x : x + 12] = pixels[-22:, x : x + 12] = 0
    image = Image.fromarray(pixels)
    image.info["dpi"] = (300, 300)
    assert ink(clean_page(image).render())[page.sheet.layers["print"] > 220].mean() > 0.9
    assert f1(page.sheet.text, read(tmp_path, image)) > 0.95


def test_a_black_frame_is_not_taken_for_a_letter():
    mask = np.zeros((1500, 1100), np.uint8)
    mask[:, :60] = mask[:, -60:] = mask[:60] = mask[-60:] = 255
    for x in (300, 320, 340, 360):
        mask[700:716, x : x + 12] = 255
        mask[702:714, x + 2 : x + 10] = 0
    assert (letter_height(mask) or 0) < 20


def test_print_among_dots_and_dark_ink_is_not_blanked_as_a_picture():
    page = np.array(Page(900, 700, 36).prose((40, 40, 860, 660)).image())
    y, x = np.mgrid[192:512, 288:608]
    is_dot = ((x - y) % 45 < 12) & (x % 4 < 2) & (y % 4 < 3)
    is_stamp = np.hypot(x - 448, y - 352) < 62
    page[192:512, 288:608][is_dot | is_stamp] = 20
    assert not _is_picture(page[192:512, 288:608])


def test_a_dark_heading_is_turned_though_bold_print_stands_close_under_it():
    page = Page(1500, 700).prose((100, 380, 1400, 680))
    page.sheet.image[100:190, 100:1400] = 40
    image = np.array(page.image())
    for text, origin, tone in (
        ("Description", (400, 160), 255),
        ("Lunch Bag Design", (330, 248), 0),
    ):
        cv2.putText(image, text, origin, cv2.FONT_HERSHEY_SIMPLEX, 1.7, tone, 7 if tone == 0 else 4)
    cleaned = np.asarray(clean_page(Image.fromarray(image)).image.convert("L").resize((1500, 700)))
    assert np.median(cleaned[110:180, 900:1350]) > 240
    assert cleaned[120:165, 400:680].min() < 60


def test_show_through_is_whitened_and_the_fronts_pale_hairlines_are_not():
    page = kinds.generate("show-through", 0)
    scan = np.array(page.image.convert("L"))
    scan[1240:1270, 300:304], scan[1240:1270, 310:314] = 0, 0
    scan[1253:1256, 304:310] = 175  # the bar of an H
    scan[1240:1270, 600:604] = 175
    cleaned = clean_page(scan, Settings(skip=("rules", "marks", "handwriting", "align")))
    picture = np.asarray(cleaned.render(scan.shape[::-1]))
    assert picture[1254, 307] < 215
    assert picture[1254, 602] > 240


def test_rows_under_a_coarse_halftone_are_read(tmp_path):
    page = kinds.generate("shaded", 17)
    assert page.image.mode == "1"
    assert f1(page.sheet.text, read(tmp_path, page.image)) > 0.98


@pytest.mark.parametrize("size", [17, 28, 42])
def test_dot_matrix_print_is_no_halftone(size):
    page = Page(36 * size, 14 * size, size).prose((size, size, 35 * size, 13 * size))
    cover = wear.dot_matrix(~np.asarray(page.image()), Dice(size), size)
    scan = np.where(cover > 127, 0, 255).astype(np.uint8)
    assert (descreened(scan) == scan).all()


def test_tightly_set_print_with_broken_letters_is_no_halftone():
    page = Page(900, 500, 24)
    for row in range(20):
        page.text("Pavilion. It had, he said, made the overseas show a success", 30, 40 + 20 * row)
    worn = np.random.default_rng(0).random((250, 450)).repeat(2, 0).repeat(2, 1) < 0.15
    scan = np.where((np.asarray(page.image()) < 127) & ~worn, 0, 255).astype(np.uint8)
    assert (descreened(scan) == scan).all()


def _with_band(text, degrees):
    page, band = Page(height=700).prose((100, 250, 1400, 650)), Page(700, 48, 36)
    band.text(text, 100, 36)
    page.sheet.image[100:148, 300:1000] = ~band.sheet.image
    return page.image().rotate(degrees, Image.Resampling.BICUBIC, fillcolor=255)


@pytest.mark.parametrize("degrees", [0.15, 0.6, 1.5])
def test_a_narrow_black_band_that_lies_askew_is_a_panel_only_with_print_on_it(degrees):
    assert len(prepare(np.asarray(_with_band("1993", degrees))).paper.panels) == 1
    assert not prepare(np.asarray(_with_band(" ", degrees))).paper.panels


def test_white_print_on_a_band_that_lies_askew_is_read(tmp_path):
    assert "CITY LIBRARY 1993" in read(tmp_path, _with_band("CITY LIBRARY 1993", 0.6))

"""Photographed and crooked pages, and pictures."""

import json
import os

import cv2
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

from benchmarks.search import PDF_JS, phrases_found
from benchmarks.text_layer import share_on_their_ink
from ocrmypdf_lineclean import Settings, clean_page
from ocrmypdf_lineclean.core.geometry import Mesh
from ocrmypdf_lineclean.core.pdfs import image_to_pdf
from synthetic import kinds, pens, photos
from synthetic.dice import Dice

from ..helpers import (
    Page,
    f1,
    lineclean,
    lines_of,
    ocrmypdf,
    pdf_of,
    read,
    rendered,
    small,
    text_layer,
)
from .test_tables import EXPECTED, invoice


def photo_of(page, degrees=20):
    dice = Dice("photo")
    bend = photos.placed(dice, page.image().size, degrees, 0.04)
    image = Image.fromarray(photos.on_a_desk(page.sheet.image, bend, dice))
    image.info["dpi"] = (300, 300)
    return image, bend


@pytest.fixture(scope="module")
def note():
    page = Page(1100, 800, 34).prose((80, 80, 1020, 560))
    page.line((80, 600), (1020, 600))
    page.sheet.image[660:740, 800:1000] = (200, 30, 30)
    return page, *photo_of(page)


@pytest.mark.parametrize("kind", ["askew", "photo"])
def test_a_page_at_any_angle_reads_like_a_flat_one_and_its_words_lie_on_their_ink(tmp_path, kind):
    page = small(kind)
    result = ocrmypdf(pdf_of(tmp_path, page.image))
    assert f1(page.sheet.text, result.text) >= 0.97
    assert share_on_their_ink(page, result.output) >= 0.9


@pytest.mark.skipif(not (PDF_JS.exists() or os.environ.get("CI")), reason="needs libjs-pdf")
@pytest.mark.parametrize("kind", ["curl", "photo"])
def test_viewers_find_a_phrase_on_a_bent_page(tmp_path, kind):
    result = ocrmypdf(pdf_of(tmp_path, small(kind, 1).image))
    found = phrases_found(result.output, result.text)
    assert min(found["pdfium"], found["pdf.js"]) >= 0.98
    # Poppler's layout puts words at different heights on different lines, as they are on a photo.
    assert kind == "photo" or found["pdftotext -layout"] >= 0.9


def test_a_photographed_tables_rows_stay_rows(tmp_path):
    assert lines_of(read(tmp_path, photo_of(invoice()[0], -14)[0]))[:5] == EXPECTED


def test_print_in_a_shadowed_corner_is_not_taken_for_the_desk(note):
    page, (image, bend) = note[0], photo_of(note[0], 94)
    outline = clean_page(image.convert("L")).cleaning.sheet.outline
    middles = np.array([((w.left + w.right) / 2, w.top) for line in page.sheet.lines for w in line])
    x, y = (bend.landed(middles) * outline.shape[1] / image.width).astype(int).T
    assert outline[y, x].all()


def test_a_photo_on_its_side_reads_with_rotate_pages(tmp_path):
    page = Page(1400, 1000, 34).prose((80, 80, 1320, 920))
    assert f1(page.sheet.text, read(tmp_path, photo_of(page, 94)[0], "--rotate-pages")) > 0.95


def test_sizes_findings_and_masks_are_those_of_the_photo(note):
    page, image, bend = note
    result = clean_page(image)
    assert result.render().size == result.coordinate_map.original_size == image.size
    assert result.original.shape[1::-1] == result.masks["rules"].shape[::-1] == image.size
    assert result.cleaning.x_height == pytest.approx(
        clean_page(page.image()).cleaning.x_height, rel=0.3
    )
    ends = bend.landed(np.array([(100.0, 600), (1000, 600)]))
    for x, y in ends.astype(int):
        assert result.masks["rules"][y - 4 : y + 5, x - 4 : x + 5].any()
    level = result.coordinate_map.to_cleaned(ends)
    assert abs(level[0, 1] - level[1, 1]) < 0.01 * abs(level[0, 0] - level[1, 0])
    assert result.coordinate_map.to_original(level) == pytest.approx(ends, abs=0.1)
    left, top, right, bottom = next(f.box for f in result.findings if f.kind == "sheet")
    assert ((ends > (left, top)) & (ends < (right, bottom))).all()


@pytest.mark.parametrize("kind", ["plain", "borders", "multiskew", "shaded"])
def test_a_flat_scan_has_no_sheet(kind):
    assert clean_page(kinds.generate(kind, 0).image).coordinate_map.sheet is None


def test_without_align_nothing_moves(note):
    points = np.array([(300.0, 400), (900, 700)])
    result = clean_page(note[1], Settings(skip="align"))
    scale = np.divide(result.image.size, note[1].size)
    assert result.coordinate_map.to_cleaned(points) == pytest.approx(points * scale, abs=1)


@given(st.integers(0, 999))
def test_a_mesh_is_undone_exactly(seed):
    dice, grid = np.random.default_rng(seed), np.stack(np.meshgrid(*[np.arange(9.0)] * 2), 2)
    turn = dice.uniform(-0.8, 0.8)
    targets = grid @ [[np.cos(turn), np.sin(turn)], [-np.sin(turn), np.cos(turn)]]
    mesh, points = (
        Mesh(targets + dice.uniform(-0.1, 0.1, grid.shape), 1),
        dice.uniform(0, 8, (20, 2)),
    )
    assert mesh.backward(mesh.forward(points)) == pytest.approx(points, abs=1e-3)


def red_and_paper(pixels):
    red = (pixels[..., 0] > 150) & (pixels[..., 1] < 90)
    rows, columns = np.nonzero(red)
    return red.sum() / (np.ptp(rows) * np.ptp(columns)), np.quantile(pixels.min(2), 0.2)


def test_the_visible_copy_is_level_and_evenly_lit_and_keeps_its_colours(tmp_path, note):
    flags = ("--force-ocr", "--lineclean-visible", "prepare,align")
    result = ocrmypdf(pdf_of(tmp_path, note[1]), *flags)
    filled, paper = red_and_paper(rendered(result.output)[0])
    assert (filled > 0.85, paper > 230) == (True, True)
    assert f1(note[0].sheet.text, text_layer(result.output)) > 0.95


def test_a_visible_copy_without_align_stays_the_photo(note):
    image = np.asarray(note[1])
    changed = np.abs(clean_page(image).retouch(["rules"]).apply(image) - image.astype(int)) > 30
    assert 0 < changed.mean() < 0.005


def test_a_flat_copy_is_cropped_to_the_sheet(tmp_path, note):
    note[1].save(source := tmp_path / "photo.png")
    assert lineclean("clean", source, "-o", tmp_path / "flat.png", "--flat").returncode == 0
    flat = Image.open(tmp_path / "flat.png")
    assert flat.size == pytest.approx((1100, 800), rel=0.15)
    assert red_and_paper(np.asarray(flat))[0] > 0.85


def test_a_phones_photo_gets_the_size_of_a_sheet_of_paper(tmp_path):
    Image.new("RGB", (3000, 4000), "white").save(source := tmp_path / "a.jpg", dpi=(72, 72))
    image_to_pdf(source, tmp_path / "a.pdf")
    assert rendered(tmp_path / "a.pdf", 10)[0].shape[0] == pytest.approx(117, abs=2)


@pytest.mark.parametrize("pitch", [5, 8])
def test_a_screened_picture_gives_no_words_and_no_findings_and_stays(tmp_path, pitch):
    page = Page(1100, 800)
    page.sheet.put(None, photos.halftone(Dice(pitch), (560, 900), pitch), x=100, y=50)
    page.text("The harbour in 1953, seen from the hill", 100, 690)
    result = ocrmypdf(pdf_of(tmp_path, page.image("1")), "--lineclean-report", tmp_path)
    assert result.text.split() == page.sheet.text.split()
    assert json.loads((tmp_path / "in.json").read_text())["pages"][0]["findings"] == []
    kept = np.asarray(clean_page(page.image("1")).render())[50:610, 100:1000]
    assert np.array_equal(kept > 127, np.asarray(page.image("1"))[50:610, 100:1000])


def test_specks_are_no_small_print_and_hide_no_line_of_text():
    page = Page(1200, 800)
    specks = np.random.default_rng(0).random((800, 1200)) < 0.08
    page.sheet.put(None, specks.astype(np.uint8) * 255)
    assert clean_page(page.image("1")).image.width <= 1200
    page.text("Paid in full", 100, 400)
    assert clean_page(page.image("1")).cleaning.page.pictures == ()


def test_a_flat_copy_has_no_creases_of_a_white_desk_and_keeps_a_note_in_its_margin():
    page = Page(1500, 1300, 34).prose((350, 330, 1150, 800))
    page.sheet.put("handwriting", pens.scrawl(Dice(1), 50), (30, 30, 120), 500, 1000)
    photo = page.sheet.image.copy()
    for x in range(-60, 1500, 130):
        cv2.line(photo, (x, 0), (x + 110, 150), (190, 170, 175), 14)
    photo[:200] = cv2.GaussianBlur(photo[:200], (0, 0), 5)
    lamp = (0.4, 0.8, 0.9)
    copy = np.asarray(clean_page((photo * lamp).astype(np.uint8)).flat_copy().convert("L"))
    assert np.mean(copy[:180] < 235) < 0.002
    written = np.count_nonzero(page.sheet.layers["handwriting"] > 127)
    assert np.count_nonzero(copy[930:] < 150) > 0.7 * written


def test_pale_amounts_beside_the_text_of_a_photo_stay():
    page = Page(1500, 1000, 34).prose((170, 150, 800, 850))
    for y in (300, 450, 600):
        page.text("7.80", 1220, y, colour=(185, 185, 185))
    image, bend = photo_of(page, 8)
    result = clean_page(image)
    cleaned = np.asarray(result.image.convert("L"))
    for y in (300, 450, 600):
        place = result.coordinate_map.to_cleaned(bend.landed(np.array([(1250.0, y - 12)])))
        x, y = place[0].astype(int)
        assert cleaned[y - 20 : y + 20, x - 35 : x + 35].min() < 200

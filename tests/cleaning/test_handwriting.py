"""Handwriting that is kept comes through whole and straight; what is masked is named."""

import json

import cv2
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

from ocrmypdf_lineclean import Settings, clean_page
from ocrmypdf_lineclean.cleaning.align.written_bend import plan_written_warps
from synthetic import pens, rules
from synthetic.dice import Dice
from synthetic.sheet import stroke

from ..helpers import Page, ink, lines_of, ocrmypdf, pdf_of

KEPT = Settings(skip="handwriting,marks")
BLUE = (25, 45, 160)


def manuscript(slopes, gap=25, pitch=150, seed=0):
    """Lines of scrawl, each at its own slope; and points along each one's middle."""
    page, courses = Page(2000, 300 + pitch * len(slopes)), []
    for row, slope in enumerate(slopes):
        cover, x = np.zeros((300, 2000), np.uint8), 120
        while x < 1500:
            word = pens.scrawl(Dice(seed, row, x), 40)
            top = 150 - int(np.convolve(word.sum(1), np.ones(15), "same").argmax())
            cover[top : top + len(word), x : x + word.shape[1]] = word
            x += word.shape[1] + gap
        y = 220 + pitch * row
        shear = np.array([[1, 0, 0], [slope, 1, y - 150 - 900 * slope]], float)
        page.sheet.put("handwriting", cv2.warpAffine(cover, shear, (2000, page.sheet.height)))
        along = np.arange(150, x - gap, 10.0)
        courses.append(np.stack([along, y + slope * (along - 900)], 1))
    return page, courses


def moved(result, points):
    coordinates = result.coordinate_map
    return coordinates.to_cleaned(points) * np.divide(
        coordinates.original_size, coordinates.cleaned_size
    )


@pytest.mark.parametrize("gap", [25, 140])
def test_each_written_line_is_levelled_by_its_own_slope_and_none_is_torn(gap):
    page, courses = manuscript([-0.07, -0.03, 0.03, 0.05, 0.04, -0.03], gap, 170)
    result = clean_page(page.image(), KEPT)
    for course in courses:
        heights = moved(result, course)[:, 1]
        assert np.ptp(heights) < 22
        assert np.abs(np.diff(heights)).max() < 2
    assert ink(result.render()).sum() == pytest.approx(ink(page.image()).sum(), rel=0.15)


def test_a_level_line_stays_put_beside_a_sloping_one():
    page, courses = manuscript([0, 0, 0.05, 0, 0], pitch=170)
    result = clean_page(page.image(), KEPT)
    assert np.ptp(moved(result, courses[2])[:, 1]) < 22
    for course in (*courses[:2], *courses[3:]):
        assert np.abs(moved(result, course) - course).max() < 3


@settings(max_examples=8)
@given(st.lists(st.floats(-0.15, 0.15), min_size=1, max_size=5), st.integers(90, 200))
def test_the_map_of_written_lines_can_be_undone_and_keeps_their_ink_on_the_page(slopes, pitch):
    writing = (
        manuscript(slopes, pitch=pitch)[0].sheet.layers["handwriting"][::2, ::2] > 60
    ) * np.uint8(255)
    points = np.argwhere(writing)[::20, ::-1].astype(float)
    for warp in plan_written_warps(writing, np.zeros_like(writing), False)[0]:
        landed = warp.forward(points)
        assert np.abs(warp.backward(landed) - points).max() < 0.5
        assert -8 < landed[:, 1].min() < landed[:, 1].max() < len(writing) + 8


def kept_share(page, picture, layer):
    pixels = page.sheet.layers[layer] > 200
    if layer == "rules":
        pixels &= cv2.dilate(page.sheet.layers["handwriting"], np.ones((9, 9))) == 0
    return (np.asarray(picture.convert("L"))[pixels] < 190).mean()


def test_flat_joins_and_upright_stems_survive_and_the_pale_grid_goes():
    page, _ = manuscript([0] * 4, gap=130)
    page.sheet.put("rules", rules.ruling(page.sheet, Dice(1), True, 0, None, 60), (215, 130, 160))
    cover = page.sheet.blank()
    for y in (220, 370, 520):
        x = np.flatnonzero(page.sheet.layers["handwriting"][y])
        for left in x[:-1][np.diff(x) > 120]:
            stroke(cover, [(left - 3, y), (left + 150, y)], 4)
            stroke(cover, [(left - 3, y), (left - 3, y + 90)], 4)
    page.sheet.put("handwriting", cover, BLUE)
    cleaned = clean_page(page.image("RGB"), Settings(skip="handwriting,marks,align")).render()
    assert kept_share(page, cleaned, "handwriting") > 0.995
    assert (np.asarray(cleaned)[cover > 200] < 190).mean() > 0.99
    assert kept_share(page, cleaned, "rules") < 0.03


def signed_form():
    page = Page(1900, 1100).prose((100, 60, 1800, 330))
    x = 100
    for n, text in enumerate(["Sworn before me at", "on the day of", "in the town hall."]):
        x = page.text(text, x, 480).right + 20
        if n < 2:
            page.line((x, 488), (x + 330, 488))
            entry = pens.figures(Dice(n + 2), 44)[:, :280]
            page.sheet.put("handwriting", entry, BLUE, x + 25, 484 - len(entry))
            x += 350
    page.line((1000, 800), (1750, 800))
    name = pens.signature(Dice(6), 55)
    page.sheet.put("handwriting", name, BLUE, 960, 790 - int(name.sum(1).argmax()))
    page.text("Witness to the deed", 100, 1000)
    return page


def test_the_visible_copy_keeps_signatures_and_drawings_and_loses_underlines():
    page, drawing = signed_form(), np.zeros((1100, 1900), np.uint8)
    turn = np.linspace(0, 6.4, 80)
    stroke(drawing, np.stack([400 + 170 * np.cos(turn), 740 + 90 * np.sin(turn)], 1), 4)
    stroke(drawing, [(570, 740), (680, 736), (800, 745), (770, 720)], 4)
    page.sheet.put("handwriting", drawing, BLUE)
    page.sheet.put(
        "marks",
        pens.pen_marks(page.sheet, Dice(5), {"under": 1}, 0.3) * (np.arange(1100) < 340)[:, None],
        BLUE,
    )
    result = clean_page(image := page.image("RGB"), Settings(visible="rules,marks"))
    picture = Image.fromarray(result.retouch(["rules", "marks"]).apply(np.asarray(image)))
    assert kept_share(page, picture, "handwriting") > 0.99
    assert kept_share(page, picture, "rules") < 0.03
    page.sheet.layers["marks"] &= ~cv2.dilate(page.sheet.layers["print"], np.ones((7, 7)))
    assert kept_share(page, picture, "marks") < 0.05


def test_strokes_guessed_from_like_letters_are_visible_only_on_request_and_are_listed():
    page = Page(1900, 900).prose((100, 60, 1800, 850))
    page.sheet.put(
        "rules", cv2.dilate(rules.ruling(page.sheet, Dice(2), True, 0.3), np.ones((3, 3)))
    )
    result = clean_page(image := np.asarray(page.image()))
    plain, restored = (result.retouch(s).apply(image) for s in (["rules"], ["rules", "restore"]))
    differs = cv2.blur(cv2.absdiff(plain, restored), (3, 3)) > 130
    listed = np.zeros_like(differs)
    for left, top, right, bottom in (
        np.int_(f.box) for f in result.findings if f.kind == "guessed"
    ):
        listed[top:bottom, left:right] = True
    assert differs.sum() > 50
    assert listed[differs].mean() > 0.85


def test_each_field_and_signature_is_one_finding_and_gets_a_placeholder_on_request(tmp_path):
    source = pdf_of(tmp_path, signed_form().image("RGB"))
    assert "[" not in ocrmypdf(source).text
    text = ocrmypdf(source, "--lineclean-placeholders", "on", "--lineclean-report", tmp_path).text
    assert lines_of(text)[-3:] == [
        "Sworn before me at [handwriting] on the day of [handwriting] in the town hall.",
        "[signature]",
        "Witness to the deed",
    ]
    findings = json.loads((tmp_path / "in.json").read_text())["pages"][0]["findings"]
    assert sorted(f["signature"] for f in findings if f["kind"] == "handwriting") == [
        False,
        False,
        True,
    ]
    assert sum(f["kind"] == "placeholder" for f in findings) == 3

"""Nothing under a bar is read, and the bar stays."""

import json

import cv2
import numpy as np
import pytest
from PIL import Image

from ocrmypdf_lineclean import clean_page
from synthetic import pens, photos, wear
from synthetic.dice import Dice

from ..helpers import READERS, Page, lineclean, lines_of, ocrmypdf, pdf_of, read, rendered

SECRET = "Margaret Olsen 4471"


def statement(tone, width=46, secret=SECRET):
    """A page with a felt tip's stroke over `secret`, and the ink of that stroke."""
    page = Page(1500, 520).prose((100, 40, 1400, 180))
    before = page.text("The witness", 100, 270)
    hidden = page.text(secret, before.right + 24, 270)
    page.text("lives in the town.", hidden.right + 24, 270)
    page.prose((100, 300, 1400, 480), start=40)
    cover = page.sheet.blank()
    pens.stroke(cover, [(hidden.left + 12, 257), (600, 255), (hidden.right - 12, 259)], width)
    page.sheet.put(None, cover, (tone,) * 3)
    return page, cover


def redactions(image):
    return [finding for finding in clean_page(image).findings if finding.kind == "redacted"]


@pytest.mark.parametrize("reader", READERS)
def test_blacked_out_print_is_in_no_text_and_the_page_is_flagged(tmp_path, reader):
    pages = [statement(tone)[0].image() for tone in (25, 60, 100)]
    flags = ("-v1", "--lineclean-report", tmp_path, *READERS[reader])
    result = ocrmypdf(pdf_of(tmp_path, *pages), *flags)
    assert lines_of(result.text).count("The witness lives in the town.") == len(pages)
    report = (tmp_path / "in.json").read_text()
    for word in SECRET.split()[:2]:
        assert word not in result.text + result.stderr + report + (tmp_path / "in.html").read_text()
    for page in json.loads(report)["pages"]:
        assert [f["legible"] for f in page["findings"] if f["kind"] == "redacted"] == [True]
        assert page["review"] == ["blacked-out print can still be made out"]


@pytest.mark.parametrize("tone", [25, 100])
def test_the_bar_is_in_each_copy_and_nothing_shows_through_it(tmp_path, tone):
    page, cover = statement(tone)
    page.image().save(tmp_path / "in.png", dpi=(300, 300))
    said = lineclean("clean", tmp_path / "in.png", "-o", tmp_path / "out.png").stdout
    assert "passages blacked out: 1" in said
    flags = ("--force-ocr", "--lineclean-visible", "prepare,rules,marks,handwriting,align")
    visible = rendered(ocrmypdf(pdf_of(tmp_path, page.image()), *flags).output, 300)[0]
    result, inside = clean_page(page.image()), cv2.erode(cover, np.ones((9, 9))) == 255
    copies = Image.open(tmp_path / "out.png"), visible[:520, :1500, 0], result.flat_copy()
    for copy in (*copies, result.original, result.render(for_ocr=True)):
        bar = np.asarray(copy)[inside]
        assert abs(bar.mean() - tone) < 10
        assert np.ptp(bar) <= 2


@pytest.mark.parametrize("mode", ["grey", "colour"])
@pytest.mark.parametrize(("tone", "width"), [(30, 46), (80, 46), (50, 32)])
def test_a_bar_is_found_on_a_noisy_scan(mode, tone, width):
    page, cover = statement(tone, width)
    (bar,) = redactions(wear.scan(page.sheet.image, Dice(tone), mode, 42))
    left, top, across, down = cv2.boundingRect(cover)
    assert bar.box == pytest.approx((left, top, left + across, top + down), abs=16)


@pytest.mark.parametrize("seed", range(4))
def test_a_bar_is_found_in_a_photo_with_shadows(seed):
    picture, dice = statement(40)[0].sheet.image, Dice(seed)
    placed = photos.placed(dice, (1500, 520), 4, 0.03)
    assert len(redactions(photos.on_a_desk(picture, placed, dice))) == 1


def test_a_bar_through_which_nothing_shows_is_found_and_not_legible():
    assert [bar.legible for bar in redactions(statement(0)[0].image("1"))] == [False]


def test_white_labels_highlighter_and_shaded_rows_are_still_read(tmp_path):
    page = Page(1500, 620).prose((100, 20, 1400, 160))
    rows = {
        "Shaded total 12.50": (170,) * 3,
        "Marked in blue": (100, 200, 255),
        "Light": (215,) * 3,
    }
    for y, (text, colour) in zip((240, 330, 420), rows.items(), strict=True):
        word = page.text(text, 100, y)
        right = word.right + 15 if "Marked" in text else 1400
        band = cv2.rectangle(page.sheet.blank(), (85, y - 44), (int(right), y + 16), 255, -1)
        page.sheet.put(None, band, colour)
    label = Page(1500, 620)
    label.text("Account summary", 100, 530, (0, 0, 0))
    page.sheet.image[480:550, 85:900] = np.maximum(255 - label.sheet.image[480:550, 85:900], 30)
    assert not redactions(page.image("RGB"))
    assert lines_of(read(tmp_path, page.image("RGB")))[-4:] == [*rows, "Account summary"]


def test_a_logo_in_heavy_type_is_no_bar():
    page = Page(1500, 520).prose((100, 200, 1400, 480))
    page.sheet.image[60:170, 100:600] = 0
    for left in range(150, 600, 125):
        page.sheet.image[95:135, left : left + 25] = 255
    page.sheet.image[100, 90:610] = 255  # a hairline through its counters
    assert not redactions(page.image())

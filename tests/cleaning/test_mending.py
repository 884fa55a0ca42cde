"""Worn print is drawn anew for OCR, and nothing else is."""

import numpy as np
import pytest
from PIL import Image

from ocrmypdf_lineclean import Settings, clean_page
from ocrmypdf_lineclean.cleaning.restore import mend
from synthetic import printers, wear, words
from synthetic.dice import Dice
from synthetic.digits import wrong_digits
from synthetic.sheet import Sheet, typeset

from ..helpers import ENGINE, Page, f1, font, ocrmypdf, pdf_of


def printed_by(machine, seed):
    dice, sheet = Dice("mending", seed), Sheet(1500, 560, 42)
    cover, text = sheet.blank(), words.prose(dice)
    sheet.lines = typeset(cover, font(42, "PTM55F*"), text, (60, 40, 1440, 520), 60)
    sheet.put("print", machine(cover, dice, 64), (60, 60, 60))  # the wear of larger type
    image = Image.fromarray(wear.scan(sheet.image, dice, "grey", 42, 2)).reduce(2)
    image.info["dpi"] = (150, 150)
    return image, sheet.text


@pytest.mark.parametrize(("machine", "seed"), [(printers.typed, 4), (printers.thermal, 1)])
def test_worn_print_reads_better_and_gets_no_more_wrong_digits(tmp_path, machine, seed):
    # Two pages, since on one the second look can make up for the mender by a single word.
    images, truths = zip(*(printed_by(machine, seed + n) for n in range(2)), strict=True)
    source, truth = pdf_of(tmp_path, *images), "\n".join(truths)
    unmended = ocrmypdf(source, *ENGINE, "--lineclean-skip", "restore").text
    mended = ocrmypdf(source, *ENGINE).text
    assert f1(truth, mended) > f1(truth, unmended)
    # A wrong digit counts also in a number whose point was read as a comma.
    texts = (truth, mended, ocrmypdf(source, plugin=False).text)
    truth, mended, plain = (text.replace(",", ".") for text in texts)
    assert wrong_digits(truth, mended) <= wrong_digits(truth, plain)


def test_only_the_picture_for_ocr_is_mended():
    image = printed_by(printers.typed, 4)[0]
    erasing = ("rules", "marks", "handwriting")  # what they cross is restored for all to see
    result, skipped = (
        clean_page(image, Settings(skip=s)) for s in (erasing, (*erasing, "restore"))
    )
    assert result.cleaning.worn
    assert not skipped.cleaning.worn
    assert result.render().tobytes() == skipped.render().tobytes()


def test_print_that_cannot_be_enlarged_for_the_mender_is_not_mended(monkeypatch):
    image = printed_by(printers.typed, 4)[0].resize((500, 187), Image.Resampling.BOX)
    assert clean_page(image).cleaning.mends
    monkeypatch.setattr("ocrmypdf_lineclean.cleaning.evidence.page.MAX_ENLARGED_PIXELS", 500 * 187)
    assert not clean_page(image).cleaning.mends


@pytest.mark.parametrize("dpi", [300, 200])
def test_sound_print_on_grey_paper_is_not_mended(dpi):
    page = Page().prose((60, 40, 1440, 560))
    scan = 60 + wear.scan(page.sheet.image, Dice(0), "grey", 42) // 2
    image = Image.fromarray(scan).resize((5 * dpi, 2 * dpi), Image.Resampling.LANCZOS)
    assert not clean_page(image).cleaning.worn


@pytest.mark.parametrize("shape", [(1, 1), (15, 333), (200, 300)])
def test_bare_paper_and_solid_ink_stay_as_they_are(shape):
    picture = np.full(shape, 255, np.uint8)
    picture[40:160, 60:240] = 0
    assert np.abs(mend(picture).astype(int) - picture).max() < 30

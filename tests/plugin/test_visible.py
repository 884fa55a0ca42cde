import numpy as np

from benchmarks.text_layer import placed_words
from synthetic import pens
from synthetic.dice import Dice

from ..cleaning.test_align import wavy
from ..helpers import Page, ocrmypdf, pdf_of, rendered

PAPER = (240, 230, 205)


def letter():
    page = Page(height=700).prose((100, 60, 1400, 280))
    page.text("Overdue since March", 100, 400, (200, 30, 35))
    for y in (410, 640):
        page.line((60, y), (1440, y))
    page.sheet.put("handwriting", pens.scrawl(Dice(0), 50), (25, 45, 160), 900, 460)
    page.sheet.put(None, pens.highlighter(page.sheet, Dice(3), 0.2), (255, 245, 70))
    page.sheet.image = (page.sheet.image * np.divide(PAPER, 255)).astype(np.uint8)
    return page


def visible(tmp_path, image, stages):
    result = ocrmypdf(pdf_of(tmp_path, image), "--force-ocr", "--lineclean-visible", stages)
    return result, rendered(result.output, 300)[0][: image.height, : image.width]


def test_rules_and_highlighter_give_way_to_paper_and_the_signature_stays(tmp_path):
    page = letter()
    seen, layers = visible(tmp_path, page.image("RGB"), "rules,marks")[1], page.sheet.layers
    bare = (layers["print"] == 0) & (layers["handwriting"] == 0)
    assert np.abs(seen[bare & (layers["rules"] > 200)].mean(0) - PAPER).max() < 10
    assert (
        np.abs(
            seen[bare & (page.sheet.image[..., 2] < 80) & (layers["rules"] == 0)].mean(0) - PAPER
        ).max()
        < 20
    )
    assert seen[layers["handwriting"] > 240][:, 0].mean() < 90
    red, green, _ = seen[350:402][layers["print"][350:402] > 240].mean(0)
    assert red > green + 90


def test_the_signature_goes_only_when_handwriting_is_named(tmp_path):
    page = letter()
    seen, layers = visible(tmp_path, page.image("RGB"), "handwriting")[1], page.sheet.layers
    assert seen[layers["handwriting"] > 240].mean() > 200
    assert seen[layers["rules"] > 240].mean() < 90


def test_a_straightened_page_has_its_text_layer_on_the_straight_words(tmp_path):
    result, seen = visible(tmp_path, wavy().image(), "align")
    dark = seen[..., 0] < 128
    assert (~dark[150:450].any(1)).sum() > 50  # clear rows between the lines
    words = placed_words(result.output, 1500)
    assert len(words) > 50
    assert all(
        dark[int(y) - 10 : int(y) + 10, int(x) - 12 : int(x) + 12].any() for _, x, y in words
    )

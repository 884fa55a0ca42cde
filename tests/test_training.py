"""What training takes from the package still fits it. PyTorch and the corpus are not needed."""

import numpy as np
import pytest
from PIL import Image

from ocrmypdf_lineclean.cleaning.layers import network
from ocrmypdf_lineclean.reocr import scorer
from synthetic import kinds
from training import selection
from training.mistakes import find_mistakes
from training.scorer import samples

from .helpers import Page, small


def test_the_scorers_samples_fit_the_shipped_scorer():
    made = kinds.generate("pen-black", 1)
    page = samples.read_page(made.image, "eng")
    labeller = samples.labels_from_sheet(made.sheet, page)
    features, labels = zip(*samples.samples(page, labeller), strict=True)
    assert [*features[0]] == scorer._weights()["names"].tolist()
    right = np.array(labels)[:, 0]
    probabilities = 1 / (1 + np.exp(-scorer.log_odds(features, scorer._weights())[:, 0]))
    assert probabilities[right].mean() > probabilities[~right].mean() + 0.2


def test_a_rule_among_real_print_is_found_as_a_mistake(tmp_path):
    page = Page().prose((60, 40, 1440, 300))
    cover = ~np.array(page.image("L"))
    cover[400:403, 200:1200] = 255
    Image.fromarray(cover).save(tmp_path / "page.png")
    _, x, y = find_mistakes(network.U_NET.weights, tmp_path)[0]
    assert (x, y) == pytest.approx((200, 400), abs=12)


def test_a_round_is_scored_by_what_is_read(tmp_path):
    made = small("ruled")
    (tmp_path / "page.gt.txt").write_text(made.sheet.text)
    pages = [(np.asarray(made.image.convert("L")), tmp_path / "page.png")]
    assert 95 < selection._merit([network.U_NET.weights, network.SCOUT.weights], pages) <= 100

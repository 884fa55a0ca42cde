"""What training takes from the package still fits it. PyTorch and the corpus are not needed."""

import numpy as np
import pytest
from PIL import Image

from ocrmypdf_lineclean.cleaning.layers import network
from ocrmypdf_lineclean.reocr import scorer
from synthetic import kinds
from synthetic.dice import Dice
from training.mistakes import find_mistakes
from training.scorer import samples
from training.scorer.labels import labels_from_sheet

from .helpers import Page


def test_the_scorers_samples_fit_the_shipped_scorer():
    made = kinds.generate("pen-black", 1)
    page = samples.read_page(samples.planned(made.image), "eng", samples.Tesseract("eng"))
    labeller = labels_from_sheet(made.sheet, page.ink.size[0] / made.sheet.width)
    features, labels = zip(*samples.samples(page, labeller, Dice("test")), strict=True)
    assert {name for word in features for name in word} == {*scorer._weights()["names"].tolist()}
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

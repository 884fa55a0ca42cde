"""What training takes from the package still fits it. PyTorch and the corpus are not needed."""

import numpy as np
import pytest
from PIL import Image
from rapidfuzz import fuzz

from ocrmypdf_lineclean.cleaning.layers import network
from ocrmypdf_lineclean.reocr import scorer
from ocrmypdf_lineclean.reocr.readers.ctc import best_path
from ocrmypdf_lineclean.reocr.readers.model import built_in_model
from synthetic import fonts, kinds
from synthetic.dice import Dice
from synthetic.words import PROSE
from training.mistakes import find_mistakes
from training.reader import samples as lines
from training.reader.texts import CHARACTERS, LANGUAGES, Vocabulary
from training.scorer import samples
from training.scorer.labels import labels_from_sheet

from .helpers import Page


def test_the_scorers_samples_fit_the_shipped_scorer():
    made = kinds.generate("pen-black", 1)
    plan = samples.planned(made.image)
    runs = samples.read_page(plan, "eng", samples.Tesseract("eng"), both=True)
    labeller = labels_from_sheet(made.sheet, plan.layout.size[0] / made.sheet.width)
    found = (sample for run in runs for sample in samples.samples(run, labeller, Dice("test")))
    features, labels = zip(*found, strict=True)
    assert {name for word in features for name in word} == {*scorer._weights()["names"].tolist()}
    right = np.array(labels)[:, 0]
    probabilities = 1 / (1 + np.exp(-scorer.log_odds(features, scorer._weights())[:, 0]))
    assert probabilities[right].mean() > probabilities[~right].mean() + 0.2


def test_the_built_in_reader_reads_the_lines_that_are_drawn_for_it(monkeypatch):
    for face in lines.FACES:
        monkeypatch.setitem(fonts.TRAINING, face, fonts.MEASURING["latin"])
    vocabulary, model = Vocabulary(PROSE, dict.fromkeys(LANGUAGES, PROSE)), built_in_model()
    assert model.characters == CHARACTERS
    classes, likenesses = ["", *CHARACTERS, " "], []
    for seed in range(12):
        for strip, text in lines.samples(Dice("test", seed), vocabulary):
            read = "".join(classes[letter.label] for letter in best_path(model.run(strip)))
            likenesses.append(fuzz.ratio(read, text))
    assert np.median(likenesses) > 95


def test_a_rule_among_real_print_is_found_as_a_mistake(tmp_path):
    page = Page().prose((60, 40, 1440, 300))
    cover = ~np.array(page.image("L"))
    cover[400:403, 200:1200] = 255
    Image.fromarray(cover).save(tmp_path / "page.png")
    _, x, y = find_mistakes(network.U_NET.weights, tmp_path)[0]
    assert (x, y) == pytest.approx((200, 400), abs=12)

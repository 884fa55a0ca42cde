"""What is read again, and what is not worth its time."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ocrmypdf_lineclean.core.arrays import X_HEIGHT
from ocrmypdf_lineclean.document.lines import Layer, Line, overlap
from ocrmypdf_lineclean.document.readings import Reading, Source
from ocrmypdf_lineclean.reocr.candidates import (
    ENGINE_POLICY,
    FURTHER_POLICY,
    RECOGNISER_POLICY,
    find_candidates,
)
from ocrmypdf_lineclean.reocr.features import PageFeatures
from ocrmypdf_lineclean.reocr.scorer import Score, score_words
from ocrmypdf_lineclean.reocr.select import choose
from ocrmypdf_lineclean.reocr.slots import align

from .test_select import LEXICON, printed_page, readings_of, sure


def stretches(text, rights, policy, ink=None):
    """The words of each span that is read again."""
    (first,) = readings_of(sure(text))
    scores = {word: Score(right, 1) for word, right in zip(first.words, rights, strict=True)}
    line, ink = first.line, ink or printed_page()
    return [
        [word.text for word in first.words if overlap(line.span_of(word), candidate.span) > 0]
        for candidate in find_candidates([line], {line: align([first])}, scores, ink, policy)
    ]


@pytest.mark.parametrize("policy", [ENGINE_POLICY, RECOGNISER_POLICY, FURTHER_POLICY])
def test_only_a_word_that_may_be_wrong_is_read_again_with_its_neighbours(policy):
    text = "please send tbe goods by rail"
    assert stretches(text, [0.999] * 6, policy) == []
    assert stretches(text, [0.999, 0.999, 0.2, *[0.999] * 3], policy) == [["send", "tbe", "goods"]]


def test_the_recogniser_is_given_every_number_and_the_engine_none_that_it_is_sure_of():
    text, rights = "please send 850 euros by May", [0.9999] * 6
    assert stretches(text, rights, RECOGNISER_POLICY) == [["send", "850", "euros"]]
    assert stretches(text, rights, ENGINE_POLICY) == stretches(text, rights, FURTHER_POLICY) == []


def test_a_sure_word_is_read_again_if_ink_was_erased_at_its_first_letter():
    marked = np.zeros_like(printed_page().kept)
    marked[38:60, 214:219] = 255
    ink = replace(printed_page(), marked=marked)
    assert stretches("to the Jelta Sigma club", [0.999] * 5, ENGINE_POLICY, ink) == [
        ["the", "Jelta", "Sigma"]
    ]


@pytest.mark.parametrize(("gap", "wanted"), [(2, 0), (20, 1)])
def test_a_sure_word_is_read_again_if_it_has_a_gap_as_wide_as_a_space(gap, wanted):
    (first,) = readings_of(sure("send into town"))
    send, (left, top, right, bottom), town = first.line.pieces
    halves = (left, top, 160 - gap / 2, bottom), (160 + gap / 2, top, right, bottom)
    line = replace(first.line, pieces=np.array([send, *halves, town]))
    alignment = {line: align([replace(first, line=line)])}
    scores = dict.fromkeys(first.words, Score(0.999, 1))
    assert len(find_candidates([line], alignment, scores, printed_page(), ENGINE_POLICY)) == wanted


@given(st.integers(6, 36))
def test_words_that_ran_together_are_read_again_however_long_they_are(x_heights):
    (first,) = readings_of(sure("pleasesendthegoods"))
    ends = np.array([(20, 60), (20 + x_heights * X_HEIGHT, 60)], float)
    word = replace(first.words[0], ends=ends)
    line = Line.under([word], Layer.PRINT)
    alignment, scores = {line: align([Reading(line, Source.FIRST, [word])])}, {word: Score(0.6, 1)}
    (candidate,) = find_candidates([line], alignment, scores, printed_page(), ENGINE_POLICY)
    assert candidate.doubted == line.span


@given(st.floats(0, 1))
def test_a_number_is_read_again_wherever_a_word_would_be(right):
    word, number = (stretches(text, [right], ENGINE_POLICY) for text in ("sum", "850"))
    assert number or not word


def test_a_scrawl_that_is_never_read_alike_twice_is_no_print():
    readings = readings_of([], [("E00", 0.95)], [("&0c", 0.7)])
    line = replace(readings[0].line, layer=Layer.HANDWRITING)
    (slot,) = slots = align([replace(reading, line=line) for reading in readings])
    page = printed_page()
    ink = replace(page, kept=page.ruled, printed=page.ruled, written=page.kept, certainty=page.kept)
    assert choose(slot, score_words(PageFeatures({line: slots}, LEXICON, ink)), ink) == ()

"""What is read again, and what is not worth its time."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ocrmypdf_lineclean.core.arrays import X_HEIGHT
from ocrmypdf_lineclean.reocr.align import align
from ocrmypdf_lineclean.reocr.candidates import (
    ENGINE_POLICY,
    RECOGNISER_POLICY,
    find_candidates,
    may_be_wrong,
)
from ocrmypdf_lineclean.reocr.features import WordFeatures
from ocrmypdf_lineclean.reocr.scorer import WordProbabilities, score_words
from ocrmypdf_lineclean.reocr.select import choose

from .test_select import LEXICON, hypotheses_of, printed_page, sure, texts


def bare_page():
    """With no ink that could count as unread."""
    page = printed_page()
    return replace(page, kept=page.ruled, printed=page.ruled)


def stretches(text, rights, policy):
    lines = align(hypotheses_of(sure(text)))
    words = [word for slot in lines[0] for word in slot.words]
    scores = {w: WordProbabilities(p, 1, plain=True) for w, p in zip(words, rights, strict=True)}
    return [texts(own.words) for own in find_candidates(lines, scores, bare_page(), policy)]


@pytest.mark.parametrize("policy", [ENGINE_POLICY, RECOGNISER_POLICY])
def test_only_a_word_that_may_be_wrong_is_read_again_with_its_neighbours(policy):
    text = "please send tbe goods by rail"
    assert stretches(text, [0.999] * 6, policy) == []
    assert stretches(text, [0.999, 0.999, 0.2, *[0.999] * 3], policy) == [["send", "tbe", "goods"]]


def test_the_recogniser_is_given_every_number_and_the_engine_none_that_it_is_sure_of():
    text, rights = "please send 850 euros by May", [0.9999] * 6
    assert stretches(text, rights, RECOGNISER_POLICY) == [["send", "850", "euros"]]
    assert stretches(text, rights, ENGINE_POLICY) == []


@given(st.integers(6, 36))
def test_words_that_ran_together_are_read_again_however_long_they_are(x_heights):
    (first,) = hypotheses_of(sure("pleasesendthegoods"))
    word = replace(
        first.words[0], ends=np.array([(20, 60), (20 + x_heights * X_HEIGHT, 60)], float)
    )
    lines, scores = align([replace(first, words=[word])]), {word: WordProbabilities(0.6, 1)}
    assert [own.words for own in find_candidates(lines, scores, bare_page(), ENGINE_POLICY)] == [
        [word]
    ]


@given(st.floats(0, 1))
def test_a_number_is_read_again_wherever_a_word_would_be(right):
    word, number = (stretches(text, [right], ENGINE_POLICY) for text in ("sum", "850"))
    assert number or not word


def test_the_engine_is_not_asked_a_third_time_for_what_it_read_alike_in_two_pictures():
    (slot,) = align(hypotheses_of([[("Wny", 0.6)]], [[("Wny", 0.7)]]))[0]
    assert not may_be_wrong(slot, bare_page(), ENGINE_POLICY)
    assert may_be_wrong(slot, replace(bare_page(), as_scanned=True), ENGINE_POLICY)
    assert may_be_wrong(slot, bare_page(), RECOGNISER_POLICY)


def test_a_scrawl_that_is_never_read_alike_twice_is_no_print():
    hypotheses = hypotheses_of([], [[("E00", 0.95)]], [[("&0c", 0.7)]])
    (slot,) = align(hypotheses)[0]
    page = replace(bare_page(), written=np.full_like(bare_page().kept, 255))
    scores = score_words([slot], WordFeatures([slot], LEXICON, page))
    assert scores[slot.words[0]].printed == 0
    assert "E00" not in texts(choose(slot, scores))

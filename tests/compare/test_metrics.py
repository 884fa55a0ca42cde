import jiwer
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ocrmypdf_lineclean.compare.metrics import (
    change_intervals,
    score,
    total,
    word_diff,
    wrong_digits,
)

sentences = st.lists(st.text("abc.", min_size=1, max_size=4), min_size=1, max_size=12).map(" ".join)


@given(sentences, sentences)
def test_rates_agree_with_jiwer(truth, read):
    assert score(truth, read).cer == pytest.approx(jiwer.cer(truth, read))
    assert score(truth, read).wer == pytest.approx(jiwer.wer(truth, read))


def test_characters_are_grapheme_clusters_and_white_space_is_one_space():
    assert score("caf\u00e9  au\r\nlait\n", "cafe\u0301 au lait").cer == 0
    assert (score("कि", "का").characters, score("कि", "का").character_errors) == (1, 1)


def test_word_f1_ignores_order_and_counts_repeats():
    assert score("a b c", "c b a").word_f1 == 1
    assert score("a a b", "a").word_f1 == 0.5


def test_totals_weigh_pages_by_their_length():
    assert total([score("a", "b"), score("c d e", "c d e")]).wer == 0.25


def test_one_page_has_no_interval_and_equal_pages_a_point():
    before, after = score("a b", "a x"), score("a b", "a b")
    assert change_intervals([before], [after]) is None
    assert change_intervals([before] * 3, [after] * 3)["wer"] == (-0.5, -0.5)


@given(sentences, sentences)
def test_a_diff_holds_both_texts(before, after):
    sides = zip(*word_diff(before, after), strict=True)
    assert [" ".join(side).split() for side in sides] == [before.split(), after.split()]


def test_a_digit_is_wrong_only_in_a_word_that_is_otherwise_right():
    assert wrong_digits("Total 43.80 on 12/03/2021", "Total 48.80 on 12/08/2027") == 3
    assert wrong_digits("Total 43.80 of 7", "Tota1 43,80 of 7") == 0
    assert wrong_digits("1250 1250", "9876 1250") == 0

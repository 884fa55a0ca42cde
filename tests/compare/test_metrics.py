import jiwer
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ocrmypdf_lineclean.compare.metrics import (
    change_intervals,
    order_breaks,
    score,
    split_words,
    total,
    word_diff,
)
from synthetic.digits import wrong_digits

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


def test_a_number_is_right_only_with_its_sign_and_its_marks():
    result = score(
        "Pay $12.50 less -3.00 on 4 May, room 2B", "Pay $ 12.50 less 3.00 on 4 May, 7 2B"
    )
    assert (result.numbers, result.numbers_matched, result.numbers_false) == (4, 2, 2)


def test_a_moved_word_breaks_the_order_and_a_misread_one_does_not():
    truth = "Payment is due within thirty days of delivery."
    moved = "thirty days Payment is due within of delivery."
    assert order_breaks(truth, truth.replace("due", "dne"), moved) == (0, 2)


@given(st.lists(st.sampled_from(["one", "two", "three", "four"])), st.randoms())
def test_words_that_are_lost_or_added_break_no_order(words, random):
    kept = [word for word in words if word != random.choice(["one", "two"])] + ["junk"]
    assert order_breaks(" ".join(words), " ".join(kept), " ".join(words)) == (0, 0)


def test_a_page_full_of_struck_passages_is_split_into_its_words():
    text = "pay [struck: the sum of] 950 [struck: [sic] 9,500] by [struck: May [ 1]\n" * 40
    assert " ".join(split_words(text)) == ("pay the sum of 950 [sic] 9,500 by May [ 1 " * 40)[:-1]

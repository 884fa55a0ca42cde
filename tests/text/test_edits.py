import pytest
from hypothesis import given
from hypothesis import strategies as st

from ocrmypdf_lineclean.text.edits import Reason, Transcript, apply_edits
from ocrmypdf_lineclean.text.words import flatten

from .helpers import engine_page

WORDS = tuple(flatten(*engine_page([list("abcde"), list("fghij")]), 1))


@given(st.permutations(WORDS))
def test_the_edits_of_a_new_order_give_that_order(order):
    text = Transcript(WORDS).reordered(order)
    assert apply_edits(WORDS, text.edits) == text.words == tuple(order)


def test_only_the_words_that_move_are_in_an_edit():
    (edit,) = Transcript(WORDS).reordered([*WORDS[:2], *WORDS[4:1:-1], *WORDS[5:]]).edits
    assert (edit.kind, [word.text for word in edit.after]) == ("moved", ["e", "d", "c"])


@pytest.mark.parametrize("order", [WORDS[1:], (*WORDS, WORDS[0])])
def test_a_new_order_cannot_lose_or_repeat_a_word(order):
    with pytest.raises(ValueError, match="may not add or remove"):
        Transcript(WORDS).reordered(order)


def test_an_index_counts_the_words_as_they_stand():
    text = Transcript(WORDS).edited(WORDS[:2], [WORDS[0].reading("x", 1)], Reason.STAMP, index=4)
    assert "".join(word.text for word in text.words) == "cdxefghij"

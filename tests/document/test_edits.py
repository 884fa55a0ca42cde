import pytest
from hypothesis import given
from hypothesis import strategies as st

from ocrmypdf_lineclean.document.edits import Edit, Reason, apply_edits

from ..layout.helpers import transcript, typed

FIRST = transcript(typed(["one two three four five", "six seven eight nine ten"]))


@given(st.lists(st.sampled_from([None, 0, 1, 2]), min_size=10, max_size=10), st.randoms())
def test_edits_in_any_order_change_their_own_words_and_no_others(counts, random):
    new = {
        word: (word,) if count is None else (word.respelt(word.text.upper()),) * count
        for word, count in zip(FIRST.words, counts, strict=True)
    }
    edits = [FIRST.replacement([w], new[w], Reason.REREAD) for w in new if new[w] != (w,)]
    text = FIRST.with_edits(random.sample(edits, len(edits)))
    for line, words in FIRST.lines.items():
        assert text.lines.get(line, ()) == tuple(after for word in words for after in new[word])
    assert apply_edits(FIRST.lines, text.edits) == text.lines


def test_an_edit_cannot_take_a_word_from_another_line():
    (upper, _), (_, words) = FIRST.lines.items()
    with pytest.raises(ValueError, match="does not fit its line"):
        FIRST.with_edits([Edit(upper, 0, words[:1], (), Reason.JUNK)])

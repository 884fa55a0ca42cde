import pytest
from hypothesis import given
from hypothesis import strategies as st

from ocrmypdf_lineclean.reading.lexicon import Lexicon, WordList
from ocrmypdf_lineclean.reading.verdict import Chance, best_reading, places
from ocrmypdf_lineclean.reading.words import flatten

from .helpers import engine_page

readings = st.lists(st.text("ab1", min_size=1, max_size=4), max_size=7)


def words(texts):
    return flatten(*engine_page([texts]), 1) if texts else []


@given(readings, readings)
def test_places_hold_every_word_of_both_readings_once_and_in_order(first, second):
    first, second = words(first), words(second)
    pairs = places(first, second)
    assert [word for pair in pairs for word in pair[0]] == first
    assert [word for pair in pairs for word in pair[1]] == second


@given(readings, st.floats(0, 1), st.floats(0, 1))
def test_a_character_on_print_is_never_dropped(texts, right, printed):
    first = words(texts)
    assert best_reading([first, []], dict.fromkeys(first, Chance(right, printed, True))) == first


def test_each_place_gets_its_own_better_reading():
    first, second = words(["Tbe", "sum", "is", "850"]), words(["The", "sum", "is", "350"])
    rights = (0.1, 0.9, 0.9, 0.9, 0.9, 0.9, 0.9, 0.3)
    chances = {word: Chance(right, 1) for word, right in zip(first + second, rights, strict=True)}
    assert [word.text for word in best_reading([first, second], chances)] == [
        "The",
        "sum",
        "is",
        "850",
    ]


def test_the_scans_reading_wins_a_close_call():
    first, second = words(["86.00"]), words(["36.00"])
    chances = {first[0]: Chance(0.6, 1), second[0]: Chance(0.55, 1, as_scanned=True)}
    assert best_reading([first, second], chances) == second


def test_the_engines_word_lists_tell_words_from_misreadings():
    lexicon = Lexicon(["eng", "fra", "no-such-language"])
    assert all(word in lexicon for word in ("check", "Check", "CHECK", "déjà"))
    assert not any(word in lexicon for word in ("eheck", "cHeck", "", "支票"))
    assert not Lexicon(["no-such-language"])
    with pytest.raises(ValueError, match="language data"):
        WordList(b"not a list")

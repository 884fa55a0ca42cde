"""Properties of the alignment and of selection, on readings made up at random."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from ocrmypdf import OcrClass, OcrElement

from ocrmypdf_lineclean.cleaning.levelled import PageInk
from ocrmypdf_lineclean.document.edits import Reason, Transcript, apply_edits
from ocrmypdf_lineclean.document.lines import Layer, Line, overlap
from ocrmypdf_lineclean.document.readings import Reading, Source
from ocrmypdf_lineclean.document.words import Word
from ocrmypdf_lineclean.page import PageText
from ocrmypdf_lineclean.reocr.editing import without_duplicates
from ocrmypdf_lineclean.reocr.features import PageFeatures
from ocrmypdf_lineclean.reocr.lexicon import Lexicon, WordList
from ocrmypdf_lineclean.reocr.scorer import Score, score_words
from ocrmypdf_lineclean.reocr.select import choose, select
from ocrmypdf_lineclean.reocr.slots import align

SIZE = (1300, 300)
PITCH = 100  # pixels from one word to the next
LEXICON = Lexicon(["eng"])


def words_of(entries, baseline=60):
    """From (text, confidence) for each place, or None for an empty one."""
    return tuple(
        Word(
            OcrElement(OcrClass.WORD, text=entry[0], confidence=entry[1]),
            np.array([(20 + PITCH * n, baseline), (PITCH * (n + 1), baseline)], float),
            *(22, 0, 22),
        )
        for n, entry in enumerate(entries)
        if entry
    )


def readings_of(*entries, baseline=60):
    """One line's, from the entries of each source."""
    places = words_of([("x", 1)] * max(1, *map(len, entries)), baseline)
    line = replace(Line.under(places), layer=Layer.PRINT)
    return [Reading(line, s, words_of(e, baseline)) for s, e in zip(Source, entries, strict=False)]


def sure(text):
    return [(word, 0.9) if word != "_" else None for word in text.split()]


def printed_page():
    """With print wherever a word may lie."""
    full, none = np.full(SIZE[::-1], 255, np.uint8), np.zeros(SIZE[::-1], np.uint8)
    return PageInk(full, full, none, none, none, none)


def texts(words):
    return [word.text for word in words]


def drifted(reading, drift):
    return replace(reading, words=[replace(w, ends=w.ends + (drift, 0)) for w in reading.words])


entries = st.none() | st.tuples(st.text("ab1-.", min_size=1, max_size=4), st.floats(0, 1))
lines = st.lists(st.lists(entries, max_size=8), min_size=1, max_size=4)
pages = st.lists(lines, min_size=1, max_size=3)


def selected(page, scored=lambda score: score):
    """The first reading of `page`, its slots, and the final text."""
    read = [readings_of(*line, baseline=60 + 60 * n) for n, line in enumerate(page)]
    first = Transcript({r.line: tuple(r.words) for r, *_ in read if r.words})
    alignment = {readings[0].line: align(readings) for readings in read}
    scores = score_words(PageFeatures(alignment, LEXICON, printed_page()))
    scores = {word: scored(score) for word, score in scores.items()}
    return first, alignment, select(first, alignment, scores, printed_page())


@given(lines, st.floats(-70, 70))
def test_slots_hold_every_word_of_every_reading_once_and_the_first_in_order(line, drift):
    first, *others = readings_of(*line)
    others = [drifted(reading, drift) for reading in others]
    slots = align([first, *others])
    assert [word for slot in slots for word in slot.first] == [*first.words]
    for other in others:
        assert Counter(w for slot in slots for w in slot.readings[other]) == Counter(other.words)


@pytest.mark.parametrize(
    ("second", "drift", "wanted"),
    [
        ("sum is 350 net", 0, [["sum"], ["is"], ["350"], ["net"]]),
        ("sum _ 850 net", 0, [["sum"], [], ["850"], ["net"]]),
        ("sum is 850 net", 45, [["sum"], ["is"], ["850"], ["net"]]),
    ],
)
def test_words_are_matched_by_their_letters_and_their_boxes(second, drift, wanted):
    first, other = readings_of(sure("sum is 850 net"), sure(second))
    other = drifted(other, drift)
    assert [texts(slot.readings[other]) for slot in align([first, other])] == wanted


@given(pages)
def test_the_edits_make_the_final_words_of_the_first_reading(page):
    first, _, text = selected(page)
    edited = apply_edits(first.lines, text.edits)
    assert {line: texts(words) for line, words in edited.items()} == {
        line: texts(words) for line, words in text.lines.items()
    }
    assert all(texts(edit.before) != texts(edit.after) for edit in text.edits)


@given(pages)
def test_no_edit_changes_which_line_a_word_is_on(page):
    for line, words in selected(page)[2].lines.items():
        assert {word.baseline for word in words} == {line.level_at(0)}
        assert all(word.probability is not None for word in words)


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("850 is 850 net", []),
        ("850 is 350 net", [2]),
        ("_ is 850 net", [0]),
        ("_ _ _ _", [0, 1, 2, 3]),
    ],
)
def test_a_word_of_the_scan_is_overruled_unless_the_text_has_it_in_its_place(text, wanted):
    first, scan = readings_of(sure(text), sure("850 is 850 net"))
    page = PageText(None, "", transcript=Transcript({first.line: first.words}), readings=[scan])
    assert page.overruled == [scan.words[n] for n in wanted]


@given(pages, st.randoms())
def test_a_word_on_print_that_two_readings_agree_on_is_never_removed(page, random):
    # Whatever the network may think of it.
    _, alignment, text = selected(page, lambda _: Score(random.random() ** 4, 0))
    for line, slots in alignment.items():
        for slot in slots:
            if any(len(slot.votes[word]) > 1 for word in slot.first):
                assert any(overlap(line.span_of(w), slot.span) > 0 for w in text.lines[line])


def chosen(*readings, rights, printed=1):
    read = readings_of(*map(sure, readings))
    words = [word for reading in read for word in reading.words]
    scores = {word: Score(right, printed) for word, right in zip(words, rights, strict=True)}
    return [word.text for slot in align(read) for word in choose(slot, scores, printed_page())]


def test_each_slot_gets_its_own_better_reading():
    rights = (0.1, 0.9, 0.9, 0.9, 0.9, 0.9, 0.9, 0.3)
    assert chosen("Tbe sum is 850", "The sum is 350", rights=rights) == ["The", "sum", "is", "850"]


@pytest.mark.parametrize(
    ("first", "second"), [("1409", "4409"), ("-12.50", "12.50"), ("12.50", "1250"), ("1.5", "1,5")]
)
def test_changing_a_digit_a_sign_or_a_decimal_mark_takes_more_than_a_letter(first, second):
    assert chosen("eheck", "check", rights=(0.35, 0.6)) == ["check"]
    assert chosen(first, second, rights=(0.35, 0.6)) == [first]
    assert chosen(first, second, rights=(0.1, 0.85)) == [second]


def test_dropping_a_mark_between_digits_takes_more_than_changing_a_digit():
    assert chosen("9-125", "9-126", rights=(0.4, 0.85)) == ["9-126"]
    assert chosen("9-125", "9125", rights=(0.4, 0.85)) == ["9-125"]


def test_a_word_that_the_engine_is_sure_of_is_no_junk_whatever_its_score():
    assert chosen("EMBASSY", rights=[0.01], printed=0.1) == ["EMBASSY"]


def test_a_surely_misread_number_goes_where_such_a_word_stays():
    assert chosen("Tbe", rights=[0.04]) == ["Tbe"]
    assert chosen("35S", rights=[0.04]) == []


def test_the_rest_of_an_address_is_no_junk_if_another_reading_nearly_has_it():
    first, crop = readings_of(
        [("hill", 0.2), ("@mail.example.org", 0.2)], sure("hill@mail.exarnple.org")
    )
    whole = replace(crop.words[0], ends=np.array([(20, 60), (2.0 * PITCH, 60)]))
    (slot,) = align([first, replace(crop, words=[whole])])
    rights = zip((*first.words, whole), (0.5, 0.0, 0.2), strict=True)
    scores = {word: Score(right, 0.98) for word, right in rights}
    assert texts(choose(slot, scores, printed_page())) == ["hill", "@mail.example.org"]


def test_a_crop_of_part_of_a_slot_competes_with_that_part_alone():
    first, scan, crop = readings_of(sure("we paid teh"), sure("wepaidteh"), sure("_ _ the"))
    fused = replace(scan.words[0], ends=np.array([(20, 60), (3.0 * PITCH, 60)]))
    (slot,) = align([first, replace(scan, words=[fused]), crop])
    rights = {"we": 0.9, "paid": 0.9, "the": 0.9}
    scores = {word: Score(rights.get(word.text, 0.1), 1) for word in slot.votes}
    assert texts(choose(slot, scores, printed_page())) == ["we", "paid", "the"]


def test_a_word_that_was_read_twice_may_be_corrected():
    twice = ["Portsmonth"] * 2
    assert chosen(*twice, "Portsmouth", rights=(0.01, 0.01, 0.9)) == ["Portsmouth"]


@pytest.mark.parametrize(("first", "other"), [("Owner's", "Owner’s"), ("“No", '"No')])
def test_the_first_readings_kind_of_quote_stands(first, other):
    assert chosen(first, other, rights=(0.1, 0.9)) == [first]


def test_a_misread_word_on_print_stays_and_junk_goes():
    assert chosen("a", rights=[0.05], printed=0.9) == ["a"]
    assert chosen("a", rights=[0.05], printed=0.1) == []


@pytest.mark.parametrize(
    ("text", "wanted"),
    [("We cannc7t pay", "We pay"), ("We cannct pay", "We cannct pay"), ("cannct", "")],
)
def test_a_surely_misread_word_stays_only_in_a_sentence_and_with_no_digit(text, wanted):
    (first,) = readings_of(sure(text))
    words = [replace(w, element=replace(w.element, confidence=0.5)) for w in first.words]
    first = replace(first, words=words)
    scores = {word: Score(0.9 * (word.text in ("We", "pay")), 0.95) for word in words}
    page = Transcript({first.line: tuple(words)}), {first.line: align([first])}
    assert texts(select(*page, scores, printed_page()).words) == wanted.split()


def test_junk_gives_way_to_a_doubtful_reading_of_its_print_and_not_to_a_gap():
    first, other = readings_of(sure("vospehe"), sure("v.p.h."))
    scores = {first.words[0]: Score(0.01, 0.5), other.words[0]: Score(0.2, 0.9)}
    assert texts(choose(*align([first, other]), scores, printed_page())) == ["v.p.h."]


@pytest.mark.parametrize(("printed", "wanted"), [(0.97, ["19"]), (0.4, [])])
def test_a_lone_number_that_only_two_crops_have_is_added_if_it_is_surely_print(printed, wanted):
    first, scan, *crops = readings_of([None], [None], sure("19"), sure("19"))
    crops = [replace(crop, span=(0, PITCH)) for crop in crops]
    scores = {crops[0].words[0]: Score(0.15, printed)}
    assert texts(choose(*align([first, scan, *crops]), scores, printed_page())) == wanted


class SurePosteriors:
    def losses(self, words, read):
        """A loss can be below 0, since like characters lend each other probability."""
        return [-0.2] * len(words)


def test_a_number_that_only_the_recogniser_reads_is_added_if_it_is_sure():
    first, _, crop = readings_of([None], [None], sure("88"))
    word = replace(crop.words[0], ends=np.array([(20, 60), (54.0, 60)]))
    line = replace(Line.under([word]), layer=Layer.PRINT)
    crop = replace(crop, line=line, words=[word], posteriors=SurePosteriors())
    alignment = {line: align([replace(first, line=line), crop])}
    scores = score_words(PageFeatures(alignment, LEXICON, printed_page()))
    assert texts(choose(*alignment[line], scores, printed_page())) == ["88"]


def test_a_doubtful_total_is_no_duplicate_of_the_amount_whose_box_reaches_over_it():
    (upper,), (first, second) = (
        readings_of(sure("4,200.00")),
        readings_of(sure("32"), sure("32,520.00"), baseline=85),
    )
    amount, total = replace(upper.words[0], fall=25), replace(second.words[0], probability=0.1)
    text = Transcript({upper.line: (amount,), first.line: first.words})
    text = text.with_edits([text.replacement(first.words, [total], Reason.REREAD)])
    assert texts(without_duplicates(text).words) == ["4,200.00", "32,520.00"]


def test_a_mark_that_one_reader_sets_apart_shares_the_slot_of_its_word():
    first, other = readings_of(sure("St., _"), sure("St. ,"))
    word, mark = other.words
    other = replace(other, words=[word, replace(mark, ends=np.array([(101, 60), (110, 60.0)]))])
    assert [texts(slot.readings[other]) for slot in align([first, other])] == [["St.", ","]]


def test_the_engines_word_lists_tell_words_from_misreadings():
    lexicon = Lexicon(["eng", "fra", "no-such-language"])
    assert all(word in lexicon for word in ("check", "Check", "CHECK", "déjà"))
    assert not any(word in lexicon for word in ("eheck", "cHeck", "", "支票"))
    assert not Lexicon(["no-such-language"])
    with pytest.raises(ValueError, match="language data"):
        WordList(b"not a list")

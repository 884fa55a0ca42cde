"""Properties of the alignment and of selection, on readings made up at random."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from ocrmypdf import OcrClass, OcrElement

from ocrmypdf_lineclean import CoordinateMap
from ocrmypdf_lineclean.reocr.align import Slot, align
from ocrmypdf_lineclean.reocr.features import WordFeatures
from ocrmypdf_lineclean.reocr.hypotheses import Hypothesis, Source, unmatched
from ocrmypdf_lineclean.reocr.lexicon import Lexicon, WordList
from ocrmypdf_lineclean.reocr.margin import without_margin
from ocrmypdf_lineclean.reocr.masks import PageMasks
from ocrmypdf_lineclean.reocr.scorer import WordProbabilities, _with_guards, score_words
from ocrmypdf_lineclean.reocr.select import choose, select
from ocrmypdf_lineclean.reocr.stamps import Stamp, with_stamp
from ocrmypdf_lineclean.text.edits import Transcript, apply_edits
from ocrmypdf_lineclean.text.regions import Kind, Region
from ocrmypdf_lineclean.text.words import Word, as_text

SIZE = (900, 300)
PAGE = Region(Kind.PAGE, (0, 0, *SIZE))
PITCH = 100  # pixels from one word to the next
LEXICON = Lexicon(["eng"])


def line_of(entries, baseline=100):
    """From (text, confidence) for each place, or None for an empty one."""
    paragraph, line = OcrElement(OcrClass.PARAGRAPH), OcrElement(OcrClass.LINE)
    return [
        Word(
            OcrElement(OcrClass.WORD, text=entry[0], confidence=entry[1]),
            paragraph,
            line,
            np.array([(20 + PITCH * n, baseline), (PITCH * (n + 1), baseline)], float),
            *(22, 0, 22),
        )
        for n, entry in enumerate(entries)
        if entry
    ]


def hypotheses_of(*readings):
    """Each reading is a list of lines of entries."""
    return [
        Hypothesis(
            PAGE, source, [w for n, own in enumerate(rows) for w in line_of(own, 60 + 60 * n)]
        )
        for source, rows in zip(Source, readings, strict=False)
    ]


def sure(text):
    return [[(word, 0.9) if word != "_" else None for word in text.split()]]


def printed_page():
    """With print wherever a word may lie."""
    full, none = np.full(SIZE[::-1], 255, np.uint8), np.zeros(SIZE[::-1], np.uint8)
    coordinates = CoordinateMap(SIZE, SIZE, SIZE, ())
    return PageMasks(none, none, full, full, none, none, none, none, coordinates)


def texts(words):
    return [word.text for word in words]


entries = st.none() | st.tuples(st.text("ab1|", min_size=1, max_size=4), st.floats(0, 1))
reading = st.lists(st.lists(entries, max_size=8), max_size=3)
readings = st.lists(reading, min_size=1, max_size=4)


@given(readings, st.floats(-70, 70))
def test_slots_hold_every_word_of_every_reading_once_and_the_first_in_order(readings, drift):
    first, *others = hypotheses_of(*readings)
    others = [
        replace(h, words=[replace(w, ends=w.ends + (drift, 0)) for w in h.words]) for h in others
    ]
    slots = [slot for line in align([first, *others]) for slot in line]
    assert [word for slot in slots for word in slot.readings[first]] == first.words
    for other in others:
        assert Counter(word for slot in slots for word in slot.readings[other]) == Counter(
            other.words
        )


@pytest.mark.parametrize(
    ("second", "drift", "wanted"),
    [
        ("sum is 350 net", 0, [["sum"], ["is"], ["350"], ["net"]]),
        ("sum _ 850 net", 0, [["sum"], [], ["850"], ["net"]]),
        ("sum is 850 net", 45, [["sum"], ["is"], ["850"], ["net"]]),
    ],
)
def test_words_are_matched_by_their_letters_and_their_boxes(second, drift, wanted):
    first, other = hypotheses_of(sure("sum is 850 net"), sure(second))
    other = replace(other, words=[replace(w, ends=w.ends + (drift, 0)) for w in other.words])
    (line,) = align([first, other])
    assert [texts(slot.readings[other]) for slot in line] == wanted


@given(readings, st.booleans())
def test_the_edits_make_the_final_words_of_the_first_reading(readings, calibrated):
    hypotheses = hypotheses_of(*readings)
    lines = align(hypotheses)
    slots = [slot for line in lines for slot in line]
    scores = score_words(slots, WordFeatures(slots, LEXICON, printed_page()), calibrated)
    text = select(Transcript(tuple(hypotheses[0].words)), lines, scores)
    assert apply_edits(hypotheses[0].words, text.edits) == text.words
    assert as_text(text.words).split() == texts(text.words)
    assert all(texts(edit.before) != texts(edit.after) for edit in text.edits)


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
    text, scan = hypotheses_of(sure(text), sure("850 is 850 net"))
    assert unmatched(scan.words, text.words) == [scan.words[n] for n in wanted]


@given(st.lists(reading, min_size=2, max_size=4), st.booleans(), st.randoms())
def test_a_word_on_print_that_two_readings_agree_on_is_never_removed(readings, calibrated, random):
    hypotheses = hypotheses_of(*readings)
    lines = align(hypotheses)
    slots = [slot for line in lines for slot in line]
    scores = score_words(slots, WordFeatures(slots, LEXICON, printed_page()), calibrated)
    # Whatever the network may think of it.
    scores = {w: replace(s, right=random.random() ** 4, printed=0) for w, s in scores.items()}
    text = select(Transcript(tuple(hypotheses[0].words)), lines, scores)
    agreed = {w for slot in slots for w in slot.of(Source.FIRST) if len(slot.votes(w)) > 1}
    for edit in text.edits:
        for word in agreed.intersection(edit.before):
            assert len(edit.after) >= len(edit.before) or len("".join(texts(edit.after))) >= len(
                word.text
            )


@given(reading, st.integers(0, 6), st.integers(1, 3), st.floats(-1.5, 1.5))
def test_only_a_word_on_a_stamps_own_ink_leaves_its_line(reading, start, count, angle):
    (first,) = hypotheses_of(reading)
    letters = np.zeros(SIZE[::-1], np.uint8)
    letters[90:130, PITCH * start + 10 : PITCH * (start + count) + 10] = 255
    stamp = Stamp((0, 0, *SIZE), letters, 20, False, (angle,))
    read = line_of(sure("RECEIVED MAR 19 2021 HEAD OFFICE")[0], 250)
    crops = [Hypothesis(Region(Kind.STAMP, PAGE.box, angle), s, read) for s in [*Source][2:]]
    text = with_stamp(Transcript(tuple(first.words)), stamp, crops, {}, printed_page(), LEXICON)
    assert "RECEIVED" in texts(text.words)
    off_its_ink = [
        word for word in first.words if not letters[tuple(word.middle[::-1].astype(int))]
    ]
    assert [word for word in text.words if word in off_its_ink] == off_its_ink
    assert apply_edits(first.words, text.edits) == text.words


def chosen(first, second, probabilities):
    hypotheses = hypotheses_of(sure(first), sure(second))
    scores = dict(zip([w for h in hypotheses for w in h.words], probabilities, strict=True))
    return [word.text for slot in align(hypotheses)[0] for word in choose(slot, scores)]


def test_each_slot_gets_its_own_better_reading():
    rights = [WordProbabilities(right, 1) for right in (0.1, 0.9, 0.9, 0.9, 0.9, 0.9, 0.9, 0.3)]
    assert chosen("Tbe sum is 850", "The sum is 350", rights) == ["The", "sum", "is", "850"]


def test_what_is_read_without_the_plugin_wins_a_close_call():
    close = [WordProbabilities(0.6, 1), WordProbabilities(0.55, 1, plain=True)]
    assert chosen("86.00", "36.00", close) == ["36.00"]


def test_a_word_that_was_read_twice_yields_only_to_one_that_is_like_it():
    rights = [WordProbabilities(0.01, 1, True, confirmed=True), WordProbabilities(0.9, 1)]
    assert chosen("Portsmonth", "23323", rights) == ["Portsmonth"]
    assert chosen("Portsmonth", "Portsmouth", rights) == ["Portsmouth"]


@pytest.mark.parametrize(
    ("first", "second", "parted"),
    [
        ("“The", "“ The", False),
        ("love;", "love ;", False),
        ("(406)", "( 4 0 6)", False),
        ("HOME", "H O M E", False),
        ("ofthe", "of the", True),
        ("2.513.40", "2.5 1 3.40", True),
        ("支票", "支 票 号", True),
    ],
)
def test_a_second_reading_parts_words_but_cuts_none_into_scraps(first, second, parted):
    held, rival = (tuple(line_of(*sure(text))) for text in (first, second))
    slot = Slot(dict(zip(hypotheses_of([], []), (held, rival), strict=True)))
    scores = {word: WordProbabilities(0.9 if word in rival else 0.3, 1) for word in held + rival}
    assert choose(slot, scores) == (rival if parted else held)
    as_plain = {word: replace(own, plain=word in rival) for word, own in scores.items()}
    assert choose(slot, as_plain) == rival


@pytest.mark.parametrize(
    ("plain", "other", "wanted"),
    [("Owner's", "Owner’s", "Owner's"), ("“No", '"No', "“No"), ("''No", '"No', '"No')],
)
def test_the_plain_runs_kind_of_quote_stands_unless_it_is_doubled(plain, other, wanted):
    own, rival = WordProbabilities(0.1, 1, plain=True), WordProbabilities(0.9, 1)
    assert chosen(plain, other, [own, rival]) == chosen(other, plain, [rival, own]) == [wanted]


@pytest.mark.parametrize(("plain", "kept"), [(True, ["10.40"]), (False, [])])
def test_a_word_of_the_plain_run_needs_less_sign_of_print_than_a_new_one(plain, kept):
    probabilities = [WordProbabilities(1, 1), WordProbabilities(0.5, 0.5, plain=plain)]
    assert chosen("Total _", "Total 10.40", [probabilities[0], *probabilities]) == ["Total", *kept]


def test_a_doubtful_listed_word_that_only_the_plain_run_has_is_kept():
    scan = [[("mineral", 0.9), ("substances", 0.2), ("xqzvk", 0.2)]]
    (line,) = align(hypotheses_of(sure("mineral _ _"), scan, sure("mineral _ _")))
    features = WordFeatures(line, LEXICON, printed_page())
    doubted = [  # as the network does on a speckled page
        choose(slot, {word: _with_guards(word, slot, features, 0.05, 0.8, calibrated=True)})
        for slot in line[1:]
        for word in slot.words
    ]
    assert [*map(texts, doubted)] == [["substances"], []]


def numbered_rows(number, indent):
    """Rows of prose, with marks in a column to their left that only the scan's reading has."""
    rows = [f"{'_ ' * indent}and this sentence runs right along from one line into the next"] * 20
    scan = [f"{number + n} x {row[4:]}" for n, row in enumerate(rows)]
    return align(hypotheses_of(*([sure(row)[0] for row in own] for own in (rows, scan))))


@pytest.mark.parametrize(
    ("number", "indent", "kept"), [(10, 2, 0), (81, 2, 1), (10, 9, 20)], ids=str
)
def test_only_line_numbers_in_a_narrow_margin_are_left_out(number, indent, kept):
    lines = without_margin(numbered_rows(number, indent))
    assert sum(word.has_digit for line in lines for slot in line for word in slot.words) == kept


@given(st.floats(0, 1), st.floats(0, 1))
def test_a_character_on_print_is_never_dropped(right, printed):
    assert chosen("7", "_", [WordProbabilities(right, printed, protected=True)]) == ["7"]


def test_the_engines_word_lists_tell_words_from_misreadings():
    lexicon = Lexicon(["eng", "fra", "no-such-language"])
    assert all(word in lexicon for word in ("check", "Check", "CHECK", "déjà"))
    assert not any(word in lexicon for word in ("eheck", "cHeck", "", "支票"))
    assert not Lexicon(["no-such-language"])
    with pytest.raises(ValueError, match="language data"):
        WordList(b"not a list")

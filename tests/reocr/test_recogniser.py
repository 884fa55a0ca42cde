"""The independent reader: its CTC arithmetic, its alphabet, and its runs through the command."""

import itertools
import math
import os
import re
import shutil

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.recogniser import models_folder
from ocrmypdf_lineclean.document.lines import Line
from ocrmypdf_lineclean.document.readings import Reading, Source
from ocrmypdf_lineclean.document.whitelist import Whitelist
from ocrmypdf_lineclean.reocr.lexicon import Lexicon, tessdata
from ocrmypdf_lineclean.reocr.readers.alphabet import Alphabet
from ocrmypdf_lineclean.reocr.readers.ctc import best_path, forward_loss, in_likeliest_case
from ocrmypdf_lineclean.reocr.readers.model import built_in_model, load_model
from ocrmypdf_lineclean.reocr.readers.recogniser import recogniser_for
from synthetic.dice import Dice
from synthetic.hands import Hands
from synthetic.slips import slip
from synthetic.words import PROSE

from ..helpers import READERS, RECOGNISER, SERIF, Page, f1, ocrmypdf, pdf_of, read, small
from ..layout.helpers import typed

SMALL = Page(700, 200).prose((20, 20, 680, 180))


@given(st.integers(0, 999), st.integers(1, 5), st.lists(st.integers(1, 2), max_size=3))
def test_the_forward_loss_sums_over_every_path(seed, frames, labels):
    probabilities = np.random.default_rng(seed).dirichlet([2] * 3, frames)
    paths = itertools.product(range(3), repeat=frames)
    total = sum(
        probabilities[range(frames), path].prod()
        for path in paths
        if [label for label, _ in itertools.groupby(path) if label] == labels
    )
    assert math.exp(-forward_loss(probabilities, labels)) == pytest.approx(total, abs=1e-9)


def test_the_best_path_keeps_a_double_letter_only_across_a_blank():
    assert [letter.label for letter in best_path(np.eye(4)[[2, 2, 0, 2, 3, 3, 0]])] == [2, 2, 3]


@pytest.mark.parametrize(("small", "wanted"), [(0.2, "Scan"), (0.001, "SCan")])
def test_a_word_has_mixed_case_only_where_that_is_far_likelier(small, wanted):
    alphabet = Alphabet([*"SCANscan"], "SCANscan", Whitelist())
    probabilities = np.eye(len(alphabet.characters))[alphabet.encode("SCan")]
    probabilities[1, alphabet.encode("Cc")] = 1 - small, small
    letters = in_likeliest_case(best_path(probabilities), probabilities, alphabet)
    assert [letter.label for letter in letters] == alphabet.encode(wanted)


@pytest.mark.parametrize(
    ("text", "agrees"), [("GMM/dmo", True), ("FH:tlf", True), ("so,if", False)]
)
def test_it_has_a_vote_on_a_space_after_a_comma_and_none_within_a_code(text, agrees):
    (row,), (spaced,) = typed([text]), typed([re.sub(r"(\W)", r"\1 ", text)])
    reading = Reading(Line.under(row), Source.SCAN_CROP, spaced, posteriors=object())
    assert reading.agrees(spaced, row) == agrees


def test_a_letter_of_another_language_counts_as_its_plain_form_and_a_barred_one_as_none():
    alphabet = Alphabet(["u", "ü", "中", "1", "１", "x"], "u1x", Whitelist(black="x"))
    limited = alphabet.limit(np.array([[1.0, 2, 4, 8, 16, 32, 64, 128]]))[0]
    assert dict(zip(alphabet.characters, limited, strict=True)) == {
        "": 1,
        " ": 128,
        "1": 48,
        "u": 6,
    }


@pytest.mark.parametrize(
    ("languages", "reads"),
    [("eng+fra", True), ("chi_sim", True), ("ara", False), ("eng+hin", False), ("none", False)],
)
def test_it_reads_only_the_scripts_that_it_has(languages, reads):
    alphabets = tuple(Lexicon(languages.split("+")).alphabets)
    assert bool(recogniser_for(load_model(models_folder()), alphabets, Whitelist())) == reads


@pytest.mark.parametrize(
    ("languages", "reads"), [("eng+fra", True), ("vie", False), ("chi_sim", False), ("ara", False)]
)
def test_the_built_in_model_reads_the_latin_alphabets_that_it_has(languages, reads):
    alphabets = tuple(Lexicon(languages.split("+")).alphabets)
    assert bool(recogniser_for(built_in_model(), alphabets, Whitelist())) == reads


@pytest.mark.parametrize("reader", ["built-in", "recogniser"])
def test_it_reads_worn_slips_better_than_the_engine_asked_twice(tmp_path, reader):
    slips = [slip(Dice("test", n), Hands(None), "PTM55F*", PROSE) for n in range(3)]
    source, truth = pdf_of(tmp_path, *(s[0] for s in slips)), "\n".join(s[1].text for s in slips)
    before, after = (f1(truth, ocrmypdf(source, *READERS[r]).text) for r in ("engine", reader))
    assert after > before + 0.02


@pytest.mark.parametrize("kind", ["chinese", "symbols", "hand-beside"])
def test_it_spoils_no_page_that_reads_well(tmp_path, kind):
    page = small(kind)
    texts = [read(tmp_path, page.image, "-l", page.language, *flags) for flags in ((), RECOGNISER)]
    if kind == "chinese":
        assert texts[1].count(" ") <= texts[0].count(" ")
    spaced = (lambda text: " ".join("".join(text.split()))) if kind == "chinese" else str
    before, after = (f1(spaced(page.sheet.text), spaced(text)) for text in texts)
    assert after >= before - 0.005


@pytest.mark.parametrize("reader", ["built-in", "recogniser"])
def test_it_leaves_the_engines_quotes_and_dashes_as_they_are(tmp_path, reader):
    page = Page(1500, 500, family=SERIF)
    lines = [
        "“Audry’s 12 Kessab,” said Vartan’s",
        "tchooboukdar—a Pasha’s man;",
        "“Can Zeitoun’s 4?”",
    ]
    for row, text in enumerate(lines):
        page.text(text, 100, 120 + 90 * row)
    source = pdf_of(tmp_path, page.image())
    plain = set(ocrmypdf(source, plugin=False).text.split()) & set(page.sheet.text.split())
    assert len(plain) > 5 and plain <= set(ocrmypdf(source, *READERS[reader]).text.split())


@pytest.mark.parametrize("jobs", ["--use-threads", "--no-use-threads"])
def test_without_the_model_the_log_says_once_how_to_get_it(tmp_path, monkeypatch, jobs):
    monkeypatch.delenv("LINECLEAN_MODELS")
    monkeypatch.setenv("XDG_CACHE_HOME", str(cache := tmp_path / "cache"))
    monkeypatch.setenv("HOME", str(tmp_path))
    result = ocrmypdf(pdf_of(tmp_path, *[SMALL.image()] * 3), "-j2", jobs)
    assert result.stderr.count("`lineclean models` downloads it") == 1
    assert not list(cache.glob("ocrmypdf-lineclean/*"))


def test_a_damaged_model_gives_one_warning_and_the_run_goes_on(tmp_path):
    (folder := tmp_path / "models").mkdir()
    damaged = shutil.copy(models_folder() / "PP-OCRv6_rec_small.onnx", folder)
    with open(damaged, "r+b") as file:
        file.truncate(5_000_000)
    source = pdf_of(tmp_path, SMALL.image(), SMALL.image())
    result = ocrmypdf(source, "--lineclean-models", folder, faults=True)
    assert result.stderr.count("cannot be used") == result.stderr.count("lineclean:") == 1
    assert result.text == ocrmypdf(source).text


def test_the_flag_outranks_the_variable_and_a_wrong_folder_is_refused(tmp_path, monkeypatch):
    monkeypatch.setenv("LINECLEAN_MODELS", str(tmp_path))
    source = pdf_of(tmp_path, SMALL.image())
    assert "has no recogniser" in ocrmypdf(source).stderr
    assert "lineclean:" not in ocrmypdf(source, "--lineclean-models", "none").stderr
    refusal = ocrmypdf(source, "--lineclean-models", tmp_path / "absent", check=False)
    assert (refusal.returncode, "absent is no folder" in refusal.stderr) == (1, True)


def test_the_word_lists_are_found_where_tesseract_lists_no_folder(tmp_path, monkeypatch):
    """As with version 4.1."""
    (old := tmp_path / "tesseract").write_text(
        f"""#!/bin/sh
[ "$1" = --list-langs ] && exec printf 'List of available languages (1):\\neng\\n'
exec {shutil.which("tesseract")} "$@"
"""
    )
    old.chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}:{os.environ['PATH']}")
    assert (tessdata.__wrapped__() / "eng.traineddata").is_file()

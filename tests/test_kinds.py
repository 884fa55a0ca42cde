"""Generated pages through the real command. The limits are for one page; targets are for means."""

import pytest

from benchmarks.sets import PageSet
from ocrmypdf_lineclean.compare.metrics import split_words
from synthetic import kinds

from .helpers import lines_of, read, small

# The most CER, in percent, and the least share of the true lines that come out whole and exact.
LIMITS = {
    "underline": (0.3, 0.85), "ruled": (0.6, 0.65), "ruled-steep": (0.3, 0.85), "grid": (1, 0.65),
    "dotted": (1, 0.55), "streak": (0.5, 0.75), "table": (0.3, 0.85), "comb": (0.3, 0.85),
    "pen-colour": (0.3, 0.85), "pen-black": (1, 0.55), "strike": (0.8, 0.75),
    "highlight": (0.3, 0.85), "stamp": (1.8, 0.65), "hand-beside": (0.3, 0.85),
    "wavy": (0.3, 0.85), "curl": (0.3, 0.85), "multiskew": (0.3, 0.85),
}  # fmt: skip
# These need the room.
FULL_SIZE = ("stamp", "hand-beside", "multiskew", "panel-edge", "inverse", "figures", "slide")
FULL_SIZE += ("fractions", "sparse")


def page_of(kind):
    return kinds.generate(kind, 0) if kind in FULL_SIZE else small(kind)


def scored(page, text):
    return PageSet("", [page.language], truths=[page.sheet.text]).score(0, text)


def whole_lines(page, text):
    def plain(lines):
        return [" ".join(split_words(line)) for line in lines_of(lines)]

    true, found = plain(page.sheet.text), plain(text)
    return sum(line in found for line in true) / len(true)


@pytest.mark.parametrize("kind", LIMITS)
def test_a_damaged_page_reads_in_whole_lines(tmp_path, kind):
    page, (most_errors, least_whole) = page_of(kind), LIMITS[kind]
    text = read(tmp_path, page.image)
    assert 100 * scored(page, text).cer <= most_errors
    assert whole_lines(page, text) >= least_whole


@pytest.mark.parametrize("kind", [kind for kind in kinds.LEAVE_ALONE if kind != "form-chinese"])
def test_an_undamaged_page_reads_no_worse(tmp_path, kind):
    page = page_of(kind)
    after = scored(page, text := read(tmp_path, page.image, "-l", page.language))
    if after.cer:  # else no plain run can be better
        before = scored(
            page, plain := read(tmp_path, page.image, "-l", page.language, plugin=False)
        )
        assert after.word_f1 >= before.word_f1
        assert after.cer <= before.cer
        assert whole_lines(page, text) >= whole_lines(page, plain)


def test_a_seed_gives_the_same_page_every_time():
    first, again, other = (small("pen-colour", seed) for seed in (1, 1, 2))
    assert first.image.tobytes() == again.image.tobytes() != other.image.tobytes()

"""Generated pages through the real command. The floors are for one page; targets are for means."""

import pytest

from benchmarks.sets import PageSet
from synthetic import kinds

from .helpers import ocrmypdf, pdf_of, read

FLOORS = {
    "underline": 0.97, "ruled": 0.9, "ruled-steep": 0.95,
    "grid": 0.8, "dotted": 0.9, "streak": 0.93, "table": 0.9,
    "comb": 0.9, "pen-colour": 0.95, "pen-black": 0.88, "strike": 0.88, "highlight": 0.97,
    "stamp": 0.93, "hand-beside": 0.95, "wavy": 0.97, "curl": 0.97, "multiskew": 0.97,
}  # fmt: skip


def word_f1(page, text):
    return PageSet("", [page.language], truths=[page.sheet.text]).score(0, text).word_f1


@pytest.mark.parametrize("kind", FLOORS)
def test_a_damaged_page_reads_well(tmp_path, kind):
    page = kinds.generate(kind, 0)
    assert word_f1(page, read(tmp_path, page.image)) >= FLOORS[kind]


@pytest.mark.parametrize("kind", [kind for kind in kinds.LEAVE_ALONE if kind != "form-chinese"])
def test_an_undamaged_page_reads_no_worse(tmp_path, kind):
    page = kinds.generate(kind, 0)
    source = pdf_of(tmp_path, page.image)

    def figure(plugin):
        return word_f1(page, ocrmypdf(source, "-l", page.language, plugin=plugin).text)

    # No plain run can beat a page that is read this well by more than the slack.
    after, slack = figure(True), 0.02
    assert after >= 1 - slack or after >= figure(False) - slack


def test_a_seed_gives_the_same_page_every_time():
    first, again, other = (kinds.generate("pen-colour", seed) for seed in (1, 1, 2))
    assert first.image.tobytes() == again.image.tobytes() != other.image.tobytes()

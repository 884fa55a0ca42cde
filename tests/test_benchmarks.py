"""The benchmarks measure what they say, and one that was stopped goes on where it was."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks import parts
from benchmarks.accuracy import Result
from benchmarks.cells import right_cells
from benchmarks.order import Links
from benchmarks.runs import PageRun
from benchmarks.sets import SPELLINGS, PageSet


def test_a_part_is_measured_again_only_for_other_settings_or_other_code(tmp_path, monkeypatch):
    runs = []

    def part(job):
        runs.append(job.pages)
        yield "Title", [["Pages"], [str(job.pages)]]

    monkeypatch.setitem(parts.PARTS, "part", part)
    job = parts.Job(None, (), (), 2, None, None, tmp_path, jobs=1)
    first = parts.run_part("part", job)
    assert parts.run_part("part", replace(job, jobs=4)) == first == [("Title", [["Pages"], ["2"]])]
    parts.run_part("part", replace(job, pages=3))
    monkeypatch.setattr(parts, "digest_of", lambda folder: "edited")
    parts.run_part("part", job)
    assert runs == [2, 3, 2]


def test_a_unit_counts_only_if_its_true_successor_directly_follows():
    boxes = np.array([(0, n, 1, n + 1) for n in range(4)]) / 4
    links = Links(boxes, [0, 1, 2, 3], {(0, 1), (1, 2), (2, 3)})

    def followed(*units):
        return links.followed([("word", boxes[unit], 1) for unit in units])

    assert followed(0, 0, 1, 2, 3) == (3, 3)
    assert followed(0, 2, 1) == (0, 2)


def test_a_cell_is_right_only_in_its_row_and_its_column():
    truth = [["Wire", "3", "1.50"], ["Paint", "8", "4.25"], ["Hinge", "4", "6.00"]]
    found = [["Item", "", ""], ["Wire", "3", "1·50"], ["Paint", "8", "6.00"], ["Hinge", "4", ""]]
    cells = [
        {"row": r, "column": c, "text": text}
        for r, row in enumerate(found)
        for c, text in enumerate(row)
    ]
    assert right_cells(truth, [{"cells": cells}]) == (7, 9)


def test_spoilt_words_and_lost_clear_print_are_counted():
    pages = PageSet("", ["eng"], ["a"], truths=["Total due 12.50 today"])
    edits = [
        {"kind": "recovered", "reason": "reread", "text": "12.60", "was": "12.50"},
        {"kind": "dropped", "reason": "junk", "text": "due", "was": None},
    ]
    ours = Result.of(pages, [PageRun("Total 12.60", 0, [], [], [], edits)])
    read = [("due", None, 0.95), ("today", None, 0.5)]
    plain = Result.of(pages, [PageRun("due today", 0, [], read, [], [])])
    assert ours.spoilt == [{"12.50": 1, "due": 1}]
    assert (ours.clear_lost(plain), ours.lost(plain)) == ([{"due": 1}], [{"due": 1, "today": 1}])
    assert (ours.numbers, ours.false_numbers) == ([(0, 1)], [1])


@pytest.mark.parametrize(
    ("name", "truth", "read", "right"),
    [
        ("dense-tables", "9.093 9.115 9.139 9.177", "9-093 9°115 9139 9:171", (2, 4)),
        ("linked-forms", "6/ 21/ 90 for $ 4 ,376. 47 or 12", "6/21/90 for $4,376.47 or 1", (2, 3)),
    ],
)
def test_the_way_a_truth_writes_its_numbers_makes_none_wrong(name, truth, read, right):
    score = PageSet(name, ["eng"], truths=[truth], spelling=SPELLINGS[name]).score(0, read)
    assert (score.numbers_matched, score.numbers) == right

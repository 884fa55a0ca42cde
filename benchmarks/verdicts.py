"""Whether `compare` without true text, and a batch's review, tell what the true text does."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

from ocrmypdf_lineclean.compare.differences import Difference, differences
from ocrmypdf_lineclean.compare.metrics import split_words, total
from ocrmypdf_lineclean.compare.survey import Survey
from ocrmypdf_lineclean.report.run_record import ReadWord

from .accuracy import Result, Table
from .runs import PageRun, read_pages, stored
from .sets import PageSet

PAGES, ANSWERS, DRAWS = 20, 30, 100
MIN_CHANGE = 1.0  # points of word F1; a verdict on less is not counted
POOR, CLEAN = 70, 95  # word F1
AMOUNT = re.compile(r"\d+(?:[.,]\d+)+")


def _answers(found: list[Difference], pages: PageSet, n: int, plain: PageRun) -> dict[str, str]:
    """What the true text says of each, as a person would."""

    def cased(words: Iterable[str]) -> Counter[str]:
        return Counter(split_words(pages.comparable(n, " ".join(words))[1]))

    agreed = cased([plain.text]) - cased(word for difference in found for word in difference.before)
    left, answers = Counter(split_words(pages.truths[n])) - agreed, {}
    for difference in found:
        readings = {"before": cased(difference.before), "after": cased(difference.after)}
        right = [side for side, words in readings.items() if words and words <= left]
        same = readings["before"] == readings["after"]
        answers[difference.id] = right[0] if right and not same else "neither"
        left -= readings[right[0]] if right else Counter()
    return answers


def _survey(pages: PageSet, plain: list[PageRun], runs: list[PageRun]) -> list[str]:
    old, new = Result.of(pages, plain), Result.of(pages, runs)
    random, counts = np.random.default_rng(0), Counter[str]()
    for draw in range(DRAWS):
        chosen = random.permutation(len(runs))[:PAGES].tolist()
        found, answers = list[Difference](), dict[str, str]()
        for n in chosen:
            words = ([ReadWord(*word) for word in run.words] for run in (plain[n], runs[n]))
            on_page = differences(str(draw), n, *words)  # the name draws the sample anew
            found += on_page
            answers |= _answers(on_page, pages, n, plain[n])
        survey = Survey(found)
        given = {asked.id: answers[asked.id] for asked in survey.sample[:ANSWERS]}
        before, after = (total(pages.score(n, r.texts[n]) for n in chosen) for r in (old, new))
        if abs(change := 100 * (after.word_f1 - before.word_f1)) > MIN_CHANGE:
            counts["changed"] += 1
            counts["right"] += survey.verdict(given).endswith("better" if change > 0 else "worse")
        for measure, (a, b) in {"won": (new, old), "lost": (old, new)}.items():
            _, low, high = survey.estimate(measure, given)
            true = sum((a.right[n] - b.right[n]).total() for n in chosen)
            counts[measure] += round(low) <= true <= round(high)
    held = (f"{counts[measure] / DRAWS:.0%}" for measure in ("won", "lost"))
    return [f"{counts['right']} of {counts['changed']}", *held]


def _has_wrong_amount(pages: PageSet, page: int, run: PageRun) -> bool:
    """Whether a cell of its tables has an amount that is nowhere in the truth."""
    cells = " ".join(cell["text"] for table in run.tables for cell in table["cells"])
    true, read = ({*AMOUNT.findall(text)} for text in pages.comparable(page, cells))
    return not read <= true


def _review(pages: PageSet, runs: list[PageRun]) -> list[str]:
    word_f1 = np.array(Result.of(pages, runs).word_f1)
    wrong = np.array([_has_wrong_amount(pages, *page) for page in enumerate(runs)])
    flagged = np.array([bool(run.review) for run in runs])
    kinds = (word_f1 < POOR) | wrong, (word_f1 >= CLEAN) & ~wrong
    return [f"{flagged[kind].sum()} of {kind.sum()}" for kind in kinds]


def verdicts(sets: Iterable[PageSet], work: Path, cache: Path, jobs: int) -> Table:
    def row(pages: PageSet, system: str) -> list[str]:
        paths = stored(pages.pages, work)[: PAGES // 2 if system == "harmful" else None]
        runs = [
            read_pages(paths, pages.languages[: len(paths)], s, cache) for s in ("plain", system)
        ]
        return [
            pages.name + f", {system}" * (system != "plugin"),
            *_survey(pages, *runs),
            *_review(pages, runs[1]),
        ]

    trials = [(pages, "plugin") for pages in sets]
    with ThreadPoolExecutor(jobs) as pool:
        rows = pool.map(lambda trial: row(*trial), [*trials, (trials[0][0], "harmful")])
    heads = "Set|Right verdicts|Interval holds, won|Interval holds, lost|Poor pages flagged"
    return [[*heads.split("|"), "Clean pages flagged"], *rows]

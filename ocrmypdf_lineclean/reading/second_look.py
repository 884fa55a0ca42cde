"""Read the doubtful places of a page again, keep the better reading of each, and drop junk."""

import re
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from ..core import arrays
from ..core.arrays import X_HEIGHT
from .doubts import POOR, PREPARED, SCANNED, Doubt, find_doubts, is_believed, is_doubtful, length
from .engine import Engine
from .evidence import MIN_SHARED, Readings, Witness, shared
from .insertion import with_words
from .judge import judge
from .other_engines import by_confidence
from .scene import Scene, window
from .sheet import Cutting, cut_out, mended, read_sheet
from .stamp_words import lift_stamps
from .stamps import Stamp, find_stamps
from .underscores import with_underscores
from .verdict import Chances, best_reading
from .whole_page import read_whole
from .words import Word

# A later word that another word of the page covers this much of is that word, read twice.
MAX_COVERED = 0.5  # of its box
MIN_CELL_GAP = 2.0  # x-heights; wider than a typewriter's space
# A sheet with this much on it costs about as much as reading the whole scan.
MIN_WHOLE, MIN_WHOLE_COST = 0.4, 100  # of the page's text, and in x-heights

# Rows of stars and columns of brackets, which the engine rightly passed over.
_ORNAMENT = re.compile(r"[*()\[\]|_~<>=]+")


@dataclass(frozen=True)
class Change:
    kind: str  # recovered, dropped or stamp
    word: Word
    confidence: float  # in the change, from 0 to 1
    was: str = ""  # what the first reading had in a recovered word's place
    parts: tuple[Word, ...] = ()  # of a stamp


@dataclass(frozen=True)
class Rereading:
    readings: dict[Doubt, Readings]  # past the budget, a doubtful word has only its first
    whole: bool  # whether the scan was read as a page, and not in cuttings
    stamps: dict[Stamp, list[Word]]


def read_again(words: list[Word], scene: Scene, engine: Engine) -> Rereading:
    """One call of `engine`, or none; a page that is read whole and has a stamp takes two."""
    doubts, stamps = find_doubts(words, scene), find_stamps(words, scene)
    poor = sum(doubt.cost for doubt in doubts) > max(MIN_WHOLE * length(words), MIN_WHOLE_COST)
    scan = scene.original if poor and not scene.as_scanned else None
    doubts = doubts if scan is None else []
    asked = [
        (doubt, view) for view in (SCANNED, PREPARED) for doubt in doubts if view in doubt.views
    ]
    cuttings = [stamp.cutting for stamp in stamps]
    cuttings += [_cutting(doubt, view, scene) for doubt, view in asked]
    rows = read_sheet(cuttings, engine, scene.runs_down)
    read = {
        key: _without_repeats(_unfused(new, key[0], scene), key[0], words)
        for key, new in zip(asked, rows[len(stamps) :], strict=False)
    }
    if scan is not None:
        read = {(d, SCANNED): new for d, new in read_whole(words, scan, scene, engine).items()}
        doubts = [doubt for doubt, _ in read]
    taken = {word for doubt in doubts for word in doubt.words}
    doubts += [Doubt([w], [], w, 0) for w in words if w not in taken and is_doubtful(w)]
    return Rereading(
        {d: [d.words, read.get((d, SCANNED)), read.get((d, PREPARED))] for d in doubts},
        scan is not None,
        dict(zip(stamps, rows, strict=False)),
    )


def _cutting(doubt: Doubt, view: int, scene: Scene) -> Cutting:
    picture = scene.scan if view == SCANNED else scene.cleaned
    cutting = cut_out(doubt, picture, arrays.size_of(scene.kept))
    return mended(cutting, doubt) if view == PREPARED and scene.to_mend else cutting


def _unfused(new: list[Word], doubt: Doubt, scene: Scene) -> list[Word]:
    """Without words that run across a wide gap or a cell's side, as 85 does across 8 and 5."""
    gaps = []
    for a, b in pairwise(sorted(doubt.words, key=lambda word: word.box)):
        left, right, y = a.box[2], b.box[0], a.middle[1]
        wide = right - left > MIN_CELL_GAP * X_HEIGHT and min(a.confidence, b.confidence) >= POOR
        if (
            wide
            or scene.ruled[window((left, y, right, y), 0, X_HEIGHT / 2)].max(1, initial=0).all()
        ):
            gaps.append((left, right))
    known = {word.text for word in doubt.words}
    return [
        word
        for word in new
        if word.text in known or not any(word.box[0] < a and b < word.box[2] for a, b in gaps)
    ]


def _without_repeats(new: list[Word], doubt: Doubt, words: list[Word]) -> list[Word]:
    def covered(word: Word, other: Word) -> bool:
        (left, top, right, bottom), box = word.box, other.box
        across, down = (
            min(right, box[2]) - max(left, box[0]),
            min(bottom, box[3]) - max(top, box[1]),
        )
        return down > 0 and across * down > MAX_COVERED * (right - left) * (bottom - top)

    top, bottom = doubt.box[1::2]
    near = [w for w in words if w.box[3] > top and w.box[1] < bottom and w not in doubt.words]
    near = [w for w in near if is_believed(w)]
    known = {word.text for word in doubt.words}
    if doubt.words:  # a word's box may be far enough out for a cutting to take in its neighbour
        start, end = words.index(doubt.words[0]), words.index(doubt.words[-1]) + 1
        before, after = [w.text for w in words[:start][-1:]], [w.text for w in words[end : end + 1]]
        if new and [new[0].text] == before != [doubt.words[0].text]:
            new = new[1:]
        if new and [new[-1].text] == after != [doubt.words[-1].text]:
            new = new[:-1]
    return [w for w in new if w.text in known or not any(covered(w, other) for other in near)]


def look_again(words: list[Word], scene: Scene, engine: Engine) -> tuple[list[Word], list[Change]]:
    """The page's words afterwards, and what changed. Stamps are among the changes alone."""
    if not engine.is_tesseract:
        return decide(words, *by_confidence(words, scene, engine))
    again = read_again(words, scene, engine)
    stretches = [*again.readings.values()]
    witness = Witness(stretches, words, scene, engine.lexicon, again.whole)
    result, changes = decide(words, again.readings, judge(stretches, witness, scene))
    result, blocks = lift_stamps(result, again.stamps, scene, engine.lexicon)
    kept = {id(word.element) for word in result}
    changes = [c for c in changes if c.kind == "dropped" or id(c.word.element) in kept]
    return with_underscores(result, scene, {*result} - {*words}), changes + [*map(_stamp, blocks)]


def _stamp(words: list[Word]) -> Change:
    """The whole of a stamp, as one word."""
    sides = np.array([word.box for word in words])
    (left, top), (right, bottom) = sides[:, :2].min(0), sides[:, 2:].max(0)
    element = replace(words[0].element, text=" ".join(word.text for word in words))
    ends = np.array([(left, bottom), (right, bottom)])
    whole = replace(words[0], element=element, ends=ends, rise=bottom - top, fall=0)
    return Change("stamp", whole, min(word.confidence for word in words), parts=(*words,))


def decide(
    words: list[Word], readings: dict[Doubt, Readings], chances: Chances
) -> tuple[list[Word], list[Change]]:
    result, changes = list(words), []
    for doubt, versions in readings.items():
        best = best_reading([version for version in versions if version is not None], chances)
        if not doubt.words and _ORNAMENT.fullmatch("".join(word.text for word in best)):
            continue
        new = [word for word in best if word not in doubt.words]
        gone = [word for word in doubt.words if word not in best]
        for word in new:
            was = " ".join(old.text for old in gone if shared(old, word) > MIN_SHARED)
            if was != word.text:
                changes.append(Change("recovered", word, chances[word].right, was))
        for word in gone:
            if all(shared(word, other) <= MIN_SHARED for other in new):
                changes.append(Change("dropped", word, 1 - chances[word].printed))
        if new or gone:
            result = with_words(result, doubt, best)
    # What the engine made of a column of digits, by turning it, goes once they are read.
    found = [change.word.middle for change in changes if change.kind == "recovered"]
    for word in (w for w in result if not is_believed(w) and w not in (c.word for c in changes)):
        if any(word.box[0] < x < word.box[2] and word.box[1] < y < word.box[3] for x, y in found):
            changes.append(Change("dropped", word, 1 - word.confidence))
            result = [other for other in result if other is not word]
    return result, changes

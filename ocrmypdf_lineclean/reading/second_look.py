"""Read the doubtful places of a page again, keep the better reading of each, and drop junk."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from ocrmypdf import OcrClass, OcrElement

from ..core import arrays
from .doubts import PREPARED, SCANNED, Doubt, find_doubts, is_doubtful, length
from .engine import Engine
from .evidence import MIN_SHARED, Readings, Witness, shared
from .judge import judge
from .other_engines import by_confidence
from .scene import Scene
from .sheet import cut_out, read_sheet
from .verdict import Chances, best_reading
from .whole_page import read_whole
from .words import Word, right_to_left

# A later word that another word of the page covers this much of is that word, read twice.
MAX_COVERED = 0.5  # of its box
# A sheet with this much on it costs about as much as reading the whole scan.
MIN_WHOLE, MIN_WHOLE_COST = 0.4, 100  # of the page's text, and in x-heights


@dataclass(frozen=True)
class Change:
    kind: str  # recovered or dropped
    word: Word
    confidence: float  # in the change, from 0 to 1
    was: str = ""  # what the first reading had in a recovered word's place


def read_again(
    words: list[Word], scene: Scene, engine: Engine
) -> tuple[dict[Doubt, Readings], bool]:
    """All readings of each doubt, and whether the whole scan was read.

    Past the budget, a doubtful word has only its first reading.
    """
    doubts = find_doubts(words, scene)
    poor = sum(doubt.cost for doubt in doubts) > max(MIN_WHOLE * length(words), MIN_WHOLE_COST)
    if poor and not scene.as_scanned and scene.original is not None:
        whole = read_whole(words, scene.original, scene, engine)
        turned = [Doubt([word], [], word, 0) for word in words if word.turned]
        return {d: [d.words, whole.get(d), None] for d in [*whole, *turned]}, True
    size, pictures = arrays.size_of(scene.kept), {SCANNED: scene.scan, PREPARED: scene.cleaned}
    asked = [(doubt, view) for view in pictures for doubt in doubts if view in doubt.views]
    cuttings = [cut_out(doubt, pictures[view], size) for doubt, view in asked]
    read = dict(zip(asked, read_sheet(cuttings, engine, scene.runs_down), strict=False))
    read = {key: _without_repeats(new, key[0], words) for key, new in read.items()}
    taken = {word for doubt in doubts for word in doubt.words}
    rest = [Doubt([w], [], w, 0) for w in words if w not in taken and is_doubtful(w)]
    return {
        d: [d.words, read.get((d, SCANNED)), read.get((d, PREPARED))] for d in doubts + rest
    }, False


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
    known = {word.text for word in doubt.words}
    return [w for w in new if w.text in known or not any(covered(w, other) for other in near)]


def look_again(words: list[Word], scene: Scene, engine: Engine) -> tuple[list[Word], list[Change]]:
    """The page's words afterwards, and what changed. `engine` is called at most once."""
    if not engine.is_tesseract:
        return decide(words, *by_confidence(words, scene, engine))
    readings, whole = read_again(words, scene, engine)
    witness = Witness([*readings.values()], words, scene, engine.lexicon, whole)
    return decide(words, readings, judge([*readings.values()], witness, scene))


def decide(
    words: list[Word], readings: dict[Doubt, Readings], chances: Chances
) -> tuple[list[Word], list[Change]]:
    result, changes = list(words), []
    for doubt, versions in readings.items():
        best = best_reading([version for version in versions if version is not None], chances)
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
            result = _with(result, doubt, best)
    return result, changes


def _with(words: list[Word], doubt: Doubt, best: list[Word]) -> list[Word]:
    """`words` with `best` in the place of the doubt's own."""
    if doubt.words:
        at, host = words.index(doubt.words[0]), doubt.words[0]
        paragraph, line, space = host.paragraph, host.line, host.space
    else:
        at, paragraph, line = _place(words, doubt, best[0])
        space = " "
    settled = [
        replace(
            word,
            paragraph=paragraph,
            line=line,
            space=space if index == 0 else " " if "\n" in word.space else word.space,
        )
        if word not in doubt.words
        else word
        for index, word in enumerate(best)
    ]
    return [*words[:at], *settled, *(word for word in words[at:] if word not in doubt.words)]


def _place(words: Sequence[Word], doubt: Doubt, new: Word) -> tuple[int, OcrElement, OcrElement]:
    """Where a word that had no first reading comes: its index, its paragraph and its line."""
    left, top, right, _ = doubt.box
    own = [n for n, w in enumerate(words) if doubt.neighbour and w.line is doubt.neighbour.line]
    if own:
        sign = -1 if right_to_left(words[n] for n in own) else 1
        later = (n for n in own if sign * words[n].middle[0] > sign * (left + right) / 2)
        return next(later, own[-1] + 1), words[own[0]].paragraph, words[own[0]].line

    def distance(n: int) -> float:
        box = words[n].box
        # A line below counts for more than a word beside it, which may be of another column.
        return abs(box[1] - top) + max(0, box[0] - right, left - box[2]) / 2

    line = OcrElement(OcrClass.LINE, direction=new.line.direction)
    if not words:
        return 0, replace(new.paragraph), line
    nearest = min(range(len(words)), key=distance)
    host = words[nearest]
    own = [n for n, word in enumerate(words) if word.line is host.line]
    level = host.box[1] < new.middle[1] < host.box[3]
    before = host.box[0] > left if level else host.box[1] > top
    at = own[0] if before else own[-1] + 1
    inside = 0 < at < len(words) and words[at - 1].paragraph is words[at].paragraph
    return at, host.paragraph if inside else replace(new.paragraph), line

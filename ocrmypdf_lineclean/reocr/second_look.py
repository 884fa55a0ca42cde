"""Read the doubtful places of a page again, keep the better reading of each, and drop junk."""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import islice

from PIL import Image

from ..text.edits import Transcript
from ..text.placement import straightened
from ..text.regions import Kind, Region
from ..text.words import flatten
from .align import Line, Slot, align, extended
from .candidates import ENGINE_POLICY, RECOGNISER_POLICY, Policy, find_candidates, may_be_wrong
from .crops import cut_out, mended
from .features import WordFeatures
from .hypotheses import Hypothesis, Source
from .lexicon import Lexicon
from .margin import without_margin
from .masks import PageMasks
from .ocr_input import Capabilities
from .readers import Reader
from .readers.engine import Engine, MontageReader
from .scorer import Scores, is_contested, score_words
from .select import select
from .stamps import Stamp, find_stamps, stamp_crops, with_stamp
from .underscores import with_underscores


@dataclass(frozen=True)
class Readers:
    """What a page's second look is lent."""

    engine: Engine
    lexicon: Lexicon = field(default_factory=Lexicon)
    recogniser: Reader | None = None
    engine_policy: Policy = ENGINE_POLICY


def second_look(
    text: Transcript,
    masks: PageMasks | None,
    scan: Callable[[], Image.Image] | None,
    readers: Readers,
    can: Capabilities,
) -> tuple[Transcript, list[Hypothesis]]:
    """`text` with its edits, and the readings of the page's lines that they rest on."""
    if masks is None:
        return text, []
    page = Region(Kind.PAGE, (0, 0, *masks.size))
    hypotheses = [Hypothesis(page, Source.FIRST, text.words)]
    hypotheses += [_read_scan(scan(), page, masks, readers.engine)] if scan else []
    lines = align(hypotheses)
    crops, stamps, known = _read_again(lines, masks, readers) if can.calibrated else ([], {}, {})
    lines = without_margin(extended(lines, crops, hypotheses))
    features = WordFeatures(_slots(lines), readers.lexicon, masks)
    contested = [slot for slot in _slots(lines) if is_contested(slot, masks)]
    scores = _scores(contested, known, features, can)
    text = select(text, lines, scores)
    for stamp, own in stamps.items():
        text = with_stamp(text, stamp, own, scores, masks, readers.lexicon)
    if can.calibrated and can.whitelist.allows("_"):
        text = with_underscores(text, masks)
    return text, [*hypotheses, *crops]


def _slots(lines: list[Line]) -> list[Slot]:
    return [slot for line in lines for slot in line]


def _scores(
    contested: list[Slot], known: dict[Slot, Scores], features: WordFeatures, can: Capabilities
) -> Scores:
    """A slot that no crop has changed keeps those that are `known`."""
    scores = score_words([s for s in contested if s not in known], features, can.calibrated)
    return scores | {word: own for s in contested for word, own in known.get(s, {}).items()}


def _read_scan(scan: Image.Image, page: Region, masks: PageMasks, engine: Engine) -> Hypothesis:
    elements, text = engine(scan, None)
    width = elements.bbox.width if elements.bbox and elements.bbox.width else scan.width
    words = flatten(elements, text, masks.size[masks.runs_down] / width, masks.runs_down)
    return Hypothesis(page, Source.SCAN, [straightened(w, masks.coordinates) for w in words])


def _read_again(
    lines: list[Line], masks: PageMasks, readers: Readers
) -> tuple[list[Hypothesis], dict[Stamp, list[Hypothesis]], dict[Slot, Scores]]:
    """The readings of the candidates' crops, those of each stamp, and the scores before them."""
    engine = MontageReader(readers.engine, masks.runs_down)
    # The recogniser reads only across, and the characters of vertical text stand upright.
    recogniser = None if masks.runs_down else readers.recogniser
    policy = RECOGNISER_POLICY if recogniser else readers.engine_policy
    doubted = [slot for slot in _slots(lines) if may_be_wrong(slot, masks, policy)]
    scores = score_words(doubted, WordFeatures(_slots(lines), readers.lexicon, masks))
    candidates = find_candidates(lines, scores, masks, policy)
    crops = [
        mended(crop, candidate)
        if source is Source.CLEANED_CROP and masks.to_mend and not recogniser
        else crop
        for candidate in candidates
        for source in candidate.sources
        for crop in [cut_out(candidate, source, masks)]
    ]
    sources = (Source.SCAN_CROP,) if recogniser else (Source.SCAN_CROP, Source.CLEANED_CROP)
    lifted = {stamp: stamp_crops(stamp, masks, sources) for stamp in find_stamps(lines, masks)}
    read = iter((recogniser or engine).read([*(c for own in lifted.values() for c in own), *crops]))
    stamps = {s: [h for own in islice(read, len(lifted[s])) for h in own] for s in lifted}
    known = {slot: {w: scores[w] for own in slot.alternatives for w in own} for slot in doubted}
    return [hypothesis for own in read for hypothesis in own], stamps, known

"""Read the doubtful places of a page again, keep the better reading of each, and drop junk."""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import islice

from PIL import Image

from ..text.edits import Transcript
from ..text.placement import straightened
from ..text.regions import Kind, Region
from ..text.words import flatten
from .align import align
from .candidates import ENGINE_POLICY, RECOGNISER_POLICY, Policy, find_candidates, without_margin
from .crops import cut_out, mended
from .features import WordFeatures
from .hypotheses import Hypothesis, Source
from .lexicon import Lexicon
from .masks import PageMasks
from .ocr_input import Capabilities
from .readers import Reader
from .readers.engine import Engine, MontageReader
from .scorer import is_contested, score_words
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
    masks: PageMasks,
    scan: Callable[[], Image.Image] | None,
    readers: Readers,
    can: Capabilities,
) -> tuple[Transcript, list[Hypothesis]]:
    """`text` with its edits, and the readings of the page's lines that they rest on."""
    page = Region(Kind.PAGE, (0, 0, *masks.size))
    hypotheses = [Hypothesis(page, Source.FIRST, text.words)]
    hypotheses += [_read_scan(scan(), page, masks, readers.engine)] if scan else []
    crops, stamps = _read_again(hypotheses, masks, readers) if can.calibrated else ([], {})
    lines = without_margin(align([*hypotheses, *crops]))
    slots = [slot for line in lines for slot in line]
    features = WordFeatures(slots, readers.lexicon, masks)
    scores = score_words([*filter(is_contested, slots)], features, can.calibrated)
    text = select(text, lines, scores)
    for stamp, own in stamps.items():
        text = with_stamp(text, stamp, own, scores, masks, readers.lexicon)
    if can.calibrated and can.whitelist.allows("_"):
        text = with_underscores(text, masks)
    return text, [*hypotheses, *crops]


def _read_scan(scan: Image.Image, page: Region, masks: PageMasks, engine: Engine) -> Hypothesis:
    elements, text = engine(scan, None)
    width = elements.bbox.width if elements.bbox and elements.bbox.width else scan.width
    words = flatten(elements, text, masks.size[masks.runs_down] / width, masks.runs_down)
    return Hypothesis(page, Source.SCAN, [straightened(w, masks.coordinates) for w in words])


def _read_again(
    hypotheses: list[Hypothesis], masks: PageMasks, readers: Readers
) -> tuple[list[Hypothesis], dict[Stamp, list[Hypothesis]]]:
    """The readings of the candidates' crops, and those of each stamp."""
    lines, engine = align(hypotheses), MontageReader(readers.engine, masks.runs_down)
    # The recogniser reads only across, and the characters of vertical text stand upright.
    recogniser = None if masks.runs_down else readers.recogniser
    candidates = find_candidates(
        lines, masks, RECOGNISER_POLICY if recogniser else readers.engine_policy
    )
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
    return [hypothesis for own in read for hypothesis in own], stamps

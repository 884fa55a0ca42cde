"""Read the doubtful spans of a page again, keep the better reading of each, and drop junk."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain

from PIL import Image

from ..cleaning.levelled import PageInk
from ..core.geometry import CoordinateMap
from ..core.levels import SURE_WORD
from ..document.answers import rows_of_answer
from ..document.edits import Transcript
from ..document.lines import Layer, Line, Span, overlap
from ..document.placement import straightened
from ..document.readings import Reading, Source
from ..document.words import Word
from ..lines import assign_words
from .candidates import (
    ENGINE_POLICY,
    FURTHER_POLICY,
    RECOGNISER_POLICY,
    WORD_LENGTH,
    Candidate,
    Policy,
    find_candidates,
    unread,
)
from .crops import Crop, Pictures, cut_out
from .editing import with_choices, without_duplicates
from .features import Alignment, PageFeatures
from .joins import with_false_spaces_closed, with_underscores
from .lexicon import Lexicon
from .ocr_input import Capabilities
from .other_engines import choose_unscored
from .readers import Reader
from .readers.engine import Engine, MontageReader
from .scorer import Scores, score_words
from .select import select
from .slots import Slot, align, extended
from .turned import read_upright, without_misturned

# The uncleaned scan is read too if more than this share of the words is unsure or unread. Beside a
# recogniser that reading gains less.
MAX_DOUBT, MAX_DOUBT_WITH_RECOGNISER = 0.1, 0.3
MIN_LEGIBLE, MIN_SETTLED = 0.6, 0.7  # a recogniser's confidence

Readings = dict[Line, list[Reading]]


@dataclass(frozen=True)
class Readers:
    """The readers, the word list and the scorer that a second look uses."""

    engine: Engine
    lexicon: Lexicon = field(default_factory=Lexicon)
    recognisers: Sequence[Reader] = ()  # each is given what those before it leave in doubt
    engine_policy: Policy = ENGINE_POLICY
    max_doubt: float = MAX_DOUBT
    scorer: Callable[[PageFeatures, Collection[Slot]], Scores] = score_words


@dataclass(frozen=True)
class Evidence:
    """What a page can be read again from."""

    ink: PageInk
    pictures: Pictures
    scan: Callable[[], Image.Image] | None  # None if the first reading was of the scan itself
    coordinates: CoordinateMap  # from that scan to the straightened page, in working pixels
    runs_down: bool = False


def second_look(
    text: Transcript,
    lines: Sequence[Line],
    evidence: Evidence,
    readers: Readers,
    allowed: Capabilities,
) -> tuple[Transcript, list[Reading]]:
    """Return `text` with its edits, and the readings that they rest on."""
    ink, lines = evidence.ink, [*dict.fromkeys([*lines, *text.lines])]
    # A recogniser reads only across, and the characters of vertical text stand upright.
    recognisers = () if evidence.runs_down else readers.recognisers
    readings = {line: [Reading(line, Source.FIRST, text.lines.get(line, ()))] for line in lines}
    alignment = _aligned(readings)
    limit = MAX_DOUBT_WITH_RECOGNISER if recognisers else readers.max_doubt
    reads_scan = not allowed.calibrated or _doubt(alignment) > limit
    if evidence.scan and reads_scan:
        readings = _with_scan(readings, evidence.scan(), evidence, readers.engine)
        alignment = _aligned(readings)
    if not allowed.calibrated:
        chosen = {slot: choose_unscored(slot, ink, readers.lexicon) for slot in _slots(alignment)}
        return without_duplicates(with_choices(text, alignment, chosen, {})), _all(readings)

    scores = readers.scorer(PageFeatures(alignment, readers.lexicon, ink), ())
    engine = MontageReader(readers.engine, evidence.runs_down)
    passes = [*zip(recognisers, (RECOGNISER_POLICY, FURTHER_POLICY), strict=False)]
    for reader, policy in passes or [(engine, readers.engine_policy)]:
        scored = {*_slots(alignment)}
        crops = [
            cut_out(candidate, source, evidence.pictures, ink)
            for candidate in find_candidates([*readings], alignment, scores, ink, policy)
            for source in candidate.sources
        ]
        new_readings = read_upright(crops, reader)
        if policy.asks_engine and not reads_scan:
            new_readings = engine.read(_unsettled(crops, new_readings)) + new_readings
        for reading in new_readings:
            line = reading.line
            alignment[line] = extended(alignment[line], reading, readings[line])
            readings[line].append(reading)
        text, upright = without_misturned(text, readings, new_readings)
        readings, alignment = readings | upright, alignment | _aligned(upright)
        scores |= readers.scorer(PageFeatures(alignment, readers.lexicon, ink), scored)
    text = with_false_spaces_closed(select(text, alignment, scores, ink))
    return with_underscores(text, ink) if allowed.whitelist.allows("_") else text, _all(readings)


def _unsettled(crops: Sequence[Crop], readings: Sequence[Reading]) -> list[Crop]:
    """Return the crops that a recogniser's `readings` cannot settle.

    It reads some handwriting too, so only the engine can show that legible masked ink is print.
    And where ink was erased, it may be unsure in both pictures.
    """
    confidences = defaultdict[tuple[Line, Span], list[list[float]]](list)
    for reading in readings:
        line, span = reading.line, reading.span
        inside = [word for word in reading.words if overlap(line.span_of(word), span) > 0]
        confidences[line, span] += [[word.confidence for word in inside]] if inside else []

    def is_unsettled(candidate: Candidate) -> bool:
        pictures = confidences[candidate.line, candidate.doubted]
        if candidate.is_masked:
            return any(max(words) >= MIN_LEGIBLE for words in pictures)
        return candidate.is_touched and all(min(words) < MIN_SETTLED for words in pictures)

    return [crop for crop in crops if is_unsettled(crop.candidate)]


def _aligned(readings: Readings) -> dict[Line, list[Slot]]:
    return {line: align(of_line) for line, of_line in readings.items()}


def _slots(alignment: Alignment) -> Iterator[Slot]:
    return chain.from_iterable(alignment.values())


def _all(readings: Readings) -> list[Reading]:
    return [reading for of_line in readings.values() for reading in of_line]


def _doubt(alignment: Alignment) -> float:
    """Return the share of the page's print, in words, that is unsure or unread."""
    words = [word for slot in _slots(alignment) for word in slot.words]
    missed = sum(
        (end - start) / line.height / WORD_LENGTH
        for line, slots in alignment.items()
        if line.layer is Layer.PRINT
        for start, end in unread(line, slots)
    )
    unsure = sum(word.confidence < SURE_WORD for word in words)
    return (unsure + missed + 1) / (len(words) + missed + 1)


def _with_scan(
    readings: Readings, scan: Image.Image, evidence: Evidence, engine: Engine
) -> Readings:
    """Return `readings` with the engine's reading of the whole uncleaned `scan`."""
    page, text = engine(scan, None)
    width = page.bbox.width if page.bbox and page.bbox.width else scan.width
    scale = evidence.ink.size[evidence.runs_down] / width

    def placed(word: Word) -> Word:
        return replace(straightened(word, evidence.coordinates), rank=None, paragraph=None)

    rows = [[*map(placed, row)] for row in rows_of_answer((page, text), scale, evidence.runs_down)]
    words = assign_words(rows, [*readings])
    return {
        line: [
            *readings.get(line, [Reading(line, Source.FIRST, ())]),
            Reading(line, Source.SCAN, words.get(line, ())),
        ]
        for line in dict.fromkeys([*readings, *words])
    }

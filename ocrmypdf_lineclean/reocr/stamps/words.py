"""Select a stamp's words, and put them in the place of what was read on its ink."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
import regex
from ocrmypdf import OcrClass, OcrElement
from rapidfuzz import fuzz

from ...core.geometry import rotated
from ...text.edits import Reason, Transcript
from ...text.insertion import place_as_paragraph
from ...text.regions import Kind, Region
from ...text.words import Word
from ..align import align
from ..features import WordFeatures
from ..hypotheses import Hypothesis, Source
from ..lexicon import Lexicon
from ..masks import PageMasks
from ..scorer import Scores, score_words
from ..select import value
from .finder import MAX_UPRIGHT, Stamp

MIN_RIGHT = 0.5  # the probability that a word must have, to be kept as part of a stamp or beside it
MIN_DATE_CONFIDENCE = 0.4  # a month and its day vouch for each other
MIN_GAIN = 0.5  # right words, that a black stamp must have over what was read on its ink
MIN_LIKENESS = 75  # percent, of two readings of one word
# Print is set square on its page, and a stamp by hand is not. Crooked typing is at most the second.
MAX_SQUARE, MAX_CROOKED = np.radians(1.5), np.radians(10)

_MONTHS = "jan|feb|mar|apr|ma[yi]|jun|jul|aug|sep|o[ck]t|nov|de[cz]"
_MONTH = regex.compile(rf"(?i)({_MONTHS})\.?")
_DAY = regex.compile(r"-?(0?[1-9]|[12]\d|3[01])[.,]?")
_FUSED_DATE = regex.compile(rf"(?i)(.*\d|\W?)({_MONTHS})(\W?\d+|)(\p{{L}}*\d.*|[AP]M|)")
_FIGURES = regex.compile(r"\d+([./-])\d+\1\d+")

Lines = list[list[Word]]


def with_stamp(
    text: Transcript,
    stamp: Stamp,
    hypotheses: Sequence[Hypothesis],
    scores: Scores,
    masks: PageMasks,
    lexicon: Lexicon,
) -> Transcript:
    """`text` with the stamp as a paragraph, if it can be read. `scores` are the page's."""
    pieces = [word for word in text.words if not word.lifted and stamp.has_ink_of(word, masks)]
    ways = defaultdict(list)
    for hypothesis in hypotheses:
        ways[hypothesis.region.angle].append(hypothesis)
    readings = [(*_read(own, pieces, lexicon), angle) for angle, own in ways.items()]
    lines, right, angle = max(readings, key=lambda reading: sum(reading[1]), default=([], [], 0))
    words = [word for line in lines for word in line]
    dated = any(map(_date, lines)) or any(_FIGURES.search(word.text) for word in words)
    if not (dated or any(_is_telling(word, lexicon) for word in words)):
        return text

    def worth(piece: Word) -> float:
        return scores[piece].right if piece in scores else piece.confidence

    def leaves(piece: Word) -> bool:
        """What the page's own reading is sure of, and the stamp's lacks, may be print under it."""
        if piece in scores and scores[piece].confirmed:
            return any(word.text == piece.text for word in words)
        alike = any(fuzz.ratio(word.text, piece.text) >= MIN_LIKENESS for word in words)
        return alike or worth(piece) < MIN_RIGHT

    pieces = [*filter(leaves, pieces)]
    if not stamp.coloured and sum(right) < sum(map(worth, pieces)) + MIN_GAIN:
        return text
    tilt = abs((angle + np.pi / 4) % (np.pi / 2) - np.pi / 4)
    by_hand = tilt > (MAX_SQUARE if abs(angle) > MAX_UPRIGHT and len(lines) > 1 else MAX_CROOKED)
    reason = Reason.STAMP if stamp.coloured or dated or by_hand else Reason.TURNED
    if reason is Reason.TURNED and abs(angle) < MAX_CROOKED and pieces:
        return text  # its lines are the page's own
    block = _on_the_page(lines, angle)
    rest = [word for word in text.words if word not in pieces]
    index = place_as_paragraph(rest, block)
    index = text.words.index(rest[index]) if index < len(rest) else len(text.words)
    return text.edited(pieces, block, reason, min(right), index)


def _read(
    hypotheses: list[Hypothesis], pieces: list[Word], lexicon: Lexicon
) -> tuple[Lines, list[float]]:
    """The stamp's lines at one angle, without unlikely words; and each word's probability."""
    angle = hypotheses[0].region.angle
    level = [piece for piece in pieces if not piece.turned and abs(angle) < MAX_UPRIGHT]
    page = [replace(w, ends=w.ends - w.middle + rotated(w.middle, angle)) for w in level]
    first = Hypothesis(Region(Kind.STAMP, hypotheses[0].region.box, angle), Source.FIRST, page)
    lines = sorted(align([first, *hypotheses]), key=lambda line: line[0].box[1])
    slots = [slot for line in lines for slot in line]
    scores = score_words(slots, WordFeatures(slots, lexicon, None))
    result, right = [], []
    for line in lines:
        best = [w for slot in line for w in max(slot.alternatives, key=lambda r: value(r, scores))]
        parts = {part: scores[word].right for word in best for part in _parted(word)}
        parts |= {word: max(parts[word], MIN_RIGHT) for word in _date([*parts])}
        kept = [w for w, own in parts.items() if own >= MIN_RIGHT and any(map(str.isalnum, w.text))]
        result += [kept] * bool(kept)
        right += [parts[word] for word in kept]
    return result, right


def _date(line: list[Word]) -> list[Word]:
    """A month with the day after it, or else before it."""
    sure = [word.confidence >= MIN_DATE_CONFIDENCE for word in line]
    for n, month in enumerate(line):
        for m in (n + 1, n - 1) if sure[n] and _MONTH.fullmatch(month.text) else ():
            if 0 <= m < len(line) and sure[m] and _DAY.fullmatch(line[m].text):
                return [month, line[m]]
    return []


def _is_telling(word: Word, lexicon: Lexicon) -> bool:
    """Whether it is a word or a month, which junk seldom is."""
    stem = regex.sub(r"^\W+|\W+$", "", word.text)
    listed = len(stem) > 3 and stem.isalpha() and (stem in lexicon or not lexicon)
    return listed or bool(_MONTH.fullmatch(stem))


def _parted(word: Word) -> Iterator[Word]:
    """A date stamp sets its month so close to its figures that they are read as one word."""
    date = _FUSED_DATE.fullmatch(word.text)
    parts = [*filter(None, date.groups())] if date else [word.text]
    stops = np.cumsum([0, *map(len, parts)]) / len(word.text)
    for text, span in zip(parts, pairwise(stops), strict=True):
        ends = word.ends[0] + np.outer(span, word.ends[1] - word.ends[0])
        yield replace(word.reading(text, word.confidence), ends=ends)


def _on_the_page(lines: Lines, angle: float) -> list[Word]:
    """The stamp's words as a paragraph of their own, each where it is seen."""
    paragraph, steep = OcrElement(OcrClass.PARAGRAPH), abs(np.sin(angle)) > np.sin(np.pi / 4)
    result: list[Word] = []
    for words in lines:
        line = OcrElement(OcrClass.LINE, textangle=(270 if angle > 0 else 90) if steep else None)
        for word in words:
            left, top, right, bottom = word.box
            corners = np.array([(x, y) for x in (left, right) for y in (top, bottom)])
            points = rotated(corners, -angle)
            (x0, y0), (x1, y1) = points.min(0), points.max(0)
            middle, height = (y0 + y1) / 2, y1 - y0 if steep else bottom - top
            ends = np.array([(x0, middle + height / 2), (x1, middle + height / 2)])
            space = "\n\n" if not result else word.space and " "
            placed = Word(word.element, paragraph, line, ends, height, 0, height, space, steep)
            result.append(replace(placed, lifted=True, apart=word is words[-1]))
    return result

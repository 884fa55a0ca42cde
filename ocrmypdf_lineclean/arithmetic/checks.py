"""Where a table does not add up, take another reading that makes it, or else mark the cells."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from ..document.edits import Edit, Reason, Transcript, Words
from ..document.lines import Line, share_of_shorter
from ..document.readings import Reading
from ..document.regions import Kind, Region
from ..document.words import STRUCK, Word
from .hypotheses import hypotheses_of
from .relations import Equation, Figures, Place

MIN_SHARED = 0.5  # of a word's length, for it to be a reading of a cell
CORRECTED_CONFIDENCE = 0.99


@dataclass(frozen=True)
class Failure:
    """An equation that does not hold."""

    cells: tuple[tuple[str, Sequence[Word]], ...]  # each after its operator; the result is last
    error: Decimal | None  # None if a cell has no amount


@dataclass(frozen=True)
class Check:
    edits: tuple[Edit, ...] = ()
    suspects: frozenset[Word] = frozenset()  # the words of the cells that do not add up
    failures: tuple[Failure, ...] = ()


def check_tables(page: Region, text: Transcript, readings: Sequence[Reading]) -> Check:
    """Return the corrections for the page's tables, and the cells that still do not add up."""
    by_line = defaultdict[Line, list[Reading]](list)
    for reading in readings:
        by_line[reading.line].append(reading)
    checks = [_check(cells, text, by_line) for cells in _tables(page)]
    edits = tuple(edit for check in checks for edit in check.edits)
    failures = tuple(failure for check in checks for failure in check.failures)
    return Check(edits, frozenset().union(*(check.suspects for check in checks)), failures)


def _tables(page: Region) -> Iterator[dict[Place, Region]]:
    """Return each table's cells, with any total that stands under its last column."""
    tables = [region for region in page.walk() if region.kind is Kind.TABLE]
    for table, following in zip(tables, [*tables[1:], None], strict=False):
        cells = {(c.place.row, c.place.column + c.place.column_span - 1): c for c in table.children}
        (row, _), column = max(cells), max(column for _, column in cells)
        if following and [cell.place[:2] for cell in following.children[:3]] == [
            (0, 0),
            (0, 1),
            (1, 0),
        ]:
            total = following.children[1]
            if total.box[0] < table.box[2] and total.box[2] > cells[max(cells)].box[0]:
                cells[row + 1, column] = total
        yield cells


def _valid_text(cell: Region) -> str:
    return STRUCK.sub("", cell.text).strip()


def _check(
    cells: dict[Place, Region], text: Transcript, readings: Mapping[Line, Sequence[Reading]]
) -> Check:
    """Return one table's corrections, suspect words and failed equations."""
    valid = {place: _valid_text(cell) for place, cell in cells.items()}
    texts = {place: valid[place] for place in cells if any(map(str.isalnum, valid[place]))}
    read = {place: [*_other_readings(cells[place], text, readings)] for place in texts}
    hypotheses = hypotheses_of(texts, read)
    figures = Figures({place: [h.value for h in hypotheses[place]] for place in texts})
    equations, edits = figures.equations(), dict[Place, Edit]()
    for equation in equations:
        if correction := _unique_correction(equation, equations, figures):
            figures.settle(*correction)
    for place, of_cell in hypotheses.items():
        chosen = next(h for h in of_cell if h.value == figures.values[place])
        if not chosen.is_read:
            figures.values[place] = None
        elif chosen.words:
            reason = Reason.NOTATION if chosen is of_cell[0] else Reason.SUM
            edits[place] = _edit(cells[place].words, chosen.words, reason, text)
    suspects = (place for e in equations for place in _suspects(e, equations, figures))
    final = {at: edits[at].after if at in edits else cell.words for at, cell in cells.items()}
    failures = tuple(
        Failure(tuple(zip(e.operators, (final[at] for at in e.places), strict=True)), error)
        for e in equations
        if (error := e.error(figures.values)) != 0
    )
    marked = frozenset(word for place in suspects for word in final[place])
    return Check(tuple(edits.values()), marked, failures)


def _other_readings(
    cell: Region, text: Transcript, readings: Mapping[Line, Sequence[Reading]]
) -> Iterator[Words]:
    """Return each reader's words for a one-line cell that is not struck."""
    line, *more = {text.places[word][0]: None for word in cell.words}
    span = line.span_of_all(cell.words)
    for reading in () if more or STRUCK.search(cell.text) else readings.get(line, ()):
        yield tuple(
            w for w in reading.words if share_of_shorter(line.span_of(w), span) > MIN_SHARED
        )


def _confirmed(equations: list[Equation], figures: Figures) -> set[Place]:
    return {place for e in equations if e.holds(figures.values) for place in e.places}


def _unique_correction(
    equation: Equation, equations: list[Equation], figures: Figures
) -> tuple[Place, Decimal] | None:
    """Return the only reading that mends the equation and breaks no other, or None."""
    if equation.holds(figures.values):
        return None
    confirmed = _confirmed(equations, figures)
    corrections = [
        correction for correction in figures.corrections(equation) if correction[0] not in confirmed
    ]
    return corrections[0] if len(corrections) == 1 else None


def _suspects(equation: Equation, equations: list[Equation], figures: Figures) -> list[Place]:
    """Return the cells of a failing equation that no other equation confirms."""
    if equation.holds(figures.values):
        return []
    unread = [place for place in equation.places if figures.values[place] is None]
    confirmed = _confirmed(equations, figures)
    return (
        unread
        or [place for place in equation.places if place not in confirmed]
        or [equation.result]
    )


def _edit(before: Sequence[Word], read: Words, reason: Reason, text: Transcript) -> Edit:
    first = before[0]
    probability = CORRECTED_CONFIDENCE if reason is Reason.SUM else first.reported_confidence
    after = [
        replace(word, rank=first.rank, paragraph=first.paragraph, probability=probability)
        for word in read
    ]
    after[0] = replace(after[0], space=first.space)
    return text.replacement(before, after, reason, probability)

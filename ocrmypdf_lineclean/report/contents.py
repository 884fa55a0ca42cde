"""What a page holds, for its record: passages, tables, sums, fields and tick boxes."""

from collections.abc import Iterator, Sequence
from statistics import median

from ..core import boxes
from ..document.regions import Kind, Region
from ..document.words import Word, line_text
from ..layout.checkboxes import SIGNS, labels_of
from ..layout.paragraphs import paragraphs_of
from ..page import PagePlan, PageText
from .record import Cell, FailedSum, FormField, Passage, PlacedWord, Table, Term, TickBox

MIN_HEADING_HEIGHT = 1.35  # of the page's usual line
MAX_HEADING_LINES = 2


def _confidence(words: Sequence[Word]) -> float:
    return round(min(word.reported_confidence for word in words), 3)


def tables_of(text: PageText, plan: PagePlan) -> list[Table]:
    tables = []
    for region in (region for region in text.tree.walk() if region.kind is Kind.TABLE):
        cells = [
            Cell(
                **cell.place._asdict(),
                text=cell.text,
                box=plan.place_of(cell.words),
                confidence=_confidence(cell.words),
                unbalanced=not text.check.suspects.isdisjoint(cell.words),
            )
            for cell in region.children
        ]
        rows = max(cell.row + cell.row_span for cell in cells)
        columns = max(cell.column + cell.column_span for cell in cells)
        box = boxes.around(cell.box for cell in cells)
        tables.append(Table(box=box, rows=rows, columns=columns, cells=cells))
    return tables


def sums_of(text: PageText, plan: PagePlan) -> list[FailedSum]:
    return [
        FailedSum(
            terms=[
                Term(sign=sign, text=line_text(words), box=plan.place_of(words))
                for sign, words in failure.cells
            ],
            error=f"{abs(failure.error):f}" if failure.error else "",
        )
        for failure in text.check.failures
    ]


def placed_words(words: Sequence[Word], plan: PagePlan) -> list[PlacedWord]:
    return [
        PlacedWord(text=word.text, box=plan.place_of([word]), confidence=_confidence([word]))
        for word in words
    ]


def tick_boxes_of(text: PageText, plan: PagePlan) -> list[TickBox]:
    return [
        TickBox(
            state=checkbox.finding.kind,
            label=label,
            question=question,
            box=plan.place_of([checkbox.outline]),
            confidence=round(checkbox.finding.confidence, 3),
        )
        for checkbox, (label, question) in zip(
            text.checkboxes, labels_of(text.checkboxes, text.tree), strict=True
        )
    ]


def fields_of(text: PageText, plan: PagePlan) -> list[FormField]:
    """Return the page's fields, without the questions that tick boxes answer."""
    return [
        FormField(
            label=line_text(field.label),
            value=line_text(field.value),
            handwritten=bool(field.handwriting),
            label_box=plan.place_of(field.label),
            value_box=plan.place_of([*field.value, *map(Word.over, field.handwriting)]),
            confidence=_confidence([*field.label, *field.value]),
        )
        for field in text.tree.fields
        if not any(word.text in SIGNS.values() for word in field.value[:1])
    ]


def passages_of(text: PageText) -> list[Passage]:
    """Return the page's text in reading order. A short paragraph in large type is a heading."""
    heights = {word: line.height for word, (line, _) in text.transcript.places.items()}
    least = MIN_HEADING_HEIGHT * median(heights.values() or [0])

    def passages(region: Region) -> Iterator[Passage]:
        if region.kind is Kind.TABLE:
            yield Passage(kind=region.kind, lines=[])
        elif region.children:
            yield from (passage for child in region.children for passage in passages(child))
        else:
            for rows in paragraphs_of(region):
                is_large = all(heights[row[0]] > least and len(row[0].text) > 1 for row in rows)
                is_heading = (
                    is_large and region.kind is Kind.BLOCK and len(rows) <= MAX_HEADING_LINES
                )
                kind = "heading" if is_heading else region.kind
                yield Passage(kind=kind, lines=[*map(line_text, rows)])

    return [*passages(text.tree)]

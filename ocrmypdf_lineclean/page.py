"""One page's whole flow, for the plugin, training and the benchmarks alike.

plan = plan_page(cleaning, capabilities)    # the engine then reads plan.image
text = finish_page(plan, first, readers)
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from ocrmypdf import OcrElement

from .arithmetic.checks import Check, check_tables
from .cleaning import views
from .cleaning.levelled import (
    PageInk,
    levelled_findings,
    levelled_strikes,
    visible_map,
    working_map,
)
from .cleaning.outcome import Cleaning
from .core import boxes
from .core.arrays import Array
from .core.findings import Box
from .core.log import cause_of
from .document.answers import Answer
from .document.edits import Transcript
from .document.lines import Line
from .document.placement import moved_back, respaced
from .document.readings import Reading, Source
from .document.regions import Kind, Region
from .document.words import Word
from .layout.checkboxes import SIGNS, Checkbox, with_signs
from .layout.paragraphs import paragraphs_of, with_moves_recorded
from .layout.placeholders import unread_handwriting, with_placeholders
from .layout.struck import mark_struck
from .layout.tree import region_tree
from .lines import assign_words, find_lines, with_spaces_mended
from .plan import PagePlan
from .reocr.crops import Pictures
from .reocr.ocr_input import Capabilities, cleaned_picture, engine_image, scan_image
from .reocr.second_look import Evidence, Readers, second_look

__all__ = ["Capabilities", "PagePlan", "PageText", "Readers", "finish_page", "plan_page"]


@dataclass(frozen=True)
class PageText:
    page: OcrElement  # for the text layer
    text: str  # for the sidecar
    first: Transcript = Transcript()
    transcript: Transcript = Transcript()  # its edits make its words of `first`
    readings: Sequence[Reading] = ()
    tree: Region = Region(Kind.PAGE, (0, 0, 0, 0))
    checkboxes: Sequence[Checkbox] = ()
    check: Check = Check()  # of its tables' arithmetic
    failure: str = ""  # why the first reading stands

    @property
    def on_the_scan(self) -> list[Word]:
        """The words of the scan's reading, if there was one."""
        return [word for r in self.readings if r.source is Source.SCAN for word in r.words]

    @property
    def overruled(self) -> list[Word]:
        """The words of the scan's reading that neither the text nor an edit has in their place."""
        spelt = defaultdict[str, list[Box]](list)
        for word in (*self.first.words, *self.transcript.words):
            spelt[word.text].append(word.box)

        def is_there(word: Word) -> bool:
            sides = boxes.shared_sides(word.box, boxes.as_array(spelt[word.text]))
            return bool((np.minimum(*sides) >= 0).any())

        return [word for word in self.on_the_scan if not is_there(word)]


def plan_page(cleaning: Cleaning, allowed: Capabilities) -> PagePlan:
    """Return a cleaned page's lines, and the image that the engine reads."""
    maps_words = allowed.maps_words
    cleaning = cleaning.without_checkboxes() if maps_words else cleaning.without_struck_print()
    if cleaning.bars or cleaning.sheet:  # the scan's own file has the bars, and is not flat
        allowed = replace(allowed, unread_scan=None)
    cleaned, dpi = cleaned_picture(cleaning, allowed)
    layout, ink = views.layout(cleaning), PageInk.of(cleaning)
    strikes = levelled_strikes(cleaning)
    lines = find_lines(ink, layout, strikes) if maps_words else []
    layout = layout if allowed.moves_cells else replace(layout, moves=[])
    return PagePlan(
        image=engine_image(cleaning, cleaned, dpi, layout, allowed),
        dpi=dpi[0],
        coordinates=visible_map(cleaning, allowed.seen_straight),
        layout=layout,
        capabilities=allowed,
        lines=lines,
        checkboxes=levelled_findings(cleaning, SIGNS),
        evidence=_evidence(cleaning, ink, cleaned, bool(layout.moves), allowed),
        handwriting=levelled_findings(cleaning, ["handwriting"]),
        strikes=strikes,
        is_dark_on_light=cleaning.prepared and not ink.has_solid_areas,
    )


def _evidence(
    cleaning: Cleaning, ink: PageInk, cleaned: Array, has_moves: bool, allowed: Capabilities
) -> Evidence | None:
    """Return what the second look reads from; None if it has nothing to read."""
    differs = has_moves or cleaned is not cleaning.scan
    if not (allowed.second_look and (allowed.calibrated or differs)):
        return None
    page, pictures = cleaning.page, Pictures.of(cleaning, cleaned, ink)
    scan = partial(scan_image, page.original, page.x_height, allowed) if differs else None
    return Evidence(ink, pictures, scan, working_map(cleaning), cleaning.layers.runs_down)


def finish_page(plan: PagePlan, answer: Answer, readers: Readers) -> PageText:
    """Return the text layer and the sidecar, from what the engine read on `plan.image`.

    It does not raise: on a fault the engine's words stand, on their ink, and `failure` says why.
    """
    allowed, moves, readings = plan.capabilities, plan.layout.moves, list[Reading]()
    try:
        rows = plan.rows_of(answer)
        first = Transcript(assign_words(moved_back(rows, moves), plan.lines))
        text = with_spaces_mended(first, moved_back(respaced(rows, moves), moves), plan.lines)
        if plan.evidence:
            text, readings = second_look(text, plan.lines, plan.evidence, readers, allowed)
        text, checkboxes = with_signs(text, plan.checkboxes, allowed.whitelist)
        text, struck = mark_struck(text, plan.strikes)
        checkboxes = [box.with_words(struck) for box in checkboxes]
        written = unread_handwriting(plan.handwriting, text)
        if allowed.placeholders:
            text, written = with_placeholders(text, written, allowed.whitelist), []
        tree = region_tree(text.lines, plan.layout, written)
        check = check_tables(tree, text, readings)
        if check.edits:
            text = text.with_edits(check.edits)
            tree = region_tree(text.lines, plan.layout, written)
        text = with_moves_recorded(text, tree)
        placed = plan.placed(answer, paragraphs_of(tree), bool(text.edits))
        return PageText(*placed, first, text, readings, tree, checkboxes, check)
    except Exception as error:
        return first_reading(plan, answer, cause_of(error))


def first_reading(plan: PagePlan, answer: Answer, failure: str) -> PageText:
    """Return the engine's rows on the visible page, with no edit but for strikes."""
    try:
        rows = moved_back(plan.rows_of(answer), plan.layout.moves)
        first = Transcript({Line.under(row): tuple(row) for row in rows})
        text = mark_struck(first, plan.strikes)[0]
        block = Region(Kind.BLOCK, (0, 0, *plan.layout.size), rows=tuple(text.lines.values()))
        placed = plan.placed(answer, paragraphs_of(block), bool(text.edits))
        return PageText(*placed, first, text, tree=block, failure=failure)
    except Exception as error:
        failure += f"; its words may lie beside their ink: {cause_of(error)}"
        return PageText(replace(answer[0], dpi=plan.dpi), answer[1], failure=failure)

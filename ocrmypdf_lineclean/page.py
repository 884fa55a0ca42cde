"""One page's whole flow, for the plugin, training and the benchmarks alike.

plan = plan_page(cleaning, capabilities)    # the engine then reads plan.image
text = finish_page(plan, first, readers)
"""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np
from ocrmypdf import OcrElement
from PIL import Image

from .cleaning import views
from .cleaning.outcome import Cleaning
from .cleaning.tables import Layout
from .core import boxes
from .core.findings import Box, Finding
from .core.geometry import CoordinateMap
from .core.log import cause_of
from .layout.checkboxes import Checkbox, with_signs
from .layout.entries import SIGNS
from .layout.order import in_reading_order
from .layout.placeholders import with_placeholders
from .layout.tree import region_tree
from .reocr.hypotheses import Hypothesis, Source
from .reocr.masks import PageMasks, visible_map, working_map
from .reocr.ocr_input import Capabilities, engine_image, ocr_input, scan_image, without_checkboxes
from .reocr.second_look import Readers, second_look
from .text.edits import Transcript
from .text.placement import bent_back, moved_back, with_moves_undone
from .text.regions import Kind, Region
from .text.text_layer import as_paragraphs
from .text.words import Answer, Word, as_text, flatten

__all__ = ["Capabilities", "PagePlan", "PageText", "Readers", "finish_page", "plan_page"]


@dataclass(frozen=True)
class PagePlan:
    """The image for the engine, and what it takes to check and to place the words read on it."""

    image: Image.Image
    dpi: float  # of that image, whatever the engine is told or says
    coordinates: CoordinateMap  # to the visible page, with every size the working one
    layout: Layout
    capabilities: Capabilities = Capabilities()
    checkboxes: Sequence[Finding] = ()
    masks: PageMasks | None = None  # for a second look
    scan: Callable[[], Image.Image] | None = None  # if that is to read the whole of it
    handwriting: Sequence[Finding] = ()  # that is to get placeholders


@dataclass(frozen=True)
class PageText:
    page: OcrElement  # for the text layer
    text: str  # for the sidecar
    first: Sequence[Word] = ()
    transcript: Transcript = Transcript(())  # its edits make its words of `first`
    hypotheses: Sequence[Hypothesis] = ()
    tree: Region = Region(Kind.PAGE, (0, 0, 0, 0))
    checkboxes: Sequence[Checkbox] = ()
    failure: str = ""  # why the first reading stands


def plan_page(cleaning: Cleaning, capabilities: Capabilities) -> PagePlan:
    can = capabilities
    cleaning = without_checkboxes(cleaning) if can.maps_words else cleaning
    layout = views.layout(cleaning)
    cleaned = ocr_input(cleaning, layout, can)
    layout = layout if can.moves_cells else replace(layout, moves=[])
    scan = scan_image(cleaning, cleaned, bool(layout.moves), can) if can.second_look else None
    looks_again = can.second_look and (can.calibrated or scan is not None)
    return PagePlan(
        engine_image(cleaning, cleaned, layout, can),
        cleaned.dpi[0],
        replace(working_map(cleaning), warps=()) if can.seen_straight else visible_map(cleaning),
        layout,
        can,
        _findings(cleaning, SIGNS),
        PageMasks.of(cleaning, cleaned.pixels, cleaned.as_scanned, cleaned.ordinary)
        if looks_again
        else None,
        scan,
        _findings(cleaning, ["handwriting"] if can.placeholders else []),
    )


def _findings(cleaning: Cleaning, kinds: Collection[str]) -> list[Finding]:
    """On the straightened working-size page."""
    found = [f for stage in cleaning.found.values() for f in stage.findings if f.kind in kinds]
    middles = np.array([np.reshape(f.box, (2, 2)).mean(0) for f in found]).reshape(-1, 2)
    shifts = np.tile(working_map(cleaning).to_cleaned(middles) - middles, 2)
    return [
        replace(f, box=tuple((f.box + shift).tolist()))
        for f, shift in zip(found, shifts, strict=True)
    ]


def finish_page(plan: PagePlan, first: Answer, readers: Readers) -> PageText:
    """From what the engine read on `plan.image` to the text layer and the sidecar.

    It does not raise: on a fault the engine's words stand, on their ink, and `failure` says why.
    """
    try:
        words, text = with_moves_undone(_words(plan, first), plan.layout.moves)
        hypotheses: list[Hypothesis] = []
        if plan.masks:
            text, hypotheses = second_look(text, plan.masks, plan.scan, readers, plan.capabilities)
        text, checkboxes = with_signs(text, plan.checkboxes, plan.capabilities.whitelist)
        text = with_placeholders(text, plan.handwriting, plan.capabilities.whitelist)
        scanned = next((h.words for h in hypotheses if h.source is Source.SCAN), ())
        tree = region_tree(text.words, plan.layout, scanned)
        text = text.reordered(in_reading_order(tree, text.words))
        placed = replace(_placed(plan, first, text), first=words, hypotheses=hypotheses)
        return replace(placed, tree=tree, checkboxes=checkboxes)
    except Exception as error:
        return first_reading(plan, first, cause_of(error))


def first_reading(plan: PagePlan, first: Answer, failure: str) -> PageText:
    """The engine's words with no edit, where the visible page has their ink."""
    try:
        words = tuple(moved_back(_words(plan, first), plan.layout.moves))
        return replace(_placed(plan, first, Transcript(words)), first=words, failure=failure)
    except Exception as error:
        failure += f"; its words may lie beside their ink: {cause_of(error)}"
        return PageText(replace(first[0], dpi=plan.dpi), first[1], failure=failure)


def _scale(plan: PagePlan, page: OcrElement) -> float:
    """From the engine's pixels to working pixels."""
    width = page.bbox.width if page.bbox and page.bbox.width else plan.image.width
    return plan.layout.size[plan.layout.runs_down] / width


def _words(plan: PagePlan, first: Answer) -> list[Word]:
    return flatten(*first, _scale(plan, first[0]), plan.layout.runs_down)


def _placed(plan: PagePlan, first: Answer, text: Transcript) -> PageText:
    """Whatever needs no change stays as the engine gave it."""
    page, scale = replace(first[0], dpi=plan.dpi), _scale(plan, first[0])
    if text.edits or plan.layout.moves or plan.coordinates.moves:
        words = [bent_back(word, plan.coordinates) for word in text.words]
        width = plan.layout.size[1] / scale if plan.layout.runs_down else None
        page.children = as_paragraphs(words, scale, width)
    return PageText(page, as_text(text.words) if text.edits else first[1], transcript=text)


def place_of(words: Sequence[Word], plan: PagePlan) -> Box:
    """Where they lie, in fractions of the visible page."""
    box = boxes.around(bent_back(word, plan.coordinates).box for word in words)
    sides = zip(box, plan.layout.size * 2, strict=True)
    left, top, right, bottom = (min(1.0, max(0.0, side / whole)) for side, whole in sides)
    return (
        (1 - bottom, left, 1 - top, right) if plan.layout.runs_down else (left, top, right, bottom)
    )

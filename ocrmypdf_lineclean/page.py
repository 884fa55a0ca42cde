"""One page's whole flow, for the plugin, training and the benchmarks alike.

plan = plan_page(cleaning, capabilities)    # the engine then reads plan.image
text = finish_page(plan, first, readers)
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from ocrmypdf import OcrElement

from .cleaning import views
from .cleaning.outcome import Cleaning
from .core.log import cause_of
from .layout.checkboxes import Checkbox, with_signs
from .layout.entries import SIGNS
from .layout.order import in_reading_order
from .layout.placeholders import with_placeholders
from .layout.struck import mark_struck, with_struck_marked
from .layout.tree import region_tree
from .plan import PagePlan
from .reocr.hypotheses import Hypothesis, Source, unmatched, words_from
from .reocr.masks import levelled_findings, levelled_strikes, visible_map
from .reocr.ocr_input import Capabilities, engine_image, ocr_input, scan_image, second_look_masks
from .reocr.second_look import Readers, second_look
from .text.edits import Transcript
from .text.placement import moved_back, with_moves_undone
from .text.regions import Kind, Region
from .text.words import Answer, Word, lines_of

__all__ = ["Capabilities", "PagePlan", "PageText", "Readers", "finish_page", "plan_page"]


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

    @property
    def overruled(self) -> list[Word]:
        """The words of the scan's reading that neither the text nor an edit has in their place."""
        return unmatched(
            words_from(Source.SCAN, self.hypotheses), [*self.first, *self.transcript.words]
        )


def plan_page(cleaning: Cleaning, can: Capabilities) -> PagePlan:
    """From the cleaned page to the image that the engine reads."""
    cleaning = cleaning.without_checkboxes() if can.maps_words else cleaning.without_struck_print()
    if cleaning.bars:  # the scan's own file still has them
        can = replace(can, unread_scan=None)
    layout = views.layout(cleaning)
    cleaned = ocr_input(cleaning, layout, can)
    layout = layout if can.moves_cells else replace(layout, moves=[])
    scan = scan_image(cleaning, cleaned, layout, can)
    return PagePlan(
        image=engine_image(cleaning, cleaned, layout, can),
        dpi=cleaned.dpi[0],
        coordinates=visible_map(cleaning, can.seen_straight),
        layout=layout,
        capabilities=can,
        checkboxes=levelled_findings(cleaning, SIGNS),
        masks=second_look_masks(cleaning, cleaned, scan is not None, can),
        scan=scan,
        handwriting=levelled_findings(cleaning, ["handwriting"] if can.placeholders else []),
        strikes=levelled_strikes(cleaning),
    )


def finish_page(plan: PagePlan, first: Answer, readers: Readers) -> PageText:
    """From what the engine read on `plan.image` to the text layer and the sidecar.

    It does not raise: on a fault the engine's words stand, on their ink, and `failure` says why.
    """
    can = plan.capabilities
    try:
        words, text = with_moves_undone(plan.words_of(first), plan.layout.moves)
        text, hypotheses = second_look(text, plan.masks, plan.scan, readers, can)
        text, checkboxes = with_signs(text, plan.checkboxes, can.whitelist)
        text = with_placeholders(text, plan.handwriting, can.whitelist)
        tree = region_tree(text.words, plan.layout, words_from(Source.SCAN, hypotheses))
        text, tree, checkboxes = with_struck_marked(text, tree, checkboxes, plan.strikes)
        text = text.reordered(in_reading_order(tree, text.words))
        return PageText(*plan.placed(first, text), words, text, hypotheses, tree, checkboxes)
    except Exception as error:
        return first_reading(plan, first, cause_of(error))


def first_reading(plan: PagePlan, first: Answer, failure: str) -> PageText:
    """The engine's words, with no edit but for strikes, where the visible page has their ink."""
    try:
        words = tuple(moved_back(plan.words_of(first), plan.layout.moves))
        text = mark_struck(Transcript(words), lines_of(words), plan.strikes)[0]
        return PageText(*plan.placed(first, text), words, text, failure=failure)
    except Exception as error:
        failure += f"; its words may lie beside their ink: {cause_of(error)}"
        return PageText(replace(first[0], dpi=plan.dpi), first[1], failure=failure)

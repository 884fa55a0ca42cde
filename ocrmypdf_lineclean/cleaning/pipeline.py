"""One page: remove rules and marks, restore what they crossed, mask handwriting, straighten."""

from collections.abc import Callable
from functools import partial

from PIL import Image

from ..core.arrays import Array, luma
from ..core.images import resolution, to_array
from ..core.settings import Settings
from .align import Alignment, align
from .erase import Erasure, plan_erasure
from .evidence.bars import without_bars
from .evidence.layers import Found, FoundByStage, Layers
from .evidence.page import Page
from .evidence.sheet import Sheet
from .handwriting import find_handwriting
from .layers import separate_layers
from .marks import find_marks
from .meaning import find_strikes
from .outcome import Cleaning
from .prepare import find_dust, prepare
from .redactions import find_bars
from .restore import restore
from .result import CleanResult
from .rules import find_rules
from .sheet import find_sheet, flat_page

FINDERS: dict[str, Callable[[Page, Layers, FoundByStage], Found]] = {
    "rules": find_rules,
    "marks": find_marks,
    "handwriting": find_handwriting,
    "prepare": find_dust,
}


def clean(scan: Array, dpi: tuple[float, float] | None, settings: Settings) -> Cleaning:
    """Run the stages that `settings` allow on one scan, and return all that they learnt."""
    sheet, page, layers = _separated(scan, dpi, settings)
    # Bars are measured against the print, so a page that has any is analysed twice.
    x_height = page.x_height / (sheet.enlargement if sheet else 1)
    if bars := () if page.paper.negative else find_bars(scan, x_height, sheet):
        sheet, page, layers = _separated(without_bars(scan, bars), dpi, settings)
    found, strikes = _found(page, layers, settings), find_strikes(layers)
    restored = restore(layers, found) if settings.runs("restore") else None
    erasure = plan_erasure(layers, found, restored)
    alignment = _aligned(layers, erasure, sheet, settings)
    return Cleaning(page, layers, found, strikes, restored, erasure, alignment, sheet, bars)


def _separated(
    scan: Array, dpi: tuple[float, float] | None, settings: Settings
) -> tuple[Sheet | None, Page, Layers]:
    sheet = find_sheet(scan, evens=settings.runs("prepare"), levels=settings.runs("align"))
    flat, x_height = flat_page(sheet) if sheet else (scan, None)
    prepared = partial(prepare, flat, dpi)
    return sheet, *separate_layers(prepared, x_height, settings.keeps_handwriting)


def _found(page: Page, layers: Layers, settings: Settings) -> FoundByStage:
    found: FoundByStage = {}
    for stage in filter(settings.runs, FINDERS):
        found = {**found, stage: FINDERS[stage](page, layers, found)}
    return found


def _aligned(
    layers: Layers, erasure: Erasure, sheet: Sheet | None, settings: Settings
) -> Alignment:
    """Return the warps that straighten the page. A dewarped sheet's print needs none."""
    printed = settings.runs("align") and not sheet
    written = settings.runs("align") and settings.keeps_handwriting
    return align(layers, erasure.remaining(layers.ink), printed, written)


def laid_flat(image: Image.Image, settings: Settings) -> Image.Image | None:
    """Return a photo dewarped and in grey, without other cleaning; None for a flat scan."""
    sheet = find_sheet(to_array(image), settings.runs("prepare"), settings.runs("align"))
    return Image.fromarray(luma(flat_page(sheet)[0])) if sheet else None


def clean_page(image: Image.Image | Array, settings: Settings | None = None) -> CleanResult:
    """Clean one page for OCR.

    `image` is a Pillow image of any mode, or a uint8 array in grey or RGB. It is not changed.
    Raises LinecleanError for anything else, and PageTooLargeError past the pixel limit.
    """
    dpi = resolution(image) if isinstance(image, Image.Image) else None
    scan = to_array(image)
    del image  # frees it, unless the caller keeps it
    cleaning = clean(scan, dpi, settings or Settings())
    return CleanResult(cleaning.findings, cleaning.whole_map, dpi, cleaning)

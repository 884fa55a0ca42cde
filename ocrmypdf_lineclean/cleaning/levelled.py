"""What cleaning learnt of a page's ink, on the straightened, upright page of working size."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from typing import Self, cast

import cv2
import numpy as np

from ..core import arrays
from ..core.arrays import Cover, Frozen, Mask, Size
from ..core.findings import Finding
from ..core.geometry import CoordinateMap
from ..core.levels import HALF
from ..core.windows import Window
from . import views
from .evidence.features import NEUTRAL
from .outcome import Cleaning

PALE_INK = 25  # of 255; the least depth of coloured print
MIN_TINT = 45  # of 255; a stamp's ink is this coloured, and paper's grain is not
MIN_BAND = 1.2  # x-heights thick
# Light print on a dark ground leaves this much of such an area inked, and bold type less.
MIN_SOLID, MIN_SOLID_COVER = (3, 1.5), 150  # x-heights across and down; of 255
TINT_GAIN = 5  # takes the colour of a worn stamp to about full cover


@dataclass(frozen=True)
class PageInk(Frozen):
    kept: Mask  # the ink that the engine is shown
    printed: Mask  # of that, what the network calls print, or what the user chose to keep
    ruled: Mask  # erased as a sure rule
    marked: Mask  # erased as a mark, or as a doubtful piece of a rule
    written: Mask  # masked as handwriting
    certainty: Cover  # of the network, that ink is not print
    tint: Cover | None = None  # how coloured the ink is, on a page in colour

    @classmethod
    def of(cls, cleaning: Cleaning) -> Self:
        # The erased ink comes first, since working it out takes the most memory.
        ruled, marked, written = (views.levelled_mask(cleaning, ink) for ink in _erased(cleaning))
        kept, printed, tint = _kept(cleaning)
        certainty = views.levelled_cover(cleaning, cleaning.layers.certainty)
        return cls(kept, printed, ruled, marked, written, certainty, tint)

    def erased(self, window: Window) -> Mask:
        return cast(Mask, self.ruled[window] | self.marked[window] | self.written[window])

    @property
    def has_solid_areas(self) -> bool:
        """Whether any area of a short word's size is mostly inked."""
        width, height = (round(side * arrays.X_HEIGHT) for side in MIN_SOLID)
        cover = cv2.blur(self.kept[::2, ::2], (width // 2, height // 2))
        return bool(cover.max() > MIN_SOLID_COVER)

    @property
    def size(self) -> Size:
        return arrays.size_of(self.kept)


def _kept(cleaning: Cleaning) -> tuple[Mask, Mask, Cover | None]:
    """Return the ink that stays, the print among it, and its tint."""
    remaining, printed = cleaning.remaining, cleaning.layers.print
    for stage in {"marks", "handwriting"} - cleaning.found.keys():
        printed = cv2.add(printed, getattr(cleaning.layers, stage))
    if (tint := _tint(cleaning)) is not None:  # pale coloured print is as much ink as black
        pale = tint & arrays.above(remaining, PALE_INK)
        remaining, printed = cv2.max(remaining, pale), cv2.max(printed, pale)
        tint = views.levelled_cover(cleaning, tint)
    kept = views.levelled_mask(cleaning, remaining)
    return kept, views.levelled_mask(cleaning, remaining & arrays.above(printed, HALF // 2)), tint


def _erased(cleaning: Cleaning) -> Iterator[Cover]:
    """Yield the ink erased as a sure rule, as a mark and as handwriting; in turn, for memory."""
    gone = cv2.subtract(cleaning.page.ink, cleaning.remaining)
    if (checkboxes := cleaning.checkbox_mask) is not None:
        gone &= ~checkboxes
    zone = arrays.dilate(views.sure_rules(cleaning), 3)
    yield gone & zone
    gone &= ~zone
    zone = arrays.dilate(cleaning.mask("handwriting"), 5)
    yield gone & ~zone & arrays.dilate(cleaning.mask("marks") | cleaning.mask("rules"), 5)
    yield gone & zone


def _tint(cleaning: Cleaning) -> Cover | None:
    """Return how far each pixel's colour lies from that of the page's usual ink."""
    page = cleaning.page
    if page.original.ndim == 2:
        return None
    dark = arrays.above(page.ink, HALF)
    if not cv2.countNonZero(dark):
        dark = arrays.above(page.ink, PALE_INK)
    usual = [arrays.percentile(plane, 0.5, dark) for plane in page.planes[1:]]
    # Paper and the usual ink are both untinted, and so are their blends.
    distances = (
        cv2.max(cv2.subtract(plane, max(level, NEUTRAL)), cv2.subtract(min(level, NEUTRAL), plane))
        for plane, level in zip(page.planes[1:], usual, strict=True)
    )
    tint = cv2.convertScaleAbs(cv2.add(*distances), None, TINT_GAIN)
    # Dividing highlighter out leaves its opposite colour on the black print under it.
    if "marks" in cleaning.found and (highlights := cleaning.found["marks"].tint) is not None:
        by_pen = arrays.above(cleaning.layers.foreign, HALF)
        tint &= ~arrays.dilate(highlights, arrays.X_HEIGHT / 2) | by_pen
    # A band of colour is paper. No stroke is as thick.
    bands = arrays.opening(arrays.above(tint, MIN_TINT) | dark, MIN_BAND * arrays.X_HEIGHT)
    tint &= ~arrays.dilate(bands, 5)
    return tint if cv2.countNonZero(arrays.above(tint, HALF)) > arrays.X_HEIGHT**2 else None


def working_map(cleaning: Cleaning) -> CoordinateMap:
    """Return the map from the flat page to the straightened one, both at the working size."""
    size = cleaning.page.size
    return replace(cleaning.coordinates, original_size=size, cleaned_size=size)


def visible_map(cleaning: Cleaning, seen_straight: bool = False) -> CoordinateMap:
    """Return the map from the visible page to the straightened one, both at the working size."""
    if seen_straight:
        return replace(working_map(cleaning), warps=())
    return replace(working_map(cleaning), sheet=cleaning.whole_map.sheet)


def levelled_strikes(cleaning: Cleaning) -> Mask | None:
    strikes = cleaning.strikes
    return (
        views.levelled_mask(cleaning, arrays.dilate(strikes.mask, 3)) if strikes.findings else None
    )


def levelled_findings(cleaning: Cleaning, kinds: Collection[str]) -> list[Finding]:
    """Return the findings of these kinds, on the straightened working-size page."""
    found = [f for stage in cleaning.found.values() for f in stage.findings if f.kind in kinds]
    middles = np.array([np.reshape(f.box, (2, 2)).mean(0) for f in found]).reshape(-1, 2)
    shifts = np.tile(working_map(cleaning).to_cleaned(middles) - middles, 2)
    return [
        replace(f, box=tuple((f.box + shift).tolist()))
        for f, shift in zip(found, shifts, strict=True)
    ]

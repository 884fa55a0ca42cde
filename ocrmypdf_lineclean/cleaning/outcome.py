"""All that the pipeline learnt of one page."""

from dataclasses import dataclass, replace
from functools import cached_property, reduce
from operator import or_
from typing import Self

import cv2
import numpy as np

from ..core import arrays
from ..core.arrays import Array, Cover, Frozen, Grey, Mask, Size
from ..core.components import Components
from ..core.findings import Finding
from ..core.geometry import CoordinateMap
from ..core.levels import FAINT, LIKELY
from .align import Alignment
from .erase import Erasure
from .evidence.bars import Bar
from .evidence.layers import Found, FoundByStage, Layers, Restored
from .evidence.page import READABLE, Page
from .evidence.sheet import Sheet
from .meaning import find_fraction_bars, find_walls
from .restore import is_worn

MAX_HARMLESS_DUST = 0.0002  # of a page's area
# The smallest print that the mender was trained on. On a huge page, print stays below X_HEIGHT.
MIN_MENDED = (5, 10)  # pixels of x-height, as scanned and as it is given


@dataclass(frozen=True)
class Cleaning(Frozen):
    page: Page
    layers: Layers
    found: FoundByStage
    strikes: Found  # whichever stages run
    restored: Restored | None
    erasure: Erasure
    alignment: Alignment
    sheet: Sheet | None = None  # of a photo; all other fields then describe the dewarped page
    bars: tuple[Bar, ...] = ()  # redactions, painted over before any other stage ran

    @property
    def scan(self) -> Array:
        """The picture as it came, but for its redaction bars."""
        return self.sheet.photo if self.sheet else self.page.original

    @property
    def x_height(self) -> float:
        """The x-height in the pixels of `scan`."""
        return self.page.x_height / (self.sheet.enlargement if self.sheet else 1)

    @property
    def prepared(self) -> bool:
        """Whether OCR gets the page flattened and resampled, or in its own tone and scale."""
        return "prepare" in self.found

    @property
    def mends(self) -> bool:
        """Whether OCR may be shown print that the mender has drawn anew."""
        page = self.page
        working = page.x_height * page.size[0] / page.original.shape[1]
        known = page.x_height >= MIN_MENDED[0] and working >= MIN_MENDED[1]
        return self.prepared and self.restored is not None and known

    @cached_property
    def worn(self) -> bool:
        """Whether the whole page is mended. A crisp one with text of a good size never is."""
        page = self.page
        if not self.mends or (page.crisp and page.x_height >= READABLE[0]):
            return False
        return is_worn(self.erased(page.size), self.layers.print)

    def erased(self, size: Size) -> Grey:
        """Return the page at `size`, black on white, without what was found."""
        return self.erasure.apply(self.page.flattened(size))

    @cached_property
    def remaining(self) -> Cover:
        """The ink that stays."""
        return arrays.read_only(self.erasure.remaining(self.page.ink))

    @property
    def moves(self) -> bool:
        """Whether the levelled page has its ink elsewhere than the working one."""
        return bool(self.alignment.warps) or self.layers.runs_down

    def mask(self, stage: str) -> Mask:
        return self.found[stage].mask if stage in self.found else arrays.blank(self.page.ink)

    @property
    def checkbox_mask(self) -> Mask | None:
        """The ink that OCR is not shown, since a sign is written for it; None if there is none."""
        masks = [f.checkbox_mask for f in self.found.values() if f.checkbox_mask is not None]
        return reduce(or_, masks) if masks else None

    def without_checkboxes(self) -> Self:
        """Return a copy with the tick boxes erased, since the engine would read them as junk."""
        mask = self.checkbox_mask
        return self if mask is None else replace(self, erasure=self.erasure.also(mask))

    def without_struck_print(self) -> Self:
        """Return a copy with struck print erased, for a renderer that cannot mark it."""
        if not self.strikes.findings:
            return self
        pieces = Components.of(arrays.above(self.page.ink, FAINT) & ~self.mask("rules"))
        down_to_commas = arrays.dilate(self.strikes.mask, 3, 1.4 * arrays.X_HEIGHT)
        struck = pieces.mask(pieces.count(down_to_commas) > 0)
        return replace(
            self, erasure=self.erasure.also(arrays.dilate(struck | self.strikes.mask, 3))
        )

    @cached_property
    def meaningful_lines(self) -> Mask:
        """Strikes, fraction bars and walls, which stay in every picture for people."""
        thin = self.strikes.mask | find_fraction_bars(self.layers)
        return arrays.read_only(arrays.dilate(thin, 5) | find_walls(self.layers))

    @property
    def coordinates(self) -> CoordinateMap:
        size = arrays.size_of(self.page.original)
        cleaned = arrays.scaled(size, self.page.ocr_scale) if self.prepared else size
        return CoordinateMap(size, cleaned, self.alignment.size, self.alignment.warps)

    @property
    def whole_map(self) -> CoordinateMap:
        """The map from `scan` to the cleaned page, with the dewarping of a photo."""
        if self.sheet is None:
            return self.coordinates
        size = arrays.size_of(self.scan)
        cleaned = self.coordinates.cleaned_size if self.prepared else size
        return replace(
            self.coordinates, original_size=size, cleaned_size=cleaned, sheet=self.sheet.mesh
        )

    @property
    def findings(self) -> list[Finding]:
        """The findings of all stages, in the pixels of the scan."""
        size = arrays.size_of(self.scan)
        scale = np.divide(size, self.page.size).tolist()
        parts: list[Found | Restored | Alignment | None] = [*self.found.values()]
        parts += [self.strikes, self.restored, self.alignment]
        found = [finding.scaled(*scale) for part in parts if part for finding in part.findings]
        redacted = [bar.finding(size) for bar in self.bars]
        if self.sheet is None:
            return found + redacted
        whole = Finding("sheet", tuple(np.multiply(self.sheet.box, size * 2).tolist()), 1.0)
        mesh = self.sheet.mesh.scaled(size[0])
        return [replace(f, box=mesh.box_before(f.box, size)) for f in (whole, *found)] + redacted

    @property
    def untouched(self) -> bool:
        same_size = self.coordinates.original_size == self.coordinates.cleaned_size
        dusty = cv2.countNonZero(self.mask("prepare")) > MAX_HARMLESS_DUST * self.page.ink.size
        changed = any(
            finding.kind not in ("declined", "ticked", "unticked", "redacted")
            for finding in self.findings
        )
        return self.page.crisp and same_size and not dusty and not changed

    @property
    def masked_share(self) -> float:
        masked = cv2.countNonZero(self.mask("handwriting"))
        return masked / max(1, masked + cv2.countNonZero(arrays.above(self.layers.print, LIKELY)))

    @property
    def ink_share(self) -> float:
        """The share of the page under ink that may be text, however blurred."""
        ink = arrays.above(self.page.ink, FAINT) & ~arrays.dilate(self.mask("rules"), 5)
        parts, (width, height) = Components.of(ink & ~self.mask("prepare")), self.page.size
        inside = (parts.left > 0) & (parts.left + parts.width < width)
        inside &= (parts.top > 0) & (parts.top + parts.height < height)
        # A punched hole is round and solid.
        holes = (abs(parts.width - parts.height) < 0.2 * parts.extent) & (
            parts.area > 0.7 * parts.width * parts.height
        )
        return float(parts.area[inside & ~holes].sum() / ink.size)

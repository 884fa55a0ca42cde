"""Cut a span of a line out of a picture of the page: level, alone and at one size."""

from dataclasses import dataclass, replace
from typing import Self, cast

import cv2
import numpy as np

from ..cleaning import views
from ..cleaning.evidence.direction import upright
from ..cleaning.levelled import PageInk
from ..cleaning.outcome import Cleaning
from ..core import arrays
from ..core.arrays import X_HEIGHT, Array, Frozen, Grey, Mask
from ..core.components import Components
from ..document.lines import Layer, Line, Span
from ..document.readings import Source
from ..document.words import Word
from .candidates import Candidate
from .ocr_input import MAX_SCAN_X_HEIGHT

HEIGHT = 30  # pixels, of a line's capitals in a crop
MARGIN = 18  # pixels above them and below the baseline, for accents and descenders
OVERHANG = 0.6  # heights beyond a line's ink, where a sign may have been erased or be too faint
MAX_BORDER = 0.3  # heights; thinner ink that runs right through a crop is a cell's side
BAND = (1.3, 0.25)  # heights above and below the baseline; ink centred beyond is another line's
MAX_DOT = 0.55  # x-heights
COMB_GAP = 0.15  # heights; what is left between the letters of one-letter boxes
# Paler print would fall under a montage's threshold, and is darkened unless it is mere grain.
PALE, MIN_CONTRAST = 90, 25  # grey levels
# Date stamps have narrow, worn type, which is read differently at each width.
STAMP_WIDENING = {Source.SCAN_CROP: 1.5, Source.CLEANED_CROP: 1.1}
STAMP_CLOSING = {Source.SCAN_CROP: 5, Source.CLEANED_CROP: 3}  # pixels; more can fill a counter


@dataclass(frozen=True)
class Pictures(Frozen):
    """The scan and the cleaned page, both straightened and upright. Their sizes may differ."""

    scan: Grey
    cleaned: Grey

    @classmethod
    def of(cls, cleaning: Cleaning, cleaned: Array, ink: PageInk) -> Self:
        """Return both pictures. `cleaned` is the engine's, before anything in it is moved.

        The scan lacks its tick boxes and dot leaders, which would be read as characters.
        """
        page = cleaning.page
        size = arrays.scaled(arrays.size_of(page.grey), min(1, MAX_SCAN_X_HEIGHT / page.x_height))
        scan = arrays.resize(page.grey, size)
        scan = scan if page.crisp else page.paper.flatten(scan)
        if (checkboxes := cleaning.checkbox_mask) is not None:
            scan = cv2.max(scan, arrays.resize(checkboxes, size))
        scan = views.levelled(cleaning, scan)
        if cv2.hasNonZero(dots := _leader_dots(ink)):
            scan = cv2.max(scan, arrays.resize(dots, arrays.size_of(scan)))
        cleaned = upright(arrays.luma(cleaned), cleaning.layers.runs_down)
        return cls(scan, cleaned)


def _leader_dots(ink: PageInk) -> Mask:
    """Return the dots that were erased as rules. One inside a word may be a decimal point."""
    pieces = Components.of(ink.ruled)
    is_dot = pieces.extent <= MAX_DOT * X_HEIGHT
    if not is_dot[1:].any():
        return arrays.blank(ink.ruled)
    words = arrays.dilate(arrays.closing(ink.kept, X_HEIGHT, 1), 3, X_HEIGHT / 2)
    return arrays.dilate(pieces.mask(is_dot & (pieces.count(words) < pieces.area / 2)), 3)


@dataclass(frozen=True, eq=False)
class Crop:
    candidate: Candidate
    source: Source
    pixels: Grey  # black on white; the line's letters stand between its two margins
    columns: Array  # the x of each column in the line's frame; falling, if the crop is inverted

    @property
    def is_inverted(self) -> bool:
        return bool(self.columns[0] > self.columns[-1])

    def inverted(self) -> Self:
        return replace(self, pixels=cast(Grey, self.pixels[::-1, ::-1]), columns=self.columns[::-1])

    def on_page(self, word: Word) -> Word:
        """Return a word that was read on this crop, in its place on the page."""
        line, (u, v) = self.candidate.line, word.ends.T
        scale, x = line.height / HEIGHT, np.interp(u, np.arange(len(self.columns)), self.columns)
        rises = scale * (v - MARGIN if self.is_inverted else MARGIN + HEIGHT - v)
        ends = line.on_page(np.column_stack([x, np.interp(x, *line.baseline.T) - rises]))
        sizes = {name: scale * getattr(word, name) for name in ("rise", "fall", "ascent")}
        return replace(word, ends=ends, rank=None, paragraph=None, **sizes)


def cut_out(candidate: Candidate, source: Source, pictures: Pictures, ink: PageInk) -> Crop:
    """Return the span alone, with the ink of other lines painted over."""
    line, reach = candidate.line, OVERHANG * candidate.line.height
    start = max(
        candidate.span[0], line.walls[0] + 2, min(line.span[0], candidate.doubted[0]) - reach
    )
    end = min(candidate.span[1], line.walls[1] - 2, max(line.span[1], candidate.doubted[1]) + reach)
    widening = STAMP_WIDENING[source] if line.layer is Layer.STAMP else 1
    width = max(2, round(widening * (end - start) * HEIGHT / line.height))
    columns = np.linspace(start, max(end, start + 1), width)
    pixels = isolated(_sampled(line, columns, source, pictures, ink))
    if line.combs:
        kept = _without_gaps(pixels, columns, line.combs)
        pixels, columns = pixels[:, kept], columns[kept]
    return Crop(candidate, source, cast(Grey, pixels), columns)


def _sampled(line: Line, columns: Array, source: Source, pictures: Pictures, ink: PageInk) -> Array:
    """Return the span's pixels. For a coloured stamp they are its tint, without the print."""
    is_stamp = line.layer is Layer.STAMP
    picture = pictures.scan if source is Source.SCAN_CROP or is_stamp else pictures.cleaned
    if not (line.coloured and ink.tint is not None):
        return _levelled(picture, line, columns, ink.size, 255)
    tint, printed = (_levelled(p, line, columns, ink.size, 0) for p in (ink.tint, ink.printed))
    # Black print hides the colour, so where it crosses a stroke, the stroke is closed over it.
    closed = arrays.closing(tint, STAMP_CLOSING[source])
    tint = cv2.max(tint, cv2.min(closed, arrays.dilate(printed, 5)))
    return cv2.bitwise_not(cv2.GaussianBlur(tint, (0, 0), 1))


def _levelled(
    picture: Array, line: Line, columns: Array, size: tuple[int, int], fill: int
) -> Array:
    """Return the strip along the baseline. A large line is supersampled, to avoid aliasing."""
    zoom, rows = np.divide(arrays.size_of(picture), size), HEIGHT + 2 * MARGIN
    times = max(1, round(zoom[1] * line.height / HEIGHT + 0.2))
    shape = times * len(columns), times * rows
    start, end = columns[0], columns[-1]
    levels = np.interp(columns, *line.baseline.T)
    slope, level = np.polyfit(columns - start, levels, 1)
    step, top = (end - start) / (shape[0] - 1), level - line.height * (1 + MARGIN / HEIGHT)
    grid = [
        (start, top),
        (start + step, top + slope * step),
        (start, top + line.height / HEIGHT / times),
    ]
    origin, across, down = line.on_page(np.array(grid)) * zoom
    matrix = np.stack([across - origin, down - origin, origin - 0.5], 1)
    flags = cv2.INTER_CUBIC | cv2.WARP_INVERSE_MAP
    pixels = cv2.warpAffine(picture, matrix, shape, flags=flags, borderValue=fill)
    return cv2.resize(pixels, (len(columns), rows), interpolation=cv2.INTER_AREA)


def isolated(pixels: Array) -> Array:
    """Return the crop without other lines' ink, and on white: a montage has one threshold."""
    level, ink = cv2.threshold(pixels, 0, 255, cv2.THRESH_BINARY_INV | cv2.THRESH_OTSU)
    paper = min(255, max(arrays.percentile(pixels, 0.7), int(level) + 1))
    _, labels, stats, _ = cv2.connectedComponentsWithStats(ink)
    left, top, width, height, _ = stats.T
    rise, middle = (MARGIN + HEIGHT - top - height / 2) / HEIGHT, MARGIN + HEIGHT / 2
    # A letter that runs into a line above or below is centred there, but reaches the middle here.
    in_band = (rise < BAND[0]) & (rise > -BAND[1]) & (top > 0) & (top + height < len(pixels))
    belongs = in_band | ((top < middle) & (top + height > middle))
    belongs &= (height < len(pixels) - 1) | (width > MAX_BORDER * HEIGHT)
    # A blank's line that enters the crop from a side would be read as a full stop.
    enters = (left == 0) | (left + width == pixels.shape[1])
    belongs &= ~(enters & (top > MARGIN + HEIGHT * (1 - MAX_BORDER)))
    belongs[0] = False
    line_ink = belongs[labels].view(np.uint8) * 255
    pixels[(arrays.dilate(ink & ~line_ink, 7) & ~arrays.dilate(line_ink, 3)) > 0] = paper
    dark = arrays.percentile(pixels, 0.2, line_ink) if belongs.any() else 0
    black = dark - (paper - dark) / 3 if PALE < dark < paper - MIN_CONTRAST else 0
    return cv2.LUT(pixels, np.interp(np.arange(256), (black, paper), (0, 255)).astype(np.uint8))


def _without_gaps(pixels: Array, columns: Array, combs: tuple[Span, ...]) -> Array:
    """Return which columns stay, when the letters of each comb are pushed together."""
    inked = (pixels.min(0, keepdims=True) < 160).view(np.uint8)
    boxed = np.any([(columns > start) & (columns < end) for start, end in combs], 0)
    kept = (arrays.dilate(inked, COMB_GAP * HEIGHT + 1, 1)[0] > 0) | ~boxed
    kept[[0, -1]] = True
    return np.asarray(kept)

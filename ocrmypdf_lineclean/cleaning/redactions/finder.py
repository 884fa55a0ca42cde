"""Tell a redaction bar from a labelled panel, a shaded row, a picture and a scan's border."""

from functools import reduce

import cv2
import numpy as np

from ...core import arrays
from ...core.arrays import X_HEIGHT, Array, Grey, Mask
from ...core.boxes import window
from ...core.components import Components
from ...core.windows import Window
from ..evidence.bars import Bar, without_bars
from ..evidence.sheet import Sheet
from .contents import label_of, letter_sized, showing_share

# Tones, as shares of the paper's. Highlighter and the usual shading of a row are lighter than the
# first. Down to the second it may still be shading, which a felt tip's tight fit gives away.
MAX_TONE, MAX_CERTAIN_TONE = 0.54, 0.4
MIN_FITTED = 0.7  # of the length of such a bar has print under it
MIN_PAPER_TONE = 0.7
# In x-heights. A thinner stroke leaves its letters readable, and strikes them out.
MIN_THICKNESS, MIN_LENGTH = 0.9, 2.0
MAX_STREAK = 0.2  # of bare paper, between two passes of the pen
LETTER_TIPS = 0.7  # ascenders and descenders stick out of a narrow bar by this much
SURROUNDINGS = 1.0
CONTEXT = (12.0, 3.5)  # across and down, in which to look for its label and its sentence
LABEL_WINDOW, MIN_LABEL = 2.5, 1.2  # larger than a light letter; and wider than one
# In a photo. The first fits into a hand's shadow, and the second spans a bar over three lines.
PAPER_WINDOWS = (4.5, 12.0)
MIN_SHADOW = 0.5  # of a photo's lightest paper; a wider dark area than that window is taken for it
MIN_SURROUNDED = 0.55  # of its surroundings is paper; a border or a picture's shadows have less
MAX_UNEVENNESS = 0.12  # of the paper's tone, along the bar; a picture varies more
# Of the rectangle around it. Where nothing shows through, only its shape tells a bar from a logo.
MIN_FILL, MIN_SOLID_FILL = 0.45, 0.75
MIN_ASPECT = 1.6
MIN_NEARBY_LETTERS = 4
# In x-heights. What is thinner than the first and longer than the second is a heavy rule.
MAX_RULE = (1.5, 25.0)
MIN_PIXELS = 8  # thick; the letters of a coarsely scanned word run together into less


def find_bars(scan: Array, x_height: float, sheet: Sheet | None) -> tuple[Bar, ...]:
    """Return the bars of a uint8 grey or RGB picture whose text is `x_height` pixels high."""
    scale = min(1.0, X_HEIGHT / x_height)
    unit = scale * x_height
    page = arrays.resize(scan, arrays.scaled(arrays.size_of(scan), scale))
    bars: tuple[Bar, ...] = ()
    for paper_window in PAPER_WINDOWS if sheet else [None]:
        bars += _bars(without_bars(page, bars), unit, paper_window)
    return tuple(bar for bar in bars if sheet is None or _lies_on(sheet, bar))


def _lies_on(sheet: Sheet, bar: Bar) -> bool:
    left, top, right, bottom = np.multiply(bar.box, arrays.size_of(sheet.outline) * 2)
    return bool(sheet.outline[int(top + bottom) // 2, int(left + right) // 2])


def _bars(page: Array, unit: float, paper_window: float | None) -> tuple[Bar, ...]:
    """Return the bars of a picture in which an x-height is `unit` pixels."""
    tone = _tone(page)
    shade = cv2.divide(tone, _paper(tone, unit, paper_window), scale=255)
    thickness = max(MIN_THICKNESS * unit, MIN_PIXELS)
    broad = arrays.opening(arrays.below(cv2.medianBlur(shade, 3), 255 * MAX_TONE), thickness / 2)
    broad = arrays.closing(broad, 1, MAX_STREAK * unit)
    if not cv2.hasNonZero(solid := arrays.opening(broad, thickness)):
        return ()
    bodies, bars = Components.of(solid), []
    panels = Components.of(arrays.closing(broad, LABEL_WINDOW * unit))
    panel_of = np.zeros(len(bodies), int)
    panel_of[bodies.run_labels] = panels.at(bodies.starts)
    for label in np.flatnonzero(bodies.extent > MIN_LENGTH * unit):
        area = window(bodies.box(label), CONTEXT[0] * unit, CONTEXT[1] * unit)
        body, panel = (
            (parts.within(area) == number).view(np.uint8) * 255
            for parts, number in ((bodies, label), (panels, panel_of[label]))
        )
        if not _is_even_patch(shade[area], body, unit):
            continue
        showing = showing_share(arrays.luma(page[area]), body, unit)
        if _hides_print(shade[area], body, panel, showing, unit):
            bars.append(_bar(page, shade, area, body, showing > 0, unit))
    return tuple(bars)


def _hides_print(shade: Grey, body: Mask, panel: Mask, showing: float, unit: float) -> bool:
    """Whether it is a redaction. Print on a band that also has a light label is meant to show."""
    tone = arrays.percentile(shade, 0.5, body)
    is_dark = tone < 255 * MAX_CERTAIN_TONE
    holes, label_width = label_of(shade, panel, tone, unit)
    ink = Components.of(arrays.below(shade, 255 * MIN_PAPER_TONE) & ~arrays.dilate(panel, 3))
    is_in_text = int(letter_sized(ink, unit).sum()) >= MIN_NEARBY_LETTERS
    if showing:
        return label_width < MIN_LABEL and (showing > MIN_FITTED or (is_dark and is_in_text))
    return is_dark and is_in_text and not holes and _has_shape_of_words(shade, body, unit)


def _tone(page: Array) -> Grey:
    """Return a grey halfway from luma to the strongest channel, so that vivid colours are light."""
    if page.ndim == 2:
        return arrays.luma(page)
    return cv2.addWeighted(arrays.luma(page), 0.5, reduce(cv2.max, cv2.split(page)), 0.5, 0)


def _paper(tone: Grey, unit: float, paper_window: float | None) -> Grey:
    """Return the paper's tone at each pixel. Only a photo has shadows as dark as a bar."""
    coarse = arrays.resize(tone, arrays.scaled(arrays.size_of(tone), 2 / unit))
    lightest = max(1, arrays.percentile(coarse, 0.9))
    if paper_window:
        paper = arrays.closing(coarse, 2 * paper_window).clip(int(MIN_SHADOW * lightest))
        return arrays.luma(arrays.resize(paper, arrays.size_of(tone)))
    return np.full_like(tone, lightest)


def _fill(body: Mask) -> tuple[float, float, float]:
    """Return the fill ratio of the minimum-area rectangle, and its short and long side."""
    short, long = sorted(side + 1 for side in cv2.minAreaRect(cv2.findNonZero(body))[1])
    return cv2.countNonZero(body) / (short * long), short, long


def _is_even_patch(shade: Grey, body: Mask, unit: float) -> bool:
    """Whether it is one tone on paper, as no border and no part of a picture is."""
    ring = arrays.dilate(body, 2 * SURROUNDINGS * unit) & ~arrays.dilate(body, 5)
    paper = cv2.countNonZero(ring & arrays.above(shade, 255 * MIN_PAPER_TONE))
    at_edge = sum(map(np.count_nonzero, (body[0], body[-1], body[:, 0], body[:, -1])))
    if paper <= MIN_SURROUNDED * (cv2.countNonZero(ring) + at_edge * SURROUNDINGS * unit):
        return False
    ground = arrays.closing(cv2.medianBlur(shade, 3) & arrays.erode(body, 5), unit)
    low, high = (arrays.percentile(ground, share, arrays.erode(body, 5)) for share in (0.1, 0.7))
    return high - low < 255 * MAX_UNEVENNESS and _fill(body)[0] > MIN_FILL


def _has_shape_of_words(shade: Grey, body: Mask, unit: float) -> bool:
    """Whether it is a level oblong by itself, and no piece of a rule, a border or a logo."""
    broad = arrays.opening(arrays.below(shade, 255 * MAX_TONE), MIN_THICKNESS * unit / 2)
    shapes = Components.of(broad)
    is_whole = cv2.countNonZero(body) > MIN_SOLID_FILL * shapes.area[shapes.count(body) > 0].sum()
    fill, thickness, length = _fill(body)
    _, _, width, height = cv2.boundingRect(body)
    is_rule = thickness < MAX_RULE[0] * unit and length > MAX_RULE[1] * unit
    gaps = Components.of(~body)
    has_counters = letter_sized(gaps, unit).any()  # as display type has, set without spacing
    is_oblong = fill > MIN_SOLID_FILL and width > MIN_ASPECT * height
    return is_whole and is_oblong and not (is_rule or has_counters)


def _bar(page: Array, shade: Grey, area: Window, body: Mask, legible: bool, unit: float) -> Bar:
    """Return the bar with its ragged rim and the tips of its letters, but no word beside it."""
    paper = arrays.above(shade[area], 255 * MIN_PAPER_TONE)
    parts = Components.of(~paper & arrays.dilate(body, 3, 2 * LETTER_TIPS * unit) | body)
    mask = arrays.dilate(parts.mask(parts.count(body) > 0), 3)
    left, top, width, height = cv2.boundingRect(mask)
    corner = np.array([area[1].start + left, area[0].start + top])
    box = np.concatenate([corner, corner + (width, height)]) / (arrays.size_of(page) * 2)
    colour, paper_colour = (
        np.broadcast_to(np.median(page[area][where > 0], 0), 3).astype(np.uint8)
        for where in (body, paper)
    )
    cropped = arrays.above(mask[top : top + height, left : left + width], 0)
    return Bar(tuple(box.tolist()), cropped, colour, paper_colour, legible)

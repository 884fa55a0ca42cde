"""Give back the strokes that erased ink ran through."""

from functools import partial

import cv2
import numpy as np

from ...core import arrays
from ...core.arrays import X_HEIGHT, Cover, Mask
from ...core.components import Components
from ...core.findings import Finding
from ...core.levels import DARK, HALF, HINT, STROKE
from ..evidence.features import LAYERS
from ..evidence.layers import FoundByStage, Layers, Restored
from .patch_voting import complete_letters
from .pen_strokes import bridges
from .punctuation import without_guessed_marks
from .top_bars import with_top_bars

SHADE = (20, DARK)  # of 255; cover between these is a guess that Tesseract still sees
# Squared paper has more strokes running right across its lines; a table has next to none.
MAX_CROSSINGS = 0.004  # of the print under the lines
MIN_GUESS = 3  # pixels; fewer only smooth an edge
MIN_LINE = 2.5  # x-heights; no letter has a bar this long


def restore(layers: Layers, found: FoundByStage) -> Restored:
    """Work out what lies under the ink in `found`."""
    printed = _print(layers, found)
    rules = found["rules"].mask if "rules" in found else arrays.blank(printed)
    return Restored(printed, partial(bridges, layers, printed, rules), _guesses(layers, printed))


def _guesses(layers: Layers, printed: Cover) -> list[Finding]:
    """Where strokes are put in or taken out on the strength of other letters or of a shape."""
    if printed is layers.print:
        return []
    changed = arrays.above(
        cv2.absdiff(*(cv2.min(c, layers.ink) for c in (printed, layers.print))), STROKE
    )
    places = Components.of(arrays.dilate(changed, X_HEIGHT / 2))
    areas = places.count(changed)
    firmness = places.total(cv2.max(printed, ~printed) & changed) / 255 / areas.clip(1)
    return [
        Finding("guessed", places.box(n), float(firmness[n]))
        for n in np.flatnonzero(areas >= MIN_GUESS)
    ]


def _print(layers: Layers, found: FoundByStage) -> Cover:
    hidden = arrays.blank(layers.ink)
    for stage in found.keys() & LAYERS:
        hidden |= found[stage].mask
    if layers.translucent is not None:
        hidden &= ~layers.translucent
    printed = complete_letters(layers, hidden)
    if "rules" not in found or not cv2.countNonZero(rules := found["rules"].mask):
        return printed
    printed, solid = _without_border_shade(printed, rules), arrays.above(layers.ink, HALF)
    level = arrays.opening(solid, MIN_LINE * X_HEIGHT, 1) & arrays.dilate(rules, X_HEIGHT, 3)
    if not cv2.countNonZero(level):
        return printed
    return with_top_bars(without_guessed_marks(printed, solid, level), layers.ink, level)


def _without_border_shade(printed: Cover, rules: Mask) -> Cover:
    """`printed` without what is only guessed under the uprights of a table.

    Between two crowded cells the network half expects a letter, and Tesseract reads that shade.
    """
    uprights = arrays.opening(rules, 1, 2 * X_HEIGHT)
    if not cv2.countNonZero(uprights & arrays.above(printed, SHADE[0])):
        return printed
    frames, sure = Components.of(rules), arrays.above(printed, SHADE[1])
    crossings = frames.count(uprights & arrays.erode(sure, 7, 1))
    guesses = frames.count(uprights & arrays.above(printed, HINT))
    tables = (frames.width > 3 * X_HEIGHT) & (crossings <= MAX_CROSSINGS * guesses)
    return printed & ~(frames.mask(tables) & uprights & ~arrays.dilate(sure, 3))

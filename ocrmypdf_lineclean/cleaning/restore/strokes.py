"""Give back the strokes that erased ink ran through."""

from functools import partial

import cv2
import numpy as np

from ...core import arrays
from ...core.arrays import X_HEIGHT, Cover
from ...core.components import Components
from ...core.findings import Finding
from ...core.levels import STROKE
from ..evidence.features import LAYERS
from ..evidence.layers import FoundByStage, Layers, Restored
from .patch_voting import complete_letters
from .pen_strokes import bridges

MIN_GUESS = 3  # pixels; fewer only smooth an edge


def restore(layers: Layers, found: FoundByStage) -> Restored:
    """Return the print and the pen strokes that lie under the ink in `found`."""
    printed = _print(layers, found)
    rules = found["rules"].mask if "rules" in found else arrays.blank(printed)
    return Restored(printed, partial(bridges, layers, printed, rules), _guesses(layers, printed))


def _guesses(layers: Layers, printed: Cover) -> list[Finding]:
    """Return a finding for each place where patch voting added or removed a stroke."""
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
    return complete_letters(layers, hidden)

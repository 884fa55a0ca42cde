"""Choose the ink to trace, and its size, and return the map that straightens it."""

from dataclasses import dataclass

import cv2
import numpy as np

from ...core import arrays
from ...core.arrays import X_HEIGHT, Cover, Mask, Size
from ...core.findings import Finding
from ...core.geometry import Warp
from ...core.levels import STROKE
from ..evidence.layers import Layers
from ..evidence.x_height import letter_height
from .blocks import plan_warps

# Handwriting is thin and loosely spaced, and its words fuse into lines only at this size.
WRITTEN_HEIGHT = 0.8 * X_HEIGHT  # pixels
# Its measured height takes in its loops; the bodies of its letters are then this tall.
WRITTEN_BODY = 0.65  # x-heights
MIN_REDUCED = 20  # of 255; any trace of a stroke in a reduced pixel, which thickens it


@dataclass(frozen=True)
class Alignment:
    size: Size  # that the warps are measured in
    warps: tuple[Warp, ...] = ()
    findings: tuple[Finding, ...] = ()  # in working pixels


def align(layers: Layers, remaining: Cover) -> Alignment:
    """Straighten the ink that is `remaining` once the page is cleaned."""
    if layers.runs_down:
        return Alignment(arrays.size_of(remaining))
    ink = arrays.above(remaining, STROKE)
    lines = arrays.above(cv2.subtract(cv2.add(layers.rules, layers.marks), layers.print), STROKE)
    text, other, body = _sized_for_tracing(ink & ~lines, ink & lines, layers.handwriting)
    erased = arrays.above(cv2.add(layers.marks, layers.handwriting), STROKE) & ~ink
    del ink, lines
    warps, findings = plan_warps(text, other, arrays.resize(erased, arrays.size_of(text)), body)
    back = np.divide(arrays.size_of(remaining), arrays.size_of(text)).tolist()
    return Alignment(arrays.size_of(text), warps, tuple(f.scaled(*back) for f in findings))


def _sized_for_tracing(text: Mask, other: Mask, handwriting: Cover) -> tuple[Mask, Mask, float]:
    """The masks, reduced and thickened if `text` is mostly written, and its bodies in x-heights."""
    written = cv2.countNonZero(text & arrays.above(handwriting, STROKE))
    height = letter_height(text) if written > 0.6 * cv2.countNonZero(text) else None
    if height is None or height <= WRITTEN_HEIGHT:
        return text, other, 1.0
    size = arrays.scaled(arrays.size_of(text), WRITTEN_HEIGHT / height)
    text, other = (
        arrays.above(cv2.resize(mask, size, interpolation=cv2.INTER_AREA), MIN_REDUCED)
        for mask in (text, other)
    )
    return text, other, WRITTEN_BODY

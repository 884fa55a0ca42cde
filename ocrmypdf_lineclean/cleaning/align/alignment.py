"""Choose the ink to trace, and return the map that straightens it."""

from dataclasses import dataclass

import cv2

from ...core import arrays
from ...core.arrays import X_HEIGHT, Cover, Size
from ...core.components import Components
from ...core.findings import Finding
from ...core.geometry import Warp
from ...core.levels import FAINT, STROKE
from ..evidence.layers import Layers
from .blocks import plan_warps
from .written_bend import plan_written_warps

MAX_WORD_HEIGHT = 10.0  # x-heights


@dataclass(frozen=True)
class Alignment:
    size: Size  # that the warps are measured in
    warps: tuple[Warp, ...] = ()
    findings: tuple[Finding, ...] = ()  # in working pixels


def align(layers: Layers, remaining: Cover, printed: bool, written: bool) -> Alignment:
    """Return the warps for the `remaining` print, or failing that for the handwriting.

    `printed` and `written` say which of the two may be straightened.
    """
    warps, findings = tuple[Warp, ...](), list[Finding]()
    if printed and not layers.runs_down and not (written and layers.mostly_written):
        warps, findings = _of_print(layers, remaining, written)
    if written and not warps and (layers.mostly_written or not layers.runs_down):
        writing, text = arrays.above(layers.handwriting, FAINT), layers.text()
        if layers.mostly_written:  # its neat words pass for print, and its long strokes for marks
            strokes = Components.of(arrays.above(remaining, FAINT))
            small = strokes.mask(strokes.height < MAX_WORD_HEIGHT * X_HEIGHT)
            writing |= small & (text | arrays.above(layers.marks, FAINT))
        warps, more = plan_written_warps(writing, text, not layers.mostly_written)
        findings += more
    return Alignment(arrays.size_of(remaining), warps, tuple(findings))


def _of_print(
    layers: Layers, remaining: Cover, written: bool
) -> tuple[tuple[Warp, ...], list[Finding]]:
    ink = arrays.above(remaining, STROKE)
    other = arrays.above(cv2.subtract(cv2.add(layers.rules, layers.marks), layers.print), STROKE)
    if written:  # a block that took part of a written word along would tear it
        strokes = Components.of(ink)
        other |= strokes.mask(strokes.total(layers.handwriting) > strokes.total(layers.print))
    return plan_warps(ink & ~other, ink & other)

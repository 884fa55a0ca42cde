"""What is reported of a page."""

from __future__ import annotations

from dataclasses import dataclass

Box = tuple[float, float, float, float]  # left, top, right, bottom


@dataclass(frozen=True)
class Finding:
    """One thing found on a page."""

    kind: str  # rule, mark, struck, highlight, handwriting, straightened or declined
    box: Box
    confidence: float  # 0 to 1

    def scaled(self, across: float, down: float) -> Finding:
        left, top, right, bottom = self.box
        box = (left * across, top * down, right * across, bottom * down)
        return Finding(self.kind, box, self.confidence)

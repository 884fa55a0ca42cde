"""What is reported of a page."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace

Box = tuple[float, float, float, float]  # left, top, right, bottom
_PHRASES = {
    "rule": "rules removed",
    "mark": "marks removed",
    "highlight": "highlights removed",
    "struck": "passages crossed out",
    "redacted": "passages blacked out",
    "handwriting": "handwritten regions masked",
    "guessed": "letters repaired",
    "sheet": "pages laid flat",
    "straightened": "lines straightened",
    "ticked": "boxes ticked",
    "unticked": "boxes not ticked",
    "declined": "blocks left bent",
}


@dataclass(frozen=True)
class Finding:
    """One thing found on a page."""

    kind: str  # such as rule, mark or handwriting; docs/formats.md lists them
    box: Box
    confidence: float  # 0 to 1
    signature: bool | None = None  # of handwriting: whether it looks like one
    legible: bool | None = None  # of a redaction: whether the scan still shows the print under it

    def scaled(self, across: float, down: float) -> Finding:
        left, top, right, bottom = self.box
        box = (left * across, top * down, right * across, bottom * down)
        return replace(self, box=box)


def describe(kinds: Iterable[str]) -> str:
    """Count findings by kind, as in "rules removed: 5, marks removed: 1"; empty for none."""
    counts = Counter(kinds)
    return ", ".join(f"{_PHRASES.get(kind, kind)}: {count}" for kind, count in counts.items())

"""What a form is ruled with: lines, which go, and tick boxes, which are read."""

from ..evidence.layers import Found, FoundByStage, Layers
from ..evidence.page import Page
from .lines import find_lines
from .tick_boxes import find_tick_boxes


def find_rules(page: Page, layers: Layers, earlier: FoundByStage) -> Found:
    """Return the page's lines and tick boxes, in working coordinates."""
    boxes = find_tick_boxes(layers)
    lines = find_lines(layers, boxes.mask)
    checkboxes = boxes.mask if boxes.findings else None
    return Found(lines.mask, lines.findings + boxes.findings, checkbox_mask=checkboxes)

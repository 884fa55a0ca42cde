"""The label of each tick box, and the place of its sign."""

import re

from ocrmypdf_lineclean.core.findings import Finding
from ocrmypdf_lineclean.document.edits import apply_edits
from ocrmypdf_lineclean.document.whitelist import Whitelist
from ocrmypdf_lineclean.layout.checkboxes import labels_of, with_signs
from ocrmypdf_lineclean.layout.tree import region_tree

from .helpers import LETTER, LINE, PAGE, transcript, typed


def labels(rows):
    """A # stands for a box."""
    corners = [
        ((box.start() + 2) * LETTER, (number + 2) * LINE)
        for number, row in enumerate(rows)
        for box in re.finditer("#", row)
    ]
    found = [Finding("unticked", (x, y - 22, x + 22, y), 1) for x, y in corners]
    first = transcript(typed([row.replace("#", " ") for row in rows]))
    text, checkboxes = with_signs(first, found, Whitelist())
    assert apply_edits(first.lines, text.edits) == text.lines
    return [label for label, _ in labels_of(checkboxes, region_tree(text.lines, PAGE))]


def test_a_label_follows_its_box_unless_the_last_box_has_none_after_it():
    assert labels(["# Paid in full   # Not paid", "Is it signed? Yes #   No #"]) == [
        "Paid in full",
        "Not paid",
        "Yes",
        "No",
    ]


def test_a_long_label_runs_on_in_the_next_line():
    rows = [
        "# Send me your offers by",
        "  post or by telephone",
        "# Send me nothing at all",
        "  Signed",
    ]
    assert labels(rows) == ["Send me your offers by post or by telephone", "Send me nothing at all"]


def test_a_box_alone_in_its_cell_is_named_by_its_row_and_its_column():
    rows = [f"{name:16}#        #" for name in ("Delivery", "Packing", "Advice")]
    assert labels(["Service        Good     Poor", *rows])[:3] == [
        "Delivery: Good",
        "Delivery: Poor",
        "Packing: Good",
    ]

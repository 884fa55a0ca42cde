"""The papers' measures in one table."""

from __future__ import annotations

from pathlib import Path

from ..accuracy import Table
from . import alignment, annotation, ruling, separation


def paper_measures(folder: Path | None, count: int, work: Path) -> Table:
    table = [["Measure", "Plugin", "The paper's method, here", "Reported, on the paper's own data"]]

    def row(name: str, ours: float, theirs: float | None = None, reported: str = "") -> None:
        table.append([name, f"{ours:.2%}", "" if theirs is None else f"{theirs:.2%}", reported])

    for kind, reported in (("pen-colour", "100% (one image)"), ("pen-black", "said to fail")):
        marks = annotation.measure(kind, count)
        for index, name in enumerate(("precision", "recall")):
            row(
                f"Character {name}, {kind}",
                marks["plugin"][index],
                marks["clusters"][index],
                reported,
            )
    lines = alignment.measure(alignment.printed(count))
    row("Printed words within 15 px of the baseline", lines["plugin"], lines["painting"])
    if folder:
        lines = alignment.measure(alignment.handwritten(folder, 5 * count))
        row(
            "Handwritten words within 15 px of the baseline",
            lines["plugin"],
            lines["painting"],
            "92.3% and 96.3%",
        )
        ruled = ruling.measure(folder, 10 * count)
        row(
            "Pixel F1 of rule removal from handwriting",
            ruled["plugin"][0],
            ruled["collinear"][0],
            "86%",
        )
        row(
            "Crossed strokes left in one piece",
            ruled["plugin"][1],
            ruled["profile"][1],
            "86.33% (rated by eye)",
        )
        words = separation.measure(folder, 2 * count)
        row(
            f"Print or handwriting, {words['plugin'][2]} words",
            words["plugin"][0],
            words["features"][0],
            "97.5%",
        )
        row("Printed words masked", words["plugin"][1], words["features"][1])
        gone, kept = separation.forms(folder, 2 * count, work)
        row("Forms: handwriting's characters gone", gone)
        row("Forms: printed words read", kept)
    row("Bent pages: words read and on their ink", alignment.on_their_ink(count, work))
    return table


def dewarping_rival(count: int, work: Path) -> Table:
    scores = {kind: alignment.page_dewarp(kind, count, work) for kind in alignment.BENT}
    return [["Set", "Word F1 after page-dewarp"]] + [
        [kind, "not installed" if value is None else f"{100 * value:.1f}"]
        for kind, value in scores.items()
    ]

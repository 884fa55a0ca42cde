"""Where the words of a PDF's text layer lie, as Poppler sees them."""

from __future__ import annotations

import subprocess
from pathlib import Path

import numpy as np
from lxml import etree

from synthetic.kinds import Generated

ACROSS, DOWN = 25, 18  # pixels at 300 dpi


def placed_words(pdf: Path, width: int) -> list[tuple[str, float, float]]:
    """Each word of the first page with its centre, in pixels of a picture `width` wide."""
    output = subprocess.run(
        ["pdftotext", "-bbox", "-l", "1", pdf, "-"], capture_output=True, check=True
    ).stdout
    page = next(etree.fromstring(output, etree.XMLParser(recover=True)).iter("{*}page"))
    scale = width / float(page.attrib["width"]) / 2
    return [
        (
            word.text or "",
            *(
                scale * (float(word.attrib[f"{a}Min"]) + float(word.attrib[f"{a}Max"]))
                for a in "xy"
            ),
        )
        for word in page.iter("{*}word")
    ]


def share_on_their_ink(page: Generated, pdf: Path) -> float:
    """The share of all the page's words that were read, and lie where they are seen."""
    words = [word for line in page.sheet.lines for word in line]
    centres = np.array(
        [((word.left + word.right) / 2, (word.top + word.bottom) / 2) for word in words]
    )
    if page.bend:
        centres = page.bend.landed(centres)
    found = placed_words(pdf, page.image.width)
    return float(
        np.mean(
            [
                any(
                    text == word.text and abs(x - cx) <= ACROSS and abs(y - cy) <= DOWN
                    for text, x, y in found
                )
                for word, (cx, cy) in zip(words, centres, strict=True)
            ]
        )
    )

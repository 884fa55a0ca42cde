"""Cut the places at which the two runs differ out of their scans."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby
from pathlib import Path

from PIL import Image, ImageDraw

from ..report.html import data_uri
from ..report.record import Box
from .differences import Difference

HEIGHT = 140  # pixels, at most
CONTEXT = (3.0, 0.7)  # word heights, across and down
FRAME = "#d55e00"

Scans = Mapping[tuple[str, int], Path]  # by file and page


def crops_of(differences: Iterable[Difference], scans: Scans) -> dict[Difference, str]:
    """As data URIs."""

    def page(difference: Difference) -> tuple[str, int]:
        return difference.file, difference.page

    crops: dict[Difference, str] = {}
    for place, own in groupby(sorted(differences, key=page), page):
        with Image.open(scans[place]) as scan:
            crops |= {difference: _crop(scan, difference.box) for difference in own}
    return crops


def lost_crops(
    lost: Counter[str], differences: Sequence[Difference], scans: Scans
) -> list[tuple[str, str]]:
    """Each lost word with a picture; none if the engine gave no box for it."""
    left, places = Counter(lost), []
    for difference in differences:
        own = Counter(difference.before) & left
        left -= own
        places += [(word, difference) for word in own.elements()]
    crops = crops_of({difference for _, difference in places}, scans)
    return [(word, crops[own]) for word, own in places] + [(word, "") for word in left.elements()]


def _crop(scan: Image.Image, box: Box) -> str:
    left, top, right, bottom = (a * whole for a, whole in zip(box, scan.size * 2, strict=True))
    height = max(min(bottom - top, scan.height / 30), scan.height / 150, 4)
    across, down = (part * height for part in CONTEXT)
    x, y = (
        int(max(0, min(left, scan.width - 1) - across)),
        int(max(0, min(top, scan.height - 1) - down)),
    )
    corner = int(min(scan.width, right + across)), int(min(scan.height, bottom + down))
    crop, gap = scan.crop((x, y, *corner)).convert("RGB"), height / 5
    frame = left - x - gap, top - y - gap, right - x + gap, bottom - y + gap
    ImageDraw.Draw(crop).rectangle(frame, outline=FRAME, width=max(1, round(crop.height / 50)))
    crop.thumbnail((8 * HEIGHT, HEIGHT))
    return data_uri(crop, "jpeg")

"""Cut the words that cleaning lost out of the scan."""

from collections import Counter
from collections.abc import Sequence

from PIL import Image

from ..report.html import data_uri
from .metrics import split_words
from .runs import Run

HEIGHT = 120  # pixels, at most
CONTEXT = (2.5, 0.5)  # word heights, across and down


def lost_crops(
    lost: Counter[str], pages: Sequence[int], before: Run, after: Run
) -> list[tuple[str, str]]:
    """Each lost word with a picture, as a data URI; none if the engine gave no box for it."""
    places = []
    for page in pages:
        kept = _spots(after, page)
        for text, spot, box in _spots(before, page):
            if text in lost:
                # Of a word's several places, the lost one is furthest from any that is still read.
                gaps = (abs(spot - other) for word, other, _ in kept if word == text)
                places.append((-min(gaps, default=2.0), page, text, box))
    left, chosen = Counter(lost), []
    for _, page, text, box in sorted(places):
        if left[text]:
            left[text] -= 1
            chosen.append((page, box[1], box, text))
    crops = []
    for page in sorted({place[0] for place in chosen}):
        with Image.open(before.image(page) or "") as scan:
            crops += [(text, _crop(scan, box)) for n, _, box, text in sorted(chosen) if n == page]
    return crops + [(text, "") for text in left.elements()]


def _spots(run: Run, page: int) -> list[tuple[str, complex, tuple[float, ...]]]:
    """Each word, its middle as fractions of the page, and its box."""
    if (path := run.image(page)) is None:
        return []
    with Image.open(path) as image:
        width, height = image.size
    return [
        (
            text,
            complex((b.left + b.right) / 2 / width, (b.top + b.bottom) / 2 / height),
            (b.left, b.top, b.right, b.bottom),
        )
        for word in run.words(page)
        if (b := word.bbox)
        for text in split_words(word.text)
    ]


def _crop(scan: Image.Image, box: tuple[float, ...]) -> str:
    left, top, right, bottom = box
    across, down = (part * max(bottom - top, scan.height / 150) + 1 for part in CONTEXT)
    sides = max(0, left - across), max(0, top - down), right + across, bottom + down
    crop = scan.crop((*sides[:2], min(scan.width, sides[2]), min(scan.height, sides[3])))
    crop = crop.convert("RGB")
    crop.thumbnail((8 * HEIGHT, HEIGHT))
    return data_uri(crop, "jpeg")

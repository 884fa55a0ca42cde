"""Small pictures of a page before and after, and of what was removed."""

import numpy as np
from PIL import Image

from ..cleaning.result import CleanResult
from ..core import arrays
from .html import COLOURS, data_uri
from .record import Views

LONG_SIDE = 1500  # pixels; body text is still legible
THUMBNAIL_SIDE = 256


def thumbnail(result: CleanResult) -> str:
    image = Image.fromarray(result.original)
    image.thumbnail((THUMBNAIL_SIDE, THUMBNAIL_SIDE))
    return data_uri(image, "jpeg")


def draw_views(result: CleanResult) -> Views:
    original = result.coordinate_map.original_size
    size = arrays.scaled(original, min(1.0, LONG_SIDE / max(original)))
    kinds = np.zeros(size[::-1], np.uint8)
    masks = result.masks_at(size)
    for index, stage in enumerate(COLOURS, 1):
        kinds[masks[stage]] = index
    removed = Image.fromarray(kinds)
    removed.putpalette(
        bytes(4) + b"".join(bytes.fromhex(c[1:] + "c8") for c in COLOURS.values()), "RGBA"
    )
    scan = arrays.resize(result.original, size)
    levelled = result.retouch(["align"]).apply(scan)
    return Views(
        before=data_uri(Image.fromarray(scan), "jpeg"),
        levelled="" if levelled is scan else data_uri(Image.fromarray(levelled), "jpeg"),
        after=data_uri(result.render(size), "jpeg"),
        removed=data_uri(removed, "png"),
    )

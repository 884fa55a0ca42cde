"""Pictures of a page: as people see it in the PDF, as it was cleaned, and what was removed."""

import base64
import io

import numpy as np
from PIL import Image

from ..cleaning.result import CleanResult
from ..core import arrays
from ..core.arrays import X_HEIGHT, Size
from ..core.levels import HALF
from .record import COLOURS, Picture, Views

LEGIBLE_X_HEIGHT = 13  # pixels; a comma is told from a point
VIEW_SIDE, MAX_SIDE = 1500, 3600  # pixels of the longer side; the second is A4 at 300 dpi


def data_uri(image: Image.Image, kind: str) -> str:
    buffer = io.BytesIO()
    image.save(buffer, kind, quality=65)
    return f"data:image/{kind};base64,{base64.b64encode(buffer.getvalue()).decode()}"


def _at_most(size: Size, side: float) -> Size:
    return arrays.scaled(size, min(1.0, side / max(size)))


def draw_picture(result: CleanResult, seen_straight: bool) -> Picture:
    """Return the scan in the shape of the visible page, on which every box of a record lies."""
    legible = arrays.scaled(result.coordinate_map.working_size, LEGIBLE_X_HEIGHT / X_HEIGHT)
    side = np.clip(max(legible), VIEW_SIDE, MAX_SIDE)
    scan = arrays.resize(result.original, _at_most(result.coordinate_map.original_size, side))
    if seen_straight:
        scan = result.retouch(["align"]).apply(scan)
    return Picture(uri=data_uri(Image.fromarray(scan), "jpeg"), size=legible)


def draw_views(result: CleanResult, seen_straight: bool) -> Views:
    """Return the pictures for the slider, and the overlay of what was removed."""
    coordinates, before = result.coordinate_map, ""
    size = _at_most(coordinates.original_size, VIEW_SIDE)
    masks, kinds = result.masks_at(size), np.zeros(size[::-1], np.uint8)
    for index, stage in enumerate(COLOURS, 1):
        mask = masks[stage]
        if seen_straight:
            mask = coordinates.straighten(np.where(mask, 0, 255).astype(np.uint8)) < HALF
        kinds[mask] = index
    removed = Image.fromarray(kinds)
    removed.putpalette(
        bytes(4) + b"".join(bytes.fromhex(c[1:] + "c8") for c in COLOURS.values()), "RGBA"
    )
    if coordinates.moves and not seen_straight:
        levelled = result.retouch(["align"]).apply(arrays.resize(result.original, size))
        before = data_uri(Image.fromarray(levelled), "jpeg")
    after = data_uri(result.render(size), "jpeg")
    return Views(before=before, after=after, removed=data_uri(removed, "png"))

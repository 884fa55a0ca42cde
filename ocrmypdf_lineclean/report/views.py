"""Small pictures of a page before and after, and of what was removed."""

import base64
import io

import numpy as np
from PIL import Image

from ..cleaning.result import CleanResult
from ..core import arrays
from .html import COLOURS
from .record import Views

LONG_SIDE = 1500  # pixels; body text is still legible


def _uri(image: Image.Image, kind: str) -> str:
    buffer = io.BytesIO()
    image.save(buffer, kind, quality=65)
    return f"data:image/{kind};base64,{base64.b64encode(buffer.getvalue()).decode()}"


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
    return Views(
        before=_uri(Image.fromarray(arrays.resize(result.original, size)), "jpeg"),
        after=_uri(result.render(size), "jpeg"),
        removed=_uri(removed, "png"),
    )

"""Save OCRmyPDF's working images quickly. They are read once and thrown away.

Pillow takes longer to pack a colour scan than Tesseract takes to read it, and OCRmyPDF has no
setting for that. So PNG gets a writer that hands every other image on to the one before it.
"""

import struct
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import IO

import cv2
import numpy as np
from PIL import Image

HEADER = 33  # bytes of a PNG's signature and first chunk
INCH = 0.0254  # metres
_MARK = "lineclean_scratch"

_is_scratch = ContextVar(_MARK, default=False)
Image.preinit()
_usual = Image.SAVE["PNG"]


def mark(image: Image.Image) -> None:
    """Have `image` saved quickly."""
    image.encoderinfo = {_MARK: True, "compress_level": 1}


@contextmanager
def all_marked() -> Iterator[None]:
    """Have what this thread saves meanwhile saved quickly."""
    token = _is_scratch.set(True)
    try:
        yield
    finally:
        _is_scratch.reset(token)


def _save(image: Image.Image, file: IO[bytes], name: str | bytes) -> None:
    options = image.encoderinfo
    plain = image.mode in ("L", "RGB") and not image.has_transparency_data and "dpi" in options
    if not (plain and (_is_scratch.get() or _MARK in options)):
        return _usual(image, file, name)
    pixels = np.asarray(image)
    packed = cv2.imencode(
        ".png", pixels if pixels.ndim == 2 else cv2.cvtColor(pixels, cv2.COLOR_RGB2BGR)
    )[1].data
    density = b"pHYs" + struct.pack(">IIB", *(int(dpi / INCH + 0.5) for dpi in options["dpi"]), 1)
    chunk = struct.pack(">I", len(density) - 4) + density + struct.pack(">I", zlib.crc32(density))
    for part in (packed[:HEADER], chunk, packed[HEADER:]):
        file.write(part)
    return None


Image.register_save("PNG", _save)

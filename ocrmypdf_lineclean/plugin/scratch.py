"""Save OCRmyPDF's working images quickly. They are read once and thrown away.

Pillow takes longer to pack a colour scan than Tesseract takes to read it, and OCRmyPDF has no
setting for that. So PNG gets a writer that hands every other image on to the one before it.
"""

import io
import shutil
import struct
import sys
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import IO

import cv2
import numpy as np
from PIL import Image

from ..core.errors import LinecleanError

HEADER = 33  # bytes of a PNG's signature and first chunk
INCH = 0.0254  # metres
_MARK = "lineclean_scratch"

# The room for a file in the folder that this thread saves working images to.
_scratch_room = ContextVar(_MARK, default=0.0)
Image.preinit()
_usual = Image.SAVE["PNG"]


def _room(folder: Path) -> float:
    """The bytes that one file in `folder` can take."""
    room: float = shutil.disk_usage(folder).free
    if sys.platform != "win32":
        import resource

        limit = resource.getrlimit(resource.RLIMIT_FSIZE)[0]
        room = room if limit == resource.RLIM_INFINITY else min(room, limit)
    return room


def _is_roomy(image: Image.Image, room: float) -> bool:
    return room > 2 * image.width * image.height * len(image.getbands())


def mark(image: Image.Image, folder: Path) -> None:
    """Have `image` saved quickly in `folder`, or tightly if room is short. Raises if that fails."""
    if _is_roomy(image, room := _room(folder)):
        image.encoderinfo = {_MARK: True, "compress_level": 1}
        return
    image.save(packed := io.BytesIO(), "PNG", dpi=image.info["dpi"])
    if packed.tell() >= room:
        raise LinecleanError(f"there is no room for a working image in {folder}")


@contextmanager
def all_marked(folder: Path) -> Iterator[None]:
    """Have what this thread saves in `folder` meanwhile saved quickly, where there is room."""
    token = _scratch_room.set(_room(folder))
    try:
        yield
    finally:
        _scratch_room.reset(token)


def _save(image: Image.Image, file: IO[bytes], name: str | bytes) -> None:
    options = image.encoderinfo
    plain = image.mode in ("L", "RGB") and not image.has_transparency_data and "dpi" in options
    if not (plain and (_MARK in options or _is_roomy(image, _scratch_room.get()))):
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

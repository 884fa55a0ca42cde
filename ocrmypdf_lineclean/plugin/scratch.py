"""Save OCRmyPDF's working images quickly. They are read once and thrown away.

Pillow takes longer to pack a colour scan than Tesseract takes to read it, and OCRmyPDF has no
setting for that. So an image of ours saves itself, and Pillow has another PNG writer for as long
as a page is rasterised, which hands the images of other threads on to the one before it.
"""

import io
import os
import shutil
import struct
import sys
import threading
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import IO, Any

import cv2
from PIL import Image
from PIL.PngImagePlugin import PngImageFile

from ..core.errors import LinecleanError
from ..core.images import pixels_of

HEADER = 33  # bytes of a PNG's signature and first chunk
INCH = 0.0254  # metres

# The room for a file in the folder that this thread saves working images to.
_scratch_room = ContextVar("lineclean_scratch", default=0.0)
_lock, _rasterising = threading.Lock(), 0
_usual: Callable[..., None]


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


class _WorkingImage(Image.Image):
    def save(self, fp: Any, format: str | None = None, **options: Any) -> None:
        if not (isinstance(fp, Path) and fp.suffix == ".png" and _is_plain(self, options)):
            return super().save(fp, format, **{"compress_level": 1, **options})
        with fp.open("wb") as file:
            return _write(self, file, options["dpi"])


def file_of(image: Image.Image) -> Path | None:
    """The file of an image whose pixels were never decoded, and so are still the file's."""
    undecoded = isinstance(image, PngImageFile) and image.tile and image.filename
    return Path(os.fsdecode(undecoded)) if undecoded else None


def mark(image: Image.Image, folder: Path) -> None:
    """Have `image` saved quickly in `folder`, or tightly if room is short. Raises if that fails."""
    if _is_roomy(image, room := _room(folder)):
        image.__class__ = _WorkingImage
        return
    image.save(packed := io.BytesIO(), "PNG", dpi=image.info["dpi"])
    if packed.tell() >= room:
        raise LinecleanError(f"there is no room for a working image in {folder}")


@contextmanager
def all_marked(folder: Path) -> Iterator[None]:
    """Have what this thread saves in `folder` meanwhile saved quickly, where there is room."""
    global _rasterising, _usual
    token = _scratch_room.set(_room(folder))
    with _lock:
        if not _rasterising:
            Image.preinit()
            _usual, Image.SAVE["PNG"] = Image.SAVE["PNG"], _save
        _rasterising += 1
    try:
        yield
    finally:
        _scratch_room.reset(token)
        with _lock:
            _rasterising -= 1
            if not _rasterising:
                Image.SAVE["PNG"] = _usual


def _is_plain(image: Image.Image, options: dict[Any, Any]) -> bool:
    return image.mode in ("L", "RGB") and not image.has_transparency_data and "dpi" in options


def _save(image: Image.Image, file: IO[bytes], name: str | bytes) -> None:
    if _is_plain(image, image.encoderinfo) and _is_roomy(image, _scratch_room.get()):
        _write(image, file, image.encoderinfo["dpi"])
    else:
        _usual(image, file, name)


def _write(image: Image.Image, file: IO[bytes], dpi: tuple[float, float]) -> None:
    pixels = pixels_of(image, image.mode)
    if pixels.ndim == 3:
        cv2.cvtColor(pixels, cv2.COLOR_RGB2BGR, pixels)
    packed = cv2.imencode(".png", pixels)[1].data
    density = b"pHYs" + struct.pack(">IIB", *(int(own / INCH + 0.5) for own in dpi), 1)
    chunk = struct.pack(">I", len(density) - 4) + density + struct.pack(">I", zlib.crc32(density))
    for part in (packed[:HEADER], chunk, packed[HEADER:]):
        file.write(part)

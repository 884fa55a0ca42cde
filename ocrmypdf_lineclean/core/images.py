"""Convert between Pillow images and arrays."""

import math

import cv2
import numpy as np
from PIL import Image

from . import arrays
from .arrays import Array
from .errors import LinecleanError
from .settings import check_size

BAND = 256  # rows


def to_array(image: Image.Image | Array) -> Array:
    """Return uint8 grey (height, width) or RGB (height, width, 3), with transparency as white."""
    if not isinstance(image, Image.Image | np.ndarray):
        raise LinecleanError(f"expected a Pillow image or an array, not {type(image).__name__}")
    if isinstance(image, np.ndarray):
        if (
            image.size == 0
            or image.ndim < 2
            or image.shape[2:] not in ((), (1,), (3,), (4,))
            or image.dtype not in (np.uint8, np.uint16, bool)
        ):
            raise LinecleanError(
                f"expected a uint8 grey or RGB image, not {image.dtype} {image.shape}"
            )
        check_size(arrays.size_of(image))
        image = Image.fromarray(image[..., 0] if image.shape[2:] == (1,) else image)
    check_size(image.size)
    if 0 in image.size:
        raise LinecleanError("the image has no pixels")
    if image.mode.startswith(("I", "F")):
        deep = np.asarray(image)
        top = float(deep.max())
        white = 1 if image.mode == "F" and top <= 1 else 255 if top <= 255 else max(top, 65535)
        return np.asarray(np.clip(deep * np.float32(255 / white) + 0.5, 0, 255), np.uint8)
    if image.has_transparency_data:
        image = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image.convert("RGBA"))
    pixels = pixels_of(image, "L" if image.mode in ("1", "L") else "RGB")
    if (
        pixels.ndim == 3
        and (pixels[::7, ::7, 0] == pixels[::7, ::7, 2]).all()
        and (pixels[::7, ::7, 0] == pixels[::7, ::7, 1]).all()
    ):
        return cv2.cvtColor(pixels, cv2.COLOR_RGB2GRAY)
    return pixels


def pixels_of(image: Image.Image, mode: str) -> Array:
    """Return the pixels in mode L or RGB. They are copied in bands, which saves memory."""
    pixels = np.empty((image.height, image.width, 3)[: 2 + (mode == "RGB")], np.uint8)
    for top in range(0, image.height, BAND):
        band = image.crop((0, top, image.width, min(top + BAND, image.height)))
        pixels[top : top + BAND] = np.asarray(band if band.mode == mode else band.convert(mode))
    return pixels


def resolution(image: Image.Image) -> tuple[float, float] | None:
    """Return the DPI across and down, if the file states a usable one."""
    dpi = tuple(float(value) for value in image.info.get("dpi", ()))
    return (dpi[0], dpi[1]) if len(dpi) == 2 and all(1 < d < math.inf for d in dpi) else None


def from_array(pixels: Array | Image.Image, like: Image.Image) -> Image.Image:
    """Return an image of `pixels` that is one-bit if `like` is."""
    image = pixels if isinstance(pixels, Image.Image) else Image.fromarray(pixels)
    return image.convert("1", dither=Image.Dither.NONE) if like.mode == "1" else image

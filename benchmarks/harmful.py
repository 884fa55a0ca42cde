"""A plugin that blurs what the engine is shown, so that a verdict has something to condemn."""

from collections.abc import Generator

from ocrmypdf import hookimpl
from PIL import Image, ImageFilter

BLUR = 1100  # its radius goes into the page's width so many times


@hookimpl(wrapper=True)
def filter_ocr_image() -> Generator[None, Image.Image, Image.Image]:
    image = yield
    blurred = image.convert("L").filter(ImageFilter.GaussianBlur(image.width / BLUR))
    blurred.info["dpi"] = image.info["dpi"]
    return blurred

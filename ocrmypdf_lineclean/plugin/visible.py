"""Apply the stages named in --lineclean-visible to the page that people see."""

from pathlib import Path

from ocrmypdf import PageContext
from PIL import Image

from ..core.images import from_array, to_array
from ..core.log import log
from . import state


def retouch_page(page: PageContext, source: Path) -> Path:
    """Return the file of the retouched page, or `source` if nothing in it changes."""
    retouch = state.take(page.get_path("lineclean"), state.RETOUCH)
    if retouch is None:
        log.warning("lineclean: page %d was not cleaned, so it stays as it was", page.pageno + 1)
        return source
    with Image.open(source) as image:
        pixels = to_array(image)
        changed = retouch.apply(pixels)
        if changed is pixels:
            return source
        result = from_array(changed, like=image)
        target = page.get_path("lineclean_visible" + source.suffix)
        result.save(target, dpi=image.info["dpi"], quality=90)
    return target

"""Makes cleaning fail on pages that are 1499 pixels wide."""

from ocrmypdf_lineclean.plugin import page

clean_page = page.clean_page


def failing(image, settings):
    if image.width == 1499:
        raise RuntimeError("the ink ran out")
    return clean_page(image, settings)


page.clean_page = failing

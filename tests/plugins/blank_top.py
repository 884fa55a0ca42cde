"""Another plugin's image filter: it hides the top half of each page from OCR."""

from ocrmypdf import hookimpl


@hookimpl
def filter_ocr_image(image):
    image = image.copy()
    image.paste("white", (0, 0, image.width, image.height // 2))
    return image

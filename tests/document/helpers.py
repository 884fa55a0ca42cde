from ocrmypdf import Baseline, BoundingBox, OcrClass, OcrElement


def engine_page(lines, space=" "):
    """What an engine would answer: the elements and the text of lines of words."""
    paragraph = OcrElement(OcrClass.PARAGRAPH)
    for row, line in enumerate(lines):
        top = 250 + 50 * row
        words = [
            OcrElement(
                OcrClass.WORD, BoundingBox(200 + 70 * n, top, 260 + 70 * n, top + 24), text=word
            )
            for n, word in enumerate(line)
        ]
        box = BoundingBox(200, top, words[-1].bbox.right, top + 24)
        paragraph.children.append(
            OcrElement(OcrClass.LINE, box, children=words, baseline=Baseline(0, -4))
        )
    page = OcrElement(OcrClass.PAGE, BoundingBox(0, 0, 1000, 800), children=[paragraph])
    return page, "".join(space.join(line) + "\n" for line in lines)

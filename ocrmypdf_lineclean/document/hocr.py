"""hOCR to OCRmyPDF's element tree and back.

OCRmyPDF's own parser is not used: it normalises the text, which would change the sidecar.
"""

from lxml import etree
from ocrmypdf import Baseline, BoundingBox, OcrClass, OcrElement

_XHTML = "{http://www.w3.org/1999/xhtml}"
_TAGS = {OcrClass.PAGE: "div", OcrClass.PARAGRAPH: "p"}
_KEPT = {*_TAGS, *OcrClass.LINE_TYPES, OcrClass.WORD}


def read_hocr(document: bytes) -> OcrElement:
    """Return the first page of an hOCR document: paragraphs of lines of words."""
    root = etree.fromstring(document, etree.XMLParser(resolve_entities=False, no_network=True))
    return _children(root)[0]


def _children(parent: etree._Element) -> list[OcrElement]:
    found = []
    for node in parent.iterchildren(etree.Element):
        found += [_element(node)] if node.get("class") in _KEPT else _children(node)
    return found


def _element(node: etree._Element) -> OcrElement:
    element = OcrElement(node.get("class", ""), language=node.get("lang"))
    element.direction = "rtl" if node.get("dir") == "rtl" else "ltr" if node.get("dir") else None
    for name, *values in filter(None, (part.split() for part in node.get("title", "").split(";"))):
        if name == "bbox":
            left, top, right, bottom = map(float, values)
            element.bbox = BoundingBox(left, top, max(left, right), max(top, bottom))
        elif name == "baseline":
            element.baseline = Baseline(*map(float, values[-2:]))
        elif name == "textangle":
            element.textangle = float(values[0])
        elif name == "x_wconf":
            element.confidence = float(values[0]) / 100
        elif name == "scan_res":
            element.dpi = float(values[0])
        elif name == "ppageno":
            element.page_number = int(values[0])
    if element.ocr_class == OcrClass.WORD:
        element.text = _text(node)
    else:
        element.children = _children(node)
    return element


def _text(node: etree._Element) -> str:
    """Return a word's letters, without the alternatives that `lstm_choice_mode` lists."""
    parts = [node.text or ""]
    for child in node.iterchildren():
        alternative = child.get("id", "").startswith(
            ("lstm_choices", "choice", "timestep", "symbol")
        )
        parts += ["" if alternative or not isinstance(child.tag, str) else _text(child)]
        parts += [child.tail or ""]
    return "".join(part.strip() for part in parts)


def write_hocr(page: OcrElement) -> bytes:
    root = etree.Element(_XHTML + "html", nsmap={None: _XHTML[1:-1]})
    _write(etree.SubElement(root, _XHTML + "body"), page)
    return etree.tostring(root, xml_declaration=True, encoding="UTF-8")


def _write(parent: etree._Element, element: OcrElement) -> None:
    title = []
    if box := element.bbox:
        sides = (box.left, box.top, box.right, box.bottom)
        title.append("bbox " + " ".join(str(max(0, round(side))) for side in sides))
    if element.baseline:
        title.append(f"baseline {element.baseline.slope:.4f} {round(element.baseline.intercept)}")
    if element.textangle:
        title.append(f"textangle {element.textangle:g}")
    if element.confidence is not None:
        title.append(f"x_wconf {round(100 * element.confidence)}")
    if element.page_number is not None:
        title.append(f"ppageno {element.page_number}")
    if element.dpi:
        title.append(f"scan_res {element.dpi:.0f} {element.dpi:.0f}")
    given = {
        "class": element.ocr_class,
        "title": "; ".join(title),
        "lang": element.language,
        "dir": element.direction,
    }
    node = etree.SubElement(
        parent, _XHTML + _TAGS.get(element.ocr_class, "span"), {k: v for k, v in given.items() if v}
    )
    node.text, node.tail = element.text or None, "\n"
    for child in element.children:
        _write(node, child)

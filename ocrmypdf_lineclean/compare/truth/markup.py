"""Read hOCR, ALTO and PAGE. XML entities are never resolved."""

import re
from collections.abc import Callable

from lxml import etree

from ...core.errors import LinecleanError

Node = etree._Element

_MARKUP = re.compile(r"\s*(<\?xml|<!doctype|<!--|<(\w+:)?(html|alto|PcGts)\b)", re.IGNORECASE)
_HOCR_LINES = {"ocr_line", "ocr_header", "ocr_footer", "ocr_caption", "ocr_textfloat", "ocrx_line"}
_ALTERNATIVES = ("lstm_choices", "timestep", "symbol", "choice")  # how Tesseract's ids start
# ALTO lets SP be left out altogether. A gap this wide between two strings is then a space.
MIN_SPACE = 0.15  # of their height


def is_markup(text: str) -> bool:
    return bool(_MARKUP.match(text))


def local_name(node: Node) -> str:
    return etree.QName(node).localname


def parse_xml(source: str | bytes) -> Node:
    options = etree.XMLParser(resolve_entities=False, no_network=True, remove_comments=True)
    try:
        return etree.fromstring(source, options)
    except etree.XMLSyntaxError as error:
        raise LinecleanError(f"not well-formed XML: {error.msg}") from None


def pages(text: str) -> list[str]:
    if "<!ENTITY" in text:
        raise LinecleanError(
            "it declares XML entities, which are never resolved; write their text out"
        )
    body = re.sub(r"^\s*<\?xml[^>]*>", "", text).strip()
    if re.search(r"<html\b", body, re.IGNORECASE):
        return _hocr(body)
    root = parse_xml(body)
    reader = {"alto": _alto, "PcGts": _page}.get(local_name(root))
    if reader is None:
        raise LinecleanError(f"<{local_name(root)}> is not hOCR, ALTO or PAGE")
    return [reader(page) for page in root.iter("{*}Page")]


def _classed(root: Node, names: set[str]) -> list[Node]:
    return [node for node in root.iter(etree.Element) if names & {*node.get("class", "").split()}]


def _hocr_text(node: Node) -> str:
    pieces = [*map(str, node.itertext())]
    if _classed(node, {"ocrx_cinfo"}):
        if node.get("class") == "ocrx_word":
            return "".join("".join(pieces).split())
        # A line break between two letters only lays out the file.
        pieces = [piece for piece in pieces if piece.strip() or "\n" not in piece]
    return "".join(pieces).strip()


def _hocr(body: str) -> list[str]:
    # HTML has no empty elements: an unclosed <title/> would swallow the page.
    body = re.sub(r"<(title|span|div|p|script)\b([^<>]*)/>", r"<\1\2></\1>", body)
    root = etree.fromstring(body, etree.HTMLParser(no_network=True))
    found = _classed(root, {"ocr_page"}) if root is not None else []
    if not found:
        raise LinecleanError("it is HTML, but has no ocr_page element, so it is not hOCR")
    for node in _classed(root, {"ocrx_cinfo", "ocr_symbol"}):
        if node.get("id", "").startswith(_ALTERNATIVES):
            node.clear(keep_tail=True)
    return [
        "\n".join(
            " ".join(map(_hocr_text, _classed(line, {"ocrx_word"}) or [line]))
            for line in _classed(page, _HOCR_LINES) or [page]
        )
        for page in found
    ]


def _number(node: Node, name: str) -> float:
    try:
        return float(node.get(name, ""))
    except ValueError:
        return 0.0


def _rank(root: Node, reference: str, identifier: str) -> Callable[[Node], int]:
    """An element's place in the reading order, which may name it or what it lies in."""

    def in_order(group: Node) -> list[Node]:
        children = sorted(group.iterchildren(etree.Element), key=lambda n: _number(n, "index"))
        return [node for child in children for node in (child, *in_order(child))]

    nodes = (node for group in root.iter("{*}ReadingOrder") for node in in_order(group))
    names = [name for node in nodes for name in node.get(reference, "").split()]
    order = {name: place for place, name in reversed([*enumerate(names)])}

    def rank(node: Node) -> int:
        named = (other.get(identifier, "") for other in (node, *node.iterancestors(), *node))
        return next((order[name] for name in named if name in order), len(names))

    return rank


def _alto(page: Node) -> str:
    lines = sorted(page.iter("{*}TextLine"), key=_rank(page.getroottree().getroot(), "REF", "ID"))
    spaced = page.find(".//{*}SP") is not None
    return "\n".join(_alto_line(line, spaced) for line in lines)


def _alto_line(line: Node, spaced: bool) -> str:
    text, end = "", 0.0
    for part in line.iter("{*}String", "{*}SP", "{*}HYP"):
        if local_name(part) == "SP":
            text += " "
        elif local_name(part) == "HYP":  # whatever sign stands for it, the page shows a hyphen
            text = text.rstrip().removesuffix("-") + "-"
        else:
            start, least = _number(part, "HPOS"), MIN_SPACE * _number(part, "HEIGHT")
            text += " " * bool(not spaced and end and abs(start - end) > least)
            text, end = text + part.get("CONTENT", ""), start + _number(part, "WIDTH")
    return text.strip()


def _page(page: Node) -> str:
    return "\n".join(
        filter(None, map(_own_text, sorted(_holders(page), key=_rank(page, "regionRef", "id"))))
    )


def _holders(parent: Node) -> list[Node]:
    """The regions and table cells under `parent`, with cells in row order."""

    def place(node: Node) -> tuple[float, float]:
        role = node.find("{*}Roles/{*}TableCellRole")
        if role is None:
            return _number(node, "row"), _number(node, "col")
        return _number(role, "rowIndex"), _number(role, "columnIndex")

    found = []
    for child in sorted(parent.iterchildren(etree.Element), key=place):
        found += [child] * (local_name(child) in ("TextRegion", "TableCell")) + _holders(child)
    return found


def _own_text(holder: Node) -> str:
    """The text of a region that holds others may repeat theirs, so only its lines count."""
    if _holders(holder):
        return "\n".join(map(_equivalent, holder.findall("{*}TextLine")))
    return _equivalent(holder)


def _equivalent(node: Node) -> str:
    """A PAGE element's text: its lines' for a region, its own before its words' for a line."""
    lines = "\n".join(map(_equivalent, node.findall("{*}TextLine")))
    versions = sorted(node.findall("{*}TextEquiv"), key=lambda n: _number(n, "index"))
    own = versions[0].findtext("{*}Unicode") if versions else None
    return lines if lines.strip() else own or " ".join(map(_equivalent, node.findall("{*}Word")))

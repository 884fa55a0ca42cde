"""Read ALTO and PAGE, and tell them from hOCR."""

import re
from collections.abc import Callable

from lxml import etree

from ...core.errors import LinecleanError
from . import hocr, open_document
from .limits import check_elements
from .xml import Node, count_elements, local_name, number, parse_xml

_HOCR = r"""<\w+\s[^<>]*class=["'][^"']*\bocrx?_"""
_MARKUP = re.compile(rf"\s*(<\?xml|<!doctype|<!--|<(\w+:)?(html|body|alto|PcGts)\b|{_HOCR})", re.I)
# ALTO lets SP be left out altogether. A gap this wide between two strings is then a space.
MIN_SPACE = 0.15  # of their height
_MARGINS = ("TopMargin", "LeftMargin", "PrintSpace", "RightMargin", "BottomMargin")


def is_markup(text: str) -> bool:
    return bool(_MARKUP.match(text))


def pages(text: str) -> list[str]:
    """Return the text of each page of hOCR, ALTO, PAGE or flat OpenDocument."""
    if "<!ENTITY" in text:
        raise LinecleanError(
            "it declares XML entities, which are never resolved; write their text out"
        )
    check_elements(count_elements(text.encode(errors="replace")))
    body = re.sub(r"^\s*<\?xml[^>]*>", "", text).strip()
    if re.search(rf"<html\b|<body\b|{_HOCR}", body, re.IGNORECASE):
        return [*map(_with_hyphens, hocr.pages(body))]
    root = parse_xml(body)
    if "opendocument" in str(root.tag):
        return open_document.pages(root, root)
    reader = {"alto": _alto, "PcGts": _page}.get(local_name(root))
    if reader is None:
        raise LinecleanError(f"<{local_name(root)}> is not hOCR, ALTO or PAGE")
    return [_with_hyphens(reader(page)) for page in root.iter("{*}Page")]


def _with_hyphens(text: str) -> str:
    """Return `text` with soft hyphens as printed: at the end of a line, and nowhere else."""
    return re.sub(r"(?m)-?\xad *$", "-", text).replace("\xad", "")


def _rank(root: Node, reference: str, identifier: str) -> Callable[[Node], int]:
    """Return an element's place in the reading order, which may name it or what it lies in."""

    def in_order(group: Node) -> list[Node]:
        children = sorted(group.iterchildren(etree.Element), key=lambda n: number(n, "index"))
        return [node for child in children for node in (child, *in_order(child))]

    nodes = (node for group in root.iter("{*}ReadingOrder") for node in in_order(group))
    names = [name for node in nodes for name in node.get(reference, "").split()]
    order = {name: place for place, name in reversed([*enumerate(names)])}

    def rank(node: Node) -> int:
        named = (other.get(identifier, "") for other in (node, *node.iterancestors(), *node))
        return next((order[name] for name in named if name in order), len(names))

    return rank


def _alto_blocks(page: Node) -> list[Node]:
    """Return the blocks from the top margin to the bottom one, each followed by its IDNEXT."""
    parts = sorted(
        page.iterchildren(*("{*}" + name for name in _MARGINS)),
        key=lambda n: _MARGINS.index(local_name(n)),
    )
    blocks = [n for part in parts or [page] for n in part.iter("{*}TextBlock", "{*}ComposedBlock")]
    named, followers = {n.get("ID"): n for n in blocks}, {n.get("IDNEXT", "") for n in blocks}
    order: dict[Node, None] = {}
    for head in sorted(
        blocks, key=lambda n: any(a.get("ID") in followers for a in (n, *n.iterancestors()))
    ):
        block: Node | None = head
        while block is not None and block not in order:
            order[block] = None
            if local_name(block) == "ComposedBlock" and block.get("IDNEXT"):
                order |= dict.fromkeys(block.iter("{*}TextBlock"))
            block = named.get(block.get("IDNEXT", ""))
    return [*order]


def _alto(page: Node) -> str:
    placed = [line for block in _alto_blocks(page) for line in block.iterchildren("{*}TextLine")]
    lines = [*dict.fromkeys([*placed, *page.iter("{*}TextLine")])]
    lines.sort(key=_rank(page.getroottree().getroot(), "REF", "ID"))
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
            start, least = number(part, "HPOS"), MIN_SPACE * number(part, "HEIGHT")
            text += " " * (not spaced and (not end or abs(start - end) > least))
            text, end = text + part.get("CONTENT", ""), start + number(part, "WIDTH")
    return text.strip()


def _page(page: Node) -> str:
    return "\n".join(
        filter(None, map(_own_text, sorted(_holders(page), key=_rank(page, "regionRef", "id"))))
    )


def _holders(parent: Node) -> list[Node]:
    """Return the regions and table cells under `parent`, with cells in row order."""

    def place(node: Node) -> tuple[float, float]:
        role = node.find("{*}Roles/{*}TableCellRole")
        if role is None:
            return number(node, "row"), number(node, "col")
        return number(role, "rowIndex"), number(role, "columnIndex")

    found = []
    for child in sorted(parent.iterchildren(etree.Element), key=place):
        found += [child] * (local_name(child) in ("TextRegion", "TableCell")) + _holders(child)
    return found


def _own_text(holder: Node) -> str:
    """Return a region's text, without what it repeats of the regions within it."""
    if any(_equivalent(inner).strip() for inner in _holders(holder)):
        lines = "\n".join(map(_equivalent, _in_order(holder, "TextLine")))
        inner = {word for other in _holders(holder) for word in _equivalent(other).split()}
        return lines or ("" if inner & {*_equivalent(holder).split()} else _equivalent(holder))
    return _equivalent(holder)


def _in_order(node: Node, name: str) -> list[Node]:
    """Return the children of that name by their index, or by Transkribus's `custom` attribute."""

    def place(child: Node) -> float:
        custom = re.search(r"readingOrder\s*\{\s*index:\s*(\d{1,9})", child.get("custom", ""))
        return int(custom[1]) if custom and "index" not in child.attrib else number(child, "index")

    return sorted(node.iterchildren("{*}" + name), key=place)


def _equivalent(node: Node) -> str:
    """Return a PAGE element's text: that of its lines, else its own, else that of its words."""
    lines = "\n".join(map(_equivalent, _in_order(node, "TextLine")))
    versions = _in_order(node, "TextEquiv")[:1]
    direct = "".join(n.findtext("{*}Unicode") or n.findtext("{*}PlainText") or "" for n in versions)
    words = " ".join(map(_equivalent, _in_order(node, "Word")))
    glyphs = "".join(map(_equivalent, _in_order(node, "Glyph")))
    return lines if lines.strip() else direct or words or glyphs

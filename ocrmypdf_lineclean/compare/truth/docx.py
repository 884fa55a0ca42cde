"""What Word prints of a .docx file (ECMA-376, WordprocessingML)."""

import posixpath
import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

from lxml import etree

from .printed import PAGE_COUNT, PAGE_NUMBER, Flow, in_font, numeral, refuse, whole
from .xml import Node, attribute, local_name

_SIGNS = {"cr": "\n", "br": "\n", "tab": " ", "ptab": " ", "noBreakHyphen": "-"}
_UNPRINTED = {"del", "moveFrom", "Fallback", "pPr", "rPr", "sectPr", "sdtPr", "tblPr"}
_UNREADABLE = {"oMath": "an equation", "altChunk": "an embedded document", "chart": "a chart"}
_UNREADABLE |= {"relIds": "a SmartArt diagram", "OLEObject": "an embedded object"}
_NUMERALS = {"decimal": "1", "decimalZero": "01", "ordinal": "1st", "none": "", "bullet": ""}
_NUMERALS |= {"lowerLetter": "a", "upperLetter": "A", "lowerRoman": "i", "upperRoman": "I"}
_PAGE_FIELDS = {"PAGE": PAGE_NUMBER, "NUMPAGES": PAGE_COUNT}
_NOTHING = etree.Element("nothing")


def _find(node: Node, path: str) -> Node | None:
    return node.find("/".join("{*}" + step for step in path.split("/")))


def _value(node: Node, path: str, default: str = "", name: str = "val") -> str:
    return default if (found := _find(node, path)) is None else attribute(found, name)


def _is_on(value: str) -> bool:
    return value not in ("0", "false", "off")


def _first(nodes: list[Node], path: str, default: str = "", name: str = "val") -> str:
    having = (node for node in nodes if _find(node, path) is not None)
    return _value(next(having, _NOTHING), path, default, name)


def _by(nodes: Iterator[Node], name: str) -> dict[str, Node]:
    return {attribute(node, name): node for node in nodes}


def _numeral(number: int, style: str) -> str:
    return numeral(number, _NUMERALS.get(style, style))


class _Styles:
    def __init__(self, root: Node) -> None:
        self._styles = _by(root.iter("{*}style"), "styleId")
        self.defaults = [*root.iter("{*}rPrDefault", "{*}pPrDefault")]
        usual = (
            name
            for name, style in self._styles.items()
            if attribute(style, "type") == "paragraph" and _is_on(attribute(style, "default", "0"))
        )
        self.usual = next(usual, "")

    def chain(self, name: str) -> list[Node]:
        """Return the style, and then those that it is based on."""
        chain: list[Node] = []
        while (style := self._styles.get(name)) is not None and style not in chain:
            chain.append(style)
            name = _value(style, "basedOn")
        return chain

    def of_paragraph(self, paragraph: Node) -> list[Node]:
        return self.chain(_value(paragraph, "pPr/pStyle", self.usual))

    def of_run(self, run: Node) -> list[list[Node]]:
        """Return the styles of a run, of its paragraph and of its table."""
        around = (next(run.iterancestors("{*}" + tag), _NOTHING) for tag in ("p", "tr", "tbl"))
        paragraph, row, table = around
        tabular = self.chain(_value(table, "tblPr/tblStyle"))
        if row is _find(table, "tr") and _is_on(_value(table, "tblPr/tblLook", "", "firstRow")):
            parts = (part for style in tabular for part in style.iter("{*}tblStylePr"))
            tabular = [part for part in parts if attribute(part, "type") == "firstRow"] + tabular
        return [self.chain(_value(run, "rPr/rStyle")), self.of_paragraph(paragraph), tabular]

    def toggle(self, run: Node, chains: list[list[Node]], name: str) -> bool:
        """Whether a toggle property is on. The run's own value stands, and two styles cancel."""
        if _find(run, path := f"rPr/{name}") is not None:
            return _is_on(_value(run, path))
        count = sum(_is_on(_first(chain, path, "0")) for chain in chains)
        return count % 2 == 1 or _is_on(_first(self.defaults, path, "0"))


class _Lists:
    def __init__(self, root: Node, styles: _Styles) -> None:
        self._styles, self._lists = styles, _by(root.iter("{*}num"), "numId")
        self._designs = _by(root.iter("{*}abstractNum"), "abstractNumId")
        self._counts: dict[Node, dict[int, int]] = {}
        self._restarted: set[Node] = set()

    def _design(self, instance: Node) -> Node:
        return self._designs.get(_value(instance, "abstractNumId"), _NOTHING)

    def label(self, paragraph: Node) -> str:
        """Count the paragraph, and return its number or its bullet."""
        chain = [paragraph, *self._styles.of_paragraph(paragraph)]
        if (instance := self._lists.get(_first(chain, "pPr/numPr/numId"))) is None:
            return ""
        if link := _value(design := self._design(instance), "numStyleLink"):
            linked = _first(self._styles.chain(link), "pPr/numPr/numId")
            design = self._design(self._lists.get(linked, _NOTHING))
        levels = {
            whole(attribute(n, "ilvl")): n for p in (design, instance) for n in p.iter("{*}lvl")
        }
        styled = {attribute(style, "styleId") for style in chain[1:]}
        by_style = (n for n, level in levels.items() if _value(level, "pStyle", "-") in styled)
        depth = whole(_first(chain, "pPr/numPr/ilvl"), next(by_style, 0))
        counts, level = self._counts.setdefault(design, {}), levels.get(depth, _NOTHING)
        counts[depth] = counts[depth] + 1 if depth in counts else whole(_value(level, "start"))
        override = _by(instance.iter("{*}lvlOverride"), "ilvl").get(str(depth), _NOTHING)
        if override not in self._restarted:
            counts[depth] = whole(_value(override, "startOverride"), counts[depth])
            self._restarted.add(override)
        for deeper in [n for n in counts if n > depth]:
            if depth < whole(_value(levels.get(deeper, _NOTHING), "lvlRestart"), deeper):
                del counts[deeper]

        def number(match: re.Match[str]) -> str:
            other = levels.get(place := int(match[1]) - 1, _NOTHING)
            legal = _is_on(_value(level, "isLgl", "0"))
            style = "decimal" if legal else _value(other, "numFmt", "decimal")
            return _numeral(counts.get(place, whole(_value(other, "start"))), style)

        text = re.sub(r"%([1-9])", number, _value(level, "lvlText"))
        text = in_font(text, _value(level, "rPr/rFonts", name="ascii"), "•")
        capitals = _is_on(_first([level, *chain[1:]], "rPr/caps", "0"))
        return (text.upper() if capitals else text) + " " * (_value(level, "suff") != "nothing")


@dataclass
class _Field:
    code: str = ""
    shows: bool = False  # whether its stored result has begun, and is what is printed


class _Document:
    def __init__(self, part: Callable[[str], Node], main: str) -> None:
        folder, name = posixpath.split(main)
        self._root = part(main)
        self._part: Callable[[str], Node] = lambda name: part(posixpath.join(folder, name))
        self._links = _by(self._part(f"_rels/{name}.rels").iter("{*}Relationship"), "Id")
        self._styles = _Styles(self._part("styles.xml"))
        self._lists = _Lists(self._part("numbering.xml"), self._styles)
        self._settings = self._part("settings.xml")
        self._notes = {
            kind: _by(self._part(f"{kind}s.xml").iter("{*}" + kind), "id")
            for kind in ("footnote", "endnote")
        }
        self._sections = [
            node
            for node in self._root.iter("{*}sectPr")
            if next(node.iterancestors("{*}sectPrChange"), None) is None
        ]
        self._fields, self._counts, self._mark = list[_Field](), Counter[str](), ""
        self._body, self._margins, self._in_margin = Flow(), dict[tuple[str, str], str](), False

    def pages(self) -> list[str]:
        self._start_section()
        self._read(self._root, self._body)
        return self._body.pages()

    def _start_section(self) -> None:
        """Take up the headers, footers and page numbers of the next section."""
        section = self._sections[0] if self._sections else _NOTHING
        if whole(_value(section, "lnNumType", name="countBy")):
            refuse("line numbering")
        self._in_margin = True
        for link in section.iterchildren("{*}headerReference", "{*}footerReference"):
            target = attribute(self._links.get(attribute(link, "id"), _NOTHING), "Target")
            key = local_name(link).removesuffix("Reference"), attribute(link, "type", "default")
            self._margins[key] = self._text(self._part(target))
        self._in_margin, pages = False, list[int]()

        def margins(page: int) -> tuple[str, str]:
            pages.append(page)
            even = page % 2 == 0 and _is_on(_value(self._settings, "evenAndOddHeaders", "0"))
            first = page == pages[0] and _is_on(_value(section, "titlePg", "0"))
            kind = "first" if first else "even" if even else "default"
            start = whole(_value(section, "pgNumType", name="start"), pages[0])
            style = _value(section, "pgNumType", name="fmt") or "decimal"
            header, footer = (self._margins.get((end, kind), "") for end in ("header", "footer"))
            number = _numeral(page - pages[0] + start, style) * (PAGE_NUMBER in header + footer)
            return header.replace(PAGE_NUMBER, number), footer.replace(PAGE_NUMBER, number)

        self._body.margins = margins

    def _text(self, node: Node) -> str:
        self._read_children(node, flow := Flow())
        return flow.text()

    def _read_children(self, node: Node, flow: Flow, shown: Callable[[str], str] = str) -> None:
        for child in node.iterchildren(etree.Element):
            self._read(child, flow, shown)

    def _read(self, node: Node, flow: Flow, shown: Callable[[str], str] = str) -> None:
        """Write what an element prints into `flow`. `shown` applies its run's case and font."""
        name = local_name(node)
        if name in _UNPRINTED or _find(node, "trPr/del") is not None:
            return
        if name in _UNREADABLE:
            refuse(_UNREADABLE[name])
        elif name == "p":
            self._paragraph(node, flow)
        elif name == "r":
            self._run(node, flow)
        elif name == "fldChar":
            self._field(node, flow)
        elif name == "instrText" and self._fields:
            self._fields[-1].code += node.text or ""
        elif not all(field.shows for field in self._fields):
            return
        elif name == "fldSimple" and (number := self._page_field(attribute(node, "instr"))):
            flow.write(number)
        elif name == "t":
            flow.write(shown(node.text or ""))
        elif name == "sym":
            flow.write(self._symbol(attribute(node, "char"), attribute(node, "font")))
        elif name == "lastRenderedPageBreak" or (
            name == "br" and attribute(node, "type") == "page"
        ):
            flow.break_page(name != "br") if flow is self._body else flow.write("\n")
        elif name == "txbxContent":
            flow.boxes.append(self._text(node))
        elif name == "textpath" and not self._in_margin:  # WordArt; in a header it is a watermark
            flow.boxes.append(attribute(node, "string"))
        elif name in ("footnoteReference", "endnoteReference"):
            self._note(node, flow)
        elif name in ("footnoteRef", "endnoteRef"):
            flow.write(self._mark)
        else:
            flow.write(_SIGNS.get(name, ""))
            self._read_children(node, flow, shown)

    def _paragraph(self, node: Node, flow: Flow) -> None:
        chain = [node, *self._styles.of_paragraph(node)]
        if flow is self._body and _is_on(_first(chain, "pPr/pageBreakBefore", "0")):
            flow.break_page(unless_blank=True)
        # Without its mark, a paragraph runs on into the next.
        hidden = _is_on(_first([node], "pPr/rPr/vanish", _first(chain[1:], "rPr/vanish", "0")))
        joined = hidden or _find(node, "pPr/rPr/del") is not None
        flow.write("" if joined else self._lists.label(node))
        self._read_children(node, flow)
        if not joined:
            flow.end_paragraph()
        if _find(node, "pPr/sectPr") in self._sections[:1] and len(self._sections) > 1:
            del self._sections[0]
            if _value(self._sections[0], "type") not in ("continuous", "nextColumn"):
                flow.break_page(unless_blank=True)
            self._start_section()

    def _run(self, run: Node, flow: Flow) -> None:
        chains = self._styles.of_run(run)
        has = partial(self._styles.toggle, run, chains)
        if has("vanish"):  # a field's ends count all the same
            for end in run.iter("{*}fldChar"):
                self._field(end, Flow())
            return
        sources = [run, *sum(chains, []), *self._styles.defaults]
        fonts = (_value(source, "rPr/rFonts", name="ascii") for source in sources)
        font = next(filter(None, fonts), "")
        case = str.upper if has("caps") or has("smallCaps") else str
        self._read_children(run, flow, lambda text: in_font(case(text), font))

    @staticmethod
    def _symbol(code: str, font: str) -> str:
        sign = in_font(chr(int(code, 16)), font) if re.fullmatch("(?i)[0-9a-f]{2,4}", code) else ""
        return sign if sign and not "\ud800" <= sign <= "\uf8ff" else refuse(f"a sign of {font}")

    def _page_field(self, code: str) -> str:
        return _PAGE_FIELDS.get(code.strip().partition(" ")[0].upper(), "") * self._in_margin

    def _field(self, node: Node, flow: Flow) -> None:
        """Handle the start, the separator or the end of a complex field."""
        kind = attribute(node, "fldCharType")
        if kind == "begin":
            self._fields.append(_Field())
            if (box := _find(node, "ffData/checkBox")) is not None:
                flow.write("☐☒"[_is_on(_value(box, "checked", _value(box, "default", "0")))])
            if (menu := _find(node, "ffData/ddList")) is not None:
                chosen = whole(_value(menu, "result", _value(menu, "default")))
                entries = [attribute(entry, "val") for entry in menu.iter("{*}listEntry")]
                flow.write("".join(entries[chosen : chosen + 1]))
        elif self._fields and kind == "separate":
            code = self._fields[-1].code
            self._fields[-1].shows = not (self._page_field(code) or "FORMDROPDOWN" in code)
        elif self._fields:
            field = self._fields.pop()
            flow.write(self._page_field(field.code))
            if (name := field.code.strip().partition(" ")[0]) in ("EQ", "LISTNUM", "AUTONUM"):
                refuse(f"a field of the kind {name}")
            if symbol := re.match(r'\s*SYMBOL (\d{1,4})\b(.*\\f "([^"]*))?', field.code):
                flow.write(in_font(chr(int(symbol[1])), symbol[3] or "") * (not field.shows))

    def _note(self, node: Node, flow: Flow) -> None:
        kind = local_name(node).removesuffix("Reference")
        sources, self._mark = [*self._sections[:1], self._settings], ""
        if not _is_on(attribute(node, "customMarkFollows", "0")):
            if _first(sources, f"{kind}Pr/numRestart", "continuous") != "continuous":
                refuse(f"a {kind} whose numbering starts again")
            style = _first(sources, f"{kind}Pr/numFmt", "1" if kind == "footnote" else "i")
            start = whole(_first(sources, f"{kind}Pr/numStart"), 1)
            self._mark = _numeral(start + self._counts[kind], style)
            self._counts[kind] += 1
        flow.write(self._mark)
        note = self._text(self._notes[kind].pop(attribute(node, "id"), _NOTHING))
        (self._body.footnotes if kind == "footnote" else self._body.endnotes).append(note)


def pages(part: Callable[[str], Node], main: str) -> list[str]:
    """Return the text of each page. `part` gives a file of the package, or an empty element."""
    return _Document(part, main).pages()

"""What is printed of an OpenDocument text, spreadsheet or presentation (ODF 1.3)."""

import re
from collections.abc import Mapping

from lxml import etree

from .limits import check_length
from .printed import PAGE_COUNT, PAGE_NUMBER, Flow, in_font, numeral, refuse, whole
from .xml import Node, attribute, local_name

_SIGNS = {"line-break": "\n", "tab": " ", "s": " "}
_UNPRINTED = {"tracked-changes", "annotation", "binary-data", "forms", "desc", "notes", "script"}
_UNPRINTED |= {"automatic-styles", "scripts", "content-validations", "covered-table-cell", "number"}
_UNREADABLE = {"object": "an embedded formula or chart", "object-ole": "an embedded object"}
_PAGE_FIELDS = {"page-number": PAGE_NUMBER, "page-count": PAGE_COUNT}
_NOTHING = etree.Element("nothing")

Properties = Mapping[str, str]


def _shown(text: str | None, style: Properties) -> str:
    if not text or style.get("display") == "none":
        return ""
    text = in_font(re.sub(r"[ \t\r\n]+", " ", text), style.get("font-name", "").rstrip("1"))
    change = style.get("text-transform")
    if change == "uppercase" or style.get("font-variant") == "small-caps":
        return text.upper()
    if change == "capitalize":
        return re.sub(r"(?<![\w'’])\w", lambda first: first[0].upper(), text)
    return text.lower() if change == "lowercase" else text


def _is_hidden(node: Node) -> bool:
    name = local_name(node)
    marks = (node, *node.iter("{*}hidden-paragraph")) if name in ("p", "h") else (node,)
    return (
        name in _UNPRINTED
        or name.endswith("-source")  # the template of an index
        or (name == "title" and "svg" in str(node.tag))  # of a picture
        or attribute(node, "visibility") in ("collapse", "filter")
        or attribute(node, "display") in ("none", "false")
        or attribute(node, "print") == "false"
        or any(attribute(mark, "is-hidden") == "true" for mark in marks)
    )


class _Document:
    def __init__(self, content: Node, styles: Node) -> None:
        named = (n for root in (styles, content) for n in root.iter("{*}style", "{*}list-style"))
        self._styles = {(attribute(n, "family"), attribute(n, "name")): n for n in named}
        self._outline = next(styles.iter("{*}outline-style"), _NOTHING)
        self._masters = {attribute(n, "name"): n for n in styles.iter("{*}master-page")}
        forms = (node for form in content.iter("{*}form") for node in form.iter(etree.Element))
        self._controls = {attribute(node, "id"): node for node in forms}
        self._counts: dict[object, dict[int, int]] = {}  # of each list, by level
        self._last: dict[str, dict[int, int]] = {}  # of the last list in each style
        self._body, self._in_margin, self._label = Flow(), False, ""
        self._content = next(content.iter("{*}body"), content)
        for lines in styles.iter("{*}linenumbering-configuration"):
            if attribute(lines, "number-lines") == "true":
                refuse("line numbering")

    def pages(self) -> list[str]:
        if self._content.find("{*}text") is not None:
            self._use_master("Standard")
        self._read(self._content, self._body, {})
        return self._body.pages()

    def _use_master(self, name: str) -> None:
        first = self._masters.get(name, _NOTHING)
        later = self._masters.get(attribute(first, "next-style-name"), first)
        pages: list[int] = []

        def margin(end: str, page: int) -> str:
            master = first if page == pages[0] else later
            kinds = ["-first"] * (page == pages[0]) + ["-left"] * (page % 2 == 0) + [""]
            found = (node for kind in kinds for node in master.iterchildren("{*}" + end + kind))
            self._in_margin = True
            text = self._text(next((n for n in found if not _is_hidden(n)), _NOTHING), {})
            self._in_margin = False
            return text

        def margins(page: int) -> tuple[str, str]:
            pages.append(page)
            return margin("header", page), margin("footer", page)

        self._body.margins = margins

    def _properties(self, node: Node) -> dict[str, str]:
        """Return the attributes of an element's style, with those that it inherits."""
        family = {"p": "paragraph", "h": "paragraph", "span": "text", "a": "text"}
        key = family.get(local_name(node), local_name(node)), attribute(node, "style-name")
        found, seen = dict[str, str](), set[Node]()
        while (style := self._styles.get(key)) is not None and style not in seen:
            seen.add(style)
            attributes = (
                item
                for part in (style, *style.iterchildren(etree.Element))
                for item in part.items()
            )
            found = {name.rpartition("}")[2]: value for name, value in attributes} | found
            key = key[0], attribute(style, "parent-style-name")
        return found

    def _text(self, node: Node, style: Properties) -> str:
        self._read_children(node, flow := Flow(), style)
        return flow.text()

    def _read_children(self, node: Node, flow: Flow, style: Properties) -> None:
        flow.write(_shown(node.text, style))
        for child in node.iterchildren(etree.Element):
            self._read(child, flow, style)
            flow.write(_shown(child.tail, style))

    def _read(self, node: Node, flow: Flow, style: Properties) -> None:
        name, properties = local_name(node), self._properties(node)
        style, paged = {**style, **properties}, flow is self._body
        if _is_hidden(node) or properties.get("display") == "false":
            return
        starts = (
            properties.get("master-page-name") if self._content.find("{*}text") is not None else ""
        )
        is_sheet = name == "page" or node in self._content.iterfind("{*}spreadsheet/{*}table")
        if paged and (
            starts
            or is_sheet
            or name == "soft-page-break"
            or properties.get("break-before") == "page"
        ):
            flow.break_page(unless_blank=True)
            if starts:
                self._use_master(starts)
        if name in _UNREADABLE:
            refuse(_UNREADABLE[name])
        elif name in ("p", "h"):
            self._paragraph(node, flow, style)
        elif name == "list":
            self._list(node, flow, style)
        elif name == "table-row" and next(node.iterancestors("{*}spreadsheet"), None) is not None:
            self._sheet_row(node, flow, style)
        elif name == "note":
            mark, body = (self._text(part, {}) for part in [*node, _NOTHING, _NOTHING][:2])
            flow.write(mark)
            is_last = attribute(node, "note-class") == "endnote"
            (self._body.endnotes if is_last else self._body.footnotes).append(f"{mark} {body}")
        elif (
            name in ("text-box", "custom-shape", "rect", "ellipse")
            and next(node.iterancestors("{*}p", "{*}h"), None) is not None
        ):
            flow.boxes.append(self._text(node, {}))
        elif name == "control":
            flow.write(self._control(self._controls.get(attribute(node, "control"), _NOTHING)))
        elif name in _PAGE_FIELDS and self._in_margin:
            flow.write(_PAGE_FIELDS[name])
        else:
            flow.write(_SIGNS.get(name, ""))
            self._read_children(node, flow, style)
        if paged and properties.get("break-after") == "page":
            flow.break_page(unless_blank=True)

    def _paragraph(self, node: Node, flow: Flow, style: Properties) -> None:
        label, self._label = self._label, ""
        in_list = next(node.iterancestors("{*}list"), None) is not None
        if local_name(node) == "h" and not in_list and attribute(node, "is-list-header") != "true":
            counts = self._counts.setdefault(self._outline, {})
            label = self._count(
                node, self._outline, counts, whole(attribute(node, "outline-level"), 1)
            )
        if (stored := node.findtext("{*}number")) is not None:
            label = stored + " "
        flow.write(_shown(label, style))
        self._read_children(node, flow, style)
        flow.end_paragraph()

    def _list(self, node: Node, flow: Flow, style: Properties) -> None:
        lists = [node, *node.iterancestors("{*}list")]
        by_paragraph = self._properties(next(node.iter("{*}p", "{*}h"), _NOTHING))
        names = (attribute(parent, "style-name") for parent in lists)
        name = next(filter(None, names), by_paragraph.get("list-style-name", ""))
        if len(lists) == 1:
            counts = self._counts.get(attribute(node, "continue-list") or None)
            if counts is None and attribute(node, "continue-numbering") == "true":
                counts = self._last.get(name)
            self._last[name] = self._counts[node] = {} if counts is None else counts
            self._counts[attribute(node, "id")] = self._counts[node]
        design = self._styles.get(("", name), self._outline if name == "Outline" else _NOTHING)
        for item in node.iterchildren(etree.Element):
            opens = next(item.iterchildren("{*}p", "{*}h", "{*}list"), None)
            if (
                local_name(item) == "list-item"
                and opens is not None
                and local_name(opens) != "list"
            ):
                self._label = self._count(item, design, self._counts[lists[-1]], len(lists))
            self._read(item, flow, style)

    @staticmethod
    def _count(item: Node, design: Node, counts: dict[int, int], depth: int) -> str:
        """Count a list item at `depth`, and return its number or its bullet."""
        levels = {whole(attribute(n, "level")): n for n in design.iterchildren(etree.Element)}
        level = levels.get(depth, _NOTHING)

        def start(place: int) -> int:
            return whole(attribute(levels.get(place, _NOTHING), "start-value"), 1)

        counts[depth] = whole(
            attribute(item, "start-value"), counts.get(depth, start(depth) - 1) + 1
        )
        for deeper in [place for place in counts if place > depth]:
            del counts[deeper]
        if bullet := attribute(level, "bullet-char"):
            return in_font(bullet, "", "•") + " "
        shown = range(depth + 1 - min(10, whole(attribute(level, "display-levels"), 1)), depth + 1)
        styles = {n: attribute(levels.get(n, _NOTHING), "num-format") for n in shown}
        numbers = (numeral(counts.get(n, start(n)), style) for n, style in styles.items() if style)
        label = attribute(level, "num-prefix") + ".".join(numbers) + attribute(level, "num-suffix")
        ends = (attribute(part, "label-followed-by") for part in level.iter(etree.Element))
        return label and label + " " * ("nothing" not in ends)

    def _sheet_row(self, row: Node, flow: Flow, style: Properties) -> None:
        def repeats(node: Node, kind: str = "columns") -> int:
            return max(1, whole(attribute(node, f"number-{kind}-repeated")))

        hidden, at, cells = list[range](), 0, list[str]()
        for column in next(row.iterancestors("{*}table"), row).iterfind(".//{*}table-column"):
            hidden += [range(at, at + repeats(column))] * _is_hidden(column)
            at += repeats(column)
        at = 0
        for cell in row.iterchildren(etree.Element):
            end = at + repeats(cell)
            if not _is_hidden(cell) and (
                text := self._text(cell, {**style, **self._properties(cell)})
            ):
                count = (
                    end - at - sum(len(range(max(at, r.start), min(end, r.stop))) for r in hidden)
                )
                check_length((len(cells) + count) * len(text) * repeats(row, "rows"))
                cells += [text] * count
            at = end
        flow.write((" ".join(cells) + "\n") * repeats(row, "rows") if cells else "")

    @staticmethod
    def _control(node: Node) -> str:
        """Return what a form control prints."""
        kind, label = local_name(node), attribute(node, "label")
        if kind in ("checkbox", "radio"):
            state = attribute(node, "current-state") or attribute(node, "current-selected")
            return f" {'☐☒'[state in ('checked', 'true')]} {label} "
        chosen = (
            option
            for option in node.iter("{*}option")
            if attribute(option, "current-selected") == "true"
        )
        label = attribute(next(chosen, node), "label")
        return f" {attribute(node, 'current-value') or label or attribute(node, 'value')} "


def pages(content: Node, styles: Node) -> list[str]:
    return _Document(content, styles).pages()

"""What is printed of a Rich Text Format file (version 1.9.1)."""

import codecs
import re
from dataclasses import dataclass, field, replace

from ...core.errors import LinecleanError
from .limits import check_depth, check_elements
from .printed import PAGE_COUNT, PAGE_NUMBER, Flow, in_font, is_symbol_font, refuse

_TOKEN = re.compile(
    rb"\\([a-zA-Z]+)(-?\d{1,10})? ?|\\'([0-9a-fA-F]{2})|\\(.)|([{}])|[\r\n]|([^\\{}\r\n]+)", re.S
)
_CHARSETS = {0: 1252, 77: 10000, 128: 932, 129: 949, 134: 936, 136: 950, 161: 1253, 162: 1254,
             163: 1258, 177: 1255, 178: 1256, 186: 1257, 204: 1251, 222: 874, 238: 1250,
             254: 437, 255: 850}  # fmt: skip
_DOCUMENT_PAGES = {"mac": 10000, "pc": 437, "pca": 850}
_SIGNS = {"emdash": "—", "endash": "–", "bullet": "•", "lquote": "‘", "rquote": "’", "_": "-",
          "ldblquote": "“", "rdblquote": "”", "\\": "\\", "{": "{", "}": "}"}  # fmt: skip
_SIGNS |= dict.fromkeys(("tab", "cell", "nestcell", "emspace", "enspace", "qmspace", "~"), " ")
_SIGNS |= dict.fromkeys(("line", "column", "row", "nestrow"), "\n")
_UNPRINTED = {"colortbl", "stylesheet", "info", "pict", "sp", "shprslt", "nonshppict", "xe", "tc",
              "annotation", "listtable", "revtbl", "nonesttables", "pn", "ftnsep", "ftnsepc",
              "aftnsep", "aftnsepc"}  # fmt: skip
_MARGINS = {end + kind for end in ("header", "footer") for kind in ("", "l", "r", "f")}
_APART = {"fonttbl", "footnote", "shptxt", "dptxbxtext", "fldinst", "ffl", "pntext", "listtext"}
_ENTERED = {"shpinst", "do", "ud", "formfield"}  # though they are marked as optional
_UNREADABLE = {"mmath": "an equation", "objdata": "an embedded object"}
_TOGGLES = {"v": "hidden", "deleted": "deleted", "caps": "capitals", "scaps": "capitals"}


@dataclass
class _Field:
    code: str = ""
    entries: list[str] = field(default_factory=list)  # of a drop-down list
    values: dict[str, int] = field(default_factory=dict)  # of a form field


@dataclass
class _Group:
    flow: Flow
    field: _Field
    kind: str = ""  # the destination that the group itself opens
    inside: frozenset[str] = frozenset()
    font: int | None = None
    skipped: bool = False
    hidden: bool = False
    deleted: bool = False
    capitals: bool = False
    substitutes: int = 1  # characters that follow a Unicode one, for readers that lack it


class _Reader:
    def __init__(self) -> None:
        self.body, self._bytes, self._to_skip = Flow(), bytearray(), 0
        self._groups = [_Group(self.body, _Field())]
        self._page, self._default_font = 1252, 0
        self._names = dict[int, str]()
        self._pages = dict[int, int]()
        self._margins = dict[str, str]()
        self._flags, self._notes, self._labelled = set[str](), 0, False
        self.body.margins = self._margins_of

    def _margins_of(self, page: int) -> tuple[str, str]:
        kinds = ["l"] if page % 2 == 0 and "facingp" in self._flags else ["r", ""]
        kinds = ["f"] if page == 1 and "titlepg" in self._flags else kinds
        header, footer = (
            next(filter(None, (self._margins.get(end + kind) for kind in kinds)), "")
            for end in ("header", "footer")
        )
        return header, footer

    def read(self, data: bytes) -> None:
        at, optional = 0, False
        while (token := _TOKEN.search(data, at)) and self._groups:
            word, value, code, sign, brace, text = token.groups()
            at = token.end()
            if code or text:
                chunk = bytes.fromhex(code.decode()) if code else text
                self._bytes += chunk[self._to_skip :]
                self._to_skip = max(0, self._to_skip - len(chunk))
            elif sign in (b"\\", b"{", b"}") and not self._to_skip:  # may be half of a character
                self._bytes += sign
            elif brace or word or sign:
                self._flush()
                if brace:
                    self._to_skip = 0
                    self._open() if brace == b"{" else self._close()
                elif word == b"bin":
                    at += max(0, int(value or 0))
                elif self._to_skip:
                    self._to_skip -= 1
                elif sign != b"*" and not self._groups[-1].skipped:
                    name = (word or sign).decode("latin-1")
                    self._control(name, int(value) if value else None, optional)
                optional = sign == b"*"
        self._flush()

    def _font(self) -> int:
        return self._default_font if (font := self._groups[-1].font) is None else font

    def _flush(self) -> None:
        """Decode the pending bytes in the current font's code page, and write them."""
        data, self._bytes = bytes(self._bytes), bytearray()
        if not data or self._groups[-1].skipped:
            return
        font = self._font()
        if "fonttbl" in self._groups[-1].inside:
            self._names[font] = self._names.get(font, "") + data.decode("latin-1").strip(";")
            return
        page = (
            28591
            if is_symbol_font(self._names.get(font, ""))
            else self._pages.get(font, self._page)
        )
        name = {10000: "mac-roman", 28591: "latin-1", 65001: "utf-8"}.get(page, f"cp{page}")
        try:
            self._write(codecs.decode(data, name))
        except (LookupError, UnicodeError):
            if not (self._groups[-1].hidden or "fldinst" in self._groups[-1].inside):
                raise LinecleanError(
                    f"its RTF is damaged: it has text that is not {name}"
                ) from None

    def _write(self, text: str, in_its_font: bool = True) -> None:
        group = self._groups[-1]
        if not (group.hidden or group.deleted):
            bullet = "•" if {"pntext", "listtext"} & group.inside else ""
            font = self._names.get(self._font(), "") * in_its_font * ("fldinst" not in group.inside)
            group.flow.write(in_font(text.upper() if group.capitals else text, font, bullet))

    def _open(self) -> None:
        check_depth(len(self._groups))
        self._groups.append(replace(self._groups[-1], kind=""))

    def _close(self) -> None:
        if len(self._groups) < 2:
            return
        group = self._groups.pop()
        outer, kind = self._groups[-1], "" if group.skipped else group.kind
        text = group.flow.text() if kind in _APART | _MARGINS else ""
        if kind in _MARGINS:
            self._margins[kind] = text
        elif kind == "footnote" and text:
            (self.body.endnotes if "ftnalt" in self._flags else self.body.footnotes).append(text)
            self._flags.discard("ftnalt")
        elif kind in ("shptxt", "dptxbxtext"):
            outer.flow.boxes.append(text)
        elif kind in ("pntext", "listtext"):
            self._labelled = True
            outer.flow.write(text + " ")
        elif kind == "ffl":
            group.field.entries.append(text)
        elif kind == "fldinst":
            group.field.code = text
            outer.flow.write(self._computed(group) * (not outer.hidden))

    def _computed(self, group: _Group) -> str:
        """Return the text of a field whose stored result is empty, or is that of another page."""
        form_field, name = group.field, group.field.code.partition(" ")[0].upper()
        chosen = form_field.values.get("ffres", 25)
        chosen = form_field.values.get("ffdefres", 0) if chosen == 25 else chosen  # 25 is "not set"
        if name in ("PAGE", "NUMPAGES") and _MARGINS & group.inside:
            return PAGE_NUMBER if name == "PAGE" else PAGE_COUNT
        if symbol := re.match(r'SYMBOL (\d{1,4})\b(.*\\f "([^"]*))?', form_field.code):
            return in_font(chr(int(symbol[1])), symbol[3] or "")
        if name == "FORMCHECKBOX":
            return "☐☒"[chosen == 1]
        return (
            refuse("an equation")
            if name == "EQ"
            else "".join(form_field.entries[chosen : chosen + 1])
        )

    def _control(self, name: str, value: int | None, optional: bool) -> None:
        """Act on one control word. An `optional` one that is unknown skips its group."""
        group = self._groups[-1]
        if name in _UNREADABLE:
            refuse(_UNREADABLE[name])
        elif name in _APART | _MARGINS:
            group.kind, group.inside, group.flow = name, group.inside | {name}, Flow()
        elif name in _UNPRINTED or (optional and name not in _ENTERED):
            group.skipped = True
        elif name == "field":
            group.field = _Field()
        elif name == "fldrslt":
            group.skipped = bool(self._computed(group))
        elif name in ("upr", "ud"):  # the same text twice; the second is in Unicode
            group.hidden = name == "upr"
        elif name in _TOGGLES:
            setattr(group, _TOGGLES[name], value != 0)
        elif name == "plain":
            group.font, group.capitals, group.deleted, group.hidden = None, False, False, False
        elif name in _SIGNS:
            self._write(_SIGNS[name], in_its_font=False)
        elif name in ("par", "\n", "\r", "page", "sect", "pagebb"):
            self._break(name)
        elif name == "chftn":
            self._notes += "footnote" not in group.inside
            self._write(str(self._notes), in_its_font=False)
        elif name == "chpgn" and _MARGINS & group.inside:
            self._write(PAGE_NUMBER, in_its_font=False)
        elif name == "sectd":
            self._flags -= {"sbknone", "sbkcol", "titlepg"}
        elif name == "pard":
            self._flags.discard("ls")
        elif name in _DOCUMENT_PAGES:
            self._page = _DOCUMENT_PAGES[name]
        else:
            self._flags.add(name) if value != 0 else self._flags.discard(name)
            self._set(name, value or 0)

    def _break(self, name: str) -> None:
        group = self._groups[-1]
        if group.hidden or group.deleted:
            return
        if name == "par" and group.flow is self.body:
            if "ls" in self._flags and not self._labelled:
                refuse("a list whose numbers are not stored")
            self._labelled = False
        if name != "pagebb":
            group.flow.end_paragraph()
        turns = name in ("page", "pagebb") or (
            name == "sect" and not self._flags & {"sbknone", "sbkcol"}
        )
        if turns and group.flow is self.body:
            self.body.break_page(unless_blank=name != "page")

    def _set(self, name: str, value: int) -> None:
        group = self._groups[-1]
        if name == "u":
            code = value & 0xFFFF
            self._write(chr(code), in_its_font=code >= 0xE000)
            self._to_skip = group.substitutes
        elif name == "uc":
            group.substitutes = max(0, value)
        elif name == "f":
            group.font = value
        elif name == "deff":
            self._default_font = value
        elif name == "ansicpg" and value:
            self._page = value
        elif name == "cpg" or (name == "fcharset" and value and value in _CHARSETS):
            self._pages[self._font()] = value if name == "cpg" else _CHARSETS[value]
        elif name in ("ffres", "ffdefres"):
            group.field.values[name] = value
        elif name == "linemod" and value:
            refuse("line numbering")


def pages(data: bytes) -> list[str]:
    check_elements(data.count(b"{"))
    (reader := _Reader()).read(data)
    try:  # a character beyond 65,535 comes as two halves
        return [p.encode("utf-16", "surrogatepass").decode("utf-16") for p in reader.body.pages()]
    except UnicodeError:
        raise LinecleanError("its RTF is damaged: it has half of a character") from None

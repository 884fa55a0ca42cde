"""What word processors have in common: pages with notes, list numbers, and symbol fonts."""

import re
from collections.abc import Callable
from typing import NoReturn

from ...core.errors import LinecleanError
from .limits import check_length

PAGE_NUMBER, PAGE_COUNT = "\ufdd0", "\ufdd1"  # non-characters; they stand for a header's fields

# Adobe's Symbol encoding. A NUL is a code with no sign of its own.
_SYMBOL = dict(
    enumerate(
        " !∀#∃%&∋()∗+,−./0123456789:;<=>?≅ΑΒΧΔΕΦΓΗΙϑΚΛΜΝΟΠΘΡΣΤΥςΩΞΨΖ[∴]⊥_‾"
        "αβχδεφγηιϕκλμνοπθρστυϖωξψζ{|}∼" + "\0" * 33 + "€ϒ′≤⁄∞ƒ♣♦♥♠↔←↑→↓°±″≥×∝∂•÷≠≡≈…\0\0↵"
        "ℵℑℜ℘⊗⊕∅∩∪⊃⊇⊄⊂⊆∈∉∠∇®©™∏√⋅¬∧∨⇔⇐⇑⇒⇓◊〈®©™∑" + "\0" * 11 + "〉∫",
        0x20,
    )
)
_WINGDINGS = dict(zip(b" (*JLlnopqruv\x9f\xa7\xa8\xd8\xdf\xe0\xe7\xe8\xfb\xfc\xfd\xfex",
                      " ☎✉☺☹●■☐☐☐☐◆❖•▪☐➢←→←→✗✓☒☑☒", strict=True))  # fmt: skip
_SYMBOL_FONTS: dict[str, dict[int, str]] = {
    "symbol": _SYMBOL,
    "wingdings": _WINGDINGS,
    "wingdings 2": dict(zip(b" OPQRST\xa3", " ✗✓☒☑☒☒☐", strict=True)),
    **{name: {0x20: " "} for name in ("wingdings 3", "webdings", "zapfdingbats", "mt extra")},
}
_ROMAN = {"M": 1000, "CM": 900, "D": 500, "CD": 400, "C": 100, "XC": 90, "L": 50, "XL": 40,
          "X": 10, "IX": 9, "V": 5, "IV": 4, "I": 1}  # fmt: skip


def refuse(construct: str) -> NoReturn:
    raise LinecleanError(f"{construct} cannot be read as printed; save the file as PDF")


def whole(text: str | None, default: int = 0) -> int:
    return int(text) if text and re.fullmatch(r"-?[0-9]{1,9}", text) else default


def is_symbol_font(font: str) -> bool:
    return font.lower() in _SYMBOL_FONTS


def in_font(text: str, font: str, otherwise: str = "") -> str:
    """Return the signs that `font` shows for `text`. An unknown one is `otherwise`, or refused."""
    if (signs := _SYMBOL_FONTS.get(font.lower())) is None:
        return re.sub("[\ue000-\uf8ff]", otherwise, text) if otherwise else text

    def sign(match: re.Match[str]) -> str:
        code = ord(match[0]) & 0xFF
        return signs.get(code, "").strip("\0") or otherwise or refuse(f"sign {code} of {font}")

    return re.sub("[ -\xff\uf020-\uf0ff]", sign, text)


def numeral(number: int, style: str) -> str:
    """Return a list's number. `style` is how 1 is written: 1, 01, 1st, a, A, i, I or nothing."""
    if style in ("a", "A") and 0 < number < 1000:  # aa follows z, and bb follows that
        return chr(ord(style) + (number - 1) % 26) * ((number + 25) // 26)
    if style in ("i", "I") and 0 < number < 5000:
        letters = ""
        for sign, value in _ROMAN.items():
            letters, number = letters + sign * (number // value), number % value
        return letters if style == "I" else letters.lower()
    if style == "1st":
        last = 0 if number % 100 in (11, 12, 13) else number % 10
        return f"{number}{ ({1: 'st', 2: 'nd', 3: 'rd'}.get(last, 'th')) }"
    if style not in ("", "1", "01", "a", "A", "i", "I"):
        refuse(f"numbering of the kind {style!r}")
    return style and f"{number:0{len(style)}d}"


class Flow:
    """Text as it falls on pages. Boxes follow their paragraph, and footnotes their page."""

    def __init__(self) -> None:
        self.margins: Callable[[int], tuple[str, str]] = lambda page: ("", "")  # header, footer
        self.boxes, self.footnotes, self.endnotes = list[str](), list[str](), list[str]()
        self._pages, self._pieces, self._length = list[str](), list[str](), 0
        self._blank = True

    def write(self, text: str) -> None:
        self._length += len(text)
        check_length(self._length)
        self._pieces.append(text.replace("\xad", "").replace("\u2011", "-"))
        self._blank = self._blank and not text.strip()

    def end_paragraph(self) -> None:
        boxes, self.boxes = self.boxes, []
        self.write("\n".join(["", *boxes, ""]) if boxes else "\n")

    def break_page(self, unless_blank: bool = False) -> None:
        if not (unless_blank and self._blank):
            header, footer = self.margins(len(self._pages) + 1)
            page = "\n".join(filter(None, [header, "".join(self._pieces), *self.footnotes, footer]))
            self._pages.append(page.replace(PAGE_NUMBER, str(len(self._pages) + 1)))
            self._pieces, self.footnotes, self._blank = [], [], True
            self._length += len(header) + len(footer)

    def text(self) -> str:
        """Return the text of a note, a box or a header, which has no pages."""
        return "\n".join(["".join(self._pieces), *self.boxes, *self.footnotes]).strip()

    def pages(self) -> list[str]:
        self.write("\n".join(["", *self.boxes, *self.endnotes]).rstrip())
        self.break_page()
        return [page.replace(PAGE_COUNT, str(len(self._pages))) for page in self._pages]

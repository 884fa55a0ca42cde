"""The characters that the user's Tesseract settings allow."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

_SETTING = re.compile(r"^tessedit_char_(white|black|unblack)list[ \t]+([^\r\n]*)", re.MULTILINE)


@dataclass(frozen=True)
class Whitelist:
    """The characters that the engine may output; by default, all."""

    white: str = ""
    black: str = ""
    unblack: str = ""

    @classmethod
    def of(cls, configs: Iterable[str]) -> Self:
        """Return the whitelist of Tesseract's config files, of which a later one overrides."""
        return cls(**{name: value for text in configs for name, value in _SETTING.findall(text)})

    def allows(self, text: str) -> bool:
        return all(
            c in self.unblack or (c not in self.black and (not self.white or c in self.white))
            for c in text
        )

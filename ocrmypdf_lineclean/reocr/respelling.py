"""The spellings that Tesseract confuses in every picture alike, so that no reading offers them.

It takes a typed full stop for a comma, a speck for either, and a capital S for a small one. The
scorer weighs each of these against the ink and the sentence. None changes a digit or a sign.
"""

import regex

from ..document.readings import base_letter

_LAST_MARK = regex.compile(r"(?<=[\p{L}\d])[.,;:!|]$")
_OTHER_MARK = {".": ",", ",": "."}
_ALIKE_IN_BOTH_CASES = frozenset("cijkopsuvwxyz")


def has_ambiguous_case(text: str) -> bool:
    """Whether the capital of its first letter is only a larger small one, or nearly."""
    return base_letter(text[0].lower()) in _ALIKE_IN_BOTH_CASES


def _with_other_mark(text: str) -> str:
    return _LAST_MARK.sub(lambda mark: _OTHER_MARK.get(mark[0], mark[0]), text)


def _without_mark(text: str) -> str:
    return _LAST_MARK.sub("", text)


def _in_other_case(text: str) -> str:
    is_word = has_ambiguous_case(text) and text[1:].islower()
    return text[0].swapcase() + text[1:] if is_word else text


def respellings(text: str) -> tuple[str, ...]:
    """Return `text` with each change, in the order of the scorer's outputs."""
    return _with_other_mark(text), _without_mark(text), _in_other_case(text)

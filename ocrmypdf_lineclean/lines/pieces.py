"""Cut a page's ink into pieces, each of which lies in one text line."""

from collections.abc import Iterator

import numpy as np

from ..core import arrays
from ..core.arrays import X_HEIGHT, Array, Mask
from ..core.components import Components

MAX_BREAK = 5  # pixels; a letter's parts, such as an i and its dot, are closer than this
MIN_AREA = 4  # pixels
# Lower ink is punctuation or dust, and taller ink a picture or a border.
LETTER_HEIGHTS = (0.35, 9.0)  # x-heights
MIN_TALL = 0.62  # x-heights; a comma or a quotation mark is lower
# Ink that is taller than a bracket, and narrower than this share of its height, is of a border.
MAX_BRACKET, MAX_SLIVER = 2.4, 0.12
MIN_FUSED = 1.7  # x-heights, of two small letters one above the other
PROFILE_REACH = 6 * X_HEIGHT  # on each side of a piece
# Between two lines, letters fill less than this share of the width that they fill in either.
MAX_VALLEY = 0.45

Piece = tuple[int, int, int, int]


def find_pieces(ink: Mask) -> Array:
    """Return (n, 4) boxes: the connected ink, with the letters of close-set lines cut apart."""
    pieces, parts = _boxes(arrays.closing(ink, 1, MAX_BREAK)), _boxes(ink)
    letters = parts[parts[:, 3] - parts[:, 1] >= MIN_TALL * X_HEIGHT]
    letters = letters[np.argsort(letters[:, 1])]
    is_tall = pieces[:, 3] - pieces[:, 1] > MIN_FUSED * X_HEIGHT
    cut = [part for piece in pieces[is_tall].tolist() for part in _cut(tuple(piece), letters)]
    return np.vstack([pieces[~is_tall], np.array(cut, int).reshape(-1, 4)])


def _boxes(ink: Mask) -> Array:
    parts = Components.of(ink)
    height = parts.height / X_HEIGHT
    is_sliver = (height > MAX_BRACKET) & (parts.width < MAX_SLIVER * parts.height)
    is_text = (parts.area >= MIN_AREA) & (height < LETTER_HEIGHTS[1]) & ~is_sliver
    corners = parts.left, parts.top, parts.left + parts.width, parts.top + parts.height
    return np.stack(corners, 1)[is_text]


def _cut(piece: Piece, letters: Array) -> Iterator[Piece]:
    """Yield the piece's parts, cut at the valleys of the projection profile beside it."""
    left, top, right, bottom = piece
    least = round(MIN_TALL * X_HEIGHT)
    if bottom - top <= MIN_FUSED * X_HEIGHT:
        yield piece
        return
    profile = _profile(piece, letters)
    above, below = np.maximum.accumulate(profile), np.maximum.accumulate(profile[::-1])[::-1]
    depths = ((profile + 1) / (np.minimum(above, below) + 1))[least:-least]
    if depths.min() > MAX_VALLEY:
        yield piece
        return
    cut = top + least + int(depths.argmin())
    yield from _cut((left, top, right, cut), letters)
    yield from _cut((left, cut, right, bottom), letters)


def _profile(piece: Piece, letters: Array) -> Array:
    """Return the summed width of the letters near `piece`, in each of its rows of pixels."""
    left, top, right, bottom = piece
    first, last = np.searchsorted(letters[:, 1], (top - LETTER_HEIGHTS[1] * X_HEIGHT, bottom))
    lefts, tops, rights, bottoms = letters[first:last].T
    near = (rights > left - PROFILE_REACH) & (lefts < right + PROFILE_REACH)
    rows = np.arange(top, bottom)[:, None]
    return np.asarray(((tops[near] <= rows) & (rows < bottoms[near])) @ (rights - lefts)[near])

"""Find an underscore between two words. Tesseract reads it as a space, or it went with a rule."""

import numpy as np

from ..cleaning.levelled import PageInk
from ..core.arrays import X_HEIGHT, Array
from ..document.lines import Line
from ..document.words import Word

GAPS = (0.6, 2.4)  # x-heights of bare paper between the letters; about a letter's width
MAX_THICKNESS = 0.35  # x-heights
MAX_DEPTH = 0.55  # x-heights below the baseline
# The tops of the next line's letters lie where an underscore would, but go on downwards.
CLEARANCE = 0.3  # x-heights of bare paper under it
REACH = 3 * X_HEIGHT  # pixels to each side of the space that the engine saw
MIN_INKED = 0.55  # of the gap
MIN_RULED = 0.9  # of a row of pixels, for it to be a straight rule's
MAX_PEN_INK = 0.2  # square x-heights beside the gap; with more, it is a piece of that stroke
MAX_BESIDE = 0.3  # of a row of pixels on either side; descenders ink less, and an underline more


def has_underscore(line: Line, first: Word, second: Word, ink: PageInk) -> bool:
    """Whether a short, thin bar lies just under the baseline in the gap between two words."""
    if not (first.text.rstrip("_")[-1:].isalnum() and second.text.lstrip("_")[:1].isalnum()):
        return False
    x = round((first.box[2] + second.box[0]) / 2)
    y = round(line.level_at(x))
    if min(x, y) < REACH or not -X_HEIGHT < second.box[0] - first.box[2] < GAPS[1] * X_HEIGHT:
        return False
    columns, band = slice(x - REACH, x + REACH), slice(y, y + int(MAX_DEPTH * X_HEIGHT))
    below = (ink.kept[band, columns] | ink.erased((band, columns))) > 0
    if not below.any():
        return False
    start, stop = _widest_gap(ink.kept[y - X_HEIGHT : y - 2, columns].max(0))
    if not GAPS[0] <= (stop - start) / X_HEIGHT <= GAPS[1]:
        return False
    if abs((start + stop) / 2 - REACH) > X_HEIGHT:  # the foot of an L has bare paper over it too
        return False
    # A piece of an underline has the rest of that line on both sides.
    rows = below[:, start:stop].mean(1) >= MIN_INKED
    rows &= np.maximum(below[:, :start].mean(1), below[:, stop:].mean(1)) < MAX_BESIDE
    # A ragged rule is thicker by one row here and there, but the network keeps nothing of that.
    least = 1 if ink.kept[band, columns][:, start:stop].any() else 2
    if not least <= rows.sum() <= MAX_THICKNESS * X_HEIGHT:
        return False
    letters = np.s_[y - X_HEIGHT : band.stop, columns]
    by_pen = np.count_nonzero(ink.marked[letters] | ink.written[letters], 0)
    if by_pen.sum() - by_pen[start:stop].sum() > MAX_PEN_INK * X_HEIGHT**2:
        return False
    # A wavy line leaves those rows, but goes on in others.
    wavy = ink.erased((band, columns))[below.mean(1) < MIN_RULED].any(0)
    if max(wavy[:start][-X_HEIGHT:].mean(), wavy[stop:][:X_HEIGHT].mean()) > MAX_BESIDE:
        return False
    foot = y + int(np.flatnonzero(rows)[-1]) + 2
    under = ink.kept[foot : foot + int(CLEARANCE * X_HEIGHT), columns][:, start + 1 : stop - 1]
    return not (under.size and under.any(1).all())


def _widest_gap(inked: Array) -> tuple[int, int]:
    """Return the start and the end of the longest run of bare columns between two inked ones."""
    places = np.flatnonzero(inked)
    if len(places) < 2:
        return 0, 0
    widest = int(np.diff(places).argmax())
    return int(places[widest]) + 1, int(places[widest + 1])

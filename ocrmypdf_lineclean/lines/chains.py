"""Chain connected ink into level rows, in one sweep from the left, as Tesseract's row finder does.

Each row carries the band of its latest letters, so it follows a slope or a bend.
"""

from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

from ..core import boxes
from ..core.arrays import X_HEIGHT, Array, Mask
from .pieces import LETTER_HEIGHTS, MIN_FUSED, MIN_TALL, Piece, find_pieces

MIN_SMALL_LETTERS = 4  # in a row that has no taller ones
MIN_OVERLAP = 0.6  # of the lower of a letter and a row's band
MAX_RATIO = 2.6  # of their heights; a bracket beside small letters
MAX_MARK = 0.6  # of a band's height; lower ink at its edge is punctuation
REACH = 5.0  # heights, from a row to its next letter; more than any space
MARK_REACH = 2.5  # heights, from a row to the last of the signs before or after it
MAX_COMMA = 0.7  # of the height of its row's box
MAX_LETTER_OFFSET, MAX_MARK_OFFSET = 0.45, 0.8  # heights, from the middle of their row
# Of the pieces of two rows that interlock: their shared width, and how many have a neighbour.
MAX_STACKED, MIN_BESIDE = 0.5, 0.6
MAX_JOINT = 0.5  # heights, between two parts of one row
MIN_SHORT_ROW = 1.1  # x-heights; a few low pieces are signs of the usual size, and no small print
RECENT_LETTERS = 5  # letters, whose median makes a row's band
LETTERS_PER_POINT = 9  # of a baseline


@dataclass(eq=False)
class _Chain:
    top: float
    bottom: float
    right: float
    letters: list[Piece] = field(default_factory=list)

    def add(self, letter: Piece) -> None:
        """Append a letter, and take the median of the latest ones as the row's band."""
        self.letters.append(letter)
        latest = self.letters[-RECENT_LETTERS:]
        self.top = sorted([piece[1] for piece in latest])[len(latest) // 2]
        self.bottom = sorted([piece[3] for piece in latest])[(len(latest) - 1) // 2]
        self.bottom = max(self.bottom, self.top + LETTER_HEIGHTS[0] * X_HEIGHT)
        self.right = max(self.right, letter[2])

    @property
    def level(self) -> int:
        return int(self.top + self.bottom) // (2 * X_HEIGHT)


def find_chains(ink: Mask) -> list[Array]:
    """Return the (n, 4) boxes of each row's pieces, from the left. No piece is in two rows."""
    pieces = find_pieces(ink)
    is_letter = pieces[:, 3] - pieces[:, 1] >= LETTER_HEIGHTS[0] * X_HEIGHT
    letters = pieces[is_letter]
    chains, marks = _swept([*map(tuple, letters[np.argsort(letters[:, 0])].tolist())])
    marks += map(tuple, pieces[~is_letter].tolist())
    rows = []
    for chain in chains:
        tallest = max(bottom - top for _, top, _, bottom in chain.letters)
        if tallest >= MIN_TALL * X_HEIGHT or len(chain.letters) >= MIN_SMALL_LETTERS:
            rows.append(np.array(chain.letters))
        else:
            marks += chain.letters
    return _with_marks(_without_fragments(rows), np.array(marks, int).reshape(-1, 4))


def _swept(letters: list[Piece]) -> tuple[list[_Chain], list[Piece]]:
    """Return the chains, and the pieces that turned out to be punctuation."""
    chains, marks = list[_Chain](), list[Piece]()
    open_at: dict[int, list[_Chain]] = defaultdict(list)
    for letter in letters:
        left, top, right, bottom = letter
        height, fits, is_mark = bottom - top, dict[_Chain, float](), False
        for level in range((top - height // 2) // X_HEIGHT - 1, bottom // X_HEIGHT + 2):
            for chain in open_at[level][:]:
                band = chain.bottom - chain.top
                lower, taller = min(band, height), max(band, height)
                shared = min(bottom, chain.bottom) - max(top, chain.top)
                if left - chain.right > REACH * max(band, X_HEIGHT):
                    open_at[level].remove(chain)
                elif height < MAX_MARK * band and height < X_HEIGHT * MIN_TALL and shared > -2:
                    is_mark = True
                elif shared > MIN_OVERLAP * lower and taller < MAX_RATIO * lower:
                    fits[chain] = shared / taller
        if fits:
            owner = max(fits, key=fits.__getitem__)
            open_at[owner.level].remove(owner)
            owner.add(letter)
            open_at[owner.level].append(owner)
        elif is_mark:
            marks.append(letter)
        else:
            chains.append(_Chain(top, bottom, right, [letter]))
            open_at[chains[-1].level].append(chains[-1])
    return chains, marks


def baseline_and_height(pieces: Array) -> tuple[Array, float]:
    """Return (n, 2) points under a row's letters, and how far its tall letters rise above them."""
    heights = pieces[:, 3] - pieces[:, 1]
    letters = pieces[heights >= min(heights.max() * MAX_MARK, MIN_TALL * X_HEIGHT)].tolist()
    count = max(1, round(len(letters) / LETTERS_PER_POINT))
    points, rises = [], []
    for n in range(count):
        run = letters[n * len(letters) // count : (n + 1) * len(letters) // count]
        foot = sorted(piece[3] for piece in run)[(len(run) - 1) // 2]
        points.append(((run[0][0] + run[-1][2]) / 2, foot))
        rises += [foot - piece[1] for piece in run]
    height = sorted(rises)[int(0.85 * len(rises))]
    is_short = pieces[:, 2].max() - pieces[:, 0].min() < 2 * X_HEIGHT
    least = MIN_SHORT_ROW if is_short else LETTER_HEIGHTS[0]
    return np.array(points, float), max(height, least * X_HEIGHT)


def offsets_from(row: Array, pieces: Array) -> tuple[Array, Array]:
    """Return each piece's offset from the row's middle, and its gap to the row, in heights."""
    baseline, height = baseline_and_height(row)
    x, y = pieces[:, ::2].mean(1), pieces[:, 1::2].mean(1)
    gaps = np.maximum(row[:, 0].min() - pieces[:, 2], pieces[:, 0] - row[:, 2].max())
    return np.abs((np.interp(x, *baseline.T) - y) / height - 0.5), gaps / height


def _extents(rows: list[Array]) -> Array:
    return np.array([(*row[:, :2].min(0), *row[:, 2:].max(0)) for row in rows]).reshape(-1, 4)


def _without_fragments(rows: list[Array]) -> list[Array]:
    """Return the rows, each merged with the shorter ones that lie within it or continue it.

    Broken letters, large commas, raised capitals and the low letters of Arabic start such rows.
    """
    rows = sorted(rows, key=lambda row: -np.sum(row[:, 2] - row[:, 0]))
    left, top, right, bottom = _extents(rows).T
    taken, result, heights = np.zeros(len(rows), bool), [], bottom - top
    for n, row in enumerate(rows):
        if taken[n]:
            continue
        taken[n] = True
        near = ~taken & (top < bottom[n] + 2) & (bottom > top[n])
        near &= heights < max(1.2 * heights[n], MIN_FUSED * X_HEIGHT)
        for m in np.flatnonzero(near & (left < right[n] + X_HEIGHT) & (right > left[n] - X_HEIGHT)):
            offsets, gaps = offsets_from(rows[n], rows[m])
            offset = np.median(offsets[gaps <= max(0, np.sort(gaps)[:RECENT_LETTERS].max())])
            is_within = gaps.min() < MAX_JOINT and offset < MAX_LETTER_OFFSET
            are_marks = len(rows[m]) < MIN_SMALL_LETTERS and heights[m] < MAX_COMMA * heights[n]
            belongs = is_within or (are_marks and offsets.max() < MAX_MARK_OFFSET)
            if belongs or (offset < MAX_MARK_OFFSET and _interlock(row, rows[m])):
                row, taken[m] = np.vstack([row, rows[m]]), True
        result.append(row[np.argsort(row[:, 0], kind="stable")])
    return result


def _interlock(row: Array, other: Array) -> bool:
    """Whether the pieces of `other` stand between those of `row`, and not above or below them."""
    inner = other[(other[:, 0] > row[:, 0].min()) & (other[:, 2] < row[:, 2].max())]
    if not len(inner):
        return False
    across, down = np.stack([boxes.shared_sides(piece, row) for piece in inner], 1)
    stacked = across.clip(0).sum() / np.sum(inner[:, 2] - inner[:, 0])
    beside = ((across > -X_HEIGHT) & (down > 0)).any(1).mean()
    return bool(stacked < MAX_STACKED and beside > MIN_BESIDE)


def _with_marks(rows: list[Array], marks: Array) -> list[Array]:
    """Return the rows, with each point, comma and dash in the nearest one that it fits."""
    marks = marks[np.argsort(marks[:, 1])]
    owners, distances = np.full(len(marks), -1), np.full(len(marks), np.inf)
    for n, (_, top, _, bottom) in enumerate(_extents(rows)):
        near = np.arange(*np.searchsorted(marks[:, 1], (top - X_HEIGHT / 2, bottom + X_HEIGHT / 4)))
        if len(near):
            offsets, gaps = offsets_from(rows[n], marks[near])
            distance = offsets + gaps.clip(0) / 2
            nearer = (
                (offsets < MAX_MARK_OFFSET) & (gaps < MARK_REACH) & (distance < distances[near])
            )
            owners[near[nearer]], distances[near[nearer]] = n, distance[nearer]
    whole = (np.vstack([row, marks[owners == n]]) for n, row in enumerate(rows))
    return [row[np.argsort(row[:, 0], kind="stable")] for row in whole]

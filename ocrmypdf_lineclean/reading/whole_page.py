"""Read the whole scan, and set that reading beside the first, line by line.

On a poor page so much is in doubt that this costs no more than a sheet. And a cutting is never
read quite as it is on its page, so only this shows what would be read without the plugin.
"""

from dataclasses import replace

import numpy as np

from ..core import arrays
from ..core.arrays import Array
from .doubts import SCANNED, Doubt, line_beside
from .engine import Engine
from .scene import Scene
from .words import Word, flatten, lines_of, right_to_left

MIN_LEVEL = 0.5  # of the lower of two words' heights, that they share if they are on one line


def read_scan(scan: Array, scene: Scene, engine: Engine) -> list[Word]:
    """The words that are read without the plugin, where they lie on the straightened page."""
    page, text = engine.read_page(scan)
    scale = arrays.size_of(scene.kept)[scene.runs_down] / (page.bbox.width if page.bbox else 1)
    return [_straightened(word, scene) for word in flatten(page, text, scale, scene.runs_down)]


def read_whole(
    words: list[Word], scan: Array, scene: Scene, engine: Engine
) -> dict[Doubt, list[Word]]:
    """Each line of `words` and each line that only the scan has, with the scan's words there."""
    read = read_scan(scan, scene, engine)
    lines = [line for line in lines_of(words) if not line[0].turned]
    boxes = np.array([word.box for line in lines for word in line]).reshape(-1, 4)
    owners = [n for n, line in enumerate(lines) for _ in line]
    rivals: list[list[Word]] = [[] for _ in lines]
    rest: list[Word] = []
    for word in (word for word in read if not word.turned):
        overlap = overlaps(word, boxes)
        index = owners[overlap.argmax()] if overlap.any() else line_beside(word.box, lines)
        (rest if index is None else rivals[index]).append(word)
    result = {
        Doubt(line, [], line[0], 1, (SCANNED,)): _in_order(own)
        for line, own in zip(lines, rivals, strict=True)
    }
    return result | {
        Doubt([], [w.box for w in own], None, 1, (SCANNED,)): own for own in lines_of(rest)
    }


def overlaps(word: Word, boxes: Array) -> Array:
    """The area that `word` shares with each of (n, 4) `boxes` that is on its line."""
    left, top, right, bottom = word.box
    across = np.minimum(boxes[:, 2], right) - np.maximum(boxes[:, 0], left)
    down = np.minimum(boxes[:, 3], bottom) - np.maximum(boxes[:, 1], top)
    level = down > MIN_LEVEL * np.minimum(boxes[:, 3] - boxes[:, 1], bottom - top)
    return np.asarray(across.clip(0) * down * level)


def _straightened(word: Word, scene: Scene) -> Word:
    if not scene.coordinates.warps:
        return word
    lift = np.array([0, word.ascent / 2])
    return replace(word, ends=scene.coordinates.to_cleaned(word.ends - lift) + lift)


def _in_order(words: list[Word]) -> list[Word]:
    """The engine may have read one line in pieces, each with another column."""
    sign = -1 if right_to_left(words) else 1
    pieces = sorted(lines_of(words), key=lambda piece: sign * piece[0].middle[0])
    return [word for piece in pieces for word in piece]

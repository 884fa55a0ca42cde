"""Decide whether a picture needs it, and find its sheet's outline, light and shape."""

from functools import cache, partial

import cv2
import numpy as np

from ...core import arrays
from ...core.arrays import Array, Mask
from ...core.geometry import Mesh
from ..evidence.light import brightness
from ..evidence.page import bounded
from ..evidence.sheet import LETTER_HEIGHT, Sheet
from .desk import without_desk
from .directions import Directions, directions, points_of, sharpness
from .outline import sheet_mask
from .surface import fit_mesh
from .survey import Survey, survey

THUMBNAIL = 500  # pixels on its longer side; a flat scan is examined at this size only
THUMBNAIL_POINTS = 3000
# A scan's paper is at least this even, from its darkest to its lightest tenth, and no more tinted.
MIN_EVENNESS, MAX_SATURATION = 0.7, 0.3
# Less skew is left to the later stages: the first on a scan, and the second in a photo.
MIN_SKEW, MIN_PHOTO_SKEW = np.radians(7), np.radians(3)
MIN_SKEW_LEAD = 1.15  # of the profile's sharpness at that angle, over that at any lesser one
LINE_SEARCH = np.radians(np.arange(-22, 22.1))
UPRIGHT_SEARCH = np.radians(np.arange(-25, 25.1, 1.25))
LINE_TILE, UPRIGHT_TILE = 9, 14  # letter heights
MIN_CLEAR = 0.5  # a direction's weight
MIN_WHITE = 240  # grey level; such paper needs no evening
MARGIN = 0.01  # of the flat page


def find_sheet(scan: Array, evens: bool = True, levels: bool = True) -> Sheet | None:
    """Return the sheet in a photo or a crooked scan; None if it is flat, or has too little text."""
    thumbnail = _thumbnail(scan)
    photo = _looks_like_a_photo(thumbnail)
    if not ((photo and (evens or levels)) or (levels and _is_crooked(thumbnail))):
        return None
    if (found := survey(scan)) is None:
        return None
    outline = sheet_mask(found)
    # A page on its side stays so: only a reading can tell which way up it is.
    turn = np.pi / 2 * round(found.angle / (np.pi / 2))
    points = points_of(found.ink & outline | _edge(outline))
    lines = directions(points, found.angle + LINE_SEARCH, LINE_TILE * found.height)
    upright = found.angle + np.pi / 2
    uprights = directions(points, upright + UPRIGHT_SEARCH, UPRIGHT_TILE * found.height)
    skew = _skew(lines, arrays.dilate(found.lines, 3 * found.height), turn)
    # Seen from its foot, a sheet has level lines between edges that run together.
    skew = max(
        skew, _skew(uprights, ~arrays.erode(outline, 4 * found.height), turn + np.pi / 2) * photo
    )
    # A scan is turned as a whole, so its letters must agree. Ruling may lie at any angle.
    crooked = skew > MIN_SKEW and abs(found.angle - turn) > MIN_SKEW / 2
    askew = skew > MIN_PHOTO_SKEW if photo else crooked
    if not ((levels and askew) or (evens and _is_badly_lit(found))):
        return None
    white = arrays.percentile(found.light.paper, 0.1, outline) > MIN_WHITE
    size, light = arrays.size_of(outline), found.light if evens and not white else None
    text = arrays.dilate(found.lines & outline, found.height)
    height = found.height * scan.shape[1] / size[0]
    masks = outline, cache(partial(without_desk, scan, found, outline)), text
    if not levels:
        unmoved = Mesh(np.array([[(0, 0), (1, 0)], [(0, 1), (1, 1)]], float), 1)
        return Sheet(scan, unmoved, *masks, light, arrays.size_of(scan), height, (0, 0, 1, 1))
    step = max(size) // 25
    inside = np.argwhere(arrays.dilate(outline, step)[::step, ::step])[:, ::-1] * float(step)
    across, down = (uprights, lines) if turn else (lines, uprights)
    mesh, box = _framed(fit_mesh(across, down, found.angle - turn, inside, size), outline)
    scale = bounded(LETTER_HEIGHT / (height * mesh.scale), scan)
    flat = arrays.scaled(arrays.size_of(scan), scale), scale * height * mesh.scale
    return Sheet(scan, mesh.scaled(1 / size[0]), *masks, light, *flat, box)


def _thumbnail(scan: Array) -> Array:
    step = max(1, max(scan.shape[:2]) // (2 * THUMBNAIL))
    thumbnail = np.ascontiguousarray(scan[::step, ::step])
    return arrays.resize(
        thumbnail,
        arrays.scaled(arrays.size_of(thumbnail), min(1, THUMBNAIL / max(thumbnail.shape))),
    )


def _looks_like_a_photo(thumbnail: Array) -> bool:
    """Whether it shows a desk, a shadow or coloured light. A scanner's border is black."""
    paper = arrays.dilate(thumbnail, 7)[::4, ::4]
    grey = brightness(np.ascontiguousarray(paper))
    shaded = grey[grey > 12]
    if not shaded.size:
        return False
    dark, light = np.quantile(shaded, (0.1, 0.9))
    tinted = (
        paper.ndim == 3 and np.median(np.ptp(paper, axis=2) / paper.max(2).clip(1)) > MAX_SATURATION
    )
    return bool(dark < MIN_EVENNESS * light or tinted)


def _is_crooked(thumbnail: Array) -> bool:
    """Whether the ink's projection profile is sharpest at an angle beyond MIN_SKEW."""
    grey = brightness(thumbnail)
    points = points_of(arrays.above(cv2.subtract(arrays.closing(grey, 5), grey), 25))
    angles = np.radians(np.arange(-89, 91, 2))
    energies = (
        sharpness(points[:: 1 + len(points) // THUMBNAIL_POINTS], angles, THUMBNAIL / 4)[1].sum(0)
        if len(points)
        else angles * 0
    )
    askew = abs(np.sin(2 * angles)) > np.sin(2 * MIN_SKEW)
    return bool(energies[askew].max() > MIN_SKEW_LEAD * energies[~askew].max())


def _edge(outline: Mask) -> Mask:
    """Return the sheet's edge, which shows its perspective where it has few lines."""
    return outline & ~arrays.erode(outline, 5)


def _skew(found: Directions, where: Mask, level: float) -> float:
    """Return the 80th percentile of the skew, over the clear directions within `where`."""
    x, y = found.places.astype(int).T
    clear = (where[y, x] > 0) & (found.weights > MIN_CLEAR)
    return float(np.quantile(abs(found.angles[clear] - level), 0.8)) if clear.sum() > 4 else 0


def _is_badly_lit(found: Survey) -> bool:
    """Whether the paper under the text is unevenly lit or tinted."""
    dark, light = (arrays.percentile(found.light.paper, share, found.lines) for share in (0.1, 0.9))
    if found.light.colour is None:
        return dark < MIN_EVENNESS**2 * light
    text = arrays.resize(found.lines, arrays.size_of(found.light.colour)) > 0
    colour = np.median(found.light.colour[text], 0)
    return bool(dark < MIN_EVENNESS**2 * light or np.ptp(colour) > MAX_SATURATION * colour.max())


def _framed(mesh: Mesh, outline: Mask) -> tuple[Mesh, tuple[float, float, float, float]]:
    """Return the mesh with the sheet centred on a page of the photo's shape, and its box there."""
    contours = cv2.findContours(outline, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_NONE)[0]
    edge, size = mesh.forward(np.vstack(contours)[::4, 0] + 0.5), np.array(arrays.size_of(outline))
    low, extent = edge.min(0), np.ptp(edge, axis=0)
    scale = (1 - 2 * MARGIN) * (size / extent).min()
    corner = (size - scale * extent) / 2
    left, top = (corner / size).tolist()
    return Mesh((mesh.targets - low) * scale + corner, mesh.step), (left, top, 1 - left, 1 - top)

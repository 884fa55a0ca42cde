"""Redaction bars, which can be painted over in a picture of their page at any size."""

from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from ...core import arrays
from ...core.arrays import Array, Mask, Size
from ...core.findings import Box, Finding
from ...core.levels import FAINT


@dataclass(frozen=True)
class Bar:
    box: Box  # in fractions of the scan
    mask: Mask  # within that box
    colour: Array  # RGB
    paper: Array  # RGB, of the paper around it
    legible: bool  # whether the print under it can be made out in the scan

    def finding(self, size: Size) -> Finding:
        return Finding("redacted", self.box, 1.0, legible=self.legible).scaled(*size)

    def paint(self, picture: Array, colour: Array) -> None:
        """Fill its place in a grey or RGB `picture` with one flat colour."""
        corners = np.multiply(self.box, arrays.size_of(picture) * 2)
        left, top = np.floor(corners[:2]).astype(int)
        right, bottom = np.ceil(corners[2:]).astype(int)
        area = picture[top:bottom, left:right]
        inside = cv2.resize(self.mask, arrays.size_of(area)) > FAINT
        area[inside] = colour if picture.ndim == 3 else arrays.luma(colour[None, None]).item()


def without_bars(picture: Array, bars: Sequence[Bar]) -> Array:
    """Return `picture` with bare paper in the place of each bar."""
    result = picture.copy() if bars else picture
    for bar in bars:
        bar.paint(result, bar.paper)
    return result


def with_solid_bars(picture: Array, bars: Sequence[Bar]) -> Array:
    """Return `picture` with each bar in its own colour, through which nothing shows."""
    result = picture.copy() if bars else picture
    for bar in bars:
        bar.paint(result, bar.colour)
    return result

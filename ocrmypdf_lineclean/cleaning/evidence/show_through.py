"""Print from the back of the sheet, which can be whitened in a picture of any size."""

from dataclasses import dataclass
from typing import cast

import cv2

from ...core import arrays
from ...core.arrays import Frozen, Mask, Plane


@dataclass(frozen=True)
class ShowThrough(Frozen):
    darkest: int  # its grey level on the flattened page
    front: Mask  # half size; the front's letters, whose hairlines are as pale

    def whitened(self, flat: Plane) -> Plane:
        """Return a flattened page, grey or RGB, without the pale ink off the front's letters."""
        front = arrays.resize(self.front, arrays.size_of(flat))
        whitened = cv2.convertScaleAbs(flat, None, 255 / self.darkest)
        return cast(Plane, cv2.copyTo(flat, arrays.above(front, 127), whitened))

"""What reads crops: the user's engine on a montage, or the recogniser."""

from collections.abc import Sequence
from typing import Protocol

from ...document.readings import Reading
from ..crops import Crop


class Reader(Protocol):
    def read(self, crops: Sequence[Crop]) -> list[Reading]:
        """Return what is read on each of `crops`, on the page. Raises if there is no answer."""

"""What reads crops: the user's engine on a montage, or the recogniser."""

from collections.abc import Sequence
from typing import Protocol

from ..crops import LineCrop
from ..hypotheses import Hypothesis


class Reader(Protocol):
    def read(self, crops: Sequence[LineCrop]) -> list[list[Hypothesis]]:
        """What is read on each of `crops`, in working pixels. Raises if there is no answer."""

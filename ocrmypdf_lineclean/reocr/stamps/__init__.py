"""Stamps and other turned text: lifted off the page, levelled, and read as small pages."""

from .crops import stamp_crops
from .finder import Stamp, find_stamps
from .words import with_stamp

__all__ = ["Stamp", "find_stamps", "stamp_crops", "with_stamp"]

"""The version. Every release raises it, since a batch tells its older outputs by it."""

import re

VERSION = "0.4.0"
UNRECORDED = "0.1.0"  # the two releases that wrote no version anywhere


def is_older(version: str) -> bool:
    current, other = ([*map(int, re.findall(r"\d+", text)[:3])] for text in (VERSION, version))
    return other < current

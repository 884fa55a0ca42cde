"""A program that does what `ocrmypdf` does before it opens its input.

It has a process of its own, since the plugins that the flags name may change anything in theirs.
Its last line says where a sidecar and a report would go.
"""

import json
import logging
import sys

from ocrmypdf.api import check_options
from ocrmypdf.cli import get_options_and_plugins


def main() -> None:
    logging.basicConfig(level=logging.ERROR, format="%(message)s")
    try:
        options, plugins = get_options_and_plugins(sys.argv[1:])
        check_options(options, plugins)
    except Exception as error:
        sys.exit(str(error) or type(error).__name__)
    report = options.extra_attrs.get("lineclean_report")
    print("asked", json.dumps([str(options.sidecar or ""), report or ""]))


if __name__ == "__main__":
    main()

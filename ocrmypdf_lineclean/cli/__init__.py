"""The `lineclean` command. A subcommand imports its work when it runs, to keep --help quick."""

import argparse
import signal
import sys
from collections.abc import Sequence

from PIL import Image

from .. import __version__
from ..core.errors import LinecleanError
from ..core.settings import MAX_PIXELS
from . import batch, clean, compare, models
from .common import BAD_INPUT, INTERRUPTED, complain


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="lineclean",
        description="Clean scans for OCR, and measure the gain.",
        epilog="Start with: lineclean compare scan.pdf --html changes.html",
    )
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(dest="command", required=True)
    modules = {"clean": clean, "compare": compare, "batch": batch, "models": models}
    for name, module in modules.items():
        command = commands.add_parser(
            name,
            help=module.HELP,
            description=module.DESCRIPTION,
            epilog=module.EXAMPLES,
            formatter_class=argparse.RawDescriptionHelpFormatter,
        )
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    argv = list(sys.argv[1:] if arguments is None else arguments)
    split = argv.index("--") if "--" in argv else len(argv)
    given = _parser().parse_args(argv[:split])
    Image.MAX_IMAGE_PIXELS = MAX_PIXELS
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that children are stopped too
    try:
        return int(given.run(given, argv[split + 1 :]))
    except (LinecleanError, OSError) as error:
        complain(error)
    except MemoryError:
        complain("out of memory")
    except KeyboardInterrupt:
        complain("interrupted")
        return INTERRUPTED
    return BAD_INPUT

"""What the commands share."""

import argparse
import sys

from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress

from ..core.settings import Settings

OK, FAILED, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130


def add_language(parser: argparse.ArgumentParser, default: str | None) -> None:
    text = "the language of the scans, as for OCRmyPDF: fra, eng+deu (default: eng)"
    parser.add_argument("-l", "--language", default=default, metavar="LANG", help=text)


def add_skip(parser: argparse.ArgumentParser) -> None:
    text = Settings.model_fields["skip"].description
    parser.add_argument("--skip", default="", metavar="STAGES", help=text)


def say(message: str) -> None:
    """Print a line that may hold a file's name, whatever that is made of."""
    encoding = sys.stdout.encoding or "ascii"
    print(message.encode(encoding, "replace").decode(encoding), flush=True)


def complain(message: object) -> None:
    print(f"lineclean: {' '.join(str(message).splitlines())}", file=sys.stderr)


def progress_bar() -> Progress:
    console = Console(stderr=True)
    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    return Progress(*columns, console=console, transient=True, disable=not console.is_terminal)

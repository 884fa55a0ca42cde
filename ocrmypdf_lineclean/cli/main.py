"""The `lineclean` command: clean, compare and batch."""

import argparse
import json
import signal
import sys
import tempfile
from collections import Counter
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

from PIL import Image
from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress

from .. import __version__
from ..core.errors import LinecleanError
from ..core.settings import MAX_PIXELS, Settings

OK, FAILED, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130
DEFAULT_TIMEOUT = 3600.0  # seconds for one file of a batch


def _positive(text: str) -> float:
    if not 0 < float(text) < float("inf"):
        raise ValueError(text)
    return float(text)


_positive.__name__ = "positive number"  # argparse's word for what was expected


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="lineclean", description="Clean scans for OCR, and measure the gain."
    )
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(dest="command", required=True)
    passed_on = "Flags after -- go to OCRmyPDF, as in: -- --deskew --lineclean-skip align"

    clean = commands.add_parser("clean", help="clean an image, keeping its pixel size and DPI")
    clean.add_argument("image", type=Path)
    clean.add_argument("-o", "--output", type=Path, required=True, metavar="IMAGE")
    clean.set_defaults(run=_clean)

    compare = commands.add_parser(
        "compare", help="OCR without and with cleaning, and say what changed", epilog=passed_on
    )
    compare.add_argument("source", type=Path, metavar="PDF|IMAGE|FOLDER")
    compare.add_argument(
        "--truth", type=Path, metavar="FILE|FOLDER", help="plain text, hOCR, ALTO or PAGE"
    )
    compare.add_argument(
        "--truth-encoding", metavar="NAME", help="for truth in a legacy code page, such as cp1251"
    )
    compare.add_argument(
        "--json", type=Path, metavar="FILE", help="write the figures and both texts"
    )
    compare.add_argument("--html", type=Path, metavar="FILE", help="write pictures and word diffs")
    compare.add_argument(
        "-l", "--language", default="eng", metavar="LANG", help="as for OCRmyPDF: fra, eng+deu"
    )
    compare.add_argument("--pages", metavar="RANGE", help="as for OCRmyPDF: 1-3,7")
    compare.add_argument(
        "--fail-if-worse",
        action="store_true",
        help="exit with 1 if the total is worse; needs --truth",
    )
    compare.set_defaults(run=_compare)
    for command in (clean, compare):
        command.add_argument(
            "--skip", default="", metavar="STAGES", help=Settings.model_fields["skip"].description
        )

    batch = commands.add_parser(
        "batch", help="OCR a tree of PDFs into a mirror of it", epilog=passed_on
    )
    batch.add_argument("inputs", type=Path, metavar="IN_FOLDER")
    batch.add_argument("outputs", type=Path, metavar="OUT_FOLDER")
    batch.add_argument(
        "--scheduler", metavar="ADDRESS", help="run on this Dask scheduler: tcp://HOST:PORT"
    )
    batch.add_argument(
        "-j", "--jobs", type=_positive, metavar="N", help="cores to use here (default: all)"
    )
    batch.add_argument(
        "--timeout",
        type=_positive,
        default=DEFAULT_TIMEOUT,
        metavar="SECONDS",
        help="give up on a file after this long (default: %(default)g)",
    )
    batch.set_defaults(run=_batch)
    return parser


def _complain(message: object) -> None:
    print(f"lineclean: {' '.join(str(message).splitlines())}", file=sys.stderr)


def _progress() -> Progress:
    console = Console(stderr=True)
    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    return Progress(*columns, console=console, transient=True, disable=not console.is_terminal)


def _clean(given: argparse.Namespace, flags: list[str]) -> int:
    from ..cleaning.pipeline import clean_page
    from ..core.files import check_writable
    from ..core.images import from_array, read_frames, write_frames

    if flags:
        raise LinecleanError("clean does not run OCRmyPDF, so it takes no flags after --")
    settings, pages = Settings.checked({"skip": given.skip}), []
    check_writable(given.output, spare=[given.image] * given.image.exists())
    for frame in read_frames(given.image):
        page = clean_page(frame, settings).render()
        pages.append(page if settings.runs("prepare") else from_array(page, like=frame))
    write_frames(pages, given.output)
    return OK


def _compare(given: argparse.Namespace, flags: list[str]) -> int:
    from ..compare.comparison import Request, compare, find_documents
    from ..compare.presentation import as_json, print_table, write_comparison_html
    from ..core.files import check_writable, write_text

    if given.fail_if_worse and not given.truth:
        raise LinecleanError("--fail-if-worse needs --truth: confidence cannot say what is worse")
    if skip := Settings.checked({"skip": given.skip}).skip:
        flags = ["--lineclean-skip", ",".join(skip), *flags]
    if given.pages:
        flags = ["--pages", given.pages, *flags]
    request = Request(
        given.source, given.truth, given.truth_encoding, given.language, flags, bool(given.html)
    )
    documents = find_documents(request)
    for path in filter(None, (given.json, given.html)):
        check_writable(path, spare=[*documents, *filter(None, [given.truth])])
    with tempfile.TemporaryDirectory(prefix="lineclean-") as work:
        with _progress() as progress:
            task = progress.add_task("OCR runs", total=2 * len(documents))
            result = compare(request, documents, Path(work), lambda: progress.advance(task))
        if result.pages:
            print_table(result, Console())
            if given.json:
                write_text(given.json, json.dumps(as_json(result), indent=1))
            if given.html:
                write_comparison_html(result, given.source.resolve().name, given.html)
    for error in result.errors:
        _complain(error)
    return BAD_INPUT if result.errors else FAILED if given.fail_if_worse and result.worse else OK


def _batch(given: argparse.Namespace, flags: list[str]) -> int:
    from ..batch.cluster import run_on_cluster
    from ..batch.jobs import claimed, plan, run_here
    from ..core.command import check_flags

    jobs, outcomes = plan(given.inputs, given.outputs, flags, given.timeout)
    check_flags(flags)
    running = (
        run_on_cluster(jobs, given.scheduler)
        if given.scheduler
        else run_here(jobs, int(given.jobs or 0))
    )
    with claimed(given.outputs), closing(running), _progress() as progress:
        outcomes += progress.track(running, len(jobs), description="PDFs")
    for outcome in sorted(outcomes, key=lambda outcome: outcome.name):
        if outcome.cause:
            _complain(f"{outcome.name}: {outcome.cause}")
    counts = Counter(outcome.status for outcome in outcomes)
    print(f"{counts['done']} done, {counts['up to date']} up to date, {counts['failed']} failed")
    return FAILED if counts["failed"] else OK


def main(arguments: Sequence[str] | None = None) -> int:
    own = list(sys.argv[1:] if arguments is None else arguments)
    split = own.index("--") if "--" in own else len(own)
    given = _parser().parse_args(own[:split])
    Image.MAX_IMAGE_PIXELS = MAX_PIXELS
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that children are stopped too
    try:
        return int(given.run(given, own[split + 1 :]))
    except (LinecleanError, OSError) as error:
        _complain(error)
    except MemoryError:
        _complain("out of memory")
    except KeyboardInterrupt:
        _complain("interrupted")
        return INTERRUPTED
    return BAD_INPUT

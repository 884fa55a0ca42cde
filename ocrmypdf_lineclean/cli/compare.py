"""`lineclean compare`"""

import argparse
import itertools
import json
from pathlib import Path

from rich.console import Console

from ..core.errors import LinecleanError
from ..core.settings import Settings
from .common import BAD_INPUT, FAILED, OK, add_language, add_skip, complain, progress_bar, say

HELP = "OCR without and with cleaning, and say what changed"
DESCRIPTION = """Read scans twice, without and with cleaning, and say which reading is better.
With the true text it counts the words won and lost; without, its HTML page asks you about
a sample of the differences, and gives the verdict.
Your scans are not changed."""
EXAMPLES = """examples (flags after -- go to OCRmyPDF):
  lineclean compare scan.pdf --html changes.html
  lineclean compare scan.pdf --truth typed.docx --html changes.html
  lineclean compare scans/ --truth truth/ -l fra -- --deskew"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("source", type=Path, metavar="PDF|IMAGE|FOLDER", help="the scans to read")
    parser.add_argument(
        "--truth",
        type=Path,
        metavar="FILE|FOLDER",
        help="the true text: .txt, .docx, .odt, .rtf, .csv, a PDF with text, hOCR, ALTO or PAGE; "
        "or a folder with a file for each document or page",
    )
    parser.add_argument(
        "--truth-encoding",
        metavar="NAME",
        help="the truth's code page, such as cp850, if -l does not tell it",
    )
    parser.add_argument(
        "--answers",
        type=Path,
        metavar="FILE",
        help="the answers that you saved from the HTML page, in place of a true text",
    )
    parser.add_argument(
        "--json", type=Path, metavar="FILE", help="write the figures and both texts"
    )
    parser.add_argument(
        "--html",
        type=Path,
        metavar="FILE",
        help="write a page with both readings, and the lost words or a sample to judge",
    )
    add_language(parser, "eng")
    parser.add_argument("--pages", metavar="RANGE", help="as for OCRmyPDF: 1-3,7")
    parser.add_argument(
        "--fail-if-worse",
        action="store_true",
        help="exit with 1 if the total is worse; needs --truth or --answers",
    )
    add_skip(parser)


def run(given: argparse.Namespace, flags: list[str]) -> int:
    from ..compare.comparison import Request, compare, find_documents, truth_files
    from ..compare.html import write_comparison_html
    from ..compare.presentation import print_table
    from ..compare.record import as_json
    from ..compare.survey import read_answers
    from ..core.command import check_flags, check_platform
    from ..core.files import check_writable, shared_mode, write_text
    from ..core.watchdog import scratch_folder

    check_platform("compare")
    if given.fail_if_worse and not (given.truth or given.answers):
        raise LinecleanError(
            "--fail-if-worse needs --truth or --answers: confidence cannot say what is worse"
        )
    if given.truth and given.answers:
        raise LinecleanError("--answers stands in for a true text; give only one of the two")
    answers = read_answers(given.answers) if given.answers else {}
    if skip := Settings.checked({"skip": given.skip}).skip:
        flags = ["--lineclean-skip", ",".join(skip), *flags]
    if given.pages:
        flags = ["--pages", given.pages, *flags]
    request = Request(
        given.source, given.truth, given.truth_encoding, given.language, flags, bool(given.html)
    )
    documents = find_documents(request)
    outputs = [path for path in (given.json, given.html) if path]
    if len({path.resolve() for path in outputs}) < len(outputs):
        raise LinecleanError(f"{given.html}: --json and --html name the same file")
    inputs = [*documents, *truth_files(request, documents), *filter(None, [given.answers])]
    mode = shared_mode(inputs)
    for path in outputs:
        check_writable(path, spare=inputs)
    check_flags(["-l", request.language, *flags])
    with scratch_folder() as work:
        with progress_bar() as progress:
            runs, numbers = 2 * len(documents), itertools.count()
            task = progress.add_task("OCR runs", total=runs)

            def step(what: str) -> None:
                progress.update(task, completed=(done := next(numbers)))
                if progress.disable:
                    say(f"[{done + 1}/{runs}] Reading {what}")

            result = compare(request, documents, work, step)
        result.answers = answers
        if stray := len(answers) - len({judged.id for judged in result.survey.judged(answers)}):
            (result.errors if stray == len(answers) else result.warnings).append(
                f"{stray} of the {len(answers)} answers in {given.answers} fit no difference: "
                "they are from other scans, other flags or another version"
            )
        if result.pages:
            if given.json:
                write_text(given.json.resolve(), json.dumps(as_json(result), indent=1), mode)
            if given.html:
                write_comparison_html(
                    result, given.source.resolve().name, given.html.resolve(), mode
                )
            print_table(result, Console(), given.html)
            for path in outputs:
                say(f"Wrote {path}")
    for message in [*(f"warning: {warning}" for warning in result.warnings), *result.errors]:
        complain(message)
    return BAD_INPUT if result.errors else FAILED if given.fail_if_worse and result.worse else OK

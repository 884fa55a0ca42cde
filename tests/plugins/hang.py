"""Hangs on any input named hang.pdf."""

import time

from ocrmypdf import hookimpl


@hookimpl
def validate(options):
    if str(options.input_file).endswith("hang.pdf"):
        time.sleep(300)

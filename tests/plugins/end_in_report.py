"""Sends the run a SIGTERM in the middle of its report's HTML."""

import os
import signal

from ocrmypdf_lineclean.report import writing

review = writing._review


def ending(*arguments):
    os.kill(os.getpid(), signal.SIGTERM)
    return review(*arguments)


writing._review = ending

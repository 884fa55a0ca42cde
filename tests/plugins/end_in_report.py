"""Sends the run a SIGTERM in the middle of its report's HTML."""

import os
import signal

from ocrmypdf_lineclean.report import writing

section = writing._section


def ending(*arguments):
    os.kill(os.getpid(), signal.SIGTERM)
    return section(*arguments)


writing._section = ending

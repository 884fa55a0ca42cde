"""Gives the same advice for every file, as OCRmyPDF does when a program is missing."""

import logging

from ocrmypdf import hookimpl


@hookimpl
def validate():
    logging.getLogger("ocrmypdf").warning("Install jbig2 for smaller files")

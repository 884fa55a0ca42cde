"""Makes Tesseract the second reader, as in a script that no recogniser has."""

from ocrmypdf_lineclean.plugin import capabilities

capabilities.recogniser_for = lambda *_: None

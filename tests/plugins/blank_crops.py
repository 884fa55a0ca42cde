"""The recogniser, as when its crops miss their lines."""

import numpy as np

from ocrmypdf_lineclean.reocr.readers.model import Model

_run = Model.run
Model.run = lambda self, strip: _run(self, np.full_like(strip, 255))

"""Makes the step of `finish_page` that FAILING_STEP names raise."""

import os

from ocrmypdf_lineclean import page


def failing(*arguments):
    raise RuntimeError("the step broke")


assert hasattr(page, os.environ["FAILING_STEP"])
setattr(page, os.environ["FAILING_STEP"], failing)

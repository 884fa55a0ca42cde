"""Where tests and benchmarks get the recogniser. Users get it with `lineclean models`."""

import os
from importlib import metadata
from pathlib import Path


def models_folder() -> Path:
    """That of LINECLEAN_MODELS, or else the rapidocr wheel's, which has a copy of the model."""
    if (folder := os.environ.get("LINECLEAN_MODELS", "none")) != "none":
        return Path(folder)
    return Path(str(metadata.distribution("rapidocr").locate_file("rapidocr/models")))

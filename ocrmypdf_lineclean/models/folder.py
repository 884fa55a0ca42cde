"""The recogniser's files, and the folder that holds them."""

import os
from dataclasses import dataclass
from pathlib import Path

VARIABLE, OFF = "LINECLEAN_MODELS", "none"
NAME = "PP-OCRv6 small"
REPOSITORY = "PaddlePaddle/PP-OCRv6_small_rec_onnx"
REVISION = "b8f84f0b80c529de40b4fbb3544b84fa7233a513"


@dataclass(frozen=True)
class PinnedFile:
    name: str
    size: int
    sha256: str


NETWORK = PinnedFile(
    "inference.onnx", 21_159_378, "5435fd747c9e0efe15a96d0b378d5bd157e9492ed8fd80edf08f30d02fa24634"
)
CHARACTERS = PinnedFile(
    "inference.yml", 150_579, "ab078671bb49f06228eadccd34f1bb501e157f7a047095ffb943ba81512c77d1"
)
SELF_CONTAINED = "PP-OCRv6_rec_small.onnx"  # the same network, with its characters as metadata


def cache_folder() -> Path:
    import platformdirs  # here, to keep `ocrmypdf --help` quick

    return platformdirs.user_cache_path("ocrmypdf-lineclean") / "PP-OCRv6_small_rec"


def models_folder(named: Path | None) -> Path | None:
    """Return the folder that the option or the environment names, or the cache; None if off."""
    chosen = str(named or os.environ.get(VARIABLE) or cache_folder())
    return None if chosen == OFF else Path(chosen).expanduser()


def network_in(folder: Path) -> Path | None:
    paths = (folder / name for name in (NETWORK.name, SELF_CONTAINED))
    return next((path for path in paths if os.path.isfile(path)), None)

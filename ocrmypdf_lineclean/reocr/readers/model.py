"""Load a line recogniser with its characters: the built-in one, or PP-OCRv6 from a folder."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from ...core.arrays import Array
from ...core.errors import LinecleanError
from ...core.networks import open_session
from ...models.folder import CHARACTERS, network_in

BUILT_IN = Path(__file__).with_name("reader.onnx")
BUILT_IN_HEIGHT, BUILT_IN_STRIDE = 32, 4  # pixels


@dataclass(frozen=True, eq=False)
class Model:
    session: Any
    characters: list[str]  # its classes, but for the blank before them and the space after
    height: int = 48  # pixels, of its input
    stride: int = 8  # pixels across, for each frame of its output

    def run(self, strip: Array) -> Array:
        """Return (frames, classes) probabilities for a grey line of `height` rows."""
        planes = np.repeat(strip[None, None].astype(np.float32) / 127.5 - 1, 3, axis=1)
        return np.asarray(self.session.run(None, {self.session.get_inputs()[0].name: planes})[0][0])


@cache
def built_in_model() -> Model:
    session = open_session(BUILT_IN)
    characters = _stored_characters(session)
    return Model(session, characters, BUILT_IN_HEIGHT, BUILT_IN_STRIDE)


def load_model(folder: Path) -> Model | None:
    """Return the model in `folder`, or None. Raises LinecleanError for a damaged one."""
    if (network := network_in(folder)) is None:
        return None
    files = [path for path in (network, folder / CHARACTERS.name) if path.exists()]
    # A long-running host finds a model that was mended meanwhile.
    model = _load(network, tuple((path.stat().st_size, path.stat().st_mtime) for path in files))
    if isinstance(model, str):
        raise LinecleanError(f"{network} cannot be used: {model}")
    return model


@cache
def _load(network: Path, versions: object) -> Model | str:
    """Return the model, or what is wrong with it."""
    try:
        session = open_session(network)
        characters = _stored_characters(session) or _listed(network.with_name(CHARACTERS.name))
        model = Model(session, characters)
        blank = model.run(np.full((model.height, model.height), 255, np.uint8))
    except Exception as error:  # ONNX Runtime's errors have no common base
        return " ".join(str(error).split()) or type(error).__name__
    if blank.shape[-1] != len(model.characters) + 2:
        return (
            f"it has {blank.shape[-1]} classes, and {len(model.characters)} characters are listed"
        )
    if not (np.isfinite(blank).all() and not blank.argmax(-1).any()):
        return "it reads text on blank paper"
    return model


def _stored_characters(session: Any) -> list[str]:
    listed = session.get_modelmeta().custom_metadata_map.get("character", "")
    return [character for character in listed.split("\n") if character]


def _listed(path: Path) -> list[str]:
    import yaml  # here, since a page without the recogniser has no use for it

    # The base loader leaves every value as text, such as ~ and =.
    loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
    try:
        return [*yaml.load(path.read_bytes(), loader)["PostProcess"]["character_dict"]]
    except (yaml.YAMLError, LookupError, TypeError):
        raise LinecleanError(f"{path.name} has no list of characters") from None

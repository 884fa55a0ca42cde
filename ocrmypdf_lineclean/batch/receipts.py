"""What a batch wrote, so that it does nothing twice and replaces nothing that is not its own."""

import hashlib
import json
import os
from pathlib import Path
from typing import Self

from pydantic import BaseModel, Field

from ..core.files import write_text

STATE = ".lineclean"  # the folder in OUT that holds receipts, locks and unfinished files
SCHEMA = 2


def receipt_path(outputs: Path, output: Path) -> Path:
    """`output` is relative to `outputs`."""
    return outputs / STATE / f"{hashlib.sha256(os.fsencode(output)).hexdigest()}.json"


def digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


class Receipt(BaseModel):
    version: int = Field(default=SCHEMA, alias="schema")
    name: str  # of the input
    sha256: str  # of the input
    flags: list[str]
    output_size: int
    # The rest is absent from schema 1.
    output_sha256: str | None = None
    sidecar_sha256: str | None = None
    # A receipt is written before its files are moved in. If that is cut short, these are there.
    replaces: list[str] = []
    batch: str = ""  # tells one run from another

    @classmethod
    def read(cls, path: Path) -> Self | None:
        try:
            return cls.model_validate(json.loads(path.read_bytes()))
        except (OSError, ValueError):
            return None

    def write(self, path: Path) -> None:
        write_text(path, json.dumps(self.model_dump(by_alias=True)))

    def is_output(self, path: Path) -> bool:
        """Whether `path` is the PDF as it was written. Schema 1 knows only its size."""
        if not path.is_file() or path.stat().st_size != self.output_size:
            return False
        return self.version == 1 or digest(path) == self.output_sha256

    def is_sidecar(self, path: Path) -> bool:
        return path.is_file() and (self.version == 1 or digest(path) == self.sidecar_sha256)

"""What a batch wrote, so that it does nothing twice and replaces nothing that is not its own."""

import hashlib
import json
import os
from pathlib import Path
from typing import Annotated, Self

from pydantic import BaseModel, Field, PlainValidator

from ..core.files import narrow_mode, write_text
from ..core.version import UNRECORDED, is_older
from ..report.marks import Mark
from ..report.provenance import Provenance

STATE = ".lineclean"  # the folder in OUT that holds receipts, locks and unfinished files
THUMBNAILS = "thumbnails"  # within that
SCHEMA = 3

# Pydantic refuses a string with the escapes that stand for a file name's stray bytes.
Name = Annotated[str, PlainValidator(str)]


def receipt_path(outputs: Path, output: Path) -> Path:
    """Return the path of the receipt for `output`, which is relative to `outputs`."""
    return outputs / STATE / f"{hashlib.sha256(os.fsencode(output)).hexdigest()}.json"


def sidecar_of(pdf: Path) -> Path:
    return pdf.with_name(pdf.name + ".txt")


def thumbnail_folder(outputs: Path, output: Path) -> Path:
    return outputs / STATE / THUMBNAILS / receipt_path(outputs, output).stem


def thumbnail_path(outputs: Path, output: Path, page: int) -> Path:
    return thumbnail_folder(outputs, output) / f"{page}.jpg"


def digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


class PageNote(BaseModel):
    """What the index says of a page."""

    page: int
    review: list[str]
    alerts: list[str]  # the same reasons, each with its advice
    concern: float
    numbers: list[str]  # that an edit changed
    pictured: bool  # whether it has a thumbnail
    size: tuple[int, int] = (256, 256)  # at which that is legible, or else at which it is shown
    marks: list[Mark] = []  # if it is flagged


class Receipt(BaseModel):
    version: int = Field(default=SCHEMA, alias="schema")
    name: Name  # of the input
    sha256: str  # of the input
    flags: list[Name]
    output_size: int
    # The rest is absent from schema 1.
    output_sha256: str | None = None
    sidecar_sha256: str | None = None
    # A receipt is written before its files are moved in. If that is cut short, these are there.
    replaces: list[str] = []
    batch: str = ""  # tells one run from another
    # The rest is absent from schema 2.
    made_by: Provenance | None = None
    pages: list[PageNote] = []
    warnings: list[Name] = []
    reports: list[tuple[Name, str]] = []  # each file's path, with its digest

    @property
    def is_older(self) -> bool:
        """Whether an earlier release made the output."""
        return is_older(self.made_by.version if self.made_by else UNRECORDED)

    @classmethod
    def read(cls, path: Path) -> Self | None:
        try:
            return cls.model_validate(json.loads(path.read_bytes()))
        except (OSError, ValueError):
            return None

    def write(self, path: Path, mode: int) -> None:
        write_text(path, json.dumps(self.model_dump(by_alias=True)), mode)
        narrow_mode(path, mode)

    def is_output(self, path: Path) -> bool:
        """Whether `path` is the PDF as it was written. Schema 1 knows only its size."""
        if not path.is_file() or path.stat().st_size != self.output_size:
            return False
        return self.version == 1 or digest(path) == self.output_sha256

    def is_sidecar(self, path: Path) -> bool:
        return path.is_file() and (self.version == 1 or digest(path) == self.sidecar_sha256)


def finished_outputs(outputs: Path) -> dict[Path, Receipt]:
    """Return the outputs that are there, whichever run made them, relative to `outputs`."""
    found = {}
    for parent, folders, files in os.walk(outputs):
        folders[:] = [name for name in folders if name != STATE]
        for name in files:
            output = Path(parent, name).relative_to(outputs)
            if name[-4:].lower() == ".pdf" and (
                receipt := Receipt.read(receipt_path(outputs, output))
            ):
                found[output] = receipt
    return found

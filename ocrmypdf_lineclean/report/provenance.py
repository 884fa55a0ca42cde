"""What made a PDF: for its metadata, its report and its receipt."""

from pathlib import Path
from typing import Self

from pydantic import BaseModel

from ..core.settings import Settings
from ..core.version import VERSION

RECOGNISER_RAN = "lineclean_recogniser_ran"  # an empty file in the run's work folder


class Provenance(BaseModel):
    version: str
    settings: dict[str, str]  # as flags take them; without folders, which are the machine's own
    recogniser: bool  # whether any page had it among its readers

    @classmethod
    def of(cls, settings: Settings, work: Path | None) -> Self:
        values = {
            name: ("off", "on")[value] if isinstance(value, bool) else ",".join(value)
            for name, value in settings.model_dump(exclude={"report", "models"}).items()
        }
        ran = work is not None and (work / RECOGNISER_RAN).exists()
        return cls(version=VERSION, settings=values, recogniser=ran)

    def __str__(self) -> str:
        values = {**self.settings, "recogniser": "yes" if self.recogniser else "no"}
        facts = (f"{name.replace('_', '-')}={value or 'none'}" for name, value in values.items())
        return f"lineclean {self.version} ({'; '.join(facts)})"

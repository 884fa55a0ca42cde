"""The options. Defaults, flags and help all come from the one model here."""

from pathlib import Path
from typing import Any, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError, field_validator, model_validator

from .errors import LinecleanError, PageTooLargeError

STAGES = ("prepare", "rules", "marks", "handwriting", "restore", "align")

# A0 at 300 dpi is 139 million. Pillow itself refuses images from 179 million on.
MAX_PIXELS = 160_000_000


class Settings(BaseModel):
    """What to clean. A list of stages is a comma-separated string or a collection of names."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    skip: tuple[str, ...] = Field(
        default=(),
        title="STAGES",
        description=f"stages to leave out, comma-separated, from: {', '.join(STAGES)}",
    )
    report: Path | None = Field(
        default=None,
        title="DIR",
        description="write a JSON and an HTML report of what was found into this folder",
    )
    visible: tuple[str, ...] = Field(
        default=(),
        title="STAGES",
        description="apply these stages to the visible page too; needs --force-ocr, --deskew or "
        "--clean-final",
    )
    second_look: bool = Field(
        default=True,
        title="on|off",
        description="read doubtful places again, and drop junk (default: on)",
    )
    models: Path | None = Field(
        default=None,
        title="DIR",
        description="the folder of the recogniser, or none to do without it (default: "
        "LINECLEAN_MODELS, or else where `lineclean models` puts it)",
    )
    placeholders: bool = Field(
        default=False,
        title="on|off",
        description="write [handwriting] or [signature] where that was masked (default: off)",
    )

    @field_validator("second_look", "placeholders", mode="before")
    @classmethod
    def _on_or_off(cls, value: object) -> object:
        if value not in (True, False, "on", "off"):
            raise ValueError(f"expected on or off, not {value!r}")
        return value

    @field_validator("skip", "visible", mode="before")
    @classmethod
    def _known_stages(cls, value: object) -> tuple[str, ...]:
        if isinstance(value, str):
            value = [name.strip() for name in value.split(",") if name.strip()]
        if not isinstance(value, list | tuple | set | frozenset):
            raise ValueError(f"expected stage names such as 'rules,align', not {value!r}")
        for name in value:
            if name not in STAGES:
                raise ValueError(f"unknown stage {name!r}; choose from {', '.join(STAGES)}")
        return tuple(stage for stage in STAGES if stage in value)

    @field_validator("report", "models", mode="before")
    @classmethod
    def _named_folder(cls, value: object) -> object:
        if value == "":
            raise ValueError("the folder's name is empty")
        return value

    @model_validator(mode="after")
    def _visible_stages_run(self) -> Self:
        for stage in self.visible:
            if stage in self.skip:
                raise ValueError(f"stage {stage!r} is both skipped and visible; drop one")
        return self

    @classmethod
    def checked(cls, values: dict[str, Any], prefix: str = "--") -> Self:
        """Validate `values`; a fault is one line that names the option as `prefix` + field."""
        try:
            return cls(**values)
        except ValidationError as error:
            fault = error.errors()[0]
            cause = fault["msg"].removeprefix("Value error, ")
            if fault["type"] == "extra_forbidden":
                cause = "no such option; choose from " + ", ".join(
                    flag(f, prefix) for f in cls.model_fields
                )
            option = f"{flag(str(fault['loc'][0]), prefix)}: " if fault["loc"] else ""
            raise LinecleanError(option + cause) from None

    @property
    def keeps_handwriting(self) -> bool:
        """Whether handwriting stays, for the engine or on a visible page that is retouched."""
        return not self.runs("handwriting") or (
            bool(self.visible) and "handwriting" not in self.visible
        )

    def runs(self, stage: str) -> bool:
        return stage not in self.skip


def flag(name: str, prefix: str) -> str:
    return prefix + name.replace("_", "-")


def check_size(size: tuple[int, int]) -> None:
    """Refuse a page of (width, height) that is past the pixel limit."""
    if size[0] * size[1] > MAX_PIXELS:
        raise PageTooLargeError(
            f"{size[0]} x {size[1]} pixels is over the limit of {MAX_PIXELS // 10**6} megapixels"
        )

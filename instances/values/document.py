"""The base of everything that is stored as JSON."""

import re
from os import PathLike
from typing import Any, Literal

from pydantic import BaseModel, ByteSize, ConfigDict, TypeAdapter, ValidationError, field_validator

from seqopt.instances.values.output import write_text
from seqopt.runtime.errors import InputError

FORMAT = 1


class Record(BaseModel):
    """An immutable typed record. Unknown fields are errors, so that typos do not pass."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True, allow_inf_nan=False)

    @classmethod
    def __pydantic_init_subclass__(cls, **kwargs: Any) -> None:
        """Build users' records at once: older pydantic cannot send an unbuilt one to a worker."""
        super().__pydantic_init_subclass__(**kwargs)
        if not cls.__module__.startswith("seqopt."):
            cls.model_rebuild(raise_errors=False)

    def __init__(self, /, **fields: Any) -> None:
        try:
            super().__init__(**fields)
        except ValidationError as error:
            raise InputError(describe(error)) from None


class Document(Record):
    """A record that is a file of its own, and so carries a format version."""

    format: Literal[1] = 1

    @field_validator("format", mode="before")
    @classmethod
    def _refuse_newer_formats(cls, version: Any) -> Any:
        if isinstance(version, int) and version > FORMAT:
            raise ValueError(f"version {version} is newer than {FORMAT}; upgrade seqopt to read it")
        return version

    def to_json(self) -> str:
        """The document as JSON text, one top-level field to a line."""
        names = ["format", "problem", *type(self).model_fields, *(self.model_extra or ())]
        fields = (self.model_dump_json(include={name})[1:-1] for name in dict.fromkeys(names))
        lines = ("  " + field.replace('":', '": ', 1) for field in fields if field)
        return "{\n" + ",\n".join(lines) + "\n}\n"

    def save(self, path: str | PathLike[str]) -> None:
        """Write the JSON to a file, whole or not at all."""
        write_text(path, self.to_json())


def describe(error: ValidationError) -> str:
    """The first few of pydantic's complaints, on one line."""
    complaints = []
    for detail in error.errors()[:3]:
        place = ".".join(str(part) for part in detail["loc"])
        message = detail["msg"].removeprefix("Value error, ")
        if detail["type"] == "extra_forbidden":
            message = "unknown field"
        elif detail["type"] == "model_type":
            message = f"expected an object with the fields of a {detail['ctx']['class_name']}"
        elif detail["type"] == "missing" and isinstance(detail["loc"][-1], int):
            place, message = place.rpartition(".")[0], "has too few items"
        complaints.append(f"{place}: {message}" if place else message)
    return "; ".join(complaints)


def is_none(value: Any) -> bool:
    """For `Field(exclude_if=...)`: optional fields stay out of files."""
    return value is None


def bytes_in(size: Any) -> int:
    """The bytes in a memory size such as "2 GB" or "512MiB". A bare number is megabytes."""
    text = f"{size} MB" if re.fullmatch(r"[\d.]+", str(size)) else str(size)
    try:
        if (count := int(TypeAdapter(ByteSize).validate_python(text))) > 0:
            return count
    except ValidationError:
        pass
    raise InputError(f"expected a size such as 500MB or 2GB, not {size!r}")

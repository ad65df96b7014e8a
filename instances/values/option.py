"""An option that a problem, a method, a family or a reduction declares for itself."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import TypeAdapter, ValidationError
from pydantic.fields import FieldInfo

from seqopt.instances.values.document import describe
from seqopt.runtime.errors import InputError

REQUIRED = inspect.Parameter.empty


class FromFile:
    """Annotates an instance's field whose value commands and suites give as a file's name."""


@dataclass(frozen=True)
class Option:
    """One option, from which its keyword, command-line flag and suite key are derived.

    `kind` is a type annotation. `check` may raise InputError for a value of that type.
    """

    name: str
    kind: Any
    default: Any = None
    help: str = ""
    check: Callable[[Any], object] | None = None

    @property
    def flag(self) -> str:
        return flag_for(self.name)

    @property
    def plain_kind(self) -> Any:
        """The kind without `Annotated` and `| None`."""
        return _plain(self.kind)

    @property
    def choices(self) -> tuple[Any, ...]:
        return get_args(self.plain_kind) if get_origin(self.plain_kind) is Literal else ()

    def accept(self, value: Any) -> Any:
        """The value as this option's type, or InputError."""
        adapter: Any = TypeAdapter(self.kind, config={"coerce_numbers_to_str": True})
        try:
            typed = adapter.validate_python(value.item() if hasattr(value, "item") else value)
        except ValidationError as error:
            raise InputError(f"{self.name}: {describe(error)}; got {value!r}") from None
        if self.check:
            self.check(typed)
        return typed


def flag_for(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def option_of_field(name: str, field: FieldInfo) -> Option:
    kind = Path if FromFile in field.metadata else field.annotation
    return Option(name, kind, None, field.description or "")


def option_of_parameter(parameter: inspect.Parameter) -> Option:
    """The option for `name: Annotated[type, "help"] = default`. The type may be left out."""
    kind = parameter.annotation
    if kind is parameter.empty:
        kind = Any if parameter.default in (None, REQUIRED) else type(parameter.default)
    return Option(parameter.name, kind, parameter.default, help_in(kind))


def help_in(annotation: Any) -> str:
    notes = get_args(annotation)[1:] if get_origin(annotation) is Annotated else ()
    return next((note for note in notes if isinstance(note, str)), "")


def parameters_of(function: Callable[..., Any]) -> list[inspect.Parameter]:
    """The named parameters, with annotations evaluated if possible."""
    try:
        signature = inspect.signature(function, eval_str=True)
    except NameError:
        signature = inspect.signature(function)
    except ValueError:  # some compiled functions have none
        return []
    variable = (inspect.Parameter.VAR_POSITIONAL, inspect.Parameter.VAR_KEYWORD)
    return [p for p in signature.parameters.values() if p.kind not in variable]


def _plain(kind: Any) -> Any:
    if get_origin(kind) is Annotated:
        return _plain(get_args(kind)[0])
    members = [member for member in get_args(kind) if member is not NoneType]
    if get_origin(kind) in (Union, UnionType) and len(members) == 1:
        return _plain(members[0])
    return kind

"""A solver's own parameters, and what each does to its proofs."""

import re
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from seqopt.runtime.errors import InputError


class ParameterRules(NamedTuple):
    """Patterns for the names of a solver's parameters.

    The `harmless` ones change only how it searches. With one of the `gaps` it may stop early, but
    its bound holds. Any other could cut off solutions, so with it the solver proves nothing.
    """

    harmless: str = ""
    gaps: str = ""

    def doubtful(self, names: Iterable[str]) -> list[str]:
        """The parameters that might cut off solutions, so that no proof can be taken."""
        pattern = f"{self.harmless}|{self.gaps}"
        return [name for name in names if not re.fullmatch(pattern, name, re.IGNORECASE)]

    def allow_a_gap(self, names: Iterable[str]) -> bool:
        return any(re.fullmatch(self.gaps, name, re.IGNORECASE) for name in names)


def checked_parameters(given: Any) -> dict[str, Any]:
    if not isinstance(given, Mapping):
        raise InputError(f"a solver's parameters are a dict, not {type(given).__name__}")
    plain = {name: v.item() if hasattr(v, "item") else v for name, v in given.items()}
    for name, value in plain.items():
        if not (isinstance(name, str) and re.fullmatch(r"[A-Za-z][\w/.-]*", name)):
            raise InputError(f"{name!r} is no name of a parameter")
        if not isinstance(value, str | int | float):
            raise InputError(f"the parameter {name} takes a number, a truth value or text")
    return plain


def parsed_parameter(text: str) -> tuple[str, Any]:
    """NAME=VALUE, with the value as a number or a truth value if it is written as one."""
    name, equals, value = text.partition("=")
    if not equals:
        raise InputError(f"--param takes NAME=VALUE, not {text!r}")
    if value.lower() in ("true", "false"):
        return name, value.lower() == "true"
    if re.fullmatch(r"[-+]?\d+", value):
        return name, int(value)
    is_number = re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d{1,2})?", value, re.IGNORECASE)
    return name, float(value) if is_number else value


def refused(solver: str, name: str, value: Any) -> InputError:
    return InputError(f"{solver} has no parameter {name}, or it cannot be {value!r}")

"""The table of instance families, and `generate`."""

import inspect
from collections.abc import Callable
from typing import Any

from pydantic import TypeAdapter, ValidationError

from seqopt.instances.base import Instance, Origin
from seqopt.instances.document import describe
from seqopt.instances.errors import InputError
from seqopt.instances.generators import mutated_strings, random_strings
from seqopt.instances.stream import Stream

# A family takes a Stream, then parameters annotated with their help text.
FAMILIES: dict[str, Callable[..., Instance]] = {
    "random": random_strings,
    "mutated": mutated_strings,
}


def generate(family: str, *, seed: int = 0, **parameters: Any) -> Instance:
    """An instance of a family. The same arguments give the same instance everywhere.

    >>> generate("random", length=8, alphabet="dna", seed=1).summary()
    '2 sequences of 8 symbols'
    """
    declared = family_parameters(family)
    for name in parameters.keys() - declared.keys():
        raise InputError(f"{family} has no parameter {name!r}; it has {', '.join(declared)}")
    values = {name: _typed(p, parameters.get(name, p.default)) for name, p in declared.items()}
    instance = FAMILIES[family](Stream(seed), **values)
    origin = Origin(family=family, parameters=values, seed=seed)
    return instance.model_copy(update={"origin": origin})


def family_parameters(family: str) -> dict[str, inspect.Parameter]:
    if family not in FAMILIES:
        raise InputError(f"unknown family {family!r}; the families are {', '.join(FAMILIES)}")
    return dict(list(inspect.signature(FAMILIES[family]).parameters.items())[1:])


def _typed(parameter: inspect.Parameter, value: Any) -> Any:
    adapter = TypeAdapter(parameter.annotation, config={"coerce_numbers_to_str": True})
    try:
        return adapter.validate_python(value)
    except ValidationError as error:
        raise InputError(f"{parameter.name}: {describe(error)}; got {value!r}") from None

"""The table of instance families, and `generate`."""

from collections.abc import Callable
from typing import Any, NamedTuple

from seqopt.hardness.paths import REDUCTIONS, options_of
from seqopt.hardness.reduce import reduce
from seqopt.instances.core.instance import Instance, Origin
from seqopt.instances.core.problem import find_problem
from seqopt.instances.core.registry import Registry, require_new_name
from seqopt.instances.values.option import REQUIRED, Option, option_of_parameter, parameters_of
from seqopt.instances.values.stream import Stream
from seqopt.runtime.errors import InputError


class Dial(NamedTuple):
    """How `calibrate` makes a family harder: by `parameters(size, density)`.

    `size` names the parameter that grows, from `least` up. Each of the `densities` is tried.
    """

    size: str
    least: int
    parameters: Callable[[int, Any], dict[str, Any]]
    densities: tuple[Any, ...] = (None,)

    @classmethod
    def by_first_number(cls, family: "Family") -> "Dial":
        whole = (name for name, option in family.parameters.items() if option.plain_kind is int)
        if (name := next(whole, None)) is None:
            raise InputError("the family has no whole-number parameter to grow")
        return cls(name, 2, lambda size, density: {name: size})


class Family(NamedTuple):
    """A registered family of instances; see `register_family`."""

    problem: str
    make: Callable[..., Instance]
    small: Callable[[int], dict[str, Any]] | None
    twin: str | None
    dial: Dial | None

    @property
    def parameters(self) -> dict[str, Option]:
        return {p.name: option_of_parameter(p) for p in parameters_of(self.make)[1:]}


FAMILIES: Registry[str, Family] = Registry()


def register_family(
    problem: str,
    name: str,
    make: Callable[..., Instance],
    *,
    small: Callable[[int], dict[str, Any]] | None = None,
    twin: str | None = None,
    dial: Dial | None = None,
) -> None:
    """Add a family of instances, for `generate` and for benchmark suites.

    `make(stream, ...)` draws all its random choices from the `Stream`. Its other parameters become
    keywords and flags; write them as `length: Annotated[int, "The help text."] = 100`.
    With `small(size)`, which gives parameters for a small instance, `validate` uses the family too.
    `twin` names a family with the same parameters and the other answer, for `generate --count`.
    Without a `dial`, `calibrate` grows the first whole-number parameter.
    """
    find_problem(problem)
    require_new_name(FAMILIES, "family", name)
    if not callable(make) or not parameters_of(make):
        raise InputError(f"{name}: a family is a function whose first parameter is a Stream")
    family = Family(problem, make, small, twin, dial)
    if taken := family.parameters.keys() & {"family", "seed", "to"}:
        raise InputError(f"{name}: `generate` has a parameter {min(taken)!r} of its own")
    FAMILIES.add(name, family)


def generate(family: str, *, seed: int = 0, to: str | None = None, **parameters: Any) -> Instance:
    """An instance of a family. The same arguments give the same instance everywhere.

    With `to` it is reduced to that problem, known answer included; `reduce`'s options apply.

    >>> generate("random", length=8, alphabet="dna", seed=1).summary()
    '2 sequences of 8 symbols'
    """
    declared = find_family(family).parameters
    passed_on = {*options_of(REDUCTIONS.values()), "max_size"} - declared.keys() if to else set()
    choices = {name: parameters.pop(name) for name in passed_on & parameters.keys()}
    values = _values(family, declared, parameters)
    instance = FAMILIES[family].make(Stream(seed), **values)
    if getattr(instance, "problem", None) != FAMILIES[family].problem:
        raise InputError(f"the family {family} must make a {FAMILIES[family].problem} instance")
    origin = Origin(family=family, parameters=values, seed=seed)
    instance = instance.model_copy(update={"origin": origin})
    return reduce(instance, to, **choices) if to else instance


def find_family(name: str) -> Family:
    if name not in FAMILIES:
        raise InputError(f"unknown family {name!r}; the families are {', '.join(FAMILIES)}")
    return FAMILIES[name]


def small_from_a_family(problem: str, stream: Stream, size: int) -> Instance | None:
    """A small instance, usually with a known answer, if the problem has a family for that."""
    small = {name: f.small for name, f in FAMILIES.items() if f.problem == problem and f.small}
    if not small:
        return None
    name = stream.pick(list(small))
    return generate(name, seed=stream.below(2**32), **small[name](size))


def _values(family: str, declared: dict[str, Option], given: dict[str, Any]) -> dict[str, Any]:
    if unknown := given.keys() - declared.keys():
        name = min(unknown)
        raise InputError(f"{family} has no parameter {name!r}; it has {', '.join(declared)}")
    values = {name: given.get(name, option.default) for name, option in declared.items()}
    if missing := [name for name, value in values.items() if value is REQUIRED]:
        raise InputError(f"{family} needs the parameter {missing[0]!r}")
    return {name: declared[name].accept(value) for name, value in values.items()}

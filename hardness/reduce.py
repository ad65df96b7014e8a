"""`reduce`: turning an instance into one of another problem, by a chain of reductions."""

import math
from collections.abc import Callable, Iterator
from typing import Any

from seqopt.hardness.paths import find_path, options_of
from seqopt.hardness.reduction import MAX_SIZE, Choices, Reduction, Shape
from seqopt.instances.core.instance import Instance, Known, ReducedFrom, require_instance
from seqopt.instances.values.option import flag_for
from seqopt.runtime.counts import amount
from seqopt.runtime.errors import InputError, TooLargeError
from seqopt.runtime.limits import refuse_past

MOST_SYMBOLS = 20_000_000  # as 8-byte codes, or items of a list: 160 MB a copy
OF_SOURCE = "of_source"  # the key under which a reduced instance keeps its source's certificate


def reduce(
    instance: Instance,
    to: str,
    *,
    max_size: float | None = None,
    announce: Callable[[str], None] | None = None,
    **options: Any,
) -> Instance:
    """An instance of the problem `to` with the same answer. `lift` maps its results back.

    options: those of the source problem, and those of the reductions on the way. The built-in ones
        take `k`, the size of the clique or subsequence to ask for; `measure`, "min" (the default)
        or "sum", for a diverse target; and `padding`, how often the symbols that keep the strings
        apart repeat on the way to diverse-lcs (by default the least that is shown to work).
    max_size: replaces the limit of 20 million symbols.
    announce: is told each step's size before anything is built.

    >>> from seqopt import Clique
    >>> reduce(Clique([(1, 2), (2, 3)]), "diverse-set", k=2).summary()
    '3 sequences of 3 symbols, K = 2, min ≥ 3'
    """
    require_instance(instance)
    path = find_path(instance.problem, to)
    given = _validated_options(instance, path, options)
    source = instance.amended(**{name: given[name] for name in given if name in instance.options})
    passed_on = {name: given[name] for name in given if name not in instance.options}
    passed_on[MAX_SIZE] = most = max_size or MOST_SYMBOLS
    choices = _choices(path, passed_on, source)
    for step, shape in zip(path, shapes(source, path, choices), strict=False):
        size = f"{shape.problem}: at most {step.describe(shape)}"
        if shape.size > most:
            raise TooLargeError(f"{size}, past the limit of {amount(most)} in all; {step.advice}")
        if announce:
            announce(size)
    target = source
    for step in path:
        target = _apply(step, target, _choices([step], passed_on, target))
    if source.origin is None:
        return target
    # The source was generated, so record the generator call that makes the target.
    parameters = {**source.origin.parameters, **given, "to": to}
    origin = source.origin.model_copy(update={"parameters": parameters})
    return target.model_copy(update={"origin": origin})


def reduced_again(target: Instance) -> Instance:
    """The instance rebuilt from its recorded source, to test that it really comes from there."""
    assert target.reduced_from
    source = target.reduced_from.instance
    parameters = target.reduced_from.parameters
    step = find_path(source.problem, target.problem)[0]
    choices = _choices([step], target.question | parameters, source)
    for shape in shapes(source, [step], choices):
        # A false record must not make us build something far larger than the instance itself.
        refuse_past(shape.size, 2 * len(target.to_json()), "symbols")
    return step.build(source, choices)


def shapes(source: Instance, path: list[Reduction], choices: Choices) -> Iterator[Shape]:
    """The predicted dimensions after each step, up to the first step without a size formula."""
    shape = path[0].measure_source(source)
    for step in path:
        if shape is None or (shape := step.shape(shape, choices)) is None:
            return
        yield shape


def _validated_options(
    source: Instance, path: list[Reduction], options: dict[str, Any]
) -> dict[str, Any]:
    """The options that are not None, validated. The source or a reduction must declare each."""
    declared = options_of(path)
    given = {name: value for name, value in options.items() if value is not None}
    if unknown := given.keys() - {*declared, *source.options}:
        flag = flag_for(min(unknown))
        raise InputError(f"{source.problem} → {path[-1].target} has no option {flag}")
    passed_on = given.keys() - set(source.options)
    return given | {name: declared[name].accept(given[name]) for name in passed_on}


def _choices(steps: list[Reduction], given: dict[str, Any], source: Instance) -> Choices:
    """Each option's value for these steps: the source's own, else as given, else the default."""
    values = given | {name: value for name, value in source.question.items() if value is not None}
    defaults = {name: option.default for name, option in options_of(steps).items()}
    defaults[MAX_SIZE] = math.inf
    return {name: values.get(name, default) for name, default in defaults.items()}


def _apply(step: Reduction, source: Instance, choices: Choices) -> Instance:
    target = step.build(source, choices)
    if getattr(target, "problem", None) != step.target:
        raise InputError(f"{type(step).__name__}.build must return a {step.target} instance")
    history = ReducedFrom(instance=source, parameters=step.parameters(source, target))
    target = target.model_copy(update={"reduced_from": history})
    return target.model_copy(update={"known": _pushed_answer(step, source, target)})


def _pushed_answer(step: Reduction, source: Instance, target: Instance) -> Known | None:
    """The source's known answer as one for the target, if the reduction carries it over."""
    if (known := source.known) is None:
        return None
    reason = f"reduced from {source.problem}: {known.reason}"
    if known.status == "infeasible":
        certificate: Any = {OF_SOURCE: known.certificate} if known.certificate else None
        return Known(status="infeasible", certificate=certificate, reason=reason)
    witness = source.as_solution(known.solution)
    value = step.push_value(source, target, source.evaluate(witness))
    threshold = target.target  # the value to reach, if the target is a yes-or-no question
    if value is not None and threshold is not None and target.better(threshold, value):
        return Known(status="infeasible", reason=reason) if known.status == "optimal" else None
    if (pushed := step.push(source, target, witness)) is None:
        return None
    solution = target.as_solution(pushed)
    return Known(
        status="feasible" if value is None else known.status,
        objective=target.evaluate(solution),
        solution=solution.model_dump(mode="json"),
        reason=reason,
    )

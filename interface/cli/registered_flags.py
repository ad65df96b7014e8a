"""The flags of registered problems, methods and reductions. Each loads its table only on use."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from seqopt.cli.option_groups import Flags

if TYPE_CHECKING:
    from seqopt.instances.values.option import Option

Owned = Iterator[tuple[str, "Option"]]


def _of_problems() -> Owned:
    from seqopt.instances.core.problem import PROBLEMS

    return ((name, option) for name, problem in PROBLEMS.items() for option in problem.options)


def _of_methods() -> Owned:
    from seqopt.solvers.engine.table import method_options

    return iter(method_options())


def _of_reductions() -> Owned:
    from seqopt.hardness.paths import REDUCTIONS

    for step in REDUCTIONS.values():
        yield from ((f"{step.source} → {step.target}", option) for option in step.options)


def _of_outputs() -> Owned:
    from seqopt.instances.core.problem import PROBLEMS
    from seqopt.instances.values.option import Option

    for name, problem in PROBLEMS.items():
        for output in problem.outputs:
            described = f"{output.help}: {', '.join(output.writers)}"
            yield name, Option(output.name, Path, None, described)


ProblemOptions = Annotated[dict[str, Any], Flags("Problem", _of_problems)]
MethodOptions = Annotated[dict[str, Any], Flags("For some methods", _of_methods)]
ReductionOptions = Annotated[dict[str, Any], Flags("For some reductions", _of_reductions)]
OwnOutputs = Annotated[dict[str, Path], Flags("Problem", _of_outputs)]

"""In which order `check` runs the methods, and how much it grants each."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

from seqopt.instances.core.instance import Instance
from seqopt.solvers.checking.independence import unauditable
from seqopt.solvers.checking.outcome import Attempt
from seqopt.solvers.engine.choosing import SOLVER
from seqopt.solvers.engine.method import Method
from seqopt.solvers.engine.options import Options
from seqopt.solvers.engine.refusal import misfit
from seqopt.solvers.engine.run import is_settled

USUAL_SECONDS = 10.0  # for which each formulation's `reach` is stated
LEADING_SECONDS = 60.0
SHORT_SHARE = 0.2


class Turn(NamedTuple):
    """With `within_reach`, the size limit in the options is what the time allows."""

    method: Method
    options: Options
    within_reach: bool = False


# It is handed the list of rows, which grows as the turns are taken.
Schedule = Callable[[list[Attempt]], Iterator[Turn]]


def as_listed(methods: list[Method], options: Options) -> Schedule:
    return lambda rows: (Turn(method, options) for method in methods)


def proofs_first(
    instance: Instance, methods: list[Method], options: Options, leading: Options
) -> Schedule:
    """The first exact algorithm and `solver` lead, with their own options.

    Next come the methods that could add an independent proof. The rest only repeat one: those
    algorithms get a short turn, and formulations one only if they are likely to finish.
    """

    def turns(rows: list[Attempt]) -> Iterator[Turn]:
        waiting = list(methods)
        algorithms = (m for m in methods if _is_exact_algorithm(m))
        first = next((m for m in algorithms if not misfit(m, instance, options.max_size)), None)
        for method in [m for m in methods if m is first or m.name == SOLVER]:
            waiting.remove(method)
            yield Turn(method, leading)
        while waiting:
            proofs = [row for row in rows if is_settled(instance, row.status)]
            used = {name for row in proofs for name in row.rests_on}
            fresh = [m for m in waiting if not unauditable(m.rests_on, instance) & used]
            method = next((m for m in fresh if m.exact and m.name != "auto"), waiting[0])
            waiting.remove(method)
            yield _turn(method, options, repeats=method not in fresh)

    return turns


def _is_exact_algorithm(method: Method) -> bool:
    return method.exact and method.backend is None and method.name not in ("auto", SOLVER)


def _turn(method: Method, options: Options, *, repeats: bool) -> Turn:
    if options.time_limit is None or method.registered:
        return Turn(method, options)
    if (formulation := method.formulation) is None:
        seconds = options.time_limit * (SHORT_SHARE if repeats else 1)
        return Turn(method, replace(options, time_limit=seconds))
    reach = formulation.reach * max(options.time_limit / USUAL_SECONDS, 1) ** 0.5
    if options.max_size or reach >= formulation.limit.most:
        return Turn(method, options)
    return Turn(method, replace(options, max_size=reach), within_reach=True)

"""In which order `check` runs the methods, and how much it grants each."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from seqopt.instances.core.instance import Instance
from seqopt.solvers.checking.attempt import Attempt
from seqopt.solvers.checking.independence import unauditable
from seqopt.solvers.engine.choosing import SOLVER
from seqopt.solvers.engine.method import Method
from seqopt.solvers.engine.options import Options
from seqopt.solvers.engine.refusal import misfit
from seqopt.solvers.engine.run import is_settled

USUAL_SECONDS = 10.0  # the default time limit, for which each formulation's `reach` is stated
LEADING_SECONDS = 60.0  # the same for the first exact algorithm and for `solver`
SHORT_SHARE = 0.2  # of the time, for an algorithm that can only repeat a proof; a round choice


class PlannedRun(NamedTuple):
    """A method and its options. With `within_reach`, their size limit is what the time allows."""

    method: Method
    options: Options
    within_reach: bool = False


def proofs_first(
    instance: Instance,
    methods: list[Method],
    options: Options,
    leading: Options,
    rows: list[Attempt],
) -> Iterator[PlannedRun]:
    """The runs in the order that gives independent proofs soonest. The caller extends `rows`.

    The first exact algorithm and `solver` come first, with the `leading` options. Next come the
    methods that could add an independent proof. The rest only repeat one: those algorithms get
    less time, and formulations run only if they are likely to finish.
    """
    waiting = list(methods)
    algorithms = (m for m in methods if _is_exact_algorithm(m))
    first = next((m for m in algorithms if not misfit(m, instance, options.max_size)), None)
    for method in [m for m in methods if m is first or m.name == SOLVER]:
        waiting.remove(method)
        yield PlannedRun(method, leading)
    while waiting:
        proofs = [row for row in rows if is_settled(instance, row.status)]
        used = {name for row in proofs for name in row.rests_on}
        independent = [m for m in waiting if not unauditable(m.rests_on, instance) & used]
        method = next((m for m in independent if m.exact and m.name != "auto"), waiting[0])
        waiting.remove(method)
        yield _planned(method, options, repeats=method not in independent)


def _is_exact_algorithm(method: Method) -> bool:
    return method.exact and method.backend is None and method.name not in ("auto", SOLVER)


def _planned(method: Method, options: Options, *, repeats: bool) -> PlannedRun:
    if options.time_limit is None or method.registered:
        return PlannedRun(method, options)
    if (formulation := method.formulation) is None:
        seconds = options.time_limit * (SHORT_SHARE if repeats else 1)
        return PlannedRun(method, replace(options, time_limit=seconds))
    reach = formulation.reach * max(options.time_limit / USUAL_SECONDS, 1) ** 0.5
    if options.max_size or reach >= formulation.limit.most:
        return PlannedRun(method, options)
    return PlannedRun(method, replace(options, max_size=reach), within_reach=True)

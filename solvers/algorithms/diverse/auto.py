"""`auto`: solve the blocks, balance them across pairs, then close any gap by DP or by solver."""

import math
from collections.abc import Iterator
from functools import partial

from seqopt.approx.diverse.balance import balance
from seqopt.approx.diverse.first_strings import first_strings
from seqopt.exact.diverse.search import GROWTH, widths
from seqopt.formulations.diverse import paths as formulation
from seqopt.instances.problems.diverse.of_set import DiverseSet
from seqopt.instances.problems.diverse.question import Diverse
from seqopt.instances.values.codes import Array
from seqopt.runtime.reporter import Relay
from seqopt.solvers.algorithms.diverse.approximate import QUICK_TABLE_STEPS
from seqopt.solvers.algorithms.diverse.exact import DP_LIMIT, select_among_all
from seqopt.solvers.algorithms.diverse.session import Session
from seqopt.solvers.algorithms.unknown import why_unknown
from seqopt.solvers.engine.on_backend import first_installed, solve_model
from seqopt.solvers.engine.run import Run

MOST_LISTED = 3000
FEW_SELECTIONS = 2e10  # branch and bound needs no head start on so few
LARGEST_DP_K = 8
MOST_SOLVER_NONZEROS = 2_000_000
FIRST_SOLVER_SECONDS = 10.0


def auto(instance: Diverse, run: Run) -> None:
    with why_unknown(run, _obstacle(instance)):
        if isinstance(instance, DiverseSet) and not instance.threshold:
            _offer_first_strings(instance, run)
        if not run.settled and (session := Session.start(instance, run)):
            _take_turns(session, run)


def _obstacle(instance: Diverse) -> str | None:
    if instance.threshold:
        return (
            f"only a choice that reaches {instance.threshold} is a solution, "
            "and finding one is the question"
        )
    if isinstance(instance, DiverseSet):
        return None
    return "a solution needs the graph of all LCSs, and the checker's own proof of their length"


def _offer_first_strings(instance: DiverseSet, run: Run) -> None:
    """The graph of a large set takes seconds to build."""
    if len(strings := first_strings(instance)) == instance.k:
        run.offer(strings)
        run.prove(instance.trivial_bound)


def _take_turns(session: Session, run: Run) -> None:
    """The tools take turns, each turn four times as long as the last."""
    start = session.solve_blocks(QUICK_TABLE_STEPS)
    session.improve_sum(start)
    enough = session.enough
    annealing = balance(session.core, start, enough, run)
    count = session.condensed.graph.count
    if count > MOST_LISTED or math.comb(count, session.k) > FEW_SELECTIONS:
        _anneal(session, annealing, 0.1)
    if count <= MOST_LISTED and not session.settled:
        select_among_all(session)
    untried = list(widths(session.core, session.k, DP_LIMIT.most)) * (session.k <= LARGEST_DP_K)
    if not session.settled and not session.table.solved(session.core).all():
        _solve_counts(session, run)
    seconds, next_pass = 1.0, 0.0
    while not session.settled:
        while untried and not session.settled and next_pass <= 2 * seconds:
            began = run.elapsed
            session.run_dp(untried.pop(0))
            next_pass = GROWTH * (run.elapsed - began)
        _anneal(session, annealing, seconds)
        solvers_turn = seconds > 1 or not untried
        called = solvers_turn and _solve_paths(session, run, seconds)
        if session.is_sum and not (untried or called):
            return
        seconds *= 4


def _anneal(session: Session, annealing: Iterator[Array], seconds: float) -> None:
    deadline = session.budget.elapsed + seconds
    while not (session.is_sum or session.settled) and session.budget.elapsed < deadline:
        session.offer(next(annealing))


def _solve_counts(session: Session, run: Run) -> None:
    """Max-Sum with repeats, as one integer flow: it bounds both measures."""
    core, k = session.core, session.k
    if 2 * k * len(core.target) > MOST_SOLVER_NONZEROS or not (backend := first_installed("highs")):
        return
    relay = Relay(
        run, offer=session.offer_with_repeats, prove=session.bound_sum, prove_infeasible=_never
    )
    seconds = min(FIRST_SOLVER_SECONDS, run.remaining / 4)
    if session.is_sum:
        seconds = min(6 * FIRST_SOLVER_SECONDS, run.remaining)
    build = partial(formulation.build_counts, core, k)
    solve_model(build, backend, run, relay, start=session.paths, seconds=seconds)


def _solve_paths(session: Session, run: Run, seconds: float) -> bool:
    """Whether a solver could be called."""
    prepared = formulation.OnGraph(session.instance, session.condensed)
    backend = first_installed("cpsat")
    if session.settled or not backend or formulation.estimate(prepared) > MOST_SOLVER_NONZEROS:
        return False
    relay = Relay(
        run,
        offer=lambda strings: session.offer(session.condensed.paths_of(strings)),
        prove=session.prove,
        prove_infeasible=lambda: session.prove(session.floor),
    )
    build = partial(formulation.build, prepared)
    solve_model(build, backend, run, relay, start=run.solution, seconds=seconds)
    return True


def _never() -> None:
    raise AssertionError("a graph always carries a flow")

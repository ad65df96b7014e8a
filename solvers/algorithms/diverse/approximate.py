"""The methods for large K. Each reports a proved upper bound beside its answer."""

import math

from seqopt.approx.diverse.balance import balance
from seqopt.approx.diverse.colour_coding import ColourCoding
from seqopt.approx.diverse.local_search import fill_up
from seqopt.approx.diverse.sum_bound import block_bounds
from seqopt.exact.diverse.sum_table import sum_table
from seqopt.instances.graphs.core import Condensed
from seqopt.instances.graphs.dag import Dag
from seqopt.instances.graphs.string_graph import StringGraph
from seqopt.instances.problems.diverse.question import Diverse
from seqopt.instances.values.stream import Stream
from seqopt.runtime.errors import UnsupportedError
from seqopt.runtime.limits import Limit
from seqopt.solvers.algorithms.diverse.exact import complete_dp
from seqopt.solvers.algorithms.diverse.session import Session, candidates_dag
from seqopt.solvers.algorithms.options import EPSILON, FAILURE_PROBABILITY
from seqopt.solvers.engine.run import Run

QUICK_TABLE_STEPS = 3e8
TRIAL_LIMIT = Limit(None, 100_000, "colourings")


def only_for(measure: str) -> Limit:
    def estimate(instance: Diverse) -> int:
        if instance.measure != measure:
            raise UnsupportedError(f"is for --measure {measure} only")
        return 0

    return Limit(estimate, math.inf, "")


def farthest(instance: Diverse, run: Run) -> None:
    if session := Session.start(instance, run):
        session.offer(fill_up(session.core, session.paths[:1], session.k, run))
        _bound_by_relaxation(session)


def local_search(instance: Diverse, run: Run) -> None:
    if session := Session.start(instance, run):
        _local_search(session)


def ptas(instance: Diverse, run: Run) -> None:
    """Local search is within 1 - 2 / K; where that is not enough, K is small and the DP is used."""
    if session := Session.start(instance, run):
        _local_search(session)
        if session.value < (1 - run.setting(EPSILON)) * session.bound:
            complete_dp(session, run)


def _local_search(session: Session) -> None:
    session.offer(fill_up(session.core, session.paths[:1], session.k, session.budget))
    session.improve_sum(session.paths.copy())
    _bound_by_relaxation(session)


def _bound_by_relaxation(session: Session) -> None:
    no_table = sum_table(session.core, session.k, 0, session.budget)
    session.bound_sum(block_bounds(session.core, session.paths, no_table, session.budget).sum())


def anneal(instance: Diverse, run: Run) -> None:
    """Runs to the time limit, or until it has long found nothing."""
    if session := Session.start(instance, run):
        start = session.solve_blocks(QUICK_TABLE_STEPS)
        last_gain = 0
        enough = session.enough
        for turn, paths in enumerate(balance(session.core, start, enough, run)):
            before = session.value
            session.offer(paths)
            last_gain = turn if session.value > before else last_gain
            if session.settled or turn > 4 * last_gain + 12 + session.condensed.layers:
                return


def colour_coding(instance: Diverse, run: Run) -> None:
    dag = candidates_dag(instance, run)
    if dag is None:
        run.prove_infeasible()
        return
    coding, stream = ColourCoding(dag, instance.k), Stream(run.seed)
    trials = coding.trials(run.setting(FAILURE_PROBABILITY))
    run.require_within(TRIAL_LIMIT, trials)
    complete = True
    for _ in range(trials):
        complete &= _trial(instance, coding, coding.coloured(stream), run)
        if run.settled:
            return
    if complete:
        missed = "a better solution" if run.solution else "a solution"
        run.note(
            f"not proved: {trials} colourings miss {missed} with probability "
            f"at most {(1 - coding.success) ** trials:.2g}"
        )


def _trial(instance: Diverse, coding: ColourCoding, coloured: Dag, run: Run) -> bool:
    """Solve one colouring; True if that was done to the end."""
    condensed = Condensed(StringGraph.of(coloured, run))
    if condensed.graph.count < instance.k:
        if coding.is_certain:
            run.prove_infeasible()
        return True
    session = Session(
        instance,
        condensed,
        run,
        lambda strings: run.offer([coding.uncolour(coloured, string) for string in strings]),
        run.prove if coding.is_certain else lambda bound: None,
    )
    run.prove(int(coding.dag.depth.max()) * (instance.pairs if session.is_sum else 1))
    if not session.settled:
        complete_dp(session, run)
    return session.settled

"""The methods for large K. Each reports a proved upper bound beside its answer."""

import math

from seqopt.approx.diverse.balance import balance
from seqopt.approx.diverse.colour_coding import ColourCoding
from seqopt.approx.diverse.sum_bound import block_bounds
from seqopt.exact.diverse.sum_table import sum_table
from seqopt.instances.graphs.core import Condensed
from seqopt.instances.graphs.dag import Dag
from seqopt.instances.graphs.string_graph import StringGraph
from seqopt.instances.problems.diverse.question import Diverse
from seqopt.instances.values.stream import Stream
from seqopt.runtime.errors import UnsupportedError
from seqopt.runtime.limits import Limit
from seqopt.runtime.reporter import Relay
from seqopt.solvers.algorithms.diverse.exact import complete_dp
from seqopt.solvers.algorithms.diverse.path_search import PathSearch, candidates_dag
from seqopt.solvers.algorithms.options import EPSILON, FAILURE_PROBABILITY
from seqopt.solvers.engine.run import Run

QUICK_TABLE_STEPS = 3e8  # round; blocks past it get a bound in place of their optimum
TRIAL_LIMIT = Limit(None, 100_000, "colourings")


def only_for(measure: str) -> Limit:
    """A limit that refuses instances with the other measure."""

    def estimate(instance: Diverse) -> int:
        if instance.measure != measure:
            raise UnsupportedError(f"is for --measure {measure} only")
        return 0

    return Limit(estimate, math.inf, "")


def farthest(instance: Diverse, run: Run) -> None:
    if search := PathSearch.start(instance, run):
        search.add_farthest()
        _bound_by_relaxation(search)


def local_search(instance: Diverse, run: Run) -> None:
    if search := PathSearch.start(instance, run):
        _local_search(search)


def ptas(instance: Diverse, run: Run) -> None:
    """Run local search, and then the DP unless the bound shows a ratio of 1 - epsilon."""
    if search := PathSearch.start(instance, run):
        _local_search(search)
        if search.value < (1 - run.setting(EPSILON)) * search.bound:
            complete_dp(search, run)


def _local_search(search: PathSearch) -> None:
    search.add_farthest()
    search.improve_sum(search.paths.copy())
    _bound_by_relaxation(search)


def _bound_by_relaxation(search: PathSearch) -> None:
    no_table = sum_table(search.core, search.k, 0, search)
    search.bound_sum(block_bounds(search.core, search.paths, no_table, search).sum())


def anneal(instance: Diverse, run: Run) -> None:
    """Anneal until the time limit, or until most rounds have passed without a gain."""
    if search := PathSearch.start(instance, run):
        start = search.solve_blocks(QUICK_TABLE_STEPS)
        last_gain = 0
        for rounds, paths in enumerate(balance(search.core, start, search.enough, run)):
            before = search.value
            search.offer(paths)
            if search.value > before:
                last_gain = rounds
            if search.settled or rounds > 4 * last_gain + 12 + search.condensed.layers:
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
    """Solve one colouring by the DP. Returns whether the DP finished."""
    condensed = Condensed(StringGraph.of(coloured, run))
    if condensed.graph.count < instance.k:
        if coding.is_certain:
            run.prove_infeasible()
        return True
    uncolouring = Relay(
        run,
        offer=lambda strings: run.offer([coding.uncolour(coloured, s) for s in strings]),
        prove=run.prove if coding.is_certain else lambda bound: None,
    )
    search = PathSearch(instance, condensed, uncolouring)
    run.prove(int(coding.dag.depth.max()) * (instance.pairs if search.is_sum else 1))
    if not search.settled:
        complete_dp(search, run)
    return search.settled

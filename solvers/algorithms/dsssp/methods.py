"""The methods for `dsssp`."""

import math
from contextlib import suppress
from functools import partial

from seqopt.approx.dsssp.arborescence import arborescence_tree
from seqopt.approx.dsssp.build_tree import build_tree, medoids
from seqopt.approx.dsssp.improve import LocalSearch
from seqopt.approx.dsssp.segments import as_tree
from seqopt.exact.dsssp.brute_force import best_of_all_trees, tree_count
from seqopt.exact.dsssp.brute_labels import string_count, useful_labels
from seqopt.exact.dsssp.dp import dp_steps, optimal_tree
from seqopt.exact.dsssp.give_up import bifurcation
from seqopt.exact.dsssp.states import column_count
from seqopt.exact.dsssp.words import Encoded
from seqopt.formulations.core.formulation import Formulation, nonzeros
from seqopt.formulations.core.network import MOST_ARCS
from seqopt.formulations.dsssp import columns, depths, hyperflow
from seqopt.instances.core.parts import BRUTE_FORCE, HASH_TABLE, Part
from seqopt.instances.problems.dsssp.instance import DSSSP
from seqopt.runtime.budget import Budget
from seqopt.runtime.errors import FixedLimitError, UnsupportedError
from seqopt.runtime.limits import Limit, refuse_past
from seqopt.solvers.algorithms.dsssp import anytime
from seqopt.solvers.algorithms.dsssp.labels import needs_medians, priced
from seqopt.solvers.engine.choosing import BestSolver, Choice
from seqopt.solvers.engine.method import Method, a_minute
from seqopt.solvers.engine.run import Run
from seqopt.solvers.engine.table import Entry

QUICK_DP_STEPS = 3e7  # round; below it, `auto` skips the heuristics
MOVES_PER_SECOND = 3e7  # best-first's first pass did 2.4e7 on three letters, on an AMD EPYC


def dp(instance: DSSSP, run: Run) -> None:
    run.offer_optimum(optimal_tree(Encoded(instance), run))


def give_up(instance: DSSSP, run: Run) -> None:
    run.offer_optimum(bifurcation(Encoded(instance), run))


def brute_force(instance: DSSSP, run: Run) -> None:
    labels = useful_labels(instance, run)
    run.require_within(TREES, tree_count(instance.extent, len(labels)))
    run.offer_optimum(best_of_all_trees(instance, labels, run))


def greedy(instance: DSSSP, run: Run) -> None:
    encoded = anytime.encode_and_bound(instance, run)
    run.offer(as_tree(build_tree(encoded, run), encoded, partial(medoids, encoded)))


def baseline(instance: DSSSP, run: Run) -> None:
    encoded = anytime.encode_and_bound(instance, run)
    run.offer(arborescence_tree(encoded, encoded.node_cost, run))


def local_search(instance: DSSSP, run: Run) -> None:
    if search := anytime.start(instance, run):
        anytime.descend_and_bound(search, run)


def best_first(instance: DSSSP, run: Run) -> None:
    if search := anytime.start(instance, run):
        anytime.descend(search, run)
        anytime.search_exactly(search, run)


def recombine(instance: DSSSP, run: Run) -> None:
    if search := anytime.start(instance, run):
        anytime.descend(search, run)
        anytime.recombine(search, run)


def auto(instance: DSSSP, run: Run) -> None:
    is_pair = len(instance.sequences) == 2 and instance.costs is None
    if (30 * _pair_cells(instance) if is_pair else dp_steps(instance)) <= QUICK_DP_STEPS:
        run.offer(anytime.trie(instance))
        run.prove(instance.trivial_bound)
        return (give_up if is_pair else dp)(instance, run)
    if not (search := anytime.start(instance, run)):
        return
    seconds = run.remaining
    anytime.descend_and_bound(search, run)
    took, left = seconds - run.remaining, run.remaining
    if run.settled:
        return
    moves = math.prod(2 * len(names) + 1 for names in instance.sequences)
    if is_pair and _pair_cells(instance) <= PAIR_CELLS.most:
        give_up(instance, run)
    elif column_count(instance) <= STATES.most and moves <= MOVES_PER_SECOND * left:
        with suppress(FixedLimitError):  # one median is out of reach, and the bound so far stands
            anytime.search_exactly(search, run)
    elif left == math.inf or left > 2 * took:
        anytime.recombine(search, run)


def _pair_cells(instance: DSSSP) -> int:
    if len(instance.sequences) != 2 or instance.costs is not None:
        raise UnsupportedError("takes two sequences, with unit costs")
    return math.prod(map(len, instance.sequences))


def _trees(instance: DSSSP) -> int:
    """A lower estimate of brute force's work, since the labels are not yet known."""
    return max(tree_count(min(instance.extent, 100), len(instance.names)), string_count(instance))


def _pruned_hypergraph(instance: DSSSP, budget: Budget, most: float) -> hyperflow.Pruned:
    """The hypergraph, pruned by the checked error of a heuristic tree."""
    filled = [names for names in instance.sequences if names]
    refuse_past(3 ** len(filled) * max(map(len, filled), default=0), most, "arcs or more")
    prices = priced(instance, budget, most, medians=True)
    encoded = Encoded(instance)
    search = LocalSearch(build_tree(encoded, budget), encoded, budget)
    *_, searched = search.tree(), *search.improvements()
    incumbent = min(searched, anytime.trie(instance), key=instance.evaluate)
    return hyperflow.prune(prices, incumbent, budget, most)


def _finite_costs(instance: DSSSP) -> int:
    costs = instance.costs
    if costs and len(list(costs.finite())) < 3 + len(costs.special):
        raise UnsupportedError("takes only finite edit costs")
    return 0


TREES = Limit(_trees, 200_000, "trees")
STATES = Limit(column_count, 100_000_000, "states")
PAIR_CELLS = Limit(_pair_cells, 2e9, "cells")
LABEL_TABLE = Part("label table")
MEDIAN = Part("median", (LABEL_TABLE,))
PAIR_MEDIANS = Part("pair medians", (LABEL_TABLE,))
GIVE_UP_TABLE = Part("give-up table", (LABEL_TABLE,))
TREE_DP = Part("tree DP", (LABEL_TABLE,))
COUNTING = Part("counting bound", (LABEL_TABLE,))
BOUNDED_MEDIAN = Part("bounded median", (PAIR_MEDIANS, HASH_TABLE))
SEARCH = Part("best-first search", (TREE_DP, BOUNDED_MEDIAN, COUNTING))
LAGRANGIAN = Part("share bound", (PAIR_MEDIANS, COUNTING))
MEDIAN_LABELS = (MEDIAN.only_if(needs_medians),)

DEPTHS = Formulation(
    "depths",
    "who is together at each depth; proves only if its labels suffice",
    depths.build,
    nonzeros(depths.estimate),
    prepare=partial(priced, medians=False),
    reach=3000,
)
COLUMNS = Formulation(
    "columns",
    "a binary per depth and node content, labelled by its median",
    columns.build,
    nonzeros(columns.estimate),
    uses_dp=True,
    prepare=partial(priced, medians=True),
    rests_on=MEDIAN_LABELS,
    reach=30_000,
)
HYPERFLOW = Formulation(
    "hyperflow",
    "a flow that passes nodes and splits; its LP is exact",
    hyperflow.build,
    Limit(lambda pruned: len(pruned.network.tail), MOST_ARCS, "arcs"),
    uses_dp=True,
    prepare=_pruned_hypergraph,
    rests_on=MEDIAN_LABELS,
    reach=10_000,
)

METHODS: list[Entry] = [
    Method(
        "auto",
        "local-search, then best-first if that fits, else recombine",
        auto,
        default_seconds=a_minute,
        rests_on=(TREE_DP, MEDIAN, GIVE_UP_TABLE, SEARCH, LAGRANGIAN),
    ),
    Method(
        "dp",
        "emit a node or split the sequences",
        dp,
        Limit(dp_steps, 1e11, "steps"),
        rests_on=(TREE_DP, MEDIAN),
    ),
    Method(
        "best-first",
        "from pair bounds, with medians on demand",
        best_first,
        STATES,
        rests_on=(SEARCH,),
    ),
    Method(
        "give-up",
        "edit distance with give-up, for two",
        give_up,
        PAIR_CELLS,
        rests_on=(GIVE_UP_TABLE,),
    ),
    Method("brute-force", "every labelled tree", brute_force, TREES, rests_on=(BRUTE_FORCE,)),
    Method(
        "build-tree",
        "greedy merging, medoid labels",
        greedy,
        Limit(lambda instance: len(instance.sequences), 3000, "sequences"),
        exact=False,
        rests_on=(COUNTING,),
    ),
    Method(
        "arborescence",
        "the threshold baseline",
        baseline,
        Limit(_finite_costs, math.inf, ""),
        exact=False,
        rests_on=(COUNTING,),
    ),
    Method(
        "local-search",
        "build-tree, medians, realignment, subtree moves",
        local_search,
        exact=False,
        default_seconds=a_minute,
        rests_on=(LAGRANGIAN,),
    ),
    Method(
        "recombine",
        "a solver picks from the nodes and forks of several searches",
        recombine,
        exact=False,
        default_seconds=a_minute,
        rests_on=(COUNTING,),
    ),
    BestSolver([Choice(HYPERFLOW, "highs"), Choice(HYPERFLOW, "cpsat"), Choice(DEPTHS, "cpsat")]),
    DEPTHS,
    COLUMNS,
    HYPERFLOW,
]

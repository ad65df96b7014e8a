"""The steps that `auto` takes for `dsssp`, each of which is also a method."""

import math
from functools import partial
from itertools import accumulate, count

from seqopt.approx.dsssp import candidates
from seqopt.approx.dsssp.alignment import of_tree
from seqopt.approx.dsssp.bound.counting import counting_bound
from seqopt.approx.dsssp.bound.lagrangian import FIRST_STEP, LagrangianBound
from seqopt.approx.dsssp.first_tree import first_tree
from seqopt.approx.dsssp.improve import LocalSearch, is_large
from seqopt.approx.dsssp.pricing import ColumnPrices
from seqopt.exact.dsssp.search import best_moves
from seqopt.exact.dsssp.states import tree_of
from seqopt.exact.dsssp.words import Encoded
from seqopt.formulations.dsssp import candidates as choice
from seqopt.instances.problems.dsssp.instance import DSSSP
from seqopt.instances.problems.dsssp.tree import ROOT, SummaryTree
from seqopt.runtime.reporter import Relay
from seqopt.runtime.threads import run_all
from seqopt.solvers.engine.on_backend import first_installed, solve_model
from seqopt.solvers.engine.run import Run

BOUND_SHARE = 0.4  # of the time, where the bound has no thread of its own
# One pass of the bound did 20 million a CPU second on 15 letters, on an AMD EPYC; it makes 2 or 3.
PAIRS_OF_NAMES_PER_SECOND = 1e7
LONGEST_FOR_BOUND = 3000  # names of a sequence; a pair's distances then take 72 MB
MOST_TUNING_STEPS = 600  # round; fewer only weaken the bound
CHECK_MARGIN = 1.3  # round; the last tree may take this much longer to check than the first
RESTARTS = 3  # round; new trees in each round of `recombine`


def start(instance: DSSSP, run: Run) -> LocalSearch | None:
    """Offer the trie and a first tree. Returns a search from that, or None if settled."""
    encoded = encode_and_bound(instance, run)
    run.offer(trie(instance))
    if run.settled:
        return None
    search = LocalSearch(first_tree(encoded, run), encoded, run)
    began = run.elapsed
    run.offer(search.tree())
    if is_large(encoded):
        search.seconds_to_check = CHECK_MARGIN * (run.elapsed - began)
    return search


def encode_and_bound(instance: DSSSP, run: Run) -> Encoded:
    encoded = Encoded(instance)
    run.prove(encoded.unscaled(counting_bound(encoded)))
    return encoded


def trie(instance: DSSSP) -> SummaryTree:
    """The tree that branches at every difference, and so needs no edit."""
    nodes: dict[tuple[int, str], int] = {}
    end = []
    for names in instance.sequences:
        node = ROOT
        for name in names:
            node = nodes.setdefault((node, name), len(nodes))
        end.append(node)
    return SummaryTree(parent=[p for p, _ in nodes], label=[name for _, name in nodes], end=end)


def descend(search: LocalSearch, run: Run) -> None:
    for tree in search.improvements():
        run.offer(tree)
        if run.settled:
            return


def descend_and_bound(search: LocalSearch, run: Run) -> None:
    """Run the local search and the Lagrangian bound, side by side if threads allow."""
    threads = min(run.threads, 2)
    share = 0.95 if threads > 1 else BOUND_SHARE
    bound = partial(raise_bound, search.encoded.instance, run, share * run.remaining)
    run_all([bound, partial(descend, search, run)], run, threads)


def raise_bound(instance: DSSSP, run: Run, seconds: float) -> None:
    """Prove the Lagrangian bound, for as many of the sequences as the time allows."""
    most = math.sqrt(2 * PAIRS_OF_NAMES_PER_SECOND * max(seconds, 0.1))
    sequences = [names[:LONGEST_FOR_BOUND] for names in instance.sequences if names]
    taken = [total for total in accumulate(map(len, sequences)) if total <= most]
    if len(taken) < 2 or instance.node_cost * taken[-1] <= run.bound:
        return
    encoded = Encoded(instance.replace(sequences=sequences[: len(taken)]))
    budget = run.with_threads(max(run.threads - 1, 1))
    lagrangian = LagrangianBound(encoded, budget)
    steps = min(10 * taken[-1], MOST_TUNING_STEPS)
    spare = seconds - 3 * lagrangian.seconds_per_bound  # the bands are made, and a bound is to come
    lagrangian.tune(steps, max(0.3 * spare, 0.05), FIRST_STEP)
    if spare > 10 * lagrangian.seconds_per_bound:
        _prove(lagrangian, run)
    if not run.settled:
        lagrangian.tune(steps, max(0.4 * spare, 0.05), FIRST_STEP / 4)
        _prove(lagrangian, run)


def _prove(lagrangian: LagrangianBound, run: Run) -> None:
    for bound in lagrangian.bounds():
        run.prove(lagrangian.encoded.unscaled(bound))


def search_exactly(search: LocalSearch, run: Run) -> None:
    """Run the best-first search for a tree that is better than the incumbent."""
    encoded = search.encoded
    prices, most = ColumnPrices(encoded, run), encoded.scaled(run.objective) - 1
    unscaling = Relay(run, prove=lambda bound: run.prove(encoded.unscaled(bound)))
    if states := best_moves(encoded, most, prices.price, unscaling):
        run.offer(tree_of(states, encoded, lambda words: prices.good_label(words)[1]))


def recombine(search: LocalSearch, run: Run) -> None:
    """Let a solver combine the incumbent with new trees, until a round gains nothing."""
    if not (backend := first_installed("highs")):
        return
    encoded = search.encoded
    for number in count():
        before, trees = run.objective, [search.root]
        for seed in range(RESTARTS * number, RESTARTS * (number + 1)):
            other = search.restarted(seed)
            descend(other, run)
            trees.append(other.root)
        network = candidates.network(trees, search.labeller)
        solve_model(partial(choice.build, network), backend, run, Relay(run, offer=run.offer))
        root = of_tree(run.solution, encoded, run)
        search = LocalSearch(root, encoded, run, search.labeller)
        descend(search, run)
        if run.settled or run.objective == before:
            return

"""The steps that `auto` takes for `dsssp`, each of which is also a method."""

import math
from functools import partial
from itertools import accumulate, count

from seqopt.approx.dsssp import candidates
from seqopt.approx.dsssp.alignment import of_tree
from seqopt.approx.dsssp.bound.counting import counting_bound
from seqopt.approx.dsssp.bound.shares import FIRST_STEP, Shares
from seqopt.approx.dsssp.first_tree import first_tree
from seqopt.approx.dsssp.improve import LocalSearch
from seqopt.approx.dsssp.pricing import ColumnPrices
from seqopt.exact.dsssp.search import best_moves
from seqopt.exact.dsssp.states import tree_of
from seqopt.exact.dsssp.words import Lexicon
from seqopt.formulations.dsssp import candidates as choice
from seqopt.instances.problems.dsssp.instance import DSSSP
from seqopt.instances.problems.dsssp.tree import ROOT, SummaryTree
from seqopt.runtime.reporter import Relay
from seqopt.runtime.threads import run_all
from seqopt.solvers.engine.on_backend import first_installed, solve_model
from seqopt.solvers.engine.run import Run

BOUND_SHARE = 0.4  # of the time, where it has no thread of its own
PAIRS_OF_NAMES_PER_SECOND = 1e7  # for all of the bound's passes together
LONGEST_FOR_BOUND = 3000
MOST_TUNING_STEPS = 600
RESTARTS = 3


def start(instance: DSSSP, run: Run) -> LocalSearch | None:
    """The trie, and then a tree to improve; None if the trie is the best already."""
    lexicon = Lexicon(instance)
    run.prove(lexicon.unscaled(counting_bound(lexicon)))
    run.offer(trie(instance))
    if run.settled:
        return None
    search = LocalSearch(first_tree(lexicon, run), lexicon, run)
    run.offer(search.tree())
    return search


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
    """Side by side, if there are threads for that."""
    threads = min(run.threads, 2)
    share = 0.95 if threads > 1 else BOUND_SHARE
    bound = partial(raise_bound, search.lexicon.instance, run, share * run.remaining)
    run_all([bound, partial(descend, search, run)], run, threads)


def raise_bound(instance: DSSSP, run: Run, seconds: float) -> None:
    """For as many of the sequences as the time allows, since fewer can only have less error."""
    most = math.sqrt(2 * PAIRS_OF_NAMES_PER_SECOND * max(seconds, 0.1))
    sequences = [names[:LONGEST_FOR_BOUND] for names in instance.sequences if names]
    taken = [total for total in accumulate(map(len, sequences)) if total <= most]
    if len(taken) < 2 or instance.node_cost * taken[-1] <= run.bound:
        return
    lexicon = Lexicon(instance.replace(sequences=sequences[: len(taken)]))
    budget = run.with_threads(max(run.threads - 1, 1))
    shares, steps = Shares(lexicon, budget), min(10 * taken[-1], MOST_TUNING_STEPS)
    spare = seconds - 3 * shares.seconds_per_bound  # the bands are made, and a bound is to come
    shares.tune(steps, max(0.3 * spare, 0.05), FIRST_STEP)
    if spare > 10 * shares.seconds_per_bound:
        _prove_by_shares(shares, run)
    if not run.settled:
        shares.tune(steps, max(0.4 * spare, 0.05), FIRST_STEP / 4)
        _prove_by_shares(shares, run)


def _prove_by_shares(shares: Shares, run: Run) -> None:
    for bound in shares.bounds():
        run.prove(shares.lexicon.unscaled(bound))


def search_exactly(search: LocalSearch, run: Run) -> None:
    """Only a tree below the best so far is looked for."""
    lexicon = search.lexicon
    prices, most = ColumnPrices(lexicon, run), lexicon.scaled(run.objective) - 1
    unscaling = Relay(run, prove=lambda bound: run.prove(lexicon.unscaled(bound)))
    if states := best_moves(lexicon, most, prices.price, unscaling):
        run.offer(tree_of(states, lexicon, lambda words: prices.good_label(words)[1]))


def recombine(search: LocalSearch, run: Run) -> None:
    """A solver picks from the best tree and a few new ones, in rounds until one gains nothing."""
    if not (backend := first_installed("highs")):
        return
    lexicon = search.lexicon
    for turn in count():
        before, picked = run.objective, list[SummaryTree]()
        trees = [search.root]
        for seed in range(RESTARTS * turn, RESTARTS * (turn + 1)):
            other = search.from_elsewhere(seed)
            descend(other, run)
            trees.append(other.root)
        network = candidates.network(trees, search.labeller)
        try:
            solve_model(
                partial(choice.build, network), backend, run, Relay(run, offer=picked.append)
            )
        finally:
            for tree in picked:
                run.offer(tree)
        root = of_tree(run.solution, lexicon, run)
        search = LocalSearch(root, lexicon, run, search.labeller)
        descend(search, run)
        if run.settled or run.objective == before:
            return

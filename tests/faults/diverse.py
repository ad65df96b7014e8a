"""Faults for `diverse-lcs` and `diverse-set`."""

import numpy as np

from faults.common import EAGER_PRUNING, ENCODE, HASH_TABLE, LOST_LEVEL, LOST_SYMBOL, SPLIT_CODES
from faults.planting import Case, Fault, result_becomes, returns
from seqopt import DiverseLCS, DiverseSet

SIX_LCSS = Case(DiverseLCS(["ABABCDDEE", "ABCBAEEDD"], k=2), 3)
THREE_STRINGS = Case(DiverseSet(["AAA", "AAB", "BBB"], k=2), 3)


def take_all_rows_for_equal(hash_table, rows, capacity):
    return hash_table(np.zeros_like(rows), capacity)


def search_faults(case):
    """The faults that both problems can have, for a case in which the heuristics fall short."""
    auto = "solvers.algorithms.diverse.auto"
    by_selection = case.with_detours({f"{auto}:_anneal": returns(None)})
    by_dp = by_selection.with_detours({f"{auto}:MOST_LISTED": 0})
    decision = case._replace(instance=case.instance.replace(threshold=case.optimum))

    too_low = {
        "solvers.algorithms.diverse.path_search:PathSearch.bound_sum": (
            lambda bound_sum, search, bound: bound_sum(search, bound // 8)
        )
    }
    no_successors = {"exact.diverse.expand:expand": returns(0)}
    too_close = {"exact.diverse.select:_distances": result_becomes(lambda matrix: matrix // 2)}
    return [
        Fault("bounds on sums", decision, "dp branch-and-bound farthest anneal", too_low),
        Fault("diversity DP", by_dp, "auto dp", no_successors),
        Fault("hash table", by_dp, "auto dp", {HASH_TABLE: take_all_rows_for_equal}),
        Fault("selection search", by_selection, "auto branch-and-bound", too_close),
        Fault("clique search", by_selection, "auto branch-and-bound", EAGER_PRUNING),
    ]


def cut_the_first_short(lcs_dag, strings, budget):
    return lcs_dag([strings[0][:-2], strings[1]], budget)


SOME_LCSS_LOST = {"exact.lcs.all_lcs:lcs_dag": cut_the_first_short}


def diverse_lcs_faults():
    three = Case(DiverseLCS(["AB", "BA", "ABA"], k=2), 1)
    misled = "auto dp branch-and-bound paths@cpsat"
    unswept = {"exact.lcs.graph:_keep_columns": returns(None)}
    return [
        Fault("graph of all LCSs", SIX_LCSS, misled, SOME_LCSS_LOST),
        Fault("symbol encoding", SIX_LCSS, misled, SPLIT_CODES),
        Fault("bit-parallel kernel", SIX_LCSS, misled, unswept),
        Fault("pair tables", three, misled, LOST_SYMBOL),
        Fault("dominant points", three, misled, LOST_LEVEL),
        *search_faults(Case(DiverseLCS(["DCDBDDCDC", "BCDCDCADA"], k=3), 2)),
    ]


def confuse_all_symbols(coded):
    return coded._replace(codes=[0 * sequence for sequence in coded.codes])


def diverse_set_faults():
    misled = "dp branch-and-bound paths@cpsat"
    one_lost = {"instances.graphs.dag:Dag.of_strings": lambda build, strings: build(strings[:-1])}
    one_code = {ENCODE: result_becomes(confuse_all_symbols)}
    return [
        Fault("graph of the candidates", THREE_STRINGS, misled, one_lost),
        Fault("symbol encoding", THREE_STRINGS, misled, one_code),
        *search_faults(Case(DiverseSet(["AABB", "ABBA", "ACAA", "ACCB", "CCAC"], k=3), 3)),
    ]

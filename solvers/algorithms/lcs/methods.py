"""The algorithms for `lcs`."""

import math

from seqopt.approx.lcs.long_pair import first_positions
from seqopt.exact.lcs.brute_force import longest_common
from seqopt.exact.lcs.table import table_cells, table_positions
from seqopt.exact.lcs.witness import lcs_positions
from seqopt.formulations.lcs.automaton import AUTOMATON
from seqopt.formulations.lcs.flow import FLOW
from seqopt.formulations.lcs.match_pair import MATCH_PAIR
from seqopt.formulations.lcs.matches import two_strings
from seqopt.formulations.lcs.ranks import RANKS
from seqopt.formulations.lcs.staircase import STAIRCASE
from seqopt.instances.core.parts import BRUTE_FORCE
from seqopt.instances.problems.lcs import LCS
from seqopt.instances.values.codes import encode
from seqopt.runtime.budget import Stopped
from seqopt.runtime.limits import Limit
from seqopt.solvers.algorithms.lcs import large, many, parts
from seqopt.solvers.engine.choosing import BestSolver, Choice
from seqopt.solvers.engine.method import ANYTIME_SECONDS, Method
from seqopt.solvers.engine.run import Run
from seqopt.solvers.engine.table import Entry


def brute_force(instance: LCS, run: Run) -> None:
    run.offer_optimum(next(longest_common(instance.strings, run)))


def table(instance: LCS, run: Run) -> None:
    codes, _ = encode(instance.strings)
    run.offer_optimum(instance.solution_at(table_positions(codes, run)))


def bit_parallel(instance: LCS, run: Run) -> None:
    (a, b), alphabet = encode(instance.strings)
    run.offer_optimum(instance.solution_at(lcs_positions(a, b, len(alphabet), run)))


def auto(instance: LCS, run: Run) -> None:
    """Solve a pair exactly. A quick solution is made only after a stop, so it delays no proof."""
    if _has_many(instance):
        return many.auto(instance, run)
    run.offer([])
    run.prove(instance.trivial_bound)
    solve = large.long_pair if _pair_cells(instance) > large.LONG_PAIR_CELLS else bit_parallel
    try:
        solve(instance, run)
    except Stopped:
        if run.objective == 0:
            (a, b), alphabet = encode(instance.strings)
            run.offer(instance.solution_at(first_positions(a, b, len(alphabet))))
        raise


def _brute_force_steps(instance: LCS) -> int:
    return 2**instance.trivial_bound * sum(map(len, instance.strings))


def _table_cells(instance: LCS) -> int:
    return table_cells(list(map(len, instance.strings)))


def _pair_cells(instance: LCS) -> int:
    return math.prod(map(len, two_strings(instance)))


def _has_many(instance: LCS) -> bool:
    return len(instance.strings) > 2


FOR_MANY = (parts.BEAM, parts.A_STAR, parts.GRID, parts.SPARSE_FRONTIER)
MOST_TABLE_CELLS = 1_000_000_000  # 2 bytes each: 2 GB

METHODS: list[Entry] = [
    Method(
        "auto",
        "bit-parallel for two sequences, beam and a-star for more",
        auto,
        default_seconds=lambda instance: ANYTIME_SECONDS if _has_many(instance) else None,
        rests_on=(parts.BAND, *(part.only_if(_has_many) for part in FOR_MANY)),
    ),
    Method(
        "bit-parallel",
        "banded, vectorised, linear space",
        bit_parallel,
        Limit(_pair_cells, 1e15, "cells"),
        rests_on=(parts.BAND,),
    ),
    Method(
        "dp",
        "the textbook table",
        table,
        Limit(_table_cells, MOST_TABLE_CELLS, "table cells"),
        rests_on=(parts.TEXTBOOK_TABLE,),
    ),
    Method(
        "brute-force",
        "every subsequence of the shortest input",
        brute_force,
        Limit(_brute_force_steps, 100_000_000, "steps"),
        rests_on=(BRUTE_FORCE,),
    ),
    *many.ALGORITHMS,
    BestSolver([Choice(FLOW, "highs"), Choice(AUTOMATON, "cpsat")]),
    MATCH_PAIR,
    STAIRCASE,
    RANKS,
    AUTOMATON,
    FLOW,
]

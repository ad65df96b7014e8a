"""The algorithms for `scs`."""

from dataclasses import replace

from seqopt.exact.lcs.table import table_cells
from seqopt.exact.scs.brute_force import by_trying_all
from seqopt.exact.scs.next_symbol import LONGEST
from seqopt.exact.scs.table import by_table
from seqopt.formulations.scs.flow import FLOW
from seqopt.formulations.scs.slots import SLOTS
from seqopt.instances.core.parts import BRUTE_FORCE, ENCODING, STATE_SEARCH, Part
from seqopt.instances.problems.scs import SCS
from seqopt.instances.values.codes import encode
from seqopt.runtime.errors import UnsupportedError
from seqopt.runtime.limits import Limit
from seqopt.solvers.algorithms.lcs.parts import BAND
from seqopt.solvers.algorithms.scs import search
from seqopt.solvers.engine.choosing import BestSolver, Choice
from seqopt.solvers.engine.method import Method, a_minute
from seqopt.solvers.engine.run import Run
from seqopt.solvers.engine.table import Entry

SMALL_CELLS = 100_000  # so small a table is filled at once


def brute_force(instance: SCS, run: Run) -> None:
    run.offer_optimum(by_trying_all(instance.strings, run))


def table(instance: SCS, run: Run) -> None:
    codes, alphabet = encode(instance.strings)
    run.offer_optimum([alphabet[code] for code in by_table(codes, run)])


def auto(instance: SCS, run: Run) -> None:
    if _is_small(instance):
        run.offer([symbol for string in instance.strings for symbol in string])
        run.prove(instance.trivial_bound)
        table(instance, run)
    else:
        search.anytime(instance, run)


def _is_small(instance: SCS) -> bool:
    return _cells(instance) <= SMALL_CELLS


def _is_large(instance: SCS) -> bool:
    return not _is_small(instance)


def _candidates(instance: SCS) -> int:
    return len(set().union(*instance.strings)) ** min(sum(map(len, instance.strings)), 1000)


def _cells(instance: SCS) -> int:
    return table_cells(list(map(len, instance.strings)))


def _short_enough(instance: SCS) -> int:
    if instance.extent > LONGEST:
        raise UnsupportedError(f"takes sequences of at most {LONGEST:,} symbols")
    return 0


COUNTS = Part("symbol counts", (ENCODING,))
A_STAR = Part("A* search", (COUNTS, Part("group tables", (ENCODING,)), STATE_SEARCH))
CELLS = Limit(_cells, 300_000_000, "table cells")
TABLE = Part("supersequence table", (ENCODING,))
METHODS: list[Entry] = [
    Method(
        "auto",
        "dp if that is quick, else beam and a-star in turn",
        auto,
        default_seconds=a_minute,
        rests_on=(BAND.only_if(_is_large), A_STAR.only_if(_is_large), TABLE.only_if(_is_small)),
    ),
    Method(
        "a-star",
        "best first, with bounds from groups and counts",
        search.a_star,
        replace(search.POINTS, estimate=_short_enough),
        rests_on=(A_STAR,),
    ),
    Method(
        "beam",
        "anytime beam search and reduction passes",
        search.beam,
        exact=False,
        default_seconds=a_minute,
        rests_on=(BAND, COUNTS),
    ),
    Method("dp", "a shortest path through the grid", table, CELLS, rests_on=(TABLE,)),
    Method(
        "brute-force",
        "every string, shortest first",
        brute_force,
        Limit(_candidates, 1e7, "strings"),
        rests_on=(BRUTE_FORCE,),
    ),
    BestSolver([Choice(FLOW, "highs", lambda i: _cells(i) <= 300_000), Choice(SLOTS, "cpsat")]),
    FLOW,
    SLOTS,
]

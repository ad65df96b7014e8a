"""`auto` for `lcs` where the usual tables would not fit, or the exact search would not finish."""

from itertools import count

from seqopt.approx.lcs.long_pair import FIRST_SYMBOLS, first_positions, windowed_positions
from seqopt.approx.lcs.similar import progressive
from seqopt.exact.lcs.band import FIRST_SLACK
from seqopt.exact.lcs.many.frontier import Index, sweep
from seqopt.exact.lcs.many.groups import least_counts, simple_bound
from seqopt.exact.lcs.split import best_split
from seqopt.exact.lcs.witness import LEAF_LENGTH, lcs_positions
from seqopt.instances.problems.lcs import LCS
from seqopt.instances.values.codes import Array, encode
from seqopt.solvers.engine.run import Run

LONG_PAIR_CELLS = 2e11
CELLS_PER_SECOND = 5e10  # of a witness, on a slow machine
MOST_CELLS_PER_SECOND = 4e11
FIRST_BAND_SHARE = 0.1  # of the time, since that band comes before the first good solution
GROWTH = 4
LONGEST_WITH_TABLES = 50_000
MOST_TABLE_CELLS = 100_000_000
MOST_TRAIL = 50_000_000
WIDEST = 4096


def long_pair(instance: LCS, run: Run) -> None:
    """Bands of growing width lower the bound, and windows of growing length raise the solution.

    A band that holds no subsequence as long as it could shows that there is none anywhere.
    """
    (a, b), alphabet = encode(instance.strings)
    shorter, budget = min(len(a), len(b)), run
    run.prove(int(least_counts([a, b]).sum()))

    def offer(positions: Array) -> None:
        if run.objective is None or positions.shape[1] > run.objective:
            run.offer(instance.solution_at(positions))

    for turn in count():
        slack = min(FIRST_SLACK * GROWTH**turn, shorter)
        is_affordable = len(a) * len(b) <= MOST_CELLS_PER_SECOND * budget.remaining
        if turn and is_affordable:
            break
        most_cells = CELLS_PER_SECOND * budget.remaining * (1 if turn else FIRST_BAND_SHARE)
        if (slack + abs(len(a) - len(b))) * shorter <= most_cells:
            length = best_split(a, b, len(alphabet), shorter - slack, budget, budget.threads).length
            if length >= shorter - slack:
                break
            run.prove(shorter - slack - 1)
        if not turn and shorter > 2 * FIRST_SYMBOLS:  # checking a whole solution takes seconds
            offer(first_positions(a, b, len(alphabet)))
        window = LEAF_LENGTH * GROWTH**turn
        if not turn or _has_time_for(window, len(a) + len(b), budget.remaining):
            offer(windowed_positions(a, b, len(alphabet), window, budget))
        if run.settled or slack == shorter:
            break
    if not run.settled:
        run.offer_optimum(instance.solution_at(lcs_positions(a, b, len(alphabet), budget)))


def _has_time_for(window: int, symbols: int, seconds: float) -> bool:
    """Checking a solution takes about half a microsecond a symbol, and cannot be stopped."""
    return symbols * (window / CELLS_PER_SECOND + 5e-7) <= seconds


def common_symbols(instance: LCS) -> int:
    return len(set(instance.strings[0]).intersection(*instance.strings[1:]))


def tables_fit(instance: LCS, symbols: int) -> bool:
    cells = len(instance.strings) * instance.extent * symbols
    return instance.extent <= LONGEST_WITH_TABLES and cells <= MOST_TABLE_CELLS


def without_tables(instance: LCS, run: Run, widest: int = WIDEST) -> None:
    """Pair by pair for a start, and then sweeps of growing width, from either end in turn."""
    codes, alphabet = encode(instance.strings)
    counts = least_counts(codes)
    codes = [sequence[counts[sequence] > 0] for sequence in codes]

    def offer(symbols: Array) -> None:
        if run.objective is None or len(symbols) > run.objective:
            run.offer([alphabet[code] for code in symbols.tolist()])

    offer(progressive(codes, run))
    run.prove(simple_bound(codes, run))
    widest = max(min(MOST_TRAIL // (min(map(len, codes)) + 1), widest), 1)
    for turn in count():
        width, way = 4 * 2**turn, (1, -1)[turn % 2]
        if run.settled or (turn > 1 and width > 2 * widest):
            return
        index = Index.of([sequence[::way] for sequence in codes])
        symbols, is_complete = sweep(index, run.objective, min(width, widest), run)
        offer(symbols[::way])
        if is_complete:
            run.prove(run.objective)

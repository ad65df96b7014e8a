"""`auto` for `lcs` where the usual tables would not fit, or the exact search would not finish."""

import math
from itertools import count
from typing import Any

import numpy as np

from seqopt.approx.lcs.long_pair import (
    FIRST_SYMBOLS,
    anchored_positions,
    first_positions,
    windowed_positions,
)
from seqopt.approx.lcs.similar import progressive
from seqopt.exact.lcs.lower_bound import is_related
from seqopt.exact.lcs.many.frontier import Index, sweep
from seqopt.exact.lcs.many.groups import least_counts, simple_bound
from seqopt.exact.lcs.seed_bound import seed_bound
from seqopt.exact.lcs.split import FIRST_SLACK, best_split
from seqopt.exact.lcs.witness import LEAF_LENGTH, lcs_positions
from seqopt.instances.problems.lcs import LCS
from seqopt.instances.values.codes import Array, encode
from seqopt.solvers.engine.run import Run

LONG_PAIR_CELLS = 2e11  # solving so many takes about 3 s of CPU time on an AMD EPYC with AVX2
SAMPLE_LENGTH = 30_000  # long enough for two threads
CHECKED_SAMPLE = 250_000  # symbols of a solution, whose check shows how long the whole one's takes
CHECKING_MARGIN = 1.25
FIRST_BAND_SHARE = 0.1  # of the time, since that band comes before the first good solution
BAND_SAVING = 4  # a generous guess at the whole table's cells per cell that an exact solve sweeps
GROWTH = 4  # of bands and windows, from one stage to the next
MOST_TRAIL = 50_000_000  # points that a sweep remembers, 8 bytes each: 400 MB
WIDEST = 4096  # a level of a sweep takes time quadratic in its width


def long_pair(instance: LCS, run: Run) -> None:
    """Solve two long sequences, with an incumbent and a bound in case the time runs out."""
    (a, b), alphabet = encode(instance.strings)
    size = len(alphabet)
    run.prove(int(least_counts([a, b]).sum()))
    anchored = anchored_positions(a, b, size, run)
    if is_related(a, b, anchored.shape[1]):
        _related_pair(instance, a, b, size, anchored, run)
    else:
        _unrelated_pair(instance, a, b, size, run)


def _related_pair(instance: LCS, a: Array, b: Array, size: int, anchored: Array, run: Run) -> None:
    """Seek the optimum for as long as there would still be time to check the anchored solution.

    A checked solution takes 80 bytes a symbol, and about as long as the proof, so only one is made.
    """
    length, optimum, began = anchored.shape[1], None, run.elapsed
    run.offer(instance.solution_at(anchored[:, :CHECKED_SAMPLE]))
    checking_seconds = (run.elapsed - began) * length / CHECKED_SAMPLE
    try:
        with run.within(run.remaining - CHECKING_MARGIN * checking_seconds) as part:
            if math.isfinite(run.seconds):
                run.prove(seed_bound(a, b, size, length).most_matches(0, 0))
            optimum = lcs_positions(a, b, size, part, length).astype(np.int32)
    finally:
        run.offer(instance.solution_at(anchored if optimum is None else optimum))
    if optimum is not None:
        run.prove(optimum.shape[1])


def _unrelated_pair(instance: LCS, a: Array, b: Array, size: int, run: Run) -> None:
    """Improve the incumbent and the bound in stages, until there is time for the exact solution.

    Aligning ever longer windows improves the incumbent. Sweeping ever wider bands of the table
    lowers the bound: if the band for a length holds no subsequence that long, there is none.
    """
    shorter, speed = min(len(a), len(b)), _cells_per_second(a, b, size, run)
    checking_seconds = 0.0  # checking millions of positions takes seconds, and cannot be stopped

    for stage in count():
        if stage and len(a) * len(b) <= BAND_SAVING * speed * run.remaining:
            break
        slack = min(FIRST_SLACK * GROWTH**stage, shorter)
        band_seconds = (2 * slack + abs(len(a) - len(b))) * shorter / speed
        if band_seconds <= run.remaining * (1 if stage else FIRST_BAND_SHARE):
            if best_split(a, b, size, shorter - slack, run, run.threads).length >= shorter - slack:
                break
            run.prove(shorter - slack - 1)
        if not stage and shorter > 2 * FIRST_SYMBOLS:
            run.offer(instance.solution_at(first_positions(a, b, size)))
        window = LEAF_LENGTH * GROWTH**stage
        if not stage or (len(a) + len(b)) * window / speed + checking_seconds <= run.remaining:
            positions = windowed_positions(a, b, size, window, run)
            if run.objective is None or positions.shape[1] > run.objective:
                began = run.elapsed
                run.offer(instance.solution_at(positions))
                checking_seconds = run.elapsed - began
        if run.settled or slack == shorter:
            break
    if not run.settled:
        run.offer_optimum(instance.solution_at(lcs_positions(a, b, size, run)))


def _cells_per_second(a: Array, b: Array, alphabet: int, run: Run) -> float:
    """The speed of the bit-parallel kernel here and now, timed on the sequences' beginnings."""
    a, b, began = a[:SAMPLE_LENGTH], b[:SAMPLE_LENGTH], run.elapsed
    best_split(a, b, alphabet, 0, run, run.threads)
    return (len(a) * len(b) + 1) / max(run.elapsed - began, 1e-9)


def without_tables(instance: LCS, run: Run, widest: int = WIDEST) -> None:
    """Solve many sequences by sweeps of growing width, forwards and backwards in turn."""
    codes, alphabet = encode(instance.strings)
    counts = least_counts(codes)
    codes = [sequence[counts[sequence] > 0] for sequence in codes]
    offer_if_longer(progressive(codes, run), alphabet, run)
    run.prove(simple_bound(codes, run))
    widest = max(min(MOST_TRAIL // (min(map(len, codes)) + 1), widest), 1)
    for stage in count():
        width, direction = 4 * 2**stage, -1 if stage % 2 else 1
        if run.settled or (stage > 1 and width > 2 * widest):
            return
        index = Index.of([sequence[::direction] for sequence in codes])
        word, is_complete = sweep(index, run.objective, min(width, widest), run)
        offer_if_longer(word[::direction], alphabet, run)
        if is_complete:
            run.prove(run.objective)


def offer_if_longer(word: Array, alphabet: list[Any], run: Run) -> None:
    """Decode and offer a common subsequence, if it beats the incumbent."""
    if run.objective is None or len(word) > run.objective:
        run.offer([alphabet[code] for code in word.tolist()])

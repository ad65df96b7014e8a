"""The algorithms for `lcs` that are meant for many sequences."""

import math
from collections.abc import Callable
from itertools import islice
from typing import Any

import numpy as np

from seqopt.approx.lcs import grouped
from seqopt.approx.lcs.beam import Beam
from seqopt.approx.lcs.grouped import Codes, Kept
from seqopt.approx.lcs.pseudorandom import least_window_distance
from seqopt.approx.lcs.similar import polished, progressive
from seqopt.approx.lcs.windows import window_alignment
from seqopt.exact.lcs.many.a_star import a_star
from seqopt.exact.lcs.many.dominant import MOST_COORDINATES, dominant_levels, positions_of
from seqopt.exact.lcs.many.groups import least_counts, simple_bound
from seqopt.exact.lcs.many.tables import make_tables
from seqopt.exact.lcs.many.wavefront import wavefront_positions
from seqopt.instances.problems.lcs import LCS
from seqopt.instances.values.codes import Array, encode
from seqopt.instances.values.option import Option
from seqopt.runtime.errors import UnsupportedError
from seqopt.runtime.limits import Limit
from seqopt.solvers.algorithms.lcs import large, parts
from seqopt.solvers.algorithms.options import EPSILON, GROUP_COUNT, WINDOW
from seqopt.solvers.engine.method import Method, a_minute
from seqopt.solvers.engine.run import Run

POINTS = Limit(None, MOST_COORDINATES, "coordinates")
CELLS = Limit(None, 300_000_000, "cells")
TUPLES = Limit(None, 200_000, "tuples of windows")
SMALLEST_WINDOW = 12
A_STAR_NUMBERS_PER_SECOND = 4e7
HOPELESS_GAP = 0.3
MANY_SYMBOLS = 200
RELATED = 0.95  # on unrelated sequences the progressive word is shorter than the beam's


def dominant_points(instance: LCS, run: Run) -> None:
    tables = make_tables(encode(instance.strings).codes, run)
    levels = dominant_levels(tables, run, run.most(POINTS))
    run.offer_optimum(instance.solution_at(positions_of(levels)))


def wavefront(instance: LCS, run: Run) -> None:
    codes, most = encode(instance.strings).codes, run.most(CELLS)
    run.offer_optimum(instance.solution_at(wavefront_positions(codes, run, most)))


def best_first(instance: LCS, run: Run) -> None:
    _a_star(instance, run, run.most(POINTS))
    if not run.settled and not run.stopped:
        run.note(f"A* reached its limit of {POINTS}; --max-size raises it")


def _a_star(instance: LCS, run: Run, coordinates: float) -> None:
    run.offer([])
    tables = make_tables(encode(instance.strings).codes, run)
    nodes = int(min(coordinates / (len(instance.strings) + 5), 2**29)) + 1
    positions, bound = a_star(tables, run.objective, nodes, run)
    if positions is not None:
        run.offer(instance.solution_at(positions))
    run.prove(bound)


def beam(instance: LCS, run: Run, between: Callable[[], None] = lambda: None) -> None:
    """`between` is called after the first few passes."""
    codes, alphabet = encode(instance.strings)
    passes = Beam(codes, run).passes()

    def offer(symbols: Array) -> None:
        if run.objective is None or len(symbols) > run.objective:
            run.offer([alphabet[code] for code in symbols.tolist()])

    def follow(count: int | None) -> None:
        for symbols, proved, _ in islice(passes, 0 if run.settled else count):
            offer(symbols)
            if proved:
                run.prove(len(symbols))
            if run.settled:
                return

    follow(1)
    if run.settled:
        return
    word = progressive(codes, run)
    offer(word)
    run.prove(simple_bound(codes, run))
    follow(2)
    if len(word) >= RELATED * run.objective and not run.settled:
        for longer in polished(codes, word, run):
            offer(longer)
    between()
    follow(None)


def auto(instance: LCS, run: Run) -> None:
    """A* gets a share of the time, unless the bounds are too far apart for it to have a chance."""

    def try_exactly() -> None:
        m = len(instance.strings)
        if run.settled or (m > 6 and run.objective < (1 - HOPELESS_GAP) * run.bound):
            return
        affordable = A_STAR_NUMBERS_PER_SECOND * run.remaining / (3 * m)
        _a_star(instance, run, max(min(affordable, 2 * POINTS.most), 1e5))

    _start_by_counts(instance, run)
    symbols = large.common_symbols(instance)
    if not large.tables_fit(instance, symbols):
        return large.without_tables(instance, run)
    if symbols > MANY_SYMBOLS:  # as with versions of a text, which a narrow sweep settles
        large.without_tables(instance, run, widest=16)
    if not run.settled:
        beam(instance, run, try_exactly)


def _start_by_counts(instance: LCS, run: Run) -> None:
    """No symbol is used more often than every sequence has it, and any one can be used so often."""
    codes, _ = encode(instance.strings)
    counts = least_counts(codes)
    symbol = counts.argmax()
    run.offer(instance.solution_at(np.flatnonzero(s == symbol)[: counts[symbol]] for s in codes))
    run.prove(int(counts.sum()))


def _approximation(algorithm: Callable[[Codes, Run], Kept]) -> Callable[[LCS, Run], None]:
    def perform(instance: LCS, run: Run) -> None:
        codes, alphabet = encode(instance.strings)
        codes.insert(0, codes.pop(min(range(len(codes)), key=lambda k: len(codes[k]))))
        positions, bound = algorithm(codes, run)
        run.offer([alphabet[code] for code in codes[0][positions].tolist()])
        run.prove(bound)

    return perform


def _windows(codes: Codes, run: Run) -> Kept:
    """The reference becomes the most pseudorandom of the shortest sequences."""
    n = len(codes[0])
    window = run.setting(WINDOW) or max(math.isqrt(n), SMALLEST_WINDOW)
    shortest = [k for k, sequence in enumerate(codes) if len(sequence) == n]
    p, k = max((least_window_distance(codes[k], window, run), -k) for k in shortest)
    if p == 0:
        raise UnsupportedError(
            f"needs a shortest sequence that repeats no {window} symbols (--window)"
        )
    codes.insert(0, codes.pop(-k))
    run.note(f"the reference is ({p}, {window})-pseudorandom")
    beta, most = max(window, math.isqrt(n)), run.most(TUPLES)
    return window_alignment(codes, p, beta, run.setting(EPSILON), most, run)


def _guaranteed(
    name: str, summary: str, algorithm: Any, *options: Option, limit: Limit = POINTS
) -> Method:
    perform = _approximation(algorithm)
    return Method(
        name, summary, perform, limit, exact=False, options=options, rests_on=(parts.GROUP_BOUNDS,)
    )


ALGORITHMS = [
    Method(
        "a-star",
        "best first, with pairwise bounds",
        best_first,
        POINTS,
        rests_on=(parts.A_STAR,),
    ),
    Method(
        "dominant-points",
        "the least points of each length",
        dominant_points,
        POINTS,
        rests_on=(parts.DOMINANT_POINTS,),
    ),
    Method(
        "wavefront",
        "by deletions, for similar sequences",
        wavefront,
        CELLS,
        rests_on=(parts.WAVEFRONT,),
    ),
    Method(
        "beam",
        "anytime beam search",
        beam,
        exact=False,
        default_seconds=a_minute,
        rests_on=(parts.BAND, parts.BEAM),
    ),
    _guaranteed(
        "triangle",
        "distance within 2, or --groups",
        lambda codes, run: grouped.triangle(codes, run.setting(GROUP_COUNT), run),
        GROUP_COUNT,
    ),
    _guaranteed(
        "below-two",
        "distance θn within 2 - 3θ/16 + ε",
        lambda codes, run: grouped.below_two(
            codes, run.setting(GROUP_COUNT), run.setting(EPSILON), run
        ),
        GROUP_COUNT,
        EPSILON,
    ),
    _guaranteed(
        "peel",
        "length λn within λ/(2 + ε)",
        lambda codes, run: grouped.peel(codes, run.setting(EPSILON), run),
        EPSILON,
    ),
    _guaranteed(
        "windows", "for one pseudorandom sequence", _windows, WINDOW, EPSILON, limit=TUPLES
    ),
]

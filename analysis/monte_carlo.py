"""An estimate of the Chvátal-Sankoff constant for two strings, from random pairs."""

import math
from functools import partial
from statistics import fmean, variance

import numpy as np

from seqopt.exact.lcs.length import coded_length
from seqopt.instances.values.document import Document
from seqopt.instances.values.stream import Stream
from seqopt.runtime.arguments import whole_number
from seqopt.runtime.budget import Budget
from seqopt.runtime.errors import InputError
from seqopt.runtime.supervisor import interruptibly
from seqopt.runtime.threads import run_all

# The mean of LCS / n lies about c · n^(-2/3) below the constant, so 4 times as far at n / 8.
# The means at those two lengths therefore give c (Richardson extrapolation).
SHORTER, SHORTFALL_RATIO = 8, 4
MOST_SYMBOLS = 100_000_000  # two strings, drawn at 8 bytes a symbol: 1.6 GB


class GammaEstimate(Document):
    """`estimate` and `interval` are for the constant; `mean` is the plain LCS / length."""

    alphabet: int
    length: int
    trials: int
    seed: int
    estimate: float
    interval: tuple[float, float]
    confidence: float
    mean: float


def estimate_gamma(
    alphabet: int = 2,
    *,
    length: int = 100_000,
    trials: int = 30,
    confidence: float = 0.95,
    seed: int = 0,
    threads: int | None = None,
) -> GammaEstimate:
    """Estimate the constant from pairs of two lengths, extrapolated to infinity. It is no proof.

    The interval covers sampling error only, not error in the extrapolation.

    >>> round(estimate_gamma(2, length=8000).estimate, 2)
    0.81
    """
    from scipy.stats import t

    alphabet = whole_number("the size of the alphabet", alphabet, 1, 2**24 - 1)
    length = whole_number("the length", length, SHORTER, MOST_SYMBOLS)
    trials = whole_number("trials", trials, 2)
    if not 0 < confidence < 1:
        raise InputError(f"the confidence must lie between 0 and 1, not {confidence!r}")
    budget = Budget(threads=threads)
    seeds = Stream(seed).integers(2**62, trials * (1 + SHORTER)).tolist()
    lengths = [length] * trials + [length // SHORTER] * (trials * SHORTER)
    single = budget.with_threads(1)

    def ratio(n: int, own_seed: int) -> float:
        a, b = Stream(own_seed).integers(alphabet, 2 * n).astype(np.int32).reshape(2, n)
        return coded_length(a, b, alphabet, single) / n

    tasks = [partial(ratio, n, own) for n, own in zip(lengths, seeds, strict=True)]
    ratios = interruptibly(lambda: run_all(tasks, budget, budget.threads), budget)
    long, short, weight = ratios[:trials], ratios[trials:], 1 / (SHORTFALL_RATIO - 1)
    estimate = (1 + weight) * fmean(long) - weight * fmean(short)
    error = math.sqrt(
        (1 + weight) ** 2 * variance(long) / trials + weight**2 * variance(short) / len(short)
    )
    margin = float(t.ppf((1 + confidence) / 2, trials - 1)) * error
    return GammaEstimate(
        alphabet=alphabet,
        length=length,
        trials=trials,
        seed=seed,
        estimate=estimate,
        interval=(estimate - margin, estimate + margin),
        confidence=confidence,
        mean=fmean(long),
    )

"""A permutation test: is an LCS longer than the sequences' composition alone would give?"""

from collections import Counter
from collections.abc import Callable
from functools import partial
from statistics import fmean, pstdev
from typing import Any

from pydantic import Field

from seqopt.exact.lcs.length import coded_length
from seqopt.instances.values.codes import encode
from seqopt.instances.values.document import Document
from seqopt.instances.values.stream import Stream
from seqopt.runtime.arguments import whole_number
from seqopt.runtime.budget import Budget
from seqopt.runtime.errors import InputError
from seqopt.runtime.progress import as_counts
from seqopt.runtime.supervisor import interruptibly
from seqopt.runtime.threads import run_all

SHUFFLES_PER_REPORT = 64
SIGNIFICANCE_LEVEL = 0.05


class Significance(Document):
    """The result of `significance`.

    `normalised`, `expected` and `deviation` are LCS lengths over the mean of the two lengths.
    `shuffled_lengths` says how many shuffled pairs had each LCS length.
    """

    length: int
    normalised: float
    expected: float
    deviation: float
    p_value: float
    shuffles: int
    seed: int
    shuffled_lengths: dict[int, int] = Field(default_factory=dict, repr=False)

    @property
    def meaning(self) -> str:
        """What the p-value says, and what it does not."""
        as_long = round(self.p_value * (self.shuffles + 1)) - 1
        if self.p_value <= SIGNIFICANCE_LEVEL:
            verdict = "so the two share more order than their composition alone explains"
            caveat = "common ancestry: repeats or codon bias have the same effect"
        else:
            verdict = "so this is no evidence that the two share more than their composition"
            caveat = "that they are unrelated: the test misses short shared parts"
        return (
            f"{as_long:,} of {self.shuffles:,} shuffled pairs had an LCS of {self.length:,} or "
            f"more, {verdict}. That does not show {caveat}."
        )


def significance(
    a: Any,
    b: Any,
    *,
    shuffles: int = 999,
    seed: int = 0,
    threads: int | None = None,
    progress: Callable[[int, int], object] | None = None,
) -> Significance:
    """A permutation test of a pair's LCS length against shuffled copies of both.

    The p-value counts the pair itself, so it is never below 1 / (shuffles + 1).

    >>> significance("the quick brown fox", "the quick brown dog", shuffles=99).p_value
    0.01
    """
    shuffles = whole_number("shuffles", shuffles, 1)
    (x, y), alphabet = encode([a, b])
    if not len(x) or not len(y):
        raise InputError("an empty sequence has no significance to test")
    budget = Budget(threads=threads, task="shuffles", listener=as_counts(progress))
    single = budget.with_threads(1)
    seeds = Stream(seed).integers(2**62, shuffles).tolist()

    def shuffled(own_seed: int) -> int:
        stream = Stream(own_seed)
        u, v = x[stream.permutation(len(x))], y[stream.permutation(len(y))]
        return coded_length(u, v, len(alphabet), single)

    def work() -> list[int]:
        lengths = [coded_length(x, y, len(alphabet), budget)]
        for first in range(0, shuffles, SHUFFLES_PER_REPORT):
            tasks = [partial(shuffled, s) for s in seeds[first : first + SHUFFLES_PER_REPORT]]
            lengths += run_all(tasks, budget, budget.threads)
            budget.report(done=len(lengths) - 1, total=shuffles)
        return lengths

    length, *chance = interruptibly(work, budget)
    mean_length = (len(x) + len(y)) / 2
    return Significance(
        length=length,
        normalised=length / mean_length,
        expected=fmean(chance) / mean_length,
        deviation=pstdev(chance) / mean_length,
        p_value=(1 + sum(other >= length for other in chance)) / (shuffles + 1),
        shuffles=shuffles,
        seed=seed,
        shuffled_lengths=dict(sorted(Counter(chance).items())),
    )

"""Finding the narrowest band that provably holds a longest common subsequence."""

from seqopt.exact.lcs.split import Split, best_split
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget

FIRST_SLACK = 512
GROWTH = 8


def proved_split(a: Array, b: Array, alphabet: int, budget: Budget) -> Split:
    """The middle of a longest common subsequence, in time O(n · D / 64) for D skipped symbols.

    A narrow band is swept first. What it finds is a real subsequence, so its length says how wide
    the band must be at most. Wider trial bands follow only while they are cheap beside that one.
    """
    shorter = min(len(a), len(b))
    slack = min(FIRST_SLACK, shorter)
    if abs(len(a) - len(b)) > shorter // 2:
        slack = shorter  # even the narrowest band covers much of the table
    while True:
        split = best_split(a, b, alphabet, shorter - slack, budget, budget.threads)
        needed = shorter - split.length
        if needed <= slack:
            return split
        slack = slack * GROWTH if slack * GROWTH**2 < needed else needed

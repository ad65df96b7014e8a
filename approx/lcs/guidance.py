"""The beam's heuristic: the probability that a random word fits into the rest of a sequence.

For each sequence, position and length k, it is the probability that k symbols drawn from given
frequencies are a subsequence of that very suffix. The usual guidance looks only at the suffix's
length; this one also sees runs, repeats and uneven composition.
"""

from functools import partial

import numpy as np

from seqopt.exact.lcs.many.tables import Tables
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget
from seqopt.runtime.instructions import is_raised
from seqopt.runtime.jit import kernel
from seqopt.runtime.threads import run_all

MOST_NUMBERS = 50_000_000  # 4 bytes each: 200 MB
IMPOSSIBLE = np.float32(-1e30)
HOPELESS = -800.0  # below the logarithm of any positive float


class Guidance:
    """A table of log-probabilities by word length, sequence and position.

    For long inputs only every few lengths are kept. `weights` are the symbols' frequencies. Without
    them the table costs nothing, and just prefers long remainders.
    """

    def __init__(self, tables: Tables, weights: Array | None, longest: int, budget: Budget) -> None:
        m, side, _ = tables.jump.shape
        self.every = -(-longest // max(MOST_NUMBERS // (m * side), 1))
        if weights is None:
            remaining = np.maximum(tables.lengths[:, None] - np.arange(side), 0)
            self.logs = np.log1p(remaining, dtype=np.float32)[None]
        else:
            self.logs = np.zeros((-(-longest // self.every), m, side), np.float32)
            fill = partial(_fill, tables, weights / weights.sum(), self.every, self.logs)
            run_all([partial(fill, k, budget.flag) for k in range(m)], budget, budget.threads)
            budget.checkpoint()
        self.logs[:, :, 0] = IMPOSSIBLE  # where a jump leads if the symbol does not occur again

    def for_length(self, length: float) -> Array:
        return self.logs[min(max(round(length / self.every) - 1, 0), len(self.logs) - 1)]


@kernel
def _fill(tables: Tables, weights: Array, every: int, logs: Array, k: int, flag: Array) -> None:
    """Fill sequence k's logs, one length of word after another.

    chance[i] is the probability that a word fits from position i on, and shorter[i] that for a
    word of one symbol less. Position i helps only the words that start with its symbol: their
    rest may begin at i + 1, and not just after that symbol's next occurrence.
    """
    n, jump = tables.lengths[k], tables.jump[k]
    # Each position's symbol and where that leads from just after it: all that changes in a step.
    weight, following = np.zeros(n), np.zeros(n, np.int64)
    for i in range(n):
        for symbol in range(len(weights)):
            if jump[i, symbol] == i + 1:
                weight[i], following[i] = weights[symbol], jump[i + 1, symbol]
    shorter, chance = np.ones(n + 1), np.zeros(n + 1)
    for length in range(1, every * len(logs) + 1):
        if is_raised(flag):
            return
        shorter[0] = chance[n] = 0
        for i in range(n - 1, -1, -1):
            total = chance[i + 1] + weight[i] * (shorter[i + 1] - shorter[following[i]])
            chance[i] = total if total > 1e-290 else 0  # subnormal numbers are slow
        if length % every == 0:
            for i in range(n + 1):
                logs[length // every - 1, k, i] = np.log(chance[i]) if chance[i] else HOPELESS - i
        shorter, chance = chance, shorter

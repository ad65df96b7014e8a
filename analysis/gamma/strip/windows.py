"""The windows of B, one for each class under renaming of the symbols.

A class is named by the window whose symbols first appear in the order 0, 1, 2, and so on, and is
numbered by its place in the dictionary order of those. A window's *head* is the class without its
last symbol, and its *tail* the class without its first.
"""

from typing import NamedTuple

import numpy as np

from seqopt.instances.values.codes import Array
from seqopt.runtime.jit import kernel


class Windows(NamedTuple):
    """All window classes of one length, indexed by head and by tail.

    Head u has the windows of_head[u]:of_head[u + 1], and tail t has those at the
    places of_tail[t]:of_tail[t + 1] of by_tail.
    """

    alphabet: int
    symbols: Array
    draws: Array  # how many of the alphabet's symbols lead from the head to this window
    head: Array
    tail: Array
    of_head: Array
    of_tail: Array
    by_tail: Array
    place: Array  # in by_tail


def completions(alphabet: int, length: int) -> list[list[int]]:
    """[n][k] is the number of ways to add n symbols to a name that has k different ones."""
    ways = [[1] * (length + 2)]
    for _ in range(length):
        last = ways[-1]
        ways.append([k * last[k] + (k < alphabet) * last[k + 1] for k in range(length + 1)] + [0])
    return ways


def windows_of(alphabet: int, length: int) -> Windows:
    symbols, used = np.zeros((1, 0), np.uint8), np.zeros(1, np.int64)
    for _ in range(length):
        of_head = np.append(0, np.cumsum(np.minimum(used + 1, alphabet)))
        head = np.repeat(np.arange(len(used)), np.diff(of_head))
        last = np.arange(len(head)) - of_head[head]
        symbols = np.column_stack([symbols[head], last.astype(np.uint8)])
        draws = np.where(last == used[head], alphabet - last, 1)
        used = np.maximum(used[head], last + 1)
    ways = np.minimum(np.array(completions(alphabet, length), object), 2**62).astype(np.int64)
    tail = _tails(symbols, ways)
    by_tail = np.argsort(tail, kind="stable")
    of_tail = np.append(0, np.cumsum(np.bincount(tail)))
    return Windows(
        alphabet, symbols, draws, head, tail, of_head, of_tail, by_tail, np.argsort(by_tail)
    )


@kernel
def _tails(symbols: Array, ways: Array) -> Array:
    """The number of each window's tail: its rank in the dictionary order, after renaming."""
    count, length = symbols.shape
    tail, renamed = np.zeros(count, np.int64), np.zeros(length, np.int64)
    for window in range(count):
        used = 0
        for symbol in range(length):
            renamed[symbol] = -1
        for p in range(1, length):
            symbol = symbols[window, p]
            if renamed[symbol] < 0:
                renamed[symbol] = used
            tail[window] += renamed[symbol] * ways[length - 1 - p, used]
            used = max(used, renamed[symbol] + 1)
    return tail

"""The checker of strip certificates. It shares no code with the search, and works cell by cell.

The file has a count for each window, in the dictionary order of the windows whose symbols first
appear in the order 0, 1, 2, and so on. Then come each window's states, by rising row: a word with
the row in its low 24 bits and the move above them, and a value. Move 0 is the row move, and move k
is a shift that keeps the first k bits of the row. The file is mapped anew for each batch of
windows, so little of it is in memory at once.
"""

from functools import partial
from itertools import pairwise
from os import PathLike
from typing import NamedTuple

import numpy as np

from seqopt.analysis.gamma.certificate import StripClaim, read_numbers
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget
from seqopt.runtime.errors import InvalidSolutionError
from seqopt.runtime.jit import inlined, kernel
from seqopt.runtime.threads import run_all

ROW_BITS = 24
BATCH = 1 << 21  # states of 8 bytes each: 16 MB of the file for each task
VALID, NO_START, NOT_CLOSED, EARNS_LESS = range(4)
FAULTS = {
    NO_START: "a start state is missing",
    NOT_CLOSED: "a move leads to a state that is missing",
    EARNS_LESS: "a state earns less than the rate",
}


class Proof(NamedTuple):
    """A certificate. keys[w] spells window w in `base`; its states begin at start[w]."""

    alphabet: int
    length: int
    base: int
    scale: int
    rate: int
    keys: Array
    start: Array
    states: Array


def check_strip(path: str | PathLike[str], claim: StripClaim, budget: Budget) -> None:
    base = min(claim.alphabet, claim.window)
    if claim.strings != 2 or claim.window > ROW_BITS or claim.alphabet >= 2**10:
        raise _invalid("wrong parameters")
    keys, counts = _keys(claim, base), read_numbers(path, claim)[: claim.windows]
    start = np.append(0, np.cumsum(counts, dtype=np.int64))
    if counts.min() < 0 or start[-1] != claim.count:
        raise _invalid("the counts of the windows do not add up")

    def check(first: int, last: int) -> None:
        budget.checkpoint()
        states = np.asarray(read_numbers(path, claim)[claim.windows :]).reshape(-1, 2)
        numbers = claim.alphabet, claim.window, base, claim.scale, claim.rate
        if fault := _first_fault(Proof(*numbers, keys, start, states), first, last):
            raise _invalid(FAULTS[fault])

    cuts = np.searchsorted(start, np.arange(0, claim.count, BATCH))
    batches = pairwise(np.unique([0, *cuts, len(keys)]).tolist())
    run_all([partial(check, *ends) for ends in batches], budget, budget.threads)


def _invalid(what: str) -> InvalidSolutionError:
    return InvalidSolutionError(f"the certificate is not valid: {what}")


def _keys(claim: StripClaim, base: int) -> Array:
    """The keys of all windows whose symbols first appear in order, rising."""
    if base**claim.window >= 2**63:
        raise _invalid("wrong parameters")
    keys, used = np.zeros(1, np.int64), np.ones(1, np.int64)
    for _ in range(claim.window - 1):
        shorter, symbol = np.nonzero(np.arange(base) <= used[:, None])
        keys, used = keys[shorter] * base + symbol, np.maximum(used[shorter], symbol + 1)
        if len(keys) > claim.windows:
            break
    if len(keys) != claim.windows:
        raise _invalid("it has the wrong number of windows")
    return keys


@kernel
def _first_fault(proof: Proof, first: int, last: int) -> int:
    """The first fault in the windows first:last, or VALID.

    All symbols that a window lacks act alike, so the first of them stands for the rest.
    """
    b, names = np.zeros(proof.length + 1, np.int64), np.zeros(proof.length + 1, np.int64)
    shifted = np.zeros(proof.length + 1, np.int64)
    for window in range(first, last):
        if _place(proof, window, 0) < 0:
            return NO_START
        used = _spell(proof, window, b)
        kinds = min(used + 1, proof.alphabet)
        for symbol in range(kinds):
            b[proof.length] = symbol
            shifted[symbol] = _window_after_shift(proof, b, names)
        for state in range(proof.start[window], proof.start[window + 1]):
            word, total = proof.states[state, 0], 0
            row, move = word & (1 << ROW_BITS) - 1, min(word >> ROW_BITS & 255, ROW_BITS)
            for symbol in range(kinds):
                if move == 0:
                    earned, following = 0, _place(proof, window, _row_move(proof, row, b, symbol))
                else:
                    kept = row & (1 << move) - 1
                    earned, following = row & 1, _place(proof, shifted[symbol], kept >> 1)
                if following < 0:
                    return NOT_CLOSED
                times = proof.alphabet - used if symbol == used else 1
                total += times * (earned * proof.scale + proof.states[following, 1])
            if total < proof.alphabet * (proof.states[state, 1] + proof.rate):
                return EARNS_LESS
    return VALID


@inlined
def _spell(proof: Proof, window: int, b: Array) -> int:
    """Write the window's symbols to b. Returns how many different ones there are."""
    key, used = proof.keys[window], 0
    for p in range(proof.length - 1, -1, -1):
        b[p], key = key % proof.base, key // proof.base
        used = max(used, b[p] + 1)
    return used


@inlined
def _window_after_shift(proof: Proof, b: Array, names: Array) -> int:
    """The number of the window b[1:], with its symbols renamed in order of appearance."""
    for symbol in range(len(names)):
        names[symbol] = -1
    key, used = 0, 0
    for symbol in b[1:]:
        if names[symbol] < 0:
            names[symbol], used = used, used + 1
        key = key * proof.base + names[symbol]
    low, high = 0, len(proof.keys) - 1
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if proof.keys[middle] < key else (low, middle)
    return low


@inlined
def _row_move(proof: Proof, row: int, b: Array, symbol: int) -> int:
    """The row after reading this symbol, by the LCS recurrence from the row's left end."""
    diagonal, left, new_row = 0, 0, 0
    for p in range(proof.length):
        above = diagonal + (row >> p & 1)
        cell = max(above, left, diagonal + (b[p] == symbol))
        new_row |= (cell - left) << p
        diagonal, left = above, cell
    return new_row


@inlined
def _place(proof: Proof, window: int, row: int) -> int:
    """The index of the state with this window and row, or -1, by branch-free binary search."""
    low, size, mask = proof.start[window], proof.start[window + 1] - proof.start[window], 0xFFFFFF
    if size == 0:
        return -1
    while size > 1:
        half = size >> 1
        low += half * (proof.states[low + half, 0] & mask <= row)
        size -= half
    return low if proof.states[low, 0] & mask == row else -1

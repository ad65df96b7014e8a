"""Seeds: the first sequence cut into short words, where they occur in the second, and chains."""

import math

import numpy as np

from seqopt.instances.values.codes import Array
from seqopt.runtime.jit import inlined, kernel

LONGEST_SEED = 64
MOST_LOOKS = 12  # for one seed; this keeps the work linear on repeats
MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)  # odd, so a rolling hash forgets no symbol
SAMPLE_SIZE = 50_000


def seed_length(a: Array, b: Array, alphabet: int, places: int) -> int:
    """The length at which about one of so many places matches a seed by chance."""
    samples = [s[:: 1 + len(s) // SAMPLE_SIZE] for s in (a, b)]
    in_a, in_b = (np.bincount(s, minlength=alphabet) / max(len(s), 1) for s in samples)
    chance = min(max(float((in_a * in_b).sum()), 1e-9), 0.99)
    return min(max(math.ceil(math.log(max(places, 1)) / -math.log(chance)), 1), LONGEST_SEED)


@kernel
def seed_matches(a: Array, b: Array, length: int, below: int, above: int) -> tuple[Array, ...]:
    """Where the seeds start in a, and their matches as arrays of i and j, ordered by i.

    A seed is a[i : i + length] for a multiple i of the length. It matches at j if b has the same
    word there, and -below <= j - i <= above. A seed that would take too many looks is left out, so
    every seed that is listed has all its matches listed.
    """
    bits = 2
    while 1 << bits < min(4 * (below + above), len(b)):
        bits += 1
    shift = np.uint64(64 - bits)
    # The words of b in one bucket form a list, which runs from the latest to the earliest.
    latest, earlier = np.full(1 << bits, -1, np.int32), _buckets(b, length, shift)
    starts = np.empty(len(a) // length, np.int32)
    rows = np.empty(len(starts) * MOST_LOOKS, np.int32)
    columns = np.empty(len(rows), np.int32)
    seeds = matches = listed = 0
    for i in range(0, len(a) - length + 1, length):
        while listed < len(earlier) and listed <= i + above:
            bucket = earlier[listed]
            earlier[listed], latest[bucket] = latest[bucket], listed
            listed += 1
        j, found = latest[_hash(a, i, length) >> shift], matches
        for _ in range(MOST_LOOKS):
            if j < max(i - below, 0):
                starts[seeds] = i
                seeds, matches = seeds + 1, found
                break
            if _is_match(a, i, b, j, length):
                rows[found], columns[found] = i, j
                found += 1
            j = earlier[j]
    return starts[:seeds], rows[:matches], columns[:matches]


@kernel
def _buckets(b: Array, length: int, shift: np.uint64) -> Array:
    """The top bits of the hash of each word of b, found by rolling the hash along."""
    buckets = np.empty(max(len(b) - length + 1, 0), np.int32)
    value, oldest_weight = np.uint64(0), np.uint64(1)
    for _ in range(length):
        oldest_weight = np.multiply(oldest_weight, MULTIPLIER)
    for j in range(len(b)):
        value = np.multiply(np.add(value, np.uint64(b[j])), MULTIPLIER)
        if j >= length - 1:
            buckets[j - length + 1] = value >> shift
            value = np.subtract(value, np.multiply(np.uint64(b[j - length + 1]), oldest_weight))
    return buckets


@inlined
def _hash(a: Array, start: int, length: int) -> np.uint64:
    value = np.uint64(0)
    for i in range(start, start + length):
        value = np.multiply(np.add(value, np.uint64(a[i])), MULTIPLIER)
    return value


@inlined
def _is_match(a: Array, i: int, b: Array, j: int, length: int) -> bool:
    same = 0
    while same < length and a[i + same] == b[j + same]:
        same += 1
    return same == length


@kernel
def chain_lengths(values: Array) -> Array:
    """For each value, the length of the longest strictly increasing subsequence that ends in it."""
    lengths = np.empty(len(values), np.int64)
    least_end = np.empty(len(values), np.int64)  # of the subsequences of each length so far
    longest = 0
    for k in range(len(values)):
        low, high = 0, longest
        while low < high:
            middle = (low + high) >> 1
            if least_end[middle] < values[k]:
                low = middle + 1
            else:
                high = middle
        least_end[low], lengths[k] = values[k], low + 1
        longest = max(longest, low + 1)
    return lengths

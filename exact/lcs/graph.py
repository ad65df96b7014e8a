"""The graph of all LCSs of two sequences, in O(n · √m) bits beside the graph itself.

A vertex is the pair of positions just past the leftmost placement of some LCS's prefix, which
makes the graph deterministic. Whether a step stays on an LCS depends on the table of suffix
lengths. Its columns are computed backwards but needed forwards, so every √m-th one is kept and
those between are computed again.
"""

import math
from typing import NamedTuple

import numpy as np

from seqopt.exact.lcs.sweep import ONES, words_for
from seqopt.exact.lcs.vector_step import LANES, vector_step
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget
from seqopt.runtime.instructions import is_raised, popcount
from seqopt.runtime.jit import inlined, kernel
from seqopt.runtime.limits import refuse_past

STORED_MASKS = 255  # a mask takes a bit for each symbol of a, so not all are kept
SKIP = 64  # positions of b that a scan can pass over at once
# The columns of a vertex, and the entries of a graph's sizes.
IN_A, IN_B, DEPTH, NEXT = range(4)
VERTICES, EDGES = range(2)


class Lookups(NamedTuple):
    places: Array  # of symbol c in a: places[place_start[c] : place_start[c + 1]]
    place_start: Array
    mask_at: Array  # of the commonest symbols; the others get one made on the spot, at 0
    masks: Array
    previous: Array  # the last earlier position in b with the same symbol, or -1
    least_previous: Array  # over each SKIP positions


class Suffixes(NamedTuple):
    """The table of suffix lengths. Column j is `words` words of bits, for all of a and b[j:]."""

    n: int  # the length of a
    b: Array
    lookups: Lookups
    words: int
    stride: int
    kept: Array  # every stride-th column
    block: Array  # the columns from one kept column to the next
    zeros: Array  # in the column at hand, the zeros before each word


class Graph(NamedTuple):
    """The graph under construction. A vertex waits for the next column with a symbol new to it.

    The list for column j runs from waiting[j] on through NEXT to -1.
    """

    vertices: Array
    edges: Array
    sizes: Array  # how many of their rows are in use
    waiting: Array
    newest: Array  # the last vertex made at each position of a


def lcs_edges(a: Array, b: Array, alphabet: int, budget: Budget, most: float) -> tuple[Array, ...]:
    """The depth of each vertex, and the source, target and label of each edge."""
    table = _suffixes(a, b, alphabet, budget)
    length = int(np.unpackbits((~table.kept[: table.words]).view(np.uint8)).sum())
    graph = _only_the_source(len(a), len(b), length)
    for first in range(0, len(b), table.stride):
        done = False
        while not done:
            graph = _with_room(graph)
            done = _explore(table, graph, length, first, budget.flag)
            budget.checkpoint()
            size = int(graph.sizes[VERTICES])
            refuse_past(size, most, "vertices or more in the graph of all LCSs")
    vertices, edges = graph.sizes
    return graph.vertices[:vertices, DEPTH].copy(), *graph.edges[:edges].T


def _suffixes(a: Array, b: Array, alphabet: int, budget: Budget) -> Suffixes:
    words, stride = words_for(max(len(a), 1)), math.isqrt(len(b)) + 1
    kept = np.full((len(b) // stride + 2) * words, ONES)
    block, zeros = np.empty((stride + 1) * words, np.uint64), np.zeros(words + 1, np.int64)
    table = Suffixes(len(a), b, _lookups(a, b, alphabet, words), words, stride, kept, block, zeros)
    _keep_columns(table, budget.flag)
    budget.checkpoint()
    return table


def _only_the_source(n: int, m: int, length: int) -> Graph:
    room = 4 * length + 16
    vertices, edges = np.zeros((room, 4), np.int64), np.zeros((room, 3), np.int64)
    waiting = np.full(m + 1, -1)
    waiting[0], vertices[0, NEXT] = 0, -1
    return Graph(vertices, edges, np.array([1, 0]), waiting, np.zeros(n + 1, np.int64))


def _with_room(graph: Graph) -> Graph:
    """The same graph, with a spare row for a vertex and one for an edge."""
    vertices, edges = graph.vertices, graph.edges
    if graph.sizes[VERTICES] == len(vertices):
        vertices = np.resize(vertices, (2 * len(vertices), 4))
    if graph.sizes[EDGES] == len(edges):
        edges = np.resize(edges, (2 * len(edges), 3))
    return graph._replace(vertices=vertices, edges=edges)


def _lookups(a: Array, b: Array, alphabet: int, words: int) -> Lookups:
    counts = np.bincount(a, minlength=alphabet)
    common = np.argsort(-counts)[:STORED_MASKS]
    mask_at = np.zeros(alphabet, np.int64)
    mask_at[common] = words * np.arange(1, len(common) + 1)
    masks = np.zeros(words * (len(common) + 1), np.uint64)
    rows = np.arange(len(a))[::-1]  # suffixes of a are prefixes of the reversed column
    np.bitwise_or.at(masks, mask_at[a] + (rows >> 6), np.uint64(1) << (rows & 63).astype(np.uint64))
    masks[:words] = 0
    order = np.argsort(b, kind="stable")
    previous = np.full(len(b) + SKIP - len(b) % SKIP, -1)
    repeats = b[order[1:]] == b[order[:-1]]
    previous[order[1:][repeats]] = order[:-1][repeats]
    places, place_start = np.argsort(a, kind="stable"), np.cumsum([0, *counts])
    return Lookups(places, place_start, mask_at, masks, previous, previous.reshape(-1, SKIP).min(1))


@inlined
def _advance(table: Suffixes, columns: Array, at: int, symbol: int) -> None:
    """Turn the column at columns[at] into that of a suffix of b with one more symbol in front."""
    n, lookups, words = table.n, table.lookups, table.words
    mask_at = lookups.mask_at[symbol]
    places = lookups.places[lookups.place_start[symbol] : lookups.place_start[symbol + 1]]
    if mask_at == 0:
        for i in places:
            lookups.masks[(n - 1 - i) >> 6] |= np.uint64(1) << np.uint64((n - 1 - i) & 63)
    carry = 0
    for w in range(0, words, LANES):
        carry = vector_step(columns, at + w, lookups.masks, mask_at + w, carry)
    if mask_at == 0:
        for i in places:
            lookups.masks[(n - 1 - i) >> 6] = 0


@inlined
def _copy(into: Array, at: int, source: Array, start: int, words: int) -> None:
    """Copy one column. A slice assignment would be slow to compile."""
    for w in range(words):
        into[np.uint64(at + w)] = source[np.uint64(start + w)]


@kernel
def _keep_columns(table: Suffixes, flag: Array) -> None:
    """Fill `kept`, whose column k is that of b[k · stride :]."""
    b, words, stride, kept = table.b, table.words, table.stride, table.kept
    for k in range(len(b) // stride, -1, -1):
        if is_raised(flag):
            return
        _copy(kept, k * words, kept, (k + 1) * words, words)
        for j in range(min((k + 1) * stride, len(b)) - 1, k * stride - 1, -1):
            _advance(table, kept, k * words, b[j])


@inlined
def _restore_block(table: Suffixes, first: int, count: int) -> None:
    """Compute `count` columns from `first` on again, backwards from the kept one after them."""
    block, words = table.block, table.words
    _copy(block, count * words, table.kept, (first // table.stride + 1) * words, words)
    for k in range(count - 1, -1, -1):
        _copy(block, k * words, block, (k + 1) * words, words)
        _advance(table, block, k * words, table.b[first + k])


@inlined
def _suffix_length(table: Suffixes, at: int, i: int) -> int:
    """The LCS length of a[i:] and the suffix of b whose column is at hand, at block[at]."""
    word, bits = (table.n - i) >> 6, (table.n - i) & 63
    length = table.zeros[word]
    if bits:
        length += popcount(~table.block[at + word] << np.uint64(64 - bits))
    return length


@inlined
def _next_new_symbol(lookups: Lookups, start: int, j: int) -> int:
    """The first position from j on whose symbol has not occurred in b since `start`."""
    while lookups.previous[j] >= start:
        j += SKIP if j % SKIP == 0 and lookups.least_previous[j // SKIP] >= start else 1
    return j


@inlined
def _next_place(lookups: Lookups, symbol: int, i: int) -> int:
    """The first position from i on where a has the symbol, or -1."""
    low, high = lookups.place_start[symbol], lookups.place_start[symbol + 1]
    end = high
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if lookups.places[middle] < i else (low, middle)
    return lookups.places[low] if low < end else -1


@kernel
def _explore(table: Suffixes, graph: Graph, length: int, first: int, flag: Array) -> bool:
    """Offer the symbols of one block of b, from `first` on, to the vertices that wait for them.

    It returns False if the graph runs out of room, and can then be called again to go on.
    """
    vertices, edges, sizes, waiting, _ = graph
    count = min(table.stride, len(table.b) - first)
    _restore_block(table, first, count)
    # No vertex waits for a column before j, so all edges with a symbol from there are made.
    for j in range(first, first + count):
        at = (j - first) * table.words
        if waiting[j] >= 0:
            for w in range(table.words):
                table.zeros[w + 1] = table.zeros[w] + popcount(~table.block[at + w])
        while waiting[j] >= 0:
            if sizes[VERTICES] == len(vertices) or sizes[EDGES] == len(edges) or is_raised(flag):
                return False
            vertex = waiting[j]
            waiting[j] = vertices[vertex, NEXT]
            _extend(table, graph, vertex, length - vertices[vertex, DEPTH], j, at)
    return True


@inlined
def _extend(table: Suffixes, graph: Graph, vertex: int, needed: int, j: int, at: int) -> None:
    """Give the vertex an edge for b[j] if that stays on an LCS, and let it wait for another.

    A vertex that can no longer gain the `needed` symbols from b[j:] waits no more.
    """
    vertices, symbol = graph.vertices, table.b[j]
    if needed == 0 or _suffix_length(table, at, vertices[vertex, IN_A]) != needed:
        return
    i = _next_place(table.lookups, symbol, vertices[vertex, IN_A])
    if i >= 0 and _suffix_length(table, at, i) == needed:
        _add_edge(graph, vertex, i, j, symbol)
    wake = min(_next_new_symbol(table.lookups, vertices[vertex, IN_B], j + 1), len(table.b))
    vertices[vertex, NEXT], graph.waiting[wake] = graph.waiting[wake], vertex


@inlined
def _add_edge(graph: Graph, source: int, i: int, j: int, symbol: int) -> None:
    """Lead the source to the vertex just past the match a[i] = b[j], which is made if it is new."""
    vertices, edges, sizes, waiting, newest = graph
    if vertices[newest[i], IN_B] != j + 1:
        newest[i] = new = sizes[VERTICES]
        sizes[VERTICES] += 1
        vertices[new, IN_A], vertices[new, IN_B] = i + 1, j + 1
        vertices[new, DEPTH] = vertices[source, DEPTH] + 1
        vertices[new, NEXT], waiting[j + 1] = waiting[j + 1], new
    edge = sizes[EDGES]
    edges[edge, 0], edges[edge, 1], edges[edge, 2] = source, newest[i], symbol
    sizes[EDGES] += 1

"""The nodes of a search: each is a state with a path to it. Only undominated ones are let in.

A state's *key* is all of it but the entries that dominance compares. Keys are packed into as few
words as their largest entry allows, and a hash table leads from a key to its undominated nodes.

Without dominance, a node gives way to one with the same state and at least its gain. With it, a tie
in gain goes to the longer path. Otherwise a state could push out its own descendant, through which
its best way on may lead.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from seqopt.exact.hash_table import (
    LOOK_AHEAD,
    VACANT,
    HashTable,
    find_bucket,
    has_room,
    hash_table,
    home_bucket,
)
from seqopt.exact.recurrence.expansion import cycle_error
from seqopt.exact.recurrence.functions import Successors
from seqopt.formulations.core.recurrence import Recurrence
from seqopt.instances.values.codes import Array
from seqopt.runtime.instructions import prefetch
from seqopt.runtime.jit import inlined, kernel

# `rival` links the undominated nodes of one key, newest first. `link` is for the open list.
NODE = np.dtype(
    [("gain", "i8"), ("parent", "i4"), ("choice", "i4"), ("rival", "i4"), ("link", "i4")]
)
DOMINATED = -2  # as a node's `rival`
NO_PARENT = -1
MOST_NODES = 2**30  # their numbers, and those of twice as many buckets, fit in 32 bits
MOST_SPARE_BYTES = 2**31  # a system may refuse to promise much more than it has


class Layout(NamedTuple):
    """Entry `key_places[k]` of a state takes `bits` bits, at `shifts[k]` of the word `words[k]`.

    Entry `compared[k]` is stored apart, and with its bits flipped by `flips[k]` so that more is
    better.
    """

    key_places: Array
    words: Array
    shifts: Array
    bits: int
    compared: Array
    flips: Array


class Nodes(NamedTuple):
    """Row v of each is node v. With dominance, `merits` has the compared entries and the depth."""

    records: Array
    table: HashTable
    merits: Array
    layout: Layout


class Store:
    """`count` nodes, of which node 0 is the start."""

    def __init__(self, recurrence: Recurrence, start: Array) -> None:
        recurrence = replace(recurrence, start=start.ravel().tolist())
        self.recurrence, self.count = recurrence, 0
        layout, words = _layout(recurrence, bits=2)
        merits = len(recurrence.compared) + 1 if recurrence.compared else 0
        table = hash_table(np.empty((0, words), np.int64), 0)
        self.nodes = Nodes(np.empty(0, NODE), table, np.empty((0, merits), np.int64), layout)
        zero = np.zeros(1, np.int64)
        root = Successors(start, zero, zero, zero, zero, np.empty((1, 0), np.int64))
        self.add(root, np.array([NO_PARENT]))

    @property
    def bytes(self) -> int:
        """The memory in use. Rows that have not been written yet take none."""
        return self.count * self._row_bytes + self.nodes.table.buckets.nbytes

    @property
    def _row_bytes(self) -> int:
        return NODE.itemsize + 8 * (self.nodes.table.rows.shape[1] + self.nodes.merits.shape[1])

    def add(self, successors: Successors, parents: Array, most: int = MOST_NODES) -> Array:
        """Let the successors in, in order, until `most` have come in.

        Returns a number for each one that was looked at: its own node's, which is at least the
        former `count`, or else the inverse (~) of the node that it gives way to.
        """
        self._make_room(len(successors.states))
        while not _pack_all(self.nodes, self.count, successors.states):
            self._widen(successors.states)
        placed = np.empty(len(successors.states), np.int64)
        self.count, seen = _add_all(self.nodes, self.count, successors, parents, most, placed)
        return placed[:seen]

    def states(self, numbers: Array) -> Array:
        states = np.empty((len(numbers), len(self.recurrence.start)), np.int64)
        _unpack_all(self.nodes, numbers, states)
        return states

    def gains(self, numbers: Array) -> Array:
        return self.nodes.records["gain"][numbers]

    def choices_to(self, node: int) -> list[int]:
        """The choices that lead to a node. It is an error if they pass some state twice."""
        path = self._path(node)
        choices = self.nodes.records["choice"][path[1:]].tolist()
        first_seen: dict[bytes, int] = {}
        for place, state in enumerate(self.states(path)):
            if (first := first_seen.setdefault(state.tobytes(), place)) < place:
                raise cycle_error(state, choices[first:place])
        return choices

    def _path(self, node: int) -> Array:
        parents, path = self.nodes.records["parent"], [node]
        while (node := parents.item(node)) != NO_PARENT:
            path.append(node)
        return np.array(path[::-1])

    def _make_room(self, more: int) -> None:
        records, table, merits, layout = self.nodes
        needed = self.count + more
        if needed <= len(records) and has_room(table, needed):
            return
        if needed > MOST_NODES:
            raise MemoryError
        if needed > len(records):
            # Rows take memory only once they are written, so there can be many to spare.
            rows = max(min(64 * needed, MOST_SPARE_BYTES // self._row_bytes), 2 * needed)
            records, merits = grown(records, self.count, rows), grown(merits, self.count, rows)
            table = table._replace(rows=grown(table.rows, self.count, rows))
        if not has_room(table, needed):
            if self.count:  # a cycle that gains would fill the memory, and show in the newest path
                self.choices_to(self.count - 1)
            table = hash_table(table.rows, max(needed, 256), self.count)
        self.nodes = Nodes(records, table, merits, layout)

    def _widen(self, states: Array) -> None:
        """Pack all keys anew, with bits enough for these states."""
        old, entries = self.nodes, states[:, self.nodes.layout.key_places]
        bits = max(int(entries.max()), ~int(entries.min())).bit_length() + 1
        layout, words = _layout(self.recurrence, bits)
        rows = max(MOST_SPARE_BYTES // (8 * words), 2 * (self.count + len(states)))
        records = old.records[:rows]
        keys = np.empty((len(records), words), np.int64)
        new = Nodes(records, old.table._replace(rows=keys), old.merits, layout)
        for first in range(0, self.count, 10_000):
            _pack_all(new, first, self.states(np.arange(first, min(first + 10_000, self.count))))
        self.nodes = new._replace(table=hash_table(keys, len(old.table.buckets) // 2, self.count))


def grown(rows: Array, used: int, capacity: int) -> Array:
    larger = np.empty((capacity, *rows.shape[1:]), rows.dtype)
    larger[:used].view(np.uint8)[...] = rows[:used].view(np.uint8)  # records copy slowly by field
    return larger


def _layout(recurrence: Recurrence, bits: int) -> tuple[Layout, int]:
    """The layout with the fewest words for entries of this many bits, and that number of words."""
    compared = np.array(recurrence.compared, np.int64)
    places = np.setdiff1d(np.arange(len(recurrence.start)), compared)
    words = max(-(-len(places) // (64 // bits)), 1)
    per_word = max(-(-len(places) // words), 1)
    bits, ranks = 64 // per_word, np.arange(len(places))
    flips = np.where(np.arange(len(compared)) < len(recurrence.less_is_better), -1, 0)
    return Layout(places, ranks // per_word, ranks % per_word * bits, bits, compared, flips), words


@kernel
def _pack_all(nodes: Nodes, first: int, states: Array) -> bool:
    """Write the states into the rows from `first` on, and say whether their entries fit."""
    return _pack(nodes, first, states)


@inlined
def _pack(nodes: Nodes, first: int, states: Array) -> bool:
    layout, keys = nodes.layout, nodes.table.rows
    spare = 64 - layout.bits
    mask, misfits = ~(np.int64(-2) << layout.bits - 1), np.int64(0)
    for s in range(len(states)):
        word = np.int64(0)
        keys[first + s, 0] = 0
        for k in range(len(layout.key_places)):
            entry = states[s, np.uint64(layout.key_places[k])]
            misfits |= entry ^ (entry << spare >> spare)
            word = (word if layout.shifts[k] else 0) | (entry & mask) << layout.shifts[k]
            keys[first + s, np.uint64(layout.words[k])] = word
        for k in range(len(layout.compared)):
            nodes.merits[first + s, k] = states[s, layout.compared[k]] ^ layout.flips[k]
    return bool(misfits == 0)


@kernel
def _unpack_all(nodes: Nodes, numbers: Array, states: Array) -> None:
    layout, keys = nodes.layout, nodes.table.rows
    spare = 64 - layout.bits
    for s, node in enumerate(numbers):
        for k in range(len(layout.key_places)):
            word = keys[node, layout.words[k]]
            states[s, layout.key_places[k]] = word << spare - layout.shifts[k] >> spare
        for k in range(len(layout.compared)):
            states[s, layout.compared[k]] = nodes.merits[node, k] ^ layout.flips[k]


@kernel
def _add_all(
    nodes: Nodes, count: int, successors: Successors, parents: Array, most: int, placed: Array
) -> tuple[int, int]:
    """The successors wait, packed, in the rows from `count` on. Those that get in move up."""
    records, table, first, total = nodes.records, nodes.table, count, len(placed)
    for s in range(total):
        placed[s] = home_bucket(table, first + s)
    for s in range(total):
        if count - first == most:
            return count, s
        if s + 2 * LOOK_AHEAD < total:
            prefetch(table.buckets, placed[s + 2 * LOOK_AHEAD])
            _prefetch_rivals(nodes, placed[s + LOOK_AHEAD])
        _move_up(nodes, first + s, count, parents[successors.origins[s]], successors.gains[s])
        bucket = find_bucket(table, count)
        better = _first_as_good(nodes, table.buckets[bucket], count)
        if better != VACANT:
            placed[s] = ~better
        else:
            records[count]["choice"], records[count]["rival"] = (
                successors.choices[s],
                table.buckets[bucket],
            )
            _unlink_dominated(nodes, count)
            placed[s] = table.buckets[bucket] = count
            count += 1
    return count, total


@inlined
def _prefetch_rivals(nodes: Nodes, bucket: int) -> None:
    """Start to load the node in this bucket, and the key in the next, where probing goes on."""
    keys, buckets = nodes.table
    occupant = max(np.int64(buckets[np.uint64(bucket)]), 0)
    neighbour = max(np.int64(buckets[np.uint64(bucket + 1 & len(buckets) - 1)]), 0)
    prefetch(keys, occupant * keys.shape[1])
    prefetch(keys, neighbour * keys.shape[1])
    prefetch(nodes.records, occupant)
    prefetch(nodes.merits, occupant * nodes.merits.shape[1])


@inlined
def _move_up(nodes: Nodes, row: int, node: int, parent: int, gain: int) -> None:
    keys, merits = nodes.table.rows, nodes.merits
    for word in range(keys.shape[1]):
        keys[node, word] = keys[row, word]
    nodes.records[node]["parent"], nodes.records[node]["gain"] = parent, gain
    depth = merits.shape[1] - 1
    if depth > 0:
        for k in range(depth):
            merits[node, k] = merits[row, k]
        merits[node, depth] = 0 if parent == NO_PARENT else merits[parent, depth] + 1


@inlined
def _first_as_good(nodes: Nodes, newest: int, node: int) -> int:
    rival = newest
    while rival != VACANT and not _is_as_good(nodes, rival, node):
        rival = nodes.records[rival]["rival"]
    return rival


@inlined
def _unlink_dominated(nodes: Nodes, node: int) -> None:
    kept, rival = node, nodes.records[node]["rival"]
    while rival != VACANT:
        following = nodes.records[rival]["rival"]
        if _is_as_good(nodes, node, rival):
            nodes.records[kept]["rival"], nodes.records[rival]["rival"] = following, DOMINATED
        else:
            kept = rival
        rival = following


@inlined
def _is_as_good(nodes: Nodes, node: int, other: int) -> bool:
    """Whether a node makes another with the same key needless."""
    lead, merits = nodes.records[node]["gain"] - nodes.records[other]["gain"], nodes.merits
    is_as_good = lead >= 0
    for k in range(merits.shape[1] - (lead > 0)):
        is_as_good &= merits[node, k] >= merits[other, k]
    return is_as_good

"""LCS lengths of all pairs of many sequences."""

from collections.abc import Iterable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from seqopt.exact.lcs.length import coded_length
from seqopt.exact.lcs.split import SHORT_CELLS
from seqopt.exact.lcs.sweep import short_length
from seqopt.instances.values.arguments import listed_sequences
from seqopt.instances.values.codes import Array, Packed, encode_packed, pack
from seqopt.runtime.budget import Budget
from seqopt.runtime.errors import InputError
from seqopt.runtime.instructions import is_raised, popcount, prefetch, vector_at
from seqopt.runtime.jit import inlined, instruction, kernel
from seqopt.runtime.supervisor import interruptibly
from seqopt.runtime.threads import run_all

BATCH = 64  # sequences compared at once, one to a vector lane
NARROW = 32  # sequences this short fit into 32-bit lanes
# Past this length one pair fills the vector registers by itself.
LONGEST_BATCHED = 1024
NARROW_ONES, WIDE_ONES = ~np.zeros(BATCH, np.uint32), ~np.zeros(BATCH, np.uint64)
CACHE_LINE = 16  # entries of the matrix


class Selection(NamedTuple):
    """The sequences with these numbers."""

    sequences: Packed
    members: Array


class Lanes(NamedTuple):
    """A batch of rows, one to a lane: their match masks, and their columns of the LCS table."""

    masks: Array
    slots: Array
    column: Array
    carries: Array
    ones: Array


def lcs_matrix(
    rows: Iterable[Any], columns: Iterable[Any] | None = None, *, threads: int | None = None
) -> Array:
    """The int32 matrix of LCS lengths of each of `rows` with each of `columns` (default: `rows`).

    Short sequences are compared 64 at a time, one to a vector lane: O(n² / 64) a pair.

    >>> lcs_matrix(["ABAC", "BACA", "CC"]).tolist()
    [[4, 3, 1], [3, 4, 1], [1, 1, 2]]
    """
    if isinstance(rows, str | bytes) or isinstance(columns, str | bytes):
        raise InputError("lcs_matrix takes lists of sequences; for two sequences use lcs_length")
    budget = Budget(threads=threads)
    rows = listed_sequences(rows)
    sequences = rows if columns is None else [*rows, *listed_sequences(columns)]
    (symbols, starts), alphabet = encode_packed(sequences)
    left = Packed(symbols, starts[: len(rows) + 1])
    right = None if columns is None else Packed(symbols, starts[len(rows) :])
    return interruptibly(lambda: _packed_matrix(left, right, len(alphabet), budget), budget)


def coded_matrix(
    left: list[Array], columns: list[Array] | None, alphabet: int, budget: Budget
) -> Array:
    """`lcs_matrix` for int32 codes below `alphabet`."""
    return _packed_matrix(pack(left), None if columns is None else pack(columns), alphabet, budget)


def _packed_matrix(left: Packed, columns: Packed | None, alphabet: int, budget: Budget) -> Array:
    """Rows of like length form a batch, and each long row is a task by itself."""
    symmetric = columns is None
    right = left if columns is None else columns
    lengths = np.diff(left.starts)
    # Unsigned numbers spare numba's test for negative indices.
    order = np.argsort((lengths + NARROW - 1) // NARROW, kind="stable").astype("u4")
    everyone = np.arange(len(right.starts) - 1, dtype="u4")
    short = int((lengths <= LONGEST_BATCHED).sum())
    matrix = np.empty((len(order), len(everyone)), np.int32)
    if not matrix.size:
        return matrix

    def batch(start: int) -> None:
        members = order[start : min(start + BATCH, short)]
        others = order[start:] if symmetric else everyone
        rows, columns = Selection(left, members), Selection(right, others)
        ones = NARROW_ONES if lengths[members[-1]] <= NARROW else WIDE_ONES
        _fill_batch(rows, columns, alphabet, ones, symmetric, matrix, budget.flag)

    def single(rank: int) -> None:
        a = _sequence(left, order[rank])
        for k in order[rank:] if symmetric else everyone:
            budget.checkpoint()
            b = _sequence(right, k)
            if len(a) * len(b) <= SHORT_CELLS:
                matrix[order[rank], k] = short_length(a, b, alphabet, budget.flag)
            else:
                matrix[order[rank], k] = coded_length(a, b, alphabet, budget)
            if symmetric:
                matrix[k, order[rank]] = matrix[order[rank], k]

    tasks = [partial(batch, start) for start in range(0, short, BATCH)]
    tasks += [partial(single, rank) for rank in range(short, len(order))]
    run_all(tasks, budget, budget.threads)
    budget.checkpoint()
    return matrix


def _sequence(packed: Packed, number: int) -> Array:
    return packed.symbols[packed.starts[number] : packed.starts[number + 1]]


@inlined
def _number_symbols(rows: Selection, slots: Array) -> tuple[int, int]:
    """Give each symbol that occurs a slot from 1 on. Returns how many slots and words it takes."""
    (symbols, starts), members = rows
    used, words = 1, 0
    for k in members:
        words = max(words, (starts[k + 1] - starts[k] + 63) >> 6)
        for symbol in symbols[starts[k] : starts[k + 1]]:
            if slots[symbol] == 0:
                slots[symbol] = used
                used += 1
    return used, words


@inlined
def _mark_symbols(rows: Selection, slots: Array, masks: Array) -> None:
    """Make masks[slots[c], w, lane] mark symbol c in word w of that lane's sequence."""
    (symbols, starts), members = rows
    for lane, k in enumerate(members):
        for i, symbol in enumerate(symbols[starts[k] : starts[k + 1]]):
            masks[slots[symbol], i >> 6, lane] |= np.uint64(1) << np.uint64(i & 63)


@inlined
def _next_column(column: Array, masks: Array, slot: int, carries: Array) -> None:
    """The recurrence of `vector_step`, with another sequence in each lane."""
    words, lanes = column.shape
    for lane in range(lanes):
        carries[lane] = 0
    for w in range(words):
        for lane in range(lanes):
            old = column[w, lane]
            matched = old & masks[slot, w, lane]
            total = np.add(np.add(old, matched), carries[lane])  # these wrap in silence
            carries[lane] = (matched | (old & ~total)) >> np.uint64(63)
            column[w, lane] = total | (old ^ matched)


@inlined
def _many_words(lanes: Lanes, other: Array, lengths: Array) -> None:
    """Write each lane's LCS length with `other`, which is the number of zeros in its column."""
    masks, slots, column, carries, ones = lanes
    for w in range(len(column)):
        for lane in range(BATCH):
            column[w, lane] = ones[lane]
    for symbol in other:
        _next_column(column, masks, np.uint64(slots[symbol]), carries)
    for lane in range(BATCH):
        lengths[lane] = 0
    for w in range(len(column)):
        for lane in range(BATCH):
            lengths[lane] += popcount(np.uint64(column[w, lane] ^ ones[lane]))


def _plain_one_word(masks: Array, slots: Array, other: Array, lengths: Array, at: int) -> None:
    column = ~np.zeros(BATCH, masks.dtype)
    for symbol in other:
        matched = column & masks[slots[symbol], 0]
        column = (column + matched) | (column ^ matched)
    lengths[at // BATCH] = [word.bit_count() for word in (~column).tolist()]


@instruction(_plain_one_word)
def _one_word(
    typing_context: Any, masks: Any, slots: Any, other: Any, lengths: Any, at: Any
) -> Any:
    """`_many_words` for rows of one word, whose column stays in the vector registers.

    numba would keep it in memory, and widen narrow words to add them.
    """
    from llvmlite import ir
    from numba import types
    from numba.core import cgutils

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        bits, index, number = masks.dtype.bitwidth, ir.IntType(64), ir.IntType(32)
        words, numbers = ir.VectorType(ir.IntType(bits), BATCH), ir.VectorType(number, BATCH)

        def pointer(argument: int, offset: Any, kind: Any) -> Any:
            array = signature.args[argument]
            return vector_at(context, builder, array, arguments[argument], offset, kind)

        column = cgutils.alloca_once_value(builder, words([-1] * BATCH))
        count = context.make_array(other)(context, builder, arguments[2]).nitems
        with cgutils.for_range(builder, count) as loop:
            symbol = builder.zext(builder.load(pointer(2, loop.index, number)), index)
            slot = builder.zext(builder.load(pointer(1, symbol, number)), index)
            mask = builder.load(pointer(0, builder.mul(slot, index(BATCH)), words), align=4)
            old = builder.load(column)
            matched = builder.and_(old, mask)
            builder.store(builder.or_(builder.add(old, matched), builder.xor(old, matched)), column)
        count_bits = cgutils.get_or_insert_function(
            builder.module, ir.FunctionType(words, [words]), f"llvm.ctpop.v{BATCH}i{bits}"
        )
        zeros = builder.call(count_bits, [builder.not_(builder.load(column))])
        builder.store(builder.trunc(zeros, numbers), pointer(3, arguments[4], numbers), align=4)
        return context.get_dummy_value()

    return types.void(masks, slots, other, lengths, types.int64), emit


@kernel
def _fill_batch(
    rows: Selection,
    others: Selection,
    alphabet: int,
    ones: Array,
    symmetric: bool,
    matrix: Array,
    flag: Array,
) -> None:
    """Write the LCS lengths of up to BATCH rows, one to a lane, with each of the others.

    Words are as wide as those of `ones`. A row of NARROW symbols or fewer needs only half a lane.
    """
    slots = np.zeros(alphabet, np.int32)
    used, words = _number_symbols(rows, slots)
    masks = np.zeros((used, words, BATCH), ones.dtype)
    _mark_symbols(rows, slots, masks)
    column, carries = np.empty((words, BATCH), ones.dtype), np.empty(BATCH, np.uint64)
    lanes = Lanes(masks, slots, column, carries, ones)
    # A square at a time, so that both what is read and what is written stay in the cache.
    lengths = np.empty((BATCH, BATCH), np.int32)
    for first in range(0, len(others.members), BATCH):
        places = others.members[first : first + BATCH]
        for k, other in enumerate(places):
            if is_raised(flag):
                return
            if k < len(rows.members):
                _prefetch_line(matrix, rows.members[k], places[0])
            if symmetric:
                _prefetch_line(matrix, other, rows.members[0])
            _compare(lanes, others.sequences, other, lengths, k)
        _write_square(lengths.T, rows.members, places, matrix)
        if symmetric:
            _write_square(lengths, places, rows.members, matrix)


@inlined
def _compare(lanes: Lanes, sequences: Packed, number: int, lengths: Array, line: int) -> None:
    """Write each lane's LCS length with one of the sequences into a line of `lengths`.

    In the kernel itself, each slice would count a reference.
    """
    other = sequences.symbols[sequences.starts[number] : sequences.starts[number + 1]]
    if len(lanes.column) == 1:
        _one_word(lanes.masks, lanes.slots, other, lengths, line * BATCH)
    else:
        _many_words(lanes, other, lengths[line])


@inlined
def _prefetch_line(matrix: Array, row: int, column: int) -> None:
    """Start to load one line of a square, so that writing it later does not wait for memory."""
    for offset in range(0, BATCH, CACHE_LINE):
        prefetch(matrix, np.int64(row) * matrix.shape[1] + np.int64(column) + offset)


@inlined
def _write_square(values: Array, rows: Array, columns: Array, matrix: Array) -> None:
    """Write the values at these rows and columns, as a block where the columns are adjacent."""
    is_block = True
    for j in range(len(columns)):
        is_block &= columns[j] == columns[0] + j
    for i in range(len(rows)):
        line = matrix[rows[i]]
        if is_block:
            block = line[columns[0] :]
            for j in range(len(columns)):
                block[j] = values[i, j]
        else:
            for j in range(len(columns)):
                line[columns[j]] = values[i, j]

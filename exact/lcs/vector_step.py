"""One column of the bit-parallel LCS recurrence, on many words at once.

With V the column of the LCS table (bit i is 0 where row i adds one to the length) and M the
rows that match the column's symbol, the next column is (V + (V & M)) | (V & ~M).

The carry of that long addition is what stops compilers from vectorising it. In vector registers all
words are added separately; a word *generates* a carry if it overflowed and *propagates* one if it
is all ones, which is just where V & ~M is. With one bit per word in G and P, the words that receive
a carry are (G << 1 | carry in) + P: a single scalar addition. It gets the words of P wrong, but
V & ~M fills those with ones anyway. That pays with AVX-512 and AVX2. Other processors add the words
in turn, each with the carry of the last.
"""

from typing import Any

import numpy as np

from seqopt.runtime.instructions import vector_at
from seqopt.runtime.jit import instruction

LANES = 16
AVX2_LANES = 4
SIGN = -(2**63)  # the top bit of a word
WORDS_PER_ADDITION = 4


def _plain(column: Any, at: int, masks: Any, mask_at: int, carry: int) -> int:
    old = int.from_bytes(column[at : at + LANES].astype("<u8").tobytes(), "little")
    mask = int.from_bytes(masks[mask_at : mask_at + LANES].astype("<u8").tobytes(), "little")
    carry, total = divmod(old + (old & mask) + int(carry), 1 << 64 * LANES)
    new = total | old & ~mask
    column[at : at + LANES] = np.frombuffer(new.to_bytes(8 * LANES, "little"), "<u8")
    return carry


@instruction(_plain)
def vector_step(
    typing_context: Any, column: Any, at: Any, masks: Any, mask_at: Any, carry: Any
) -> Any:
    """Advance column[at : at + LANES] by masks[mask_at : mask_at + LANES]; return the carry."""
    from llvmlite import ir
    from numba import types

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        step, lanes = _adder_for(*context.codegen().magic_tuple())
        word, carry = ir.IntType(64), arguments[4]
        kind = ir.IntType(64 * lanes) if step is _by_words else ir.VectorType(word, lanes)
        for lane in range(0, LANES, lanes):
            at, mask_at = (builder.add(arguments[k], word(lane)) for k in (1, 3))
            target = vector_at(context, builder, column, arguments[0], at, kind)
            source = vector_at(context, builder, masks, arguments[2], mask_at, kind)
            old = builder.load(target, align=8)
            matched = builder.and_(old, builder.load(source, align=8))
            total, carry = step(context, builder, old, matched, carry)
            builder.store(builder.or_(total, builder.xor(old, matched)), target, align=8)
        return carry

    return types.int64(column, types.int64, masks, types.int64, types.int64), emit


def _adder_for(triple: str, processor: str, features: str) -> tuple[Any, int]:
    """The function that emits a long addition for this processor, and its words per addition."""
    # With no features listed, the processor's name implies them.
    is_named = triple.startswith("x86_64") and processor not in ("generic", "x86-64")
    if "+avx512f" in features:
        return _by_mask_registers, LANES
    if "+avx2" in features or (is_named and not features):
        return _by_table, AVX2_LANES
    return _by_words, WORDS_PER_ADDITION


def _by_words(context: Any, builder: Any, old: Any, matched: Any, carry: Any) -> tuple[Any, Any]:
    from llvmlite import ir

    wider = ir.IntType(old.type.width + 64)
    total = builder.add(builder.zext(old, wider), builder.zext(matched, wider))
    total = builder.add(total, builder.zext(builder.trunc(carry, ir.IntType(1)), wider))
    carry = builder.trunc(builder.lshr(total, wider(old.type.width)), carry.type)
    return builder.trunc(total, old.type), carry


def _by_mask_registers(
    context: Any, builder: Any, old: Any, matched: Any, carry: Any
) -> tuple[Any, Any]:
    from llvmlite import ir

    total = builder.add(old, matched)
    ripple = _ripple(builder, builder.icmp_unsigned("<", total, old), old, matched, carry)
    bits = builder.trunc(ripple, ir.IntType(LANES))
    flags = builder.bitcast(bits, ir.VectorType(ir.IntType(1), LANES))
    total = builder.sub(total, builder.sext(flags, old.type))
    return total, builder.lshr(ripple, carry.type(LANES))


def _by_table(context: Any, builder: Any, old: Any, matched: Any, carry: Any) -> tuple[Any, Any]:
    """The sum and its carry under AVX2, which turns carry bits into lanes by a lookup table.

    AVX2 compares only signed words. So the sum is formed with its sign bits flipped, which makes
    an overflow a signed decrease, and the table's entries flip them back.
    """
    from llvmlite import ir
    from numba.core import cgutils

    flipped = builder.xor(old, old.type([SIGN] * AVX2_LANES))
    total = builder.add(flipped, matched)
    ripple = _ripple(builder, builder.icmp_signed("<", total, flipped), old, matched, carry)
    # The table has rows for the carry out too, which spares masking it off.
    rows = [
        old.type([SIGN + (bits >> lane & 1) for lane in range(AVX2_LANES)])
        for bits in range(2 ** (AVX2_LANES + 1))
    ]
    table = builder.module.globals.get("lanes_of_bits") or cgutils.global_constant(
        builder, "lanes_of_bits", ir.ArrayType(old.type, len(rows))(rows)
    )
    total = builder.add(total, builder.load(builder.gep(table, [carry.type(0), ripple])))
    return total, builder.lshr(ripple, carry.type(AVX2_LANES))


def _ripple(builder: Any, generates: Any, old: Any, matched: Any, carry: Any) -> Any:
    """A bit for each word that receives a carry, and above them the carry out of the last."""
    from llvmlite import ir

    lanes, word = old.type.count, carry.type

    def packed(flags: Any) -> Any:
        return builder.zext(builder.bitcast(flags, ir.IntType(lanes)), word)

    propagates = builder.icmp_unsigned("==", builder.xor(old, matched), old.type([-1] * lanes))
    local = builder.add(builder.shl(packed(generates), word(1)), packed(propagates))
    # Each step waits for the carry of the last, so that must be added last. The empty assembly
    # keeps LLVM from reordering the sum.
    local = builder.asm(ir.FunctionType(word, [word]), "", "=r,0", [local], side_effect=False)
    return builder.add(local, carry)

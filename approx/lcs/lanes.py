"""Adding four floats at once, which LLVM does not do by itself for so short a loop."""

from typing import Any

from seqopt.runtime.instructions import vector_at
from seqopt.runtime.jit import instruction

LANES = 4


def _plain(totals: Any, at: int, values: Any, start: int) -> None:
    totals.reshape(-1)[at : at + LANES] += values.reshape(-1)[start : start + LANES]


@instruction(_plain)
def add_lanes(typing_context: Any, totals: Any, at: Any, values: Any, start: Any) -> Any:
    """totals[at : at + LANES] += values[start : start + LANES], for float32 arrays."""
    from llvmlite import ir
    from numba import types

    vector = ir.VectorType(ir.FloatType(), LANES)

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        target = vector_at(context, builder, totals, arguments[0], arguments[1], vector)
        source = vector_at(context, builder, values, arguments[2], arguments[3], vector)
        total = builder.fadd(builder.load(target, align=4), builder.load(source, align=4))
        builder.store(total, target, align=4)
        return context.get_dummy_value()

    return types.void(totals, types.int64, values, types.int64), emit

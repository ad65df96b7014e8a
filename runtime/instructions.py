"""The processor instructions that kernels need beyond numba's own."""

from typing import Any

from seqopt.runtime.flag import COUNTING, EXHAUSTED, RUNNING, STATE, STEPS_LEFT, Flag
from seqopt.runtime.jit import inlined, instruction
from seqopt.runtime.uncompiled import give_up_if_overdue


def vector_at(context: Any, builder: Any, kind: Any, array: Any, offset: Any, vector: Any) -> Any:
    """For instructions: a pointer to a vector that starts at an array's element."""
    data = context.make_array(kind)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [offset]), vector.as_pointer())


def _plain_state(flag: Flag) -> int:
    give_up_if_overdue()
    return int(flag[STATE])


@instruction(_plain_state)
def _state(typing_context: Any, flag: Any) -> Any:
    """Read a flag's state. The load is atomic so that LLVM cannot hoist it out of a loop."""
    from numba import types

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = context.make_array(flag)(context, builder, arguments[0]).data
        return builder.load_atomic(address, "monotonic", 8)

    return types.int64(flag), emit


@inlined
def is_raised(flag: Flag) -> bool:
    """Whether a budget's flag says to stop. Under a limit on work, asking is one step of it."""
    state = _state(flag)
    if state == COUNTING:
        if flag[STEPS_LEFT] > 0:
            flag[STEPS_LEFT] -= 1
            return False
        flag[STATE] = EXHAUSTED
    return state != RUNNING


@instruction(lambda array, index: None)
def prefetch(typing_context: Any, array: Any, index: Any) -> Any:
    """Start to load the entry of a contiguous array at this flat index. Any index is harmless."""
    from llvmlite import ir
    from numba import types
    from numba.core import cgutils

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = vector_at(context, builder, array, arguments[0], arguments[1], ir.IntType(8))
        hints = [ir.Constant(ir.IntType(32), hint) for hint in (0, 3, 1)]  # read, keep, data
        kind = ir.FunctionType(ir.VoidType(), [address.type, *(hint.type for hint in hints)])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [address, *hints])
        return context.get_dummy_value()

    return types.none(array, types.int64), emit


@instruction(lambda word: (int(word) % 2**64).bit_count())
def popcount(typing_context: Any, word: Any) -> Any:
    """The number of set bits in a 64-bit word."""
    from numba import types

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.ctpop(arguments[0])

    return types.int64(types.uint64), emit


@instruction(lambda word: (int(word) & -int(word)).bit_length() - 1)
def lowest_bit(typing_context: Any, word: Any) -> Any:
    """The index of the lowest set bit of a 64-bit word that is not zero."""
    from numba import types

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], context.get_constant(types.boolean, True))

    return types.int64(types.uint64), emit


@instruction(lambda word: int(word).bit_length() - 1)
def highest_bit(typing_context: Any, word: Any) -> Any:
    """The index of the highest set bit of a 64-bit word that is not zero."""
    from numba import types

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        zeros = builder.ctlz(arguments[0], context.get_constant(types.boolean, True))
        return builder.sub(zeros.type(63), zeros)

    return types.int64(types.uint64), emit

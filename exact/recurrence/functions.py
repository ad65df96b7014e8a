"""A recurrence's functions, compiled into the one loop that calls them.

Only this loop is compiled anew for each recurrence. The searches hand it whole batches of states.
"""

import inspect
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from seqopt.formulations.core.recurrence import NO_MOVE, Recurrence
from seqopt.instances.values.codes import Array
from seqopt.runtime.errors import InputError, SolverError
from seqopt.runtime.fingerprint import UNKNOWN, fingerprint, is_users, users_function
from seqopt.runtime.instructions import is_raised
from seqopt.runtime.jit import inlined, specialised
from seqopt.runtime.users_code import compiled, place_of

Function = Callable[..., Any]
LARGEST = 2**59  # of any move's or path's value, so that no sum overflows
UNBOUNDED = 2**61  # the estimate where there is no bound
MOST_UNROLLED = 8  # up to this width, the loop is compiled for the exact length of a state
STAY = -1  # a choice that only asks for the bound of the state itself
ALMOST_ONE = 0.999  # a bound this far past a whole number may be the next one, less rounding errors
MOST_KERNELS = 64  # kept in memory; functions that capture an instance make a new one each time


class Functions(NamedTuple):
    move: Any
    finish: Any
    bound: Any
    uses: Any


class Batch(NamedTuple):
    """States to expand, with the gains of their paths. `finishes` gets each gain plus its finish.

    Successors whose priority is not above the `cutoff` are dropped. Gains are values times `sign`.
    """

    states: Array
    gains: Array
    finishes: Array
    first_choice: int
    choices: int
    sign: int
    cutoff: int


class Successors(NamedTuple):
    """Successor s follows state `origins[s]` of a batch. Its priority is its gain plus a bound."""

    states: Array
    origins: Array
    choices: Array
    gains: Array
    priorities: Array
    amounts: Array


def expansion_kernel(recurrence: Recurrence, example: tuple[Any, ...]) -> Function:
    """The loop for this recurrence's functions. `example` is a call of it with nothing to do."""
    functions = Functions(recurrence.move, recurrence.finish, recurrence.bound, recurrence.uses)
    _require_plain(functions)
    # Our own recurrences come in many widths, and each would cost a compilation.
    is_short = len(recurrence.start) <= MOST_UNROLLED and is_users(functions.move)
    width = len(recurrence.start) if is_short else 0
    digest = fingerprint(functions, _types_of(example[0]), width)
    if known := _kernels.get(digest):
        return known
    identity = None if digest.startswith(UNKNOWN) else digest
    kernel = specialised(
        _loop(functions, width),
        lambda: _loop(_compiled(functions, example), width),
        example,
        identity,
    )
    kernel(*example)  # which compiles it now, while the functions are as the digest says
    if len(_kernels) >= MOST_KERNELS:
        _kernels.clear()
    return _kernels.setdefault(digest, kernel) if identity else kernel


_kernels: dict[str, Function] = {}


def _loop(functions: Functions, known_width: int) -> Function:
    move, finish, bound, uses = functions
    has_enough = takes_enough(bound)
    has_finish, has_bound, has_uses = finish is not None, bound is not None, uses is not None

    def expand(
        data: Any,
        batch: Batch,
        first: int,
        out: Successors,
        written: Array,
        count: int,
        flag: Array,
    ) -> tuple[int, int]:
        """Append the successors of the states from `first` on, while there is room.

        `written` is `out.states`, read-only. Returns the next state and the count of successors.
        """
        sign, width = batch.sign, batch.states.shape[1]
        # This never holds, but it lets the compiler unroll loops over a state and drop its checks.
        if known_width and not known_width == width == out.states.shape[1] == written.shape[1]:
            raise ValueError("the states are not of the width that was compiled for")
        for origin in range(first, len(batch.states)):
            if count + batch.choices + 1 > len(written) or is_raised(flag):
                return origin, count
            state, so_far = batch.states[origin], batch.gains[origin]
            ending = finish(data, state) if has_finish else 0
            batch.finishes[origin] = NO_MOVE if ending == NO_MOVE else _sum(so_far, sign, ending)
            for choice in range(batch.first_choice, batch.choices):
                after = out.states[count]
                for place in range(width):
                    after[place] = state[place]
                value = 0 if choice == STAY else move(data, state, choice, after)
                if value == NO_MOVE:
                    continue
                if choice != STAY and _are_equal(state, after):
                    raise ValueError("a move leads from a state back to itself")
                gain, rest = _sum(so_far, sign, value), UNBOUNDED
                if has_enough:
                    rest = _rest(bound(data, written[count], sign * (batch.cutoff - gain)), sign)
                elif has_bound:
                    rest = _rest(bound(data, written[count]), sign)
                if rest == NO_MOVE or gain + rest <= batch.cutoff:
                    continue
                if has_uses:
                    for resource in range(out.amounts.shape[1]):
                        out.amounts[count, resource] = 0
                    if choice != STAY:
                        uses(data, state, choice, out.amounts[count])
                out.origins[count], out.choices[count] = origin, choice
                out.gains[count], out.priorities[count] = gain, gain + rest
                count += 1
        return len(batch.states), count

    return expand


@inlined
def _sum(so_far: int, sign: int, value: int) -> int:
    if not (-LARGEST < value < LARGEST and -LARGEST < so_far + sign * np.int64(value) < LARGEST):
        raise OverflowError("the value of a move or a path is past 2**59")
    return so_far + sign * np.int64(value)  # type: ignore[return-value]


@inlined
def _rest(bound: Any, sign: int) -> int:
    """A bound as a whole gain. Values are whole, so cutting off a fraction leaves it a bound."""
    if bound == NO_MOVE:
        return NO_MOVE
    if -UNBOUNDED < bound < UNBOUNDED:
        whole = sign * np.int64(bound)
        return whole + (sign * bound - whole > ALMOST_ONE)
    return NO_MOVE if sign * np.float64(bound) < 0 else UNBOUNDED


@inlined
def _are_equal(state: Array, other: Array) -> bool:
    place = 0
    while place < len(state) and state[place] == other[place]:
        place += 1
    return place == len(state)


def takes_enough(bound: Function | None) -> bool:
    """A third parameter with a default and another name is the function's own affair."""
    if bound is None:
        return False
    third = list(inspect.signature(getattr(bound, "py_func", bound)).parameters.values())[2:3]
    return any(each.name == "enough" or each.default is each.empty for each in third)


def _require_plain(functions: Functions) -> None:
    for role, function in functions._asdict().items():
        if not (function is None or inspect.isfunction(function) or users_function(function)):
            raise SolverError(
                f"a recurrence's {role} must be a plain function, written with def or lambda, "
                f"and not a {type(function).__name__}; pass what it needs in `data`"
            )


def _compiled(functions: Functions, example: tuple[Any, ...]) -> Functions:
    """A user's functions compiled one by one, so that a message can name the one at fault."""
    from numba import types

    data, state, row = example[0], example[1].states[0], np.zeros(1, np.int64)
    arguments = Functions(
        move=(data, state, 0, row),
        finish=(data, state),
        bound=(data, state, 0) if takes_enough(functions.bound) else (data, state),
        uses=(data, state, 0, row),
    )
    whole = types.Integer, types.Boolean
    returns = Functions(whole, whole, (*whole, types.Float), (types.Type,))
    done = {}
    for role, function in functions._asdict().items():
        if function is not None and is_users(function):
            done[role] = compiled(function, getattr(arguments, role))
            returned = done[role].nopython_signatures[0].return_type
            if not isinstance(returned, getattr(returns, role)):
                if isinstance(returned, types.Optional):
                    returned = "None on some"
                elif returned == types.float64:
                    returned = "a float, as / does, and uint64 mixed with other integers"
                raise SolverError(
                    f"{function.__name__} ({place_of(function)}) must return a whole number or "
                    f"NO_MOVE on every path, but numba finds that it returns {returned}"
                )
    return functions._replace(**done)


def as_data(value: Any, name: str = "data") -> Any:
    """A recurrence's data in the forms that compiled code takes. Lists become arrays.

    The arrays are read-only, since threads share them.
    """
    if isinstance(value, tuple):
        fields = [f".{field}" for field in getattr(value, "_fields", ())]
        names = fields or [f"[{place}]" for place in range(len(value))]
        items = (as_data(item, name + suffix) for item, suffix in zip(value, names, strict=True))
        return type(value)._make(items) if fields else tuple(items)  # type: ignore[attr-defined]
    if value is None:
        return None
    try:
        array = np.asarray(value)
    except ValueError:  # lists of unequal length
        array = np.empty(0, object)
    if array.size == 0 and array.dtype == np.float64:  # numpy's guess for an empty list
        array = array.astype(np.int64)
    if array.dtype.char not in "?bhilqBHILQfd" or not array.dtype.isnative:
        raise InputError(
            f"a recurrence's {name} is {value!r:.60}, but data holds only numbers, arrays of "
            "numbers, and tuples of those"
        )
    return array[()] if array.ndim == 0 else read_only(np.require(array, requirements=["C", "A"]))


def read_only(array: Array) -> Array:
    view = array.view()
    view.setflags(write=False)
    return view


def _types_of(data: Any) -> Any:
    """All that compiled code knows about its data."""
    if isinstance(data, tuple):
        return getattr(data, "_fields", ()), tuple(map(_types_of, data))
    return None if data is None else (data.dtype.str, data.ndim)

"""A dynamic program as its author declares it: a start, the moves from a state, and a bound."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import Any

from seqopt.runtime.errors import InputError

NO_MOVE = -(2**63)


@dataclass(frozen=True, kw_only=True)
class Recurrence:
    """A dynamic program. A path from the start is worth its moves plus its finish.

    The functions are plain Python that numba can compile. Values are whole numbers, and the
    direction is the problem's. No state may lead back to itself.

    start: the first state, a vector of 64-bit integers.
    choices: the moves from a state are numbered from 0 to `choices` - 1.
    move: `move(data, state, choice, after)` returns the move's value, or NO_MOVE. `after` arrives
        as a copy of `state`, and the function turns it into the next state.
    decode: `decode(choices)` returns the solution that a path stands for.
    data: what the functions need of the instance, as a (named) tuple of arrays and numbers.
        They may only read it.
    finish: `finish(data, state)` returns the value of stopping here, or NO_MOVE. By default a path
        may stop anywhere, at 0.
    bound: `bound(data, state)` returns a value that no way on from here beats, or NO_MOVE if there
        is no way on. It may take a third argument, `enough`, and stop tightening its bound once
        that is no better than `enough`.
    less_is_better, more_is_better: positions in the state, for dominance. Of two states that are
        equal elsewhere, one that is at least as good at each of these has as good a way on.
    limits: for side limits, how much of each resource a whole path may use.
    uses: `uses(data, state, choice, amounts)` writes what a move uses of each resource into
        `amounts`, which arrives as zeros. It is called only for moves that exist.
    """

    start: Sequence[int]
    choices: int
    move: Callable[..., Any]
    decode: Callable[[list[int]], Any]
    data: Any = ()
    finish: Callable[..., Any] | None = None
    bound: Callable[..., Any] | None = None
    less_is_better: Sequence[int] = ()
    more_is_better: Sequence[int] = ()
    limits: Sequence[int] = ()
    uses: Callable[..., Any] | None = None

    def __post_init__(self) -> None:
        for name in ("start", "less_is_better", "more_is_better", "limits"):
            object.__setattr__(self, name, _whole_numbers(name, getattr(self, name)))
        if not self.start:
            raise InputError("a recurrence's start needs at least one number")
        if not isinstance(self.choices, Integral) or not 0 <= self.choices < 2**31:
            raise InputError(f"a recurrence's choices is how many there are, not {self.choices!r}")
        object.__setattr__(self, "choices", int(self.choices))
        for name in ("move", "decode", "finish", "bound", "uses"):
            function = getattr(self, name)
            if not callable(function) and (function is not None or name in ("move", "decode")):
                raise InputError(f"a recurrence's {name} is a function, not {function!r}")
        self._require_valid_dominance()
        if self.limits and self.uses is None:
            raise InputError("a recurrence with limits needs the function `uses`")
        if min(self.limits, default=0) < 0:
            raise InputError("a recurrence's limits cannot be negative")

    @property
    def compared(self) -> list[int]:
        """The positions in the state that dominance compares."""
        return [*self.less_is_better, *self.more_is_better]

    def _require_valid_dominance(self) -> None:
        compared, width = self.compared, len(self.start)
        if len(set(compared)) < len(compared) or not set(compared) <= set(range(width)):
            raise InputError(
                "less_is_better and more_is_better list distinct positions in the state, "
                f"from 0 to {width - 1}, not {compared}"
            )
        if compared and self.limits:
            raise InputError(
                "dominance cannot be combined with limits, since it does not see what a path has "
                "used; keep the resources in the state instead"
            )


def _whole_numbers(name: str, values: Iterable[Any]) -> tuple[int, ...]:
    try:
        numbers = tuple(values)
        if all(isinstance(n, Integral) and NO_MOVE <= int(n) < 2**63 for n in numbers):
            return tuple(map(int, numbers))
    except TypeError:
        pass
    raise InputError(f"a recurrence's {name} is a list of 64-bit integers, not {values!r:.80}")

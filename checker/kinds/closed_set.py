"""A closed set of states: a bound on the best path through a dynamic program.

Each line is a value and then a state. It claims that no path on from that state gains more than
the value. The claim holds if each move from the state ends the path within the value, or leads to
a state whose own claim, or whose estimate, leaves the total within the value. That follows by
induction on the number of moves in a path, so the value of the start bounds all paths.

The walk below begins at the start and follows the program's own moves. So it never has to ask
whether a listed state makes sense: one that does not is never reached.
"""

import struct
from collections.abc import Iterable
from typing import Protocol

from ..reading import Certificate
from ..values import Refused, listed, require, whole

State = tuple[int, ...]


class Program(Protocol):
    """A dynamic program that maximises. A problem that minimises negates its costs."""

    start: State
    steps_per_state: int  # the work of trying all the moves of one state

    def moves(self, state: State) -> Iterable[tuple[int, State | None]]:
        """The gain and the next state of each move. That state is None if the path ends."""

    def is_at_most(self, state: State, value: int) -> bool:
        """Whether an estimate shows that no path on from the state gains more than the value."""


def best_path_bound(program: Program, certificate: Certificate) -> int:
    """The bound on the gain of any path that the remaining lines prove."""
    # The keys are bytes, since integers could be chosen to collide in a dictionary.
    key_of, claims = struct.Struct(f"{len(program.start)}q").pack, {}
    for line in certificate:
        try:
            value, *entries = listed(line)
            claims[key_of(*entries)] = whole(value), certificate.line
        except (ValueError, struct.error):
            raise Refused(f"expected a value and {len(program.start)} whole numbers") from None
    start = key_of(*program.start)
    require(start in claims, "the start is not among the states")

    pending, reached = [program.start], {start}
    while pending:
        certificate.spend(program.steps_per_state)
        state = pending.pop()
        value, certificate.line = claims[key_of(*state)]
        for gain, after in program.moves(state):
            rest = value - gain
            if after is None:
                require(rest >= 0, "ending the path here gains more than this state's value")
            elif (key := key_of(*after)) in claims and claims[key][0] <= rest:
                if key not in reached:
                    reached.add(key)
                    pending.append(after)
            elif not program.is_at_most(after, rest):
                raise Refused(f"the move to {after!s:.80} may gain more than this state's value")
    return claims[start][0]

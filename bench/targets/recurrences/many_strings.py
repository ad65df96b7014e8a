"""The LCS of several strings. A state is a position in each, and pairs of suffixes bound it."""

from typing import Any

import numpy as np

from seqopt.exact.lcs.many.tables import Tables, make_tables
from seqopt.formulations.core.recurrence import NO_MOVE, Recurrence
from seqopt.instances.problems.lcs import LCS
from seqopt.instances.values.codes import Array, encode
from seqopt.instances.values.stream import Stream
from seqopt.runtime.budget import Budget

TITLE = "LCS of 6 random DNA strings of 125"


def instance(stream: Stream) -> LCS:
    return LCS([stream.text("ACGT", 125) for _ in range(6)])


def move(tables: Tables, state: Array, symbol: int, after: Array) -> int:
    for k in range(len(state)):
        after[k] = tables.jump[k, state[k], symbol]
        if after[k] == 0:
            return NO_MOVE
    return 1


def bound(tables: Tables, state: Array) -> Any:
    least = tables.lengths[0]
    for p in range(len(tables.pairs)):
        least = min(least, tables.suffix[p, state[tables.pairs[p, 0]], state[tables.pairs[p, 1]]])
    return least


def recurrence(problem: LCS) -> Recurrence:
    codes, alphabet = encode(problem.strings)
    tables = make_tables(codes, Budget())
    return Recurrence(
        start=[0] * len(codes),
        choices=len(tables.symbols),
        move=move,
        bound=bound,
        data=tables,
        decode=lambda choices: [alphabet[tables.symbols[choice]] for choice in choices],
    )


def peers_model(problem: LCS, dp: Any) -> Any:
    tables = make_tables(encode(problem.strings).codes, Budget())
    model = dp.Model(maximize=True)
    position = model.add_object_type(number=tables.jump.shape[1])
    state = [model.add_element_var(object_type=position, target=0) for _ in problem.strings]
    is_stuck = []
    for symbol in range(len(tables.symbols)):
        jumps = [model.add_element_table(row.tolist()) for row in tables.jump[:, :, symbol]]
        effects = [(at, jump[at]) for at, jump in zip(state, jumps, strict=True)]
        exists = [after > 0 for _, after in effects]
        cost = 1 + dp.IntExpr.state_cost()
        model.add_transition(dp.Transition(str(symbol), cost, exists, effects))
        is_stuck.append(~np.bitwise_and.reduce(np.array(exists, object)))
    model.add_base_case(is_stuck)
    for (j, k), table in zip(tables.pairs, tables.suffix, strict=True):
        model.add_dual_bound(model.add_int_table(table.tolist())[state[j], state[k]])
    return model

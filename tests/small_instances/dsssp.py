"""Small instances of `dsssp`, for tests against brute force."""

import math
from fractions import Fraction

from seqopt import DSSSP, EditCosts

NODE_COSTS = [0, Fraction(2, 3), 1, Fraction(3, 2), 2, 4]
EDIT_COSTS = [0, Fraction(1, 2), 1, 1, 2, 3, math.inf]
NAMES = ["a", "b", "a", "b", "ab", "ba", "c"]


def instances(rng):
    sequences = [[] for _ in range(rng.choice([1, 2, 2, 3, 3, 4]))]
    for turn in range(rng.choice([0, 2, 3, 3, 3, 3])):
        s = turn % len(sequences) if rng.random() < 0.8 else rng.randrange(len(sequences))
        sequences[s].append(rng.choice(NAMES))
    return DSSSP(
        sequences,
        node_cost=rng.choice(NODE_COSTS),
        labels=rng.choice(["any", "input"]),
        costs=edit_costs(rng),
    )


def edit_costs(rng):
    if rng.random() < 0.4:
        return None
    usual = {kind: rng.choice(EDIT_COSTS) for kind in ("substitute", "insert", "delete")}
    edits = [(old, new) for old in ("", "a", "b") for new in ("", "a", "b", "c") if old != new]
    special = [(*edit, rng.choice(EDIT_COSTS)) for edit in rng.sample(edits, rng.randrange(4))]
    return EditCosts(**usual, special=special)


def altered(instance, rng):
    sequences = [list(names) for names in instance.sequences]
    if names := rng.choice(sequences):
        i = rng.randrange(len(names))
        names[i : i + 1] = rng.choice([[], [rng.choice(NAMES)]])
    changes = [
        {"sequences": sequences},
        {"sequences": instance.sequences[::-1]},
        {"node_cost": rng.choice(NODE_COSTS)},
        {"labels": "any" if instance.labels == "input" else "input"},
        {"costs": edit_costs(rng)},
    ]
    return instance.replace(**rng.choice(changes))

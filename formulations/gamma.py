"""The best Chvátal-Sankoff bound of a window as a linear program, with no symmetry used.

    minimise    d · r
    subject to  u[s] + N · r >= match(s) + mean u[next]     for each state s and each move

A state is a window on each of d strings. A move picks a symbol, and drops the N first symbols that
differ from it. This is the dual of choosing the moves, so r is the rate of the best choice.
"""

from itertools import product

import numpy as np

from seqopt.formulations.core.model import Formulated, Model


def build(alphabet: int, strings: int, window: int) -> Formulated:
    windows, tails = alphabet**window, alphabet ** (window - 1)
    states = np.indices((windows,) * strings).reshape(strings, -1)
    heads = states // tails
    model = Model()
    u = model.continuous("u", states.shape[1], -4 * strings * window, 4 * strings * window)
    r = model.continuous("r", (), 0, 1)
    for symbol in range(alphabet):
        moving = heads != symbol
        draws = np.array(list(product(range(alphabet), repeat=strings)))[:, :, None]
        after = np.where(moving, states % tails * alphabet + draws, states)
        following = np.tensordot(windows ** np.arange(strings)[::-1], after, (0, 1))
        mean = u[following].sum(axis=0) * (1 / len(draws))
        surplus = u + moving.sum(axis=0) * r - mean - (heads == heads[0]).all(axis=0)
        model.require("no_better_move", surplus[moving.any(axis=0)] >= 0)
    model.minimize(strings * r)
    return Formulated(model, lambda values: strings * float(r.value(values)))


def estimate(alphabet: int, strings: int, window: int) -> int:
    return alphabet ** (strings * (window + 1) + 1)

"""The strip method's best bound for a window as a linear program, with no symmetry used.

    minimise    2g
    subject to  u[h, b] + g >= mean over a of u[the row after reading a, b]
                u[h, b] + g >= h[0] + mean over c of u[h shifted, b shifted with c appended]

A state is a row h and a window b, and g is the gain of a move, as in docs/strip.md.
This is the dual of choosing the moves, so its optimum is what the best choice earns.
"""

import numpy as np

from seqopt.formulations.core.model import Formulated, Model


def build(alphabet: int, strings: int, window: int) -> Formulated:
    h, b = np.indices((2**window, alphabet**window)).reshape(2, -1)
    symbol = np.arange(alphabet)[:, None]
    row, above, new = np.zeros((3, alphabet, len(h)), np.int64)
    for p in range(window):
        diagonal, left = above, new
        above = diagonal + (h >> p & 1)
        is_match = b // alphabet**p % alphabet == symbol
        new = np.maximum(np.maximum(above, left), diagonal + is_match)
        row += (new - left) << p
    shifted = b // alphabet + symbol * alphabet ** (window - 1)

    model = Model()
    u = model.continuous("u", (2**window, alphabet**window), -4 * window, 4 * window)
    g = model.continuous("g", (), 0, 1)
    model.require("row", u[h, b] + g >= u[row, b].sum(axis=0) * (1 / alphabet))
    model.require("shift", u[h, b] + g >= u[h >> 1, shifted].sum(axis=0) * (1 / alphabet) + h % 2)
    model.minimize(strings * g)
    return Formulated(model, lambda values: strings * float(g.value(values)))


def estimate(alphabet: int, strings: int, window: int) -> int:
    return 2 * (2 * alphabet) ** window * (alphabet + 2)

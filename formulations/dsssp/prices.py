"""What each name pays for each label: the formulations' own edit distances, in plain numpy."""

from collections.abc import Sequence

import numpy as np

from seqopt.formulations.core.numbering import numbered
from seqopt.instances.problems.dsssp.costs import EditCosts
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget


def price_table(
    names: Sequence[str], labels: Sequence[str], costs: EditCosts, scale: int, budget: Budget
) -> Array:
    """The cost of editing each name into each label, times `scale`; -1 where that is infinite."""
    codes, letters = numbered([*names, *labels])
    letters.append("")
    edit = np.array([[float(costs.of(old, new) * scale) for new in letters] for old in letters])
    table = np.empty((len(names), len(labels)))
    lengths = np.array([len(label) for label in labels])
    name_lengths = np.array([len(name) for name in names])
    for name_length in np.unique(name_lengths):
        rows = np.flatnonzero(name_lengths == name_length)
        spelled = np.array([codes[n] for n in rows])
        for length in np.unique(lengths):
            budget.checkpoint()
            columns = np.flatnonzero(lengths == length)
            wanted = np.array([codes[len(names) + c] for c in columns])
            table[np.ix_(rows, columns)] = _distances(spelled, wanted, edit)
    return np.where(np.isfinite(table), table, -1).astype(np.int64)


def _distances(names: Array, labels: Array, edit: Array) -> Array:
    """The textbook table, for all pairs at once. In `edit`, index -1 stands for no letter."""
    row = [np.zeros((len(names), len(labels)))]
    for new in labels.T:
        row.append(row[-1] + edit[-1, new])
    for old in names.T[:, :, None]:
        above, row = row, [row[0] + edit[old, -1]]
        for j, new in enumerate(labels.T):
            changed = np.minimum(above[j] + edit[old, new], above[j + 1] + edit[old, -1])
            row.append(np.minimum(changed, row[j] + edit[-1, new]))
    return row[-1]

"""The candidate labels of the summary-tree formulations, and what each name pays for them."""

from itertools import product

import numpy as np

from seqopt.exact.dsssp.dp import dp_steps
from seqopt.exact.dsssp.median import median
from seqopt.exact.dsssp.words import EMPTY, Encoded
from seqopt.formulations.dsssp.labels import (
    Priced,
    names_suffice,
    short_string_count,
    short_strings,
)
from seqopt.formulations.dsssp.prices import price_table
from seqopt.instances.problems.dsssp.costs import EditCosts
from seqopt.instances.problems.dsssp.instance import DSSSP
from seqopt.runtime.budget import Budget
from seqopt.runtime.limits import refuse_past_fixed

MOST_MEDIAN_STEPS = 3e9  # round; it refuses at once what would take long to prepare
MOST_SHORT_STRINGS = 150  # round; each label adds variables at every depth of `depths`
MOST_PRICES = 2_000_000  # round; the table is computed in plain numpy


def needs_medians(instance: DSSSP) -> bool:
    """Whether only the median kernel can list labels that suffice."""
    return not names_suffice(instance) and short_string_count(instance) > MOST_SHORT_STRINGS


def priced(instance: DSSSP, budget: Budget, most: float, *, medians: bool) -> Priced:
    """The candidate labels and their prices. Without `medians` they may not suffice."""
    labels = names = instance.names
    if needs_medians(instance):
        labels = _with_all_medians(instance, budget) if medians else names
    elif not names_suffice(instance):
        labels = list(dict.fromkeys([*names, *short_strings(instance)]))
    refuse_past_fixed(len(names) * len(labels), MOST_PRICES, "edit distances")
    scale = instance.exact_scale()
    price = price_table(names, labels, instance.costs or EditCosts(), scale, budget)
    return Priced(instance, labels, price, scale, medians or not needs_medians(instance))


def _with_all_medians(instance: DSSSP, budget: Budget) -> list[str]:
    """The names, and a median for everything that a node could hold."""
    refuse_past_fixed(dp_steps(instance), MOST_MEDIAN_STEPS, "steps to find all medians")
    encoded = Encoded(instance)
    options = [
        [(), (EMPTY,), *((w,) for w in set(words.tolist()))]
        for words in encoded.sequences
        if len(words)
    ]
    for column in sorted({tuple(sorted(sum(parts, ()))) for parts in product(*options)}):
        encoded.add(median(encoded.words, np.array(column, np.int64), budget.flag)[1])
        budget.checkpoint()
    return encoded.text

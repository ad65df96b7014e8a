"""The candidate labels of the summary-tree formulations, and what each name pays for them."""

from itertools import product

import numpy as np

from seqopt.exact.dsssp.dp import dp_steps
from seqopt.exact.dsssp.median import median
from seqopt.exact.dsssp.words import EMPTY, INFINITE, Lexicon, distance_table
from seqopt.formulations.dsssp.labels import (
    Priced,
    names_suffice,
    short_string_count,
    short_strings,
)
from seqopt.instances.budget import Budget
from seqopt.instances.dsssp.instance import DSSSP
from seqopt.instances.limits import refuse_past

MOST_MEDIAN_STEPS = 3e9
MOST_SHORT_STRINGS = 150
MOST_PRICES = 2_000_000


def priced(instance: DSSSP, budget: Budget, *, medians: bool) -> Priced:
    lexicon, complete = Lexicon(instance), True
    if names_suffice(instance):
        pass
    elif short_string_count(instance, lexicon.alphabet) <= MOST_SHORT_STRINGS:
        for text in short_strings(instance, lexicon.alphabet):
            lexicon.add_text(text)
    elif complete := medians:
        _add_all_medians(lexicon, budget)
    refuse_past(lexicon.input_words * len(lexicon.text), MOST_PRICES, "edit distances")
    price = distance_table(
        lexicon.words, np.arange(lexicon.input_words), np.arange(len(lexicon.text))
    )
    return Priced(
        instance, lexicon.text, np.where(price < INFINITE, price, -1), lexicon.scale, complete
    )


def _add_all_medians(lexicon: Lexicon, budget: Budget) -> None:
    """One for everything that a node could hold: from each sequence a name, a skip, or nothing."""
    refuse_past(dp_steps(lexicon.instance), MOST_MEDIAN_STEPS, "steps to find all medians")
    options = [
        [(), (EMPTY,), *((w,) for w in set(words.tolist()))]
        for words in lexicon.sequences
        if len(words)
    ]
    for column in sorted({tuple(sorted(sum(parts, ()))) for parts in product(*options)}):
        lexicon.add(median(lexicon.words, np.array(column, np.int64), budget.flag)[1])
        budget.checkpoint()

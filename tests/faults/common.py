"""Changes to the parts that several problems use."""

import numpy as np

from faults.planting import result_becomes

ENCODE, HASH_TABLE = "instances.values.codes:encode", "exact.hash_table:hash_table"
NOTHING = np.empty(0, np.int64)


def give_the_first_its_own_codes(coded):
    (first, *others), alphabet = coded
    return coded._replace(codes=[first + len(alphabet), *others], alphabet=2 * alphabet)


def lose_a_symbol(tables):
    tables.jump[:, :, 0] = 0
    return tables


def aim_too_high(advance, search, to_beat, enough):
    return advance(search, to_beat + 2, enough + 2)


SPLIT_CODES = {ENCODE: result_becomes(give_the_first_its_own_codes)}
LOST_SYMBOL = {"exact.lcs.many.tables:make_tables": result_becomes(lose_a_symbol)}
LOST_LEVEL = {"exact.lcs.many.dominant:dominant_levels": result_becomes(lambda found: found[:-1])}
EAGER_PRUNING = {"exact.clique.search:Search.advance": aim_too_high}

import numpy as np
import pytest

from seqopt.exact.hash_table import VACANT, find_bucket, find_or_add, has_room, hash_table
from seqopt.runtime.jit import kernel


@kernel
def add_each(table, found):
    for row in range(len(found)):
        found[row] = find_or_add(table, row)


@kernel
def look_up(table, row):
    return table.buckets[find_bucket(table, row)]


def first_equals(rows):
    found = np.empty(len(rows), np.int64)
    add_each(hash_table(rows, len(rows)), found)
    return found.tolist()


@pytest.mark.parametrize(("columns", "bound"), [(0, 1), (1, 50), (1, 2**62), (3, 3), (12, 1)])
def test_it_agrees_with_a_dictionary(columns, bound):
    """Small tables are included because their probes often run past the last bucket."""
    dice = np.random.default_rng(columns)
    for count in [*range(40), 4096]:
        rows, seen = dice.integers(-bound, bound, (count, columns)), {}
        expected = [seen.setdefault(tuple(row), k) for k, row in enumerate(rows.tolist())]
        assert first_equals(rows) == expected


def test_rows_that_all_collide_are_told_apart():
    """These differ only in bits that a small table's hash does not see."""
    rows = np.tile(np.arange(32) << 56, 2).reshape(-1, 1)
    assert first_equals(rows) == [*range(32)] * 2


def test_a_refilled_table_holds_the_last_of_equal_rows():
    """A* relies on it: of two nodes at one point, the later is the deeper."""
    table = hash_table(np.array([[1, 2], [2, 1], [1, 2], [3, 3]]), 4, filled=3)
    assert [look_up(table, row) for row in range(4)] == [2, 1, 2, VACANT]


@pytest.mark.parametrize("capacity", [0, 1, 2, 63, 64, 65])
def test_it_has_the_room_asked_for_and_never_fills_up(capacity):
    """A lookup in a table without a vacant bucket would not end."""
    table = hash_table(np.empty((0, 1), np.int64), capacity)
    assert has_room(table, capacity)
    assert not has_room(table, len(table.buckets))

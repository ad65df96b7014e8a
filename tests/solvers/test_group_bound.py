"""The bound on the LCS of many strings that comes from groups of them."""

import random
from contextlib import suppress
from itertools import combinations

import pytest

from seqopt import LCS, generate, solve
from seqopt.approx.lcs.group_bound import GroupBound
from seqopt.approx.lcs.group_choice import Group, GroupChoice
from seqopt.approx.lcs.quick_beam import quick_word
from seqopt.exact.lcs.many import grid
from seqopt.exact.lcs.many.tables import make_tables
from seqopt.instances.values.codes import encode
from seqopt.runtime.budget import Budget, Stopped
from seqopt.runtime.errors import TooLargeError
from seqopt.runtime.reporter import Relay
from support import on_a_work_clock, random_strings, seeds, solve_within, within


def grid_bounds(strings, known=0, **options):
    tables = make_tables(encode(strings).codes, Budget(), **options)
    return [bound for _, bound in grid.falling_bounds(tables, known, Budget())]


def assert_grid_finds(optimum, strings):
    for known in {0, max(optimum - 1, 0), optimum, optimum + 2}:
        for bounds in grid_bounds(strings, known), grid_bounds(strings, known, pair_cells=0):
            assert bounds[-1] == min(bounds) == max(optimum, known)


def group_bounds(strings, seconds=None):
    """What is reported, from a start that says nothing."""
    bounds = [max(map(len, strings)) + 1]
    relay = Relay(Budget(seconds, 1), prove=bounds.append)
    with suppress(Stopped):
        GroupBound(encode(strings).codes, 0, bounds[0], relay).tighten()
    return bounds


@pytest.mark.parametrize("seed", seeds(240))
def test_the_grid_and_the_groups_against_brute_force(seed):
    strings = random_strings(seed, count=3 + seed % 4, longest=12)
    optimum = solve(LCS(strings), "brute-force").objective
    assert_grid_finds(optimum, strings)
    assert group_bounds(strings)[-1] == optimum


@pytest.mark.parametrize("seed", seeds(36))
def test_the_grid_against_the_table_on_rows_of_several_vectors(seed):
    rng = random.Random(seed)
    count, longest = [(3, 200), (4, 60)][seed % 2]
    weights = [rng.random() + 0.1 for _ in range(rng.choice([1, 2, 2, 4, 20]))]
    strings = [
        rng.choices(range(len(weights)), weights, k=rng.randint(longest // 2, longest))
        for _ in range(count)
    ]
    assert_grid_finds(solve(LCS(strings), "dp").objective, strings)


@pytest.mark.parametrize("seed", seeds(9))
def test_the_grid_against_the_wavefront_on_similar_strings(seed):
    instance = generate("mutated", strings=4, length=200, edit_rate=0.04, seed=seed)
    assert_grid_finds(solve(instance, "wavefront").objective, instance.strings)


def test_the_plain_twins_of_the_vector_instructions_give_the_same_bounds(monkeypatch):
    strings = generate("random", strings=3, length=70, alphabet=2, seed=1).strings
    compiled = grid_bounds(strings)
    monkeypatch.setattr(grid, "_sift", grid._sift._function)
    assert grid_bounds(strings) == compiled


def test_the_grid_keeps_just_the_undominated_points_of_a_symbol(monkeypatch):
    """Keeping more would give the same lengths, only slowly."""
    sift, counts = grid._sift, []

    def checked(layout, cells, into, first):
        points = into[first : (count := sift(layout, cells, into, first))]
        assert (points[:, None] <= points).all(axis=2).sum() == len(points)
        counts.append(len(points))
        return count

    monkeypatch.setattr(grid, "_sift", checked)
    grid_bounds(generate("random", strings=4, length=80, alphabet=2, seed=1).strings)
    assert max(counts) > 100


@pytest.mark.parametrize(("limit", "most"), [("MOST_CELLS", 300), ("MOST_COORDINATES", 40)])
def test_a_grid_out_of_room_gives_no_wrong_bound(limit, most, monkeypatch):
    instance = generate("random", strings=5, length=40, seed=1)
    optimum = solve(instance, "a-star").objective
    monkeypatch.setattr(grid, limit, most)
    with pytest.raises(TooLargeError):
        grid_bounds(instance.strings)
    assert optimum < group_bounds(instance.strings)[-1] < 40


def test_groups_that_run_out_of_time_give_true_bounds():
    instance = generate("random", strings=6, length=70, seed=2)
    optimum, reached = solve(instance, "a-star").objective, []
    for steps in (30, 300, 1000, 2000, 1_000_000):
        with on_a_work_clock(steps):
            reached.append(group_bounds(instance.strings, seconds=1)[-1])
    assert min(reached) == reached[-1] == optimum
    assert len(set(reached)) > 2


@pytest.mark.parametrize("seed", seeds(30))
def test_the_quick_beam_finds_a_common_subsequence(seed):
    codes = encode(random_strings(seed, count=3, longest=40)).codes
    word = quick_word(make_tables(codes, Budget()), 1 + seed, Budget()).tolist()
    assert all(within(word, sequence.tolist()) for sequence in codes)
    assert bool(word) == bool(set.intersection(*(set(s.tolist()) for s in codes)))


def test_the_choice_does_as_well_as_three_odd_strings_among_many():
    rng = random.Random(1)
    strings = [rng.choices("ABC", k=60) for _ in range(30)]
    odd = {7: [8, 1, 1], 15: [1, 8, 1], 22: [1, 1, 8]}
    for k, weights in odd.items():
        strings[k] = rng.choices("ABC", weights, k=60)
    chosen = GroupChoice(encode(strings).codes, Budget()).larger(Group([0, 1]))
    length = [grid_bounds([strings[k] for k in group])[-1] for group in (chosen, odd, (0, 1, 2))]
    assert length[0] <= length[1] < length[2] / 2


def test_auto_bounds_many_strings_better_than_any_three_of_them(monkeypatch):
    monkeypatch.setattr("seqopt.approx.lcs.beam.MOST_BYTES", 10_000)  # a step is a whole level
    instance = generate("random", strings=8, length=100, seed=1)
    by_three = min(grid_bounds(three)[-1] for three in combinations(instance.strings, 3))
    monkeypatch.setattr("seqopt.solvers.algorithms.lcs.many.GROUPS_SHARE", 0.8)
    result = solve_within(20_000, instance)
    assert result.objective <= result.bound < by_three

import math
import random
from fractions import Fraction
from functools import cache, partial
from itertools import product

import numpy as np
import pytest
from rapidfuzz.distance import Levenshtein

import seqopt
from seqopt import DSSSP, SCS, EditCosts, InvalidSolutionError, SummaryTree
from seqopt.approx.dsssp.labels import refine
from seqopt.exact.dsssp.words import Encoded, distance_table
from seqopt.instances.problems.dsssp.error import distances_under
from seqopt.instances.values.stream import Stream
from seqopt.runtime.budget import Budget
from support import BACKENDS, DATA, needs_data, seeds

EXAMPLE_7_1 = DSSSP(["a b c", "a b d", "a e d", "a e f"], node_cost=0.75)
ODD_COSTS = EditCosts(substitute=2, insert="1/3", special=[("a", "b", 0.5), ("b", "", math.inf)])
# Far more than any machine needs, so that no step is cut short or left out for lack of time.
AMPLE_SECONDS = 1e6
solve = partial(seqopt.solve, time_limit=AMPLE_SECONDS)


def noisy(seed, sequences=3, names=4):
    """Short names over few letters, where skips, empty labels and inner ends all pay at times."""
    rng = random.Random(seed)
    words = ["".join(rng.choices("abc", k=rng.randint(1, 4))) for _ in range(5)]
    return DSSSP(
        [rng.choices(words, k=rng.randint(0, names)) for _ in range(sequences)],
        node_cost=rng.choice([0.5, 1, 2, "7/3", 9]),
        labels=rng.choice(["any", "input"]),
        costs=rng.choice([None, None, ODD_COSTS]),
    )


def test_the_dp_against_every_small_tree():
    stream, compared = Stream(1), 0
    while compared < 150:
        instance = DSSSP.random(stream, 12)
        if sum(map(len, instance.sequences)) >= 3:
            agreement = seqopt.check(
                instance, ["dp", "brute-force"], max_size=30_000, time_limit=AMPLE_SECONDS
            )
            assert agreement, instance
            compared += len(agreement.results) == 2


@pytest.mark.parametrize("seed", seeds(24))
def test_the_dp_against_the_formulations(seed):
    instance, backend = noisy(seed, names=2 + seed % 2), BACKENDS[seed % 4]
    optimum = solve(instance, "dp").objective
    result = solve(instance, f"columns@{backend}")
    assert (result.status, result.objective) == ("optimal", optimum)
    result = solve(instance.replace(labels="input"), "depths@cpsat")
    assert (
        result.objective == result.bound == solve(instance.replace(labels="input"), "dp").objective
    )


@pytest.mark.parametrize("seed", seeds(60))
def test_the_heuristics_and_their_bounds_enclose_the_optimum(seed):
    instance = noisy(seed, sequences=2 + seed % 3, names=5)
    optimum = solve(instance, "dp").objective
    greedy, searched = solve(instance, "build-tree"), solve(instance, "local-search")
    assert searched.bound <= optimum <= searched.objective <= greedy.objective
    if instance.costs is None:
        assert solve(instance, "arborescence").objective >= optimum
        if len(instance.sequences) == 2:
            assert solve(instance, "give-up").objective == greedy.objective == optimum


def test_example_7_1_defeats_greedy_merging():
    assert solve(EXAMPLE_7_1, "build-tree").objective > Fraction(21, 4)
    for method in ("auto", "dp", "local-search", "depths@cpsat", "columns@cpsat"):
        assert solve(EXAMPLE_7_1, method).objective == Fraction(21, 4)


def test_example_7_2_needs_a_label_that_is_no_name():
    instance = DSSSP(["XABC", "AXBC", "ABXC", "ABCX"], node_cost=100)
    assert (
        solve(instance).solution.label == solve(instance, "local-search").solution.label == ["ABC"]
    )
    assert solve(instance, "build-tree").solution.label == ["ABCX"]
    restricted = solve(instance.replace(labels="input"))
    assert (restricted.status, restricted.objective) == ("optimal", 106)
    unproved = solve(instance, "depths@cpsat")
    assert (unproved.status, unproved.objective, unproved.bound) == ("feasible", 106, None)


def test_skips_count_in_the_median_and_sequences_end_at_inner_nodes():
    tree = solve(
        DSSSP(["Ann Bo Cy", "Ann Bo Cy", "Ann Zed Bo Cy", "Ann"], node_cost=5), "dp"
    ).solution
    assert tree.label == ["Ann", "", "Bo", "Cy"]
    assert tree.end == [3, 3, 3, 0]


@pytest.mark.parametrize("costs", [None, ODD_COSTS])
@pytest.mark.parametrize("seed", seeds(12))
def test_the_median_against_all_strings(seed, costs):
    rng = random.Random(seed)
    strings = ["".join(rng.choices("ab", k=rng.randint(0, 3))) for _ in range(rng.randint(1, 4))]
    encoded = Encoded(DSSSP([["ab", *filter(None, strings)]], node_cost=0, costs=costs))
    measure = distances_under(costs)
    total = cache(lambda label: sum(measure(strings, [label] * len(strings))))
    candidates = ["".join(w) for n in range(8) for w in product("ab", repeat=n)]
    label, cost = seqopt.median_string(strings, costs=costs, time_limit=None)
    assert cost == total(label) == min(map(total, candidates))
    cost, letters = refine(
        encoded.words, np.array([encoded.number[s] for s in strings]), 1, 3, seed, Budget().flag
    )
    assert encoded.unscaled(cost) == total(encoded.text[encoded.add(letters)]) <= total("ab")


def test_the_kernels_edit_distance_around_a_word_boundary():
    rng = random.Random(0)
    names = ["".join(rng.choices("aé😀", k=n)) for n in (1, 2, 31, 63, 64, 65, 130)]
    encoded = Encoded(DSSSP([names], node_cost=1))
    for (v, a), (w, b) in product(enumerate(encoded.text), repeat=2):
        table = distance_table(encoded.words, np.array([v]), np.array([w]), Budget())
        assert table[0, 0] == Levenshtein.distance(a, b)


def test_fractions_are_exact_in_results_and_files(tmp_path):
    instance = DSSSP(["a b c d e f g"], node_cost="1/3")
    solve(instance).save(tmp_path / "r.json")
    assert seqopt.load_result(tmp_path / "r.json").objective == Fraction(7, 3)
    assert solve(instance.replace(node_cost=0.1), "depths@mip").objective == Fraction(7, 10)
    rounded = seqopt.Result(
        problem="dsssp", status="optimal", objective=2.3333333, solution=solve(instance).solution
    )
    assert seqopt.verify(instance, rounded).confirmed
    with pytest.raises(seqopt.InputError, match="too many digits"):
        solve(instance.replace(node_cost=0.1 + 0.2))


@pytest.mark.parametrize(
    ("parent", "label", "end", "cause"),
    [
        ([-1], ["a"], [0], "2 names but 1 nodes"),
        ([1, 0], ["a", "b"], [1], "cycle"),
        ([-1, 5], ["a", "b"], [1], "no node 5"),
        ([-1, 0], ["a"], [1], "1 labels for 2 nodes"),
        ([-1, 0], ["a", "b"], [], "0 ends for 1"),
        ([-1, 0], ["a", "c"], [1], "no name of the input"),
        ([-1, 0], ["a", ""], [1], "infinite cost"),
    ],
)
def test_the_checker(parent, label, end, cause):
    instance = DSSSP(["a b"], node_cost=1, labels="input", costs=ODD_COSTS)
    with pytest.raises(InvalidSolutionError, match=cause):
        instance.evaluate(SummaryTree(parent=parent, label=label, end=end))


def test_a_node_cost_is_suggested_between_noise_and_chance():
    sequences = seqopt.generate("chain-letter", sequences=6, seed=1).sequences
    with pytest.warns(seqopt.SeqoptWarning, match="no node cost was given"):
        instance = DSSSP(sequences)
    assert 11 < instance.node_cost < 19
    assert "suggested" in solve(instance, "build-tree").notes[0]


def test_auto_recovers_a_simulated_tree():
    instance = seqopt.generate("chain-letter", sequences=6, seed=1)
    truth = instance.as_solution(instance.known.solution)
    best, greedy = solve(instance), solve(instance, "build-tree")
    assert best.bound <= best.objective <= min(instance.evaluate(truth), greedy.objective)
    assert seqopt.tree_distance(best.solution, truth) < seqopt.tree_distance(greedy.solution, truth)
    clean = seqopt.generate("chain-letter", sequences=5, name_error=0, letter_error=0)
    assert len(clean.sequences) == 5
    for method in ("auto", "build-tree", "arborescence"):
        assert seqopt.tree_distance(solve(clean, method).solution, clean.known.solution) == 0


@pytest.mark.parametrize("seed", seeds(20))
def test_tree_distance_against_the_recursive_definition(seed):
    rng = random.Random(seed)

    def nested(tree, node):
        return tuple((tree.label[v], nested(tree, v)) for v in tree.children()[node])

    @cache
    def forests(f, g):
        options = [0] if not f and not g else []
        options += [len(f[-1][0]) + forests(f[:-1] + f[-1][1], g)] if f else []
        options += [len(g[-1][0]) + forests(f, g[:-1] + g[-1][1])] if g else []
        if f and g:
            rest = forests(f[-1][1], g[-1][1]) + forests(f[:-1], g[:-1])
            options.append(Levenshtein.distance(f[-1][0], g[-1][0]) + rest)
        return min(options)

    a, b = (
        SummaryTree(
            parent=[rng.randint(-1, v - 1) for v in range(n)],
            label=rng.choices(["ab", "b", "cca"], k=n),
            end=[],
        )
        for n in (rng.randint(0, 7), rng.randint(0, 7))
    )
    assert seqopt.tree_distance(a, b) == forests(nested(a, -1), nested(b, -1))


def test_shortest_common_supersequence_through_summary_trees():
    stream = Stream(2)
    for source in [*(SCS.random(stream, 8) for _ in range(25)), SCS([["to", "be"], ["be", 1]])]:
        reduced = seqopt.reduce(source, "dsssp")
        for method in ("dp", "columns@highs"):
            lifted = seqopt.lift(reduced, solve(reduced, method))
            assert (lifted.status, lifted.objective) == (
                "optimal",
                solve(source, "brute-force").objective,
            )


def test_that_reduction_fails_with_the_papers_free_labels():
    reduced = seqopt.reduce(SCS(["A", "B"]), "dsssp")
    assert (solve(reduced).objective, solve(reduced.replace(labels="any")).objective) == (2, 1)


@needs_data
@pytest.mark.parametrize(("name", "authors"), [("letters_15_1", 11621), ("letters_15_2", 9086)])
def test_build_tree_matches_the_authors_program_and_local_search_beats_it(name, authors):
    instance = seqopt.read_instance("dsssp", DATA / "petitions" / f"{name}.txt", node_cost=10)
    assert solve(instance, "build-tree").objective == authors
    assert solve(instance, "local-search").objective < 0.96 * authors

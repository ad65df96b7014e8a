"""The page's own mathematics, against the Python library."""

import random
from itertools import combinations, pairwise

import pytest

import seqopt
from seqopt.analysis import binary_matrix
from support import random_strings

PAIRS = [random_strings(seed, longest=14) for seed in range(60)]
PAIRS += [["", ""], ["abcdef", "badcfe"], ["😀ｚé😀", "ｚ😀😀é"], ["0101" * 6, "0011" * 6]]
SYMBOLS = [[list(a), list(b)] for a, b in PAIRS]


def words_of(pair):
    return [list(word) for word in seqopt.all_lcs(pair)]


def test_tables(call):
    for (a, b), table in zip(PAIRS, call("lcs", "it.lcsTable", SYMBOLS), strict=True):
        prefixes = [[s[:k] for k in range(len(s) + 1)] for s in (a, b)]
        assert table == seqopt.lcs_matrix(*prefixes).tolist()


def test_every_lcs_and_their_graph(call):
    expected = list(map(words_of, PAIRS))
    assert call("lcs", "it.allLcs", SYMBOLS) == [sorted(words) for words in expected]
    body = """(words) => {
        const { layers, edges, pathOf } = it.minimalGraph(words);
        const spelled = words.map((word) => pathOf(word).map((edge) => edge.label));
        return [layers.flat().length, edges.length, spelled];
    }"""
    found = call("graph", body, [[words] for words in expected])
    for graph, words, answer in zip(map(seqopt.all_lcs, PAIRS), expected, found, strict=True):
        assert answer == [graph.vertex_count, graph.edge_count, words]


def test_placements_and_the_walks_to_them(call):
    body = """(word, a, b) => {
        const [inA, inB] = [a, b].map((s) => it.placements(word, s))
            .map(({ count, at }) => it.range(count).map(at));
        return [inA, inB, it.backtrack(a.length, b.length, inA[0], inB.at(-1))];
    }"""
    cases = [(word, *pair) for pair in SYMBOLS[:-1] for word in words_of(pair)[:3]]
    for (word, a, b), (*found, walk) in zip(cases, call("lcs", body, cases), strict=True):
        for string, places in zip((a, b), found, strict=True):
            every = map(list, combinations(range(len(string)), len(word)))
            assert places == [p for p in every if [string[i] for i in p] == word]
        taken = [(step["i"] - 1, step["j"] - 1) for step in walk if step["move"] == "take"]
        assert taken[::-1] == list(zip(found[0][0], found[1][-1], strict=True))
        lengths = [seqopt.lcs_length(a[: step["i"]], b[: step["j"]]) for step in walk]
        assert [p - q for p, q in pairwise(lengths)] == [s["move"] == "take" for s in walk[:-1]]


@pytest.mark.parametrize("measure", ["min", "sum"])
def test_diversity_and_its_bound_when_the_search_is_cut_short(call, measure):
    asked = [(pair, k) for pair in PAIRS for k in (2, 3, 5) if k <= len(words_of(pair)) < 100]
    whole = call("diverse", "it.mostDiverse", [(words_of(p), k, measure) for p, k in asked])
    cut = call("diverse", "it.mostDiverse", [(words_of(p), k, measure, 0) for p, k in asked])
    for (pair, k), found, early in zip(asked, whole, cut, strict=True):
        instance = seqopt.DiverseLCS(pair, k=k, measure=measure)
        best = seqopt.solve(instance, "dp").objective
        assert early["value"] <= found["value"] == best == found["bound"] <= early["bound"]
        for answer in (found, early):
            chosen = seqopt.DiverseSolution(strings=["".join(word) for word in answer["chosen"]])
            assert instance.evaluate(chosen) == answer["value"]
    assert any(early["value"] < early["bound"] for early in cut)


def test_the_ilp_is_the_one_that_seqopt_solves(call):
    pairs = [["ABAC", "BACA"], *PAIRS[:12]]
    models = call("ilp", "it.matchPairModel", [map(list, pair) for pair in pairs])
    for pair, model in zip(pairs, models, strict=True):
        size = seqopt.solve(seqopt.LCS(pair), "match-pair@cpsat", threads=1).model_size
        assert (len(model["matches"]), len(model["rows"])) == (size.variables, size.constraints)


def test_conflicts_are_the_pairs_that_share_a_row(call):
    body = """(a, b) => {
        const { matches, rows } = it.matchPairModel(a, b);
        return matches.flatMap((p) => matches.map((q) =>
            [it.conflict(p, q), p !== q && rows.some((r) => r.includes(p) && r.includes(q))]));
    }"""
    seen = {tuple(both) for model in call("ilp", body, SYMBOLS[:12]) for both in model}
    assert seen == {(True, True), (False, False)}


def test_filling_in_the_matrix(call):
    rng, cases = random.Random(0), []
    for _ in range(60):
        n, m = rng.randint(1, 4), rng.randint(1, 4)
        cells = binary_matrix.cells(n, m)
        picked = rng.sample(cells, rng.randint(0, len(cells) // 3))
        cases.append((n, m, picked, rng.sample(list(binary_matrix.RULES), rng.randint(0, 4))))
    found = call("rules", "(...given) => Object.fromEntries(it.fill(...given))", cases)
    for (n, m, picked, rules), facts in zip(cases, found, strict=True):
        known = binary_matrix.closure(picked, binary_matrix.steps(n, m, rules))
        expected = {f"{x}, {y}": seqopt.lcs_length(x, y) for x, y in known}
        assert {key: fact["length"] for key, fact in facts.items()} == expected


def test_distributions(call):
    cases = [(1, 1, 2), (3, 4, 2), (5, 2, 3), (4, 4, 4), (3, 3, 15), (8, 8, 2)]
    for case, found in zip(cases, call("distribution", "it.distribution", cases), strict=True):
        counts = [(entry["word"], entry["count"]) for entry in found]
        assert counts == list(seqopt.lcs_distribution(*case).items())

import random
from collections import Counter

import networkx as nx
import pytest

import seqopt
from seqopt import InputError, StringGraph, all_lcs
from seqopt.exact.diverse.brute_force import spelled_by
from seqopt.exact.lcs.brute_force import longest_common
from seqopt.instances.problems.diverse.length_check import has_common_subsequence
from seqopt.runtime.budget import Budget
from support import DATA, needs_data, random_dag, random_strings, seeds


def assert_minimal_and_exactly(graph, expected):
    """A minimal graph has one vertex for each distinct set of suffixes."""
    assert list(graph) == sorted(expected)
    assert graph.count == len(expected)
    suffix_sets = {
        frozenset(other[cut:] for other in expected if other.startswith(string[:cut]))
        for string in expected
        for cut in range(len(string) + 1)
    }
    assert graph.vertex_count == len(suffix_sets)


@pytest.mark.parametrize("count", [2, 3, 4])
def test_against_brute_force(count):
    for seed in range(150):
        strings = random_strings(seed, count, longest=11)
        expected = {"".join(word) for word in longest_common(strings, Budget())}
        graph = all_lcs(strings)
        assert_minimal_and_exactly(graph, expected)
        assert has_common_subsequence(strings, graph.length)
        assert not has_common_subsequence(strings, graph.length + 1)


def count_by_recurrence(a, b):
    """The textbook count of distinct LCSs, by inclusion and exclusion."""
    above = [(0, 1)] * (len(b) + 1)
    for x in a:
        row = [(0, 1)]
        for j, y in enumerate(b):
            best = max(above[j + 1][0], row[j][0])
            signed = [(above[j + 1], 1), (row[j], 1), (above[j], -1)]
            count = sum(sign * n for (length, n), sign in signed if length == best)
            row.append((above[j][0] + 1, above[j][1]) if x == y else (best, count))
        above = row
    return above[-1]


@pytest.mark.parametrize(("length", "alphabet"), [(64, 2), (129, 4), (1100, 4), (700, 400)])
def test_longer_pairs_against_the_counting_recurrence(length, alphabet):
    a, b = seqopt.generate("random", length=length, alphabet=alphabet).strings
    for pair in [(a, b), (a, b[: length // 3])]:
        graph = all_lcs(pair)
        assert (graph.length, graph.count) == count_by_recurrence(*pair)
        assert all_lcs([*pair, pair[0]]).count == graph.count


def test_a_huge_set_is_counted_in_full_and_listed_lazily():
    a = list(range(30_000))
    graph = all_lcs([a, [symbol ^ 1 for symbol in a]])
    assert graph.count == 2**15_000
    assert len(graph.count_text) == 4516
    assert next(iter(graph)) == a[::2]
    assert graph.sample()[0] in graph


def test_sampling_is_uniform_over_strings_not_over_branches():
    graph = all_lcs(["abcdefX", "Ybadcfe"])
    lopsided = [
        *seqopt.DiverseSet(edges=graph).edges,
        (0, "p", "z"),
        ("p", "q", "z"),
        ("q", 3, "z"),
    ]
    graph = StringGraph.from_networkx(nx.MultiDiGraph((u, v, {"label": c}) for u, v, c in lopsided))
    counts = Counter(graph.sample(4500, seed=1))
    assert len(counts) == 9
    assert all(420 < count < 580 for count in counts.values())
    assert graph.sample(5, seed=2) == graph.sample(5, seed=2)


@pytest.mark.parametrize("seed", seeds(40))
def test_non_deterministic_graphs_through_networkx_and_back(seed):
    edges = random_dag(random.Random(seed))
    graph = StringGraph.from_networkx(nx.MultiDiGraph((u, v, {"label": c}) for u, v, c in edges))
    assert_minimal_and_exactly(graph, {"".join(word) for word in spelled_by(edges)})
    assert list(StringGraph.from_networkx(graph.to_networkx())) == list(graph)


@pytest.mark.parametrize(
    ("edges", "cause"),
    [
        ([(0, 1, "a"), (1, 2, "a"), (2, 1, "a"), (2, 3, "a")], "a cycle through [12]"),
        ([(0, 0, "a")], "a cycle through 0"),
        ([(0, 1, "a"), (1, 2, "a"), (0, 2, "b")], "unequal length: 1 and 2 edges lead to 2"),
        ([(0, 1, "a"), (1, 2, "a"), (0, 3, "b")], "unequal length"),
        (nx.DiGraph([(0, 1)]), "has no 'label'"),
        (nx.Graph([(0, 1)]), "directed"),
    ],
)
def test_a_wrong_graph_is_explained(edges, cause):
    with pytest.raises(InputError, match=cause):
        seqopt.DiverseSet(edges=edges)


def test_the_size_limit():
    with pytest.raises(seqopt.TooLargeError, match="vertices"):
        all_lcs(seqopt.generate("random").strings, max_size=10)


def real(*files, records=None):
    return all_lcs(seqopt.read_sequences(*(DATA / file for file in files), records=records))


@needs_data
def test_real_inputs():
    assert real("fasta/globins45.fa", records="1,45").count == 10080
    assert real("fasta/ls_orchid.fasta", records="1,2").count == 215040
    assert real("rosalind/lcsq_sample.fasta").count == 4
    assert real("rosalind/lcsq_1.fasta").count == 2801732112567007130419200
    genomes = real("fasta/MT-human.fa", "fasta/MT-orang.fa")
    assert (genomes.count_text[:8], len(genomes.count_text)) == ("11408347", 103)
    assert (genomes.vertex_count, genomes.width) == (14530, 4)
    assert real("fasta/globins45.fa", records="1-5").length == 113
    assert real("fasta/ls_orchid.fasta", records="1-3").length == 579
    assert real("fasta/opuntia.fasta").length == 875


def test_many_unrelated_sequences_are_given_up_on(cli, monkeypatch):
    monkeypatch.setattr("seqopt.exact.lcs.all_lcs.MOST_STEPS", 1e6)
    cli("generate random --strings 10 --length 600 -o many.json")
    assert "choose fewer sequences with --records" in cli("all-lcs many.json").err

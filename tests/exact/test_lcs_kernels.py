import itertools
import json
import os
import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy._core._multiarray_umath import __cpu_features__
from rapidfuzz.distance import LCSseq

import seqopt
from seqopt import LCS, generate, lcs_length, lcs_matrix
from seqopt.exact.lcs.length import coded_length
from seqopt.instances.values.codes import encode
from seqopt.runtime.budget import Budget, Stopped
from support import DATA, needs_data, python, random_strings, seeds

# The edges of a word, of a vector and of a tile.
BOUNDARIES = [0, 1, 63, 64, 65, 128, 1023, 1024, 1025, 4095, 4096, 4097, 8193]


@pytest.fixture(autouse=True, scope="module")
def _our_kernel_takes_short_strings_too():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("seqopt.exact.lcs.length.RAPIDFUZZ_CELLS", -1)
        yield


def assert_all_paths_agree(a, b):
    expected = LCSseq.similarity(a, b)
    (x, y), alphabet = encode([a, b])
    assert lcs_length(a, b) == expected
    assert coded_length(x, y, len(alphabet), Budget(threads=1)) == expected
    assert seqopt.solve(LCS([a, b]), "bit-parallel").objective == expected


@given(st.text("ABC", max_size=10), st.text("ABC", max_size=10))
def test_against_brute_force(a, b):
    expected = seqopt.solve(LCS([a, b]), "brute-force").objective
    assert lcs_length(a, b) == seqopt.solve(LCS([a, b]), "dp").objective == expected
    assert_all_paths_agree(a, b)


@pytest.mark.parametrize("seed", seeds(40))
def test_the_table_for_several_strings_against_brute_force(seed):
    instance = LCS(random_strings(seed, count=3 + seed % 2))
    assert seqopt.solve(instance, "dp").objective == seqopt.solve(instance, "brute-force").objective


@pytest.mark.parametrize("n", BOUNDARIES)
def test_lengths_on_the_boundaries(n):
    rng = random.Random(n)
    for m in BOUNDARIES:
        letters = rng.choice(["AB", "ACGT", "ACDEFGHIKLMNPQRSTVWY"])
        assert_all_paths_agree(*("".join(rng.choices(letters, k=size)) for size in (n, m)))


@pytest.mark.parametrize("run", [64, 1024, 4096, 9000])
def test_a_carry_ripples_through_a_long_run_without_matches(run):
    assert_all_paths_agree("xA" + "y" * run + "BCx", "zCBABCz" * 700)


@pytest.mark.parametrize("seed", seeds(25))
def test_moved_and_dropped_blocks_do_not_escape_the_band(seed):
    """A narrow band finds a plausible but short answer on these."""
    rng = random.Random(seed)
    rate, letters = rng.choice([0, 0.01, 0.1]), rng.choice([4, 20])
    a, b = generate("mutated", length=24_000, edit_rate=rate, alphabet=letters, seed=seed).strings
    cut, size = rng.randrange(12_000), rng.choice([511, 513, 4097, 6000, 11_000])
    block, rest = b[cut : cut + size], b[:cut] + b[cut + size :]
    assert_all_paths_agree(a, rng.choice([rest + block, block + rest, rest, block]))


@pytest.mark.parametrize("threads", [1, 2, 5])
def test_long_inputs_on_any_number_of_threads(threads):
    instance = generate("random", length=40_000, seed=threads)
    expected = LCSseq.similarity(*instance.strings)
    assert lcs_length(*instance.strings, threads=threads) == expected
    assert seqopt.solve(instance, threads=threads).objective == expected


def test_an_alphabet_as_large_as_the_input():
    assert_all_paths_agree(*generate("random", length=20_000, alphabet=15_000).strings)


@pytest.mark.parametrize(
    ("a", "b", "expected"),
    [
        (b"\xff\x00a", b"\x00a\xff", 2),
        (bytearray(b"ab"), b"b", 1),
        ("a😀é", "😀éa", 2),
        ("ab", ["b"], 1),
        (np.array([-5, 2**40, 7]), np.array([2**40, 7, -5]), 2),
        (np.array([2**63 + 1], np.uint64), np.array([2**63 - 1]), 0),
        (np.array([255, 1], np.uint8), np.array([255, 1], np.uint8), 2),
        (np.arange(10)[::2], range(5), 3),
        (np.array([0.5, 1.5]), np.array([1.5]), 1),
        ([(1, 2), None, -1], [None, -2], 1),
        ([], "", 0),
    ],
)
def test_kinds_of_input(a, b, expected):
    assert lcs_length(a, b) == expected


@pytest.mark.parametrize("bad", [None, 5, [[1]], {"a"}, np.zeros((2, 2), int)])
def test_what_is_no_sequence_is_refused(bad):
    with pytest.raises(seqopt.InputError, match="hashable symbols"):
        lcs_length(bad, "a")


@pytest.mark.parametrize("longest", [5, 33, 64, 200, 1500])
def test_the_matrix(longest):
    strings = random_strings(longest, count=140, longest=longest)
    expected = [[LCSseq.similarity(a, b) for b in strings] for a in strings]
    assert lcs_matrix(strings).tolist() == expected
    assert lcs_matrix(strings[:70], strings, threads=1).tolist() == expected[:70]
    assert lcs_matrix([], strings).shape == (0, 140)


def test_a_stopped_budget_yields_no_answer():
    (a, b), _ = encode(generate("random", length=5000).strings)
    budget = Budget()
    budget.stop()
    with pytest.raises(Stopped):
        coded_length(a, b, 4, budget)


@pytest.mark.parametrize("processor", ["generic", "haswell"])
def test_kernels_run_on_other_processors_with_nowhere_to_cache(processor):
    if processor == "haswell" and not __cpu_features__.get("AVX2"):
        pytest.skip("this machine could not run the code")
    settings = {"NUMBA_CPU_NAME": processor, "NUMBA_CPU_FEATURES": "", "SEQOPT_CACHE_DIR": __file__}
    # Long runs make carries that pass through many words.
    rng = random.Random(1)
    runs = (rng.choice("ABC") * rng.choice([1, 1, 2, 70, 1100]) for _ in itertools.count())
    pairs = [["".join(itertools.islice(runs, 40)) for _ in "ab"] for _ in range(20)]
    code = "import json, seqopt, sys; print([seqopt.lcs_length(*p) for p in json.load(sys.stdin)])"
    done = python("-c", code, env=os.environ | settings, input=json.dumps(pairs))
    assert done.stdout == f"{[LCSseq.similarity(*pair) for pair in pairs]}\n"


@needs_data
@pytest.mark.parametrize(
    ("files", "records", "expected"),
    [
        (["fasta/MT-human.fa", "fasta/MT-orang.fa"], None, 13966),
        (["fasta/globins45.fa"], "1,45", 57),
        (["fasta/ls_orchid.fasta"], "1,2", 615),
        (["rosalind/lcsq_1.fasta"], None, 605),
        (["rosalind/lcsq_sample.fasta"], None, 6),
    ],
)
def test_real_inputs(files, records, expected):
    strings = seqopt.read_sequences(*(DATA / file for file in files), records=records)
    assert lcs_length(*strings) == seqopt.solve(LCS(strings)).objective == expected

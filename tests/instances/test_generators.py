import pytest
from rapidfuzz.distance import Levenshtein

from seqopt import InputError, generate


def test_a_seed_gives_the_same_strings_everywhere():
    assert generate("random", length=12, seed=1).strings == ["TGCGCAAGGGCA", "AGCGTCCATCGC"]
    assert generate("mutated", length=12, edit_rate=0.3, seed=1).strings == [
        "TGCGCAAGGGCA",
        "TGCGGCACGCCA",
    ]
    assert generate("random", seed=1) != generate("random", seed=2)


def test_the_origin_makes_the_instance_again():
    instance = generate("mutated", length=30, alphabet=100, strings=3, seed=5)
    origin = instance.origin
    assert generate(origin.family, seed=origin.seed, **origin.parameters) == instance


def test_copies_differ_by_about_the_edit_rate():
    a, b = generate("mutated", length=5000, edit_rate=0.02, alphabet="protein").strings
    assert 95 <= Levenshtein.distance(a, b) <= 100


@pytest.mark.parametrize(
    ("alphabet", "letters"), [("dna", "ACGT"), (3, "ABC"), ("01", "01"), ("x😀", "x😀")]
)
def test_alphabets(alphabet, letters):
    assert set(generate("random", alphabet=alphabet).strings[0]) == set(letters)


@pytest.mark.parametrize(
    ("parameters", "cause"),
    [
        ({"length": -1}, "negative"),
        ({"length": "x"}, "length"),
        ({"length": 10**12}, "pass"),
        ({"strings": 1}, "two strings"),
        ({"alphabet": "protien"}, "did you mean protein"),
        ({"alphabet": "AAB"}, "neither"),
        ({"edit_rate": 2}, "between 0 and 1"),
        ({"seed": -1}, "seed"),
        ({"size": 3}, "no parameter 'size'"),
    ],
)
def test_bad_parameters_are_named(parameters, cause):
    with pytest.raises(InputError, match=cause):
        generate("mutated", **parameters)

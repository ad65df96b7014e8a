"""The local search for hundreds of letters, on inputs small enough to test."""

import math
import random

import numpy as np
import pytest
from rapidfuzz.distance import Levenshtein

import seqopt
from seqopt import DSSSP, EditCosts
from seqopt.approx.dsssp import improve
from seqopt.approx.dsssp.first_tree import by_insertion
from seqopt.approx.dsssp.moves import Mover, subtrees
from seqopt.approx.dsssp.segments import Segment, as_tree
from seqopt.approx.dsssp.voting import VotingLabeller
from seqopt.exact.dsssp.words import Encoded
from seqopt.instances.problems.dsssp.error import distances_under
from seqopt.runtime.budget import Budget
from seqopt.runtime.errors import TooLargeError
from support import EventClock, seeds, solve_within

AMPLE_SECONDS = 1e6


@pytest.fixture
def every_input_is_large(monkeypatch):
    monkeypatch.setattr(improve, "MOST_NAMES_WITHOUT_VOTING", 0)


def letters(seed=0):
    return seqopt.generate("small-fork", sequences=10, names=8, name_length=10, seed=seed)


def voted(names, **fields):
    """The cost and the label of one node with these names, starting from the first."""
    encoded = Encoded(DSSSP([list(filter(None, names))], node_cost=0, **fields))
    row = encoded.numbered(names)
    node = Segment(np.arange(len(row)), row[None, :], row[:1])
    labeller = VotingLabeller(encoded, Budget())
    labeller.keep(node)
    return encoded.unscaled(labeller.cost(node)), encoded.text[labeller.labels(node)[0]]


def test_votes_undo_each_kind_of_misspelling():
    names = ["xabcefghiq", "abcdefgij", "abcdefghijk", "bcdefghij", "abcdeyghij"]
    assert voted(names) == (7, "abcdefghij")


def test_a_voted_label_costs_what_it_claims_and_no_more_than_its_start():
    """Lengths lie around the machine word, and some sequences skip the node."""
    gains = 0
    for seed in seeds(600):
        rng = random.Random(seed)
        true = rng.choices("abcé", k=rng.choice([1, 2, 9, 62, 63, 64, 65, 70]))
        names = [
            "".join(rng.choice([letter] * 12 + ["", "a", letter + "b"]) for letter in true) or "a"
            for _ in range(rng.randint(1, 7))
        ] + [""] * (seed % 3 // 2)
        costs = rng.choice([None, None, EditCosts(insert=2, special=[("a", "b", math.inf)])])
        rule = rng.choice(["any", "any", "input"])
        cost, label = voted(names, costs=costs, labels=rule)
        measure = distances_under(costs)
        assert cost == sum(measure(names, [label] * len(names))), seed
        assert cost <= sum(measure(names, names[:1] * len(names))), seed
        assert rule == "any" or label in ["", *names]
        gains += label not in ["", *names]
    assert gains > 10


def test_votes_come_close_to_the_median():
    found = least = 0
    for seed in seeds(60):
        instance = seqopt.generate("small-fork", sequences=4, names=1, name_length=12, seed=seed)
        names = [name for (name,) in instance.sequences]
        found += sum(Levenshtein.distance(name, voted(names)[1]) for name in names)
        least += seqopt.median_string(names, time_limit=None)[1]
    assert least <= found <= 1.03 * least


def test_rebuilding_regroups_sequences_that_hang_from_the_wrong_place():
    """Three copies of one list are under one subtree, in which they share only one node."""
    instance = DSSSP(["ann bob cyd dan"] * 3 + ["zachary"], node_cost=2)
    encoded, budget = Encoded(instance), Budget()
    mover = Mover(encoded, VotingLabeller(encoded, budget), budget)
    ann, tails = encoded.sequences[0][:1], [leaf.from_row(1) for leaf in mover.leaves[:3]]
    copies = Segment(np.arange(3), np.tile(ann, (1, 3)), ann, tails)
    root = Segment(np.arange(4), np.empty((0, 4), np.int64), ann[:0], [copies, mover.leaves[3]])
    root = mover.rebuilt(root, subtrees(root)[0])
    assert instance.evaluate(as_tree(root, encoded, mover.labeller.labels)) == 5 * 2


@pytest.mark.parametrize("fields", [{}, {"labels": "input"}, {"costs": EditCosts(insert=2)}])
def test_the_search_with_votes_is_about_as_good_as_the_careful_one(fields, monkeypatch):
    instance = letters().replace(**fields)
    careful = seqopt.solve(instance, "local-search", time_limit=AMPLE_SECONDS, threads=1)
    monkeypatch.setattr(improve, "MOST_NAMES_WITHOUT_VOTING", 0)
    quick = seqopt.solve(instance, "local-search", time_limit=AMPLE_SECONDS, threads=1)
    assert careful.bound <= quick.objective <= 1.01 * careful.objective


def test_the_search_with_votes_can_be_stopped_anywhere(every_input_is_large):
    instance = letters()
    errors = [solve_within(int(1.7**k), instance, "local-search").objective for k in range(8, 24)]
    assert errors[-1] < errors[0] <= instance.node_cost * instance.extent


def test_the_search_ends_in_time_for_the_last_check(every_input_is_large):
    instance, late = letters(), []
    encoded, budget = Encoded(instance), Budget(2, clock=EventClock(lambda: bool(late)))
    search = improve.LocalSearch(by_insertion(encoded, budget), encoded, budget)
    search.seconds_to_check, moved = 1.5, search.mover.moved
    search.mover.moved = lambda *arguments: late.append(True) or moved(*arguments)
    assert (len(list(search.improvements())), len(late)) == (1, 1)
    assert not list(search.improvements())


def test_the_size_of_chain_letters_is_limited_by_what_has_grown(monkeypatch):
    instance = seqopt.generate("chain-letter", sequences=40, name_error=0, letter_error=0)
    monkeypatch.setattr("seqopt.hardness.families.dsssp.MOST_LETTERS", 25 * instance.extent + 1)
    assert seqopt.generate("chain-letter", sequences=40).known == instance.known
    with pytest.raises(TooLargeError, match="letters"):
        seqopt.generate("chain-letter", sequences=40, name_length=26)

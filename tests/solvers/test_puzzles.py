from collections import Counter
from itertools import combinations, product

import networkx
import pytest

import seqopt
from seqopt.analysis import binary_matrix
from seqopt.analysis.puzzles import puzzles
from seqopt.solvers.backends.table import BACKENDS
from seqopt.solvers.for_analysis.puzzles import best_answer
from support import BACKENDS as USUAL_BACKENDS
from support import COMMERCIAL

PUZZLES = puzzles()


def fewest_by_search(puzzle):
    """One cell of each class is enough to try, and a class that nothing else gives is needed."""
    graph = networkx.Graph([(needed[0], cell) for needed, cell in puzzle.steps if len(needed) == 1])
    graph.add_nodes_from(puzzle.goal)
    classes = sorted(map(min, networkx.connected_components(graph)))
    needed = [c for c in classes if not puzzle.is_solved_by([d for d in classes if d != c])]
    free = [c for c in classes if c not in needed]
    for count in range(len(free) + 1):
        if any(puzzle.is_solved_by([*needed, *more]) for more in combinations(free, count)):
            return len(needed) + count


def test_five_difficulties_of_six_levels():
    assert list(Counter(puzzle.difficulty for puzzle in PUZZLES).values()) == [6] * 5


def test_every_rule_gives_the_true_length():
    for n, m in product(range(1, 5), repeat=2):
        for needed, cell in binary_matrix.steps(n, m, binary_matrix.RULES):
            lengths = [seqopt.lcs_length(*source) for source in needed]
            assert seqopt.lcs_length(*cell) == sum(lengths) / len(lengths)


@pytest.mark.parametrize("level", range(len(PUZZLES)))
def test_the_proved_answer_is_what_a_search_finds(level):
    puzzle = PUZZLES[level]
    assert len(best_answer(puzzle, BACKENDS["cpsat"])) == fewest_by_search(puzzle)


@pytest.mark.parametrize("backend", [*USUAL_BACKENDS, "scip", "maxsat", *COMMERCIAL])
def test_every_back_end_agrees_with_trying_all_sets_of_cells(backend):
    for puzzle in (PUZZLES[4], PUZZLES[19]):
        fewest = len(best_answer(puzzle, BACKENDS[backend]))
        assert not any(map(puzzle.is_solved_by, combinations(puzzle.goal, fewest - 1)))

"""Puzzles on the matrix of LCS lengths: fill a goal from as few picked cells as possible."""

from dataclasses import dataclass

from seqopt.analysis import binary_matrix
from seqopt.analysis.binary_matrix import Cell, Step
from seqopt.instances.values.stream import Stream

WHOLE = None  # the goal is the whole matrix
# The two lengths, the rules, and the number of random cells whose closure is the goal.
LEVELS: dict[str, list[tuple[int, int, str, int | None]]] = {
    "Beginner": [
        (1, 1, "complement", WHOLE),
        (1, 2, "complement", WHOLE),
        (2, 2, "swap", 5),
        (2, 2, "reverse", 6),
        (2, 2, "prefix", 5),
        (2, 3, "suffix", 7),
    ],
    "Easy": [
        (2, 2, "swap complement", WHOLE),
        (2, 2, "complement reverse", WHOLE),
        (2, 3, "complement reverse", 6),
        (2, 3, "complement prefix", 6),
        (2, 3, "prefix suffix", 7),
        (3, 3, "swap reverse", 8),
    ],
    "Medium": [
        (2, 3, "complement reverse prefix", WHOLE),
        (3, 3, "swap complement reverse", 9),
        (3, 3, "complement prefix suffix", 9),
        (3, 3, "swap reverse prefix", 10),
        (3, 4, "complement reverse suffix", 10),
        (3, 4, "complement prefix suffix", 12),
    ],
    "Hard": [
        (2, 2, "squeeze", WHOLE),
        (2, 2, "squeeze swap", WHOLE),
        (2, 3, "squeeze complement reverse", WHOLE),
        (2, 3, "squeeze prefix suffix", WHOLE),
        (3, 3, "squeeze swap complement reverse", WHOLE),
        (4, 4, "swap complement reverse prefix suffix", 24),
    ],
    "Expert": [
        (3, 3, "squeeze swap prefix suffix", WHOLE),
        (2, 4, "squeeze complement reverse", WHOLE),
        (3, 3, "squeeze complement reverse", WHOLE),
        (3, 4, "squeeze complement prefix suffix", WHOLE),
        (3, 4, "squeeze complement reverse prefix", WHOLE),
        (4, 4, "squeeze swap complement reverse prefix suffix", WHOLE),
    ],
}


@dataclass(frozen=True)
class Puzzle:
    """A set of cells to fill, closed under the rules, and the steps that stay within it."""

    difficulty: str
    n: int
    m: int
    rules: list[str]
    goal: list[Cell]
    steps: list[Step]

    def is_solved_by(self, picked: list[Cell]) -> bool:
        return binary_matrix.closure(picked, self.steps) == set(self.goal)


def puzzles() -> list[Puzzle]:
    levels = [(difficulty, *level) for difficulty in LEVELS for level in LEVELS[difficulty]]
    return [_puzzle(*level, seed=number) for number, level in enumerate(levels)]


def _puzzle(difficulty: str, n: int, m: int, rules: str, drawn: int | None, seed: int) -> Puzzle:
    steps = binary_matrix.steps(n, m, rules.split())
    goal = binary_matrix.closure(Stream(seed).shuffled(binary_matrix.cells(n, m))[:drawn], steps)
    inside = [step for step in steps if goal.issuperset(step[0])]
    return Puzzle(difficulty, n, m, rules.split(), sorted(goal), inside)

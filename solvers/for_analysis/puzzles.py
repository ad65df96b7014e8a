"""The best answer to a matrix puzzle, with its proof."""

from functools import partial

from seqopt.analysis.binary_matrix import Cell
from seqopt.analysis.puzzles import Puzzle
from seqopt.formulations import fewest_cells
from seqopt.runtime.errors import InvalidSolutionError
from seqopt.solvers.backends.table import Backend
from seqopt.solvers.for_analysis.bare_model import solve_bare


def best_answer(puzzle: Puzzle, backend: Backend) -> list[Cell]:
    """Cells that fill the goal, as few as the solver's bound allows."""
    picked, bound = solve_bare(partial(fewest_cells.build, puzzle.goal, puzzle.steps), backend)
    if not puzzle.is_solved_by(picked):
        raise InvalidSolutionError(f"{backend.name}'s cells do not fill the puzzle's goal")
    if len(picked) != bound:
        raise InvalidSolutionError(f"{backend.name} picked {len(picked)} cells but proved {bound}")
    return sorted(picked)

"""Large-neighbourhood search for the repetition-free LCS, on a small population of solutions.

Most matches of a solution stay fixed. All matches that fit between those and have none of their
symbols form a subproblem, which the DP solves. A few of the freed matches are banned and ties are
accepted, so the search drifts. A new solution is a heaviest chain under perturbed Lagrange
multipliers, or the best that the matches of several old solutions allow.
"""

from itertools import compress

import numpy as np

from seqopt.exact.rflcs.graph import graph_of
from seqopt.exact.rflcs.relaxation import UNIT, Relaxation, heaviest_chain
from seqopt.exact.rflcs.search import search
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget

# Settings of the heuristic, on which no proof depends.
SUBGRADIENT_STEPS = 10
WIDTH = 100
BANNED_SHARE = 0.05
LOSS_CHANCE = 0.05  # that a move may lose one match
FIRST_FREED = 30
ADAPTATION = 1.02
STEPS_PER_GENERATION = 150
POPULATION = 8
PARENTS = 4
ALIKE = 0.6  # the fraction of matches that two like solutions share
RESTART_CHANCE = 0.3


class Population:
    """The solutions. Each is an increasing array of indices into the matches of `whole`."""

    def __init__(self, whole: Relaxation, budget: Budget) -> None:
        self.whole, self.budget, self.rng = whole, budget, np.random.default_rng(budget.seed)
        self.freed, self.members = float(FIRST_FREED), list[Array]()

    def generation(self, steps: int = STEPS_PER_GENERATION) -> Array:
        """Make and improve a solution. It replaces the members like it, or else the worst."""
        is_new = len(self.members) < PARENTS or self.rng.random() < RESTART_CHANCE
        best = chosen = self._new_solution() if is_new else self._crossover()
        for _ in range(steps):
            chosen = self._neighbour(chosen)
            best = max(chosen, best, key=len)
        is_alike = [np.isin(best, member).sum() > ALIKE * len(best) for member in self.members]
        survivor = max([best, *compress(self.members, is_alike)], key=len)
        others = (member for member, alike in zip(self.members, is_alike, strict=True) if not alike)
        self.members = sorted([survivor, *others], key=len, reverse=True)[:POPULATION]
        return best

    def _noisy_multipliers(self) -> Array:
        noise = self.rng.integers(-UNIT // 10, UNIT // 10, size=len(self.whole.multipliers))
        return np.clip(self.whole.multipliers + noise, 0, UNIT)

    def _new_solution(self) -> Array:
        i, j, symbol = self.whole.matches
        noisy = Relaxation(self.whole.matches, self._noisy_multipliers())
        chain = heaviest_chain(i, j, noisy.weights, noisy.ending_at())
        return np.sort(chain[np.unique(symbol[chain], return_index=True)[1]])

    def _crossover(self) -> Array:
        parents = [self.members[k] for k in self.rng.permutation(len(self.members))[:PARENTS]]
        fittest = max(parents, key=len)
        found, _ = self._solved(np.unique(np.concatenate(parents)), len(fittest), effort=10)
        return max(found, fittest, key=len)

    def _neighbour(self, chosen: Array) -> Array:
        """Free some matches and solve anew. Their number adapts to what the DP can just take."""
        is_free = self._to_free(len(chosen))
        fixed, banned = chosen[~is_free], is_free & (self.rng.random(len(chosen)) < BANNED_SHARE)
        target = max(is_free.sum() - (self.rng.random() < LOSS_CHANCE), 0)
        fits = self._fitting(fixed)
        fits[chosen[banned]] = False
        found, is_complete = self._solved(np.flatnonzero(fits), target)
        self.freed *= ADAPTATION if is_complete else 1 / ADAPTATION
        self.freed = min(self.freed, len(chosen) + FIRST_FREED)
        return chosen if len(found) < target else np.sort(np.append(fixed, found))

    def _solved(self, numbers: Array, target: int, effort: int = 1) -> tuple[Array, bool]:
        """The best that the DP finds among these matches, and whether it had room for all."""
        part = Relaxation.of(self.whole.matches.only(numbers), self._noisy_multipliers())
        kept, multipliers = part.optimised(effort * SUBGRADIENT_STEPS, 0.3, target, self.budget)
        is_mirrored = self.rng.random() < 0.5
        part = Relaxation(kept.mirrored() if is_mirrored else kept, multipliers)
        graph = graph_of(part, target, self.budget)
        found, is_complete = search(graph, target, effort**2 * WIDTH, self.budget)
        found = -1 - found[::-1] if is_mirrored else found
        return self.whole.matches.numbers_of(kept.i[found], kept.j[found]), is_complete

    def _to_free(self, length: int) -> Array:
        """A mask of the matches to free: a few long runs, or many short ones."""
        runs, is_free = int(self.rng.choice([1, 2, 4, 8, 16])), np.zeros(length, np.bool_)
        size = int(self.freed / runs) + 1
        for start in self.rng.integers(-size // 2, length + 1 - size // 2, size=runs):
            is_free[max(start, 0) : start + size] = True
        return is_free

    def _fitting(self, fixed: Array) -> Array:
        """A mask of the matches that cross no fixed one and have none of their symbols."""
        i, j, symbol = self.whole.matches
        is_taken = np.zeros(len(self.whole.multipliers), np.bool_)
        is_taken[symbol[fixed]] = True
        rows, columns = np.zeros(i[-1] + 1, np.int64), np.zeros(j.max() + 1, np.int64)
        rows[i[fixed]] = columns[j[fixed]] = 1
        return (rows.cumsum()[i] == columns.cumsum()[j]) & ~is_taken[symbol]

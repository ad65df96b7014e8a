"""Large-neighbourhood search for the repetition-free LCS, on a small population of solutions.

Most matches of a solution stay fixed. All matches that fit between those and have none of their
symbols form a smaller instance, which the DP solves with prices of its own. A few of the freed
matches are banned and an equally long solution is taken, so the search drifts. New solutions start
from a heaviest chain under noisy prices, or from the best mixture of several old ones.
"""

from itertools import compress

import numpy as np

from seqopt.exact.rflcs.graph import graph_of
from seqopt.exact.rflcs.relaxation import UNIT, Relaxation, heaviest_chain
from seqopt.exact.rflcs.search import search
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget

TUNING_STEPS = 10
WIDTH = 100
BANNED_SHARE = 0.05
LOSS_CHANCE = 0.05
FIRST_FREED = 30
ADAPTATION = 1.02
STEPS_PER_GENERATION = 150
POPULATION = 8
PARENTS = 4
ALIKE = 0.6
NEWCOMER_CHANCE = 0.3


class Population:
    """A solution lists its matches in order, by their numbers in the relaxation."""

    def __init__(self, whole: Relaxation, seed: int, budget: Budget) -> None:
        self.whole, self.budget, self.dice = whole, budget, np.random.default_rng(seed)
        self.freed, self.members = float(FIRST_FREED), list[Array]()

    def generation(self, steps: int = STEPS_PER_GENERATION) -> Array:
        """One more solution, which takes the place of any that are like it, or of the worst."""
        is_new = len(self.members) < PARENTS or self.dice.random() < NEWCOMER_CHANCE
        best = chosen = self._newcomer() if is_new else self._child()
        for _ in range(steps):
            chosen = self._moved(chosen)
            best = max(chosen, best, key=len)
        is_alike = [np.isin(best, member).sum() > ALIKE * len(best) for member in self.members]
        kin = max([best, *compress(self.members, is_alike)], key=len)
        others = (member for member, alike in zip(self.members, is_alike, strict=True) if not alike)
        self.members = sorted([kin, *others], key=len, reverse=True)[:POPULATION]
        return best

    def _noisy_prices(self) -> Array:
        noise = self.dice.integers(-UNIT // 10, UNIT // 10, size=len(self.whole.prices))
        return np.clip(self.whole.prices + noise, 0, UNIT)

    def _newcomer(self) -> Array:
        i, j, symbol = self.whole.matches
        noisy = Relaxation(self.whole.matches, self._noisy_prices())
        chain = heaviest_chain(i, j, noisy.weights, noisy.ending_at())
        return np.sort(chain[np.unique(symbol[chain], return_index=True)[1]])

    def _child(self) -> Array:
        parents = [self.members[k] for k in self.dice.permutation(len(self.members))[:PARENTS]]
        fittest = max(parents, key=len)
        found, _ = self._solved(np.unique(np.concatenate(parents)), len(fittest), effort=10)
        return max(found, fittest, key=len)

    def _moved(self, chosen: Array) -> Array:
        """It frees as many matches as the DP can just about take."""
        is_free = self._to_free(len(chosen))
        fixed, banned = chosen[~is_free], is_free & (self.dice.random(len(chosen)) < BANNED_SHARE)
        target = max(is_free.sum() - (self.dice.random() < LOSS_CHANCE), 0)
        fits = self._fitting(fixed)
        fits[chosen[banned]] = False
        found, is_complete = self._solved(np.flatnonzero(fits), target)
        self.freed *= ADAPTATION if is_complete else 1 / ADAPTATION
        self.freed = min(self.freed, len(chosen) + FIRST_FREED)
        return chosen if len(found) < target else np.sort(np.append(fixed, found))

    def _solved(self, numbers: Array, target: int, effort: int = 1) -> tuple[Array, bool]:
        """The best that the DP finds among these matches, and whether it had room for all."""
        part = Relaxation.of(self.whole.matches.only(numbers), self._noisy_prices())
        kept, prices = part.tuned(effort * TUNING_STEPS, 0.3, target, self.budget)
        is_mirrored = self.dice.random() < 0.5
        graph = graph_of(
            Relaxation(kept.mirrored() if is_mirrored else kept, prices), target, self.budget
        )
        found, is_complete = search(graph, target, effort**2 * WIDTH, self.budget)
        found = -1 - found[::-1] if is_mirrored else found
        return self.whole.matches.numbers_of(kept.i[found], kept.j[found]), is_complete

    def _to_free(self, length: int) -> Array:
        """A few runs of matches, or many short ones."""
        runs, is_free = int(self.dice.choice([1, 2, 4, 8, 16])), np.zeros(length, np.bool_)
        size = int(self.freed / runs) + 1
        for start in self.dice.integers(-size // 2, length + 1 - size // 2, size=runs):
            is_free[max(start, 0) : start + size] = True
        return is_free

    def _fitting(self, fixed: Array) -> Array:
        i, j, symbol = self.whole.matches
        is_taken = np.zeros(len(self.whole.prices), np.bool_)
        is_taken[symbol[fixed]] = True
        rows, columns = np.zeros(i[-1] + 1, np.int64), np.zeros(j.max() + 1, np.int64)
        rows[i[fixed]] = columns[j[fixed]] = 1
        return (rows.cumsum()[i] == columns.cumsum()[j]) & ~is_taken[symbol]

"""The anytime search for `scs`: rounds of growing effort, for shorter words and higher bounds."""

from collections.abc import Callable
from functools import partial
from itertools import combinations, count
from typing import Any, NamedTuple

import numpy as np

from seqopt.approx.scs import guidance
from seqopt.approx.scs.beam import beam_pass
from seqopt.approx.scs.reduction import merged, point_after, progressive, reduced
from seqopt.exact.lcs.length import coded_length
from seqopt.exact.lcs.witness import lcs_positions
from seqopt.exact.recurrence.best_first import best_first
from seqopt.exact.scs.groups import padded
from seqopt.exact.scs.next_symbol import LONGEST, affordable_groups, next_symbol
from seqopt.instances.problems.scs import SCS
from seqopt.instances.values.codes import Array, encode
from seqopt.runtime.limits import Limit
from seqopt.runtime.reporter import Relay
from seqopt.runtime.threads import run_all
from seqopt.solvers.engine.run import Run

POINTS = Limit(None, 100_000_000, "coordinates")
MOST_BEAM_NUMBERS = 100_000_000  # about 4 bytes each: 400 MB
# The rest are round choices. They steer the effort, and no proof depends on them.
GROWTH = 3
TEMPERATURES = (0.5, 1.0, 2.0)
WINDOWS = (60, 150, 400)
FEW = 16  # so many sequences are worth an exact search of all at once
MOST_MERGED = 300  # sequences that are merged one by one for a first word
MOST_PAIRED = 64  # the longest sequences, whose pairs give the first bound
PAIRS_SHARE = 0.2  # of the time that is left, or of a minute


class Setting(NamedTuple):
    """A beam's direction, 1 or -1, and its guide: groups of a size, or else a temperature."""

    direction: int
    group_size: int
    temperature: float


class Search:
    """One run's incumbent `best`, in codes, and the `subset` of sequences that gives its bound."""

    def __init__(self, instance: SCS, run: Run) -> None:
        self.run = run
        codes, self.alphabet = encode(instance.strings)
        distinct = {sequence.tobytes(): sequence for sequence in codes if len(sequence)}
        self.codes = sorted(distinct.values(), key=len, reverse=True) or codes[:1]
        self.subset, self.rng = [0, 1], np.random.default_rng(run.seed)
        self.best = self._plain_word()
        run.offer([self.alphabet[code] for code in self.best.tolist()])
        most = np.zeros(len(self.alphabet), np.int64)
        for sequence in self.codes:
            symbols, counts = np.unique(sequence, return_counts=True)
            most[symbols] = np.maximum(most[symbols], counts)
        run.prove(int(most.sum()))

    def offer(self, word: Array | None) -> None:
        """Keep a word that is no longer than the best. Taking ties varies the next reduction."""
        with self.run.lock:
            if word is not None and len(word) <= len(self.best):
                self.best = word.astype(np.int32)
                if len(word) < self.run.objective:
                    self.run.offer([self.alphabet[code] for code in word.tolist()])

    def start(self) -> None:
        """Find quick words and bounds, which settle two sequences."""
        if not self.run.settled and len(self.codes) <= MOST_MERGED:
            self.offer(progressive(self.codes, self.run))
        if not self.run.settled and len(self.codes) == 2:
            positions = lcs_positions(self.codes[0], self.codes[1], len(self.alphabet), self.run)
            self.offer(merged(self.codes[0], self.codes[1], positions))
            self.run.prove(len(self.best))
        if not self.run.settled:
            self._bound_by_pairs()

    def rounds(self, *, with_bounds: bool) -> None:
        """Run ever wider beams, reductions and A* until the run is settled or stopped.

        The first three rounds are brief. After each later one, the worst settings drop out.
        """
        sizes = guidance.group_sizes(self.codes)
        guides = [(size, 1.0) for size in sizes] or [(0, each) for each in TEMPERATURES]
        settings = [Setting(direction, *guide) for direction in (1, -1) for guide in guides]
        width = 1
        for number in count(1):
            tasks: list[Callable[[], Any]] = [partial(self._beam, s, width) for s in settings]
            tasks.append(partial(self._reduce, width))
            if with_bounds:
                tasks.append(partial(self._raise_bound, 1000 * width))
            threads = self.run.threads if number > 3 else 1
            lengths = run_all([partial(self._unless_settled, t) for t in tasks], self.run, threads)
            if self.run.settled:
                return
            if number > 3:
                length_of = dict(zip(settings, lengths, strict=False))
                settings.sort(key=length_of.__getitem__)
                settings = settings[: max(len(settings) * 2 // 3, 2)]
            width = min(width * GROWTH, self._widest())

    def search_exactly(self, members: list[int], nodes: int) -> Array | None:
        """A shortest supersequence of these sequences, if that is shorter than the best of all."""
        nodes = max(min(nodes, int(self.run.most(POINTS) / (len(members) + 10))), 1)
        codes = [self.codes[k] for k in members]
        words: list[Array] = []
        recurrence = next_symbol(codes, affordable_groups(codes, nodes, self.run))
        # Several threads may be at work already, and a subset's word is no solution.
        relay = Relay(self.run.with_threads(1), offer=words.append, prove=self.run.prove)
        best_first(recurrence, False, self.run.objective, relay, most_nodes=nodes)
        word = words[-1] if words else None
        if len(members) == len(self.codes):
            self.offer(word)
        return word

    def _plain_word(self) -> Array:
        """The alphabet repeated, or one sequence after another, whichever is shorter."""
        if len(self.alphabet) * len(self.codes[0]) < sum(map(len, self.codes)):
            return np.tile(np.arange(len(self.alphabet), dtype=np.int32), len(self.codes[0]))
        return np.concatenate(self.codes)

    def _unless_settled(self, task: Callable[[], Any]) -> Any:
        return None if self.run.settled else task()

    def _widest(self) -> int:
        m = len(self.codes)
        per_point = len(self.best) + 2 * m + 6 * min(m, len(self.alphabet)) + 16
        return max(MOST_BEAM_NUMBERS // per_point // min(self.run.threads, 4), 1)

    def _solve(
        self, codes: list[Array], model: Array, setting: Setting, width: int, slack: int
    ) -> Array | None:
        """One beam pass, for a word at most `slack` longer than the supersequence `model`."""
        codes, model = [s[:: setting.direction] for s in codes], model[:: setting.direction].copy()
        rows, seed = padded(codes), int(self.rng.integers(2**32))
        if setting.group_size:
            guide = guidance.by_groups(codes, setting.group_size, self.run)
        else:
            guide = guidance.by_waits(rows, model, setting.temperature)
        word = beam_pass(rows, guide, width, len(model) + slack, seed, self.run)
        return None if word is None else word[:: setting.direction]

    def _beam(self, setting: Setting, width: int) -> int:
        slack = len(self.best) // 10
        self.offer(word := self._solve(self.codes, self.best, setting, width, slack))
        return 2 * len(self.best) if word is None else len(word)

    def _reduce(self, width: int) -> None:
        """Shorten the best word by solving windows of it anew."""

        def solve(codes: list[Array], window: Array) -> Array | None:
            size = max(guidance.group_sizes(codes)[:1], default=0)
            setting = Setting(int(self.rng.choice([1, -1])), size, self.rng.choice(TEMPERATURES))
            return self._solve(codes, window, setting, width, slack=0)

        for window in [size for size in WINDOWS if 2 * size <= len(self.best)] * 2:
            word = self.best
            cuts = list(range(int(self.rng.integers(1, window)), len(word), window))
            self.offer(reduced(self.codes, word, cuts, solve))

    def _bound_by_pairs(self) -> None:
        """Prove the bound |a| + |b| - LCS(a, b) for pairs. The best pair starts the subset."""
        greatest = 0
        with self.run.within(PAIRS_SHARE * min(self.run.remaining, 60)) as part:
            for (j, a), (k, b) in combinations(enumerate(self.codes[:MOST_PAIRED]), 2):
                needed = len(a) + len(b) - coded_length(a, b, len(self.alphabet), part)
                if needed > greatest:
                    greatest, self.subset = needed, [j, k]
                    self.run.prove(needed)

    def _raise_bound(self, nodes: int) -> None:
        """Prove the subset's optimum as a bound, and add the sequence that it covers worst."""
        if len(self.codes[0]) > LONGEST:
            return
        everyone = list(range(len(self.codes)))
        if len(everyone) <= FEW or len(self.subset) == len(everyone):
            self.search_exactly(everyone, nodes)
        lengths, rows = np.array(list(map(len, self.codes))), padded(self.codes)
        while not self.run.settled and len(self.subset) < len(everyone):
            if (word := self.search_exactly(self.subset, nodes)) is None:
                return
            missing = lengths - point_after(rows, word.astype(np.int32), 0 * lengths)
            if not missing.any():
                return self.offer(word)
            self.subset.append(int(missing.argmax()))


def anytime(instance: SCS, run: Run, *, with_bounds: bool = True) -> None:
    search = Search(instance, run)
    search.start()
    if not run.settled:
        search.rounds(with_bounds=with_bounds)


beam = partial(anytime, with_bounds=False)


def a_star(instance: SCS, run: Run) -> None:
    search = Search(instance, run)
    if not run.settled:
        search.search_exactly(list(range(len(search.codes))), 2**30)
    if not run.settled:
        run.note(f"A* reached its limit of {POINTS}; --max-size raises it")

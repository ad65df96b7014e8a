"""`compare_benchmarks`: two benchmark folders, run by run."""

from collections.abc import Iterator
from os import PathLike

import numpy as np

from seqopt.bench.report.statistics import LEAST_SECONDS, Row, grouped
from seqopt.bench.results import Benchmark
from seqopt.instances.values.document import Document, Record
from seqopt.runtime.counts import counted
from seqopt.runtime.errors import InputError
from seqopt.solvers.checking.contradictions import contradictions

RESAMPLES = 2000  # of the bootstrap: a round number, with 50 in each tail
ENOUGH_INSTANCES = 5  # a round choice: with fewer, the result carries a remark


class Ratio(Record):
    """The geometric mean of B's time over A's, on the runs that both solved.

    `low` and `high` bound its 95% bootstrap interval. Instances are resampled, since the runs on
    one are not independent; with a single instance there is no interval.
    """

    runs: int
    instances: int
    ratio: float
    low: float | None
    high: float | None


class Pair(Record):
    """One run in both folders: its outcomes and its seconds, in A and in B."""

    instance: str
    method: str
    seed: int
    repeat: int
    outcomes: tuple[str, str]
    seconds: tuple[float | None, float | None]


class Comparison(Document):
    """Folder B against folder A. It is true if no result contradicts another.

    The runs in `gained` were solved only in B, and those in `lost` only in A.
    """

    overall: Ratio | None
    by_method: dict[str, Ratio]
    gained: list[Pair]
    lost: list[Pair]
    contradictions: list[str]
    only_in_a: int
    only_in_b: int
    remarks: list[str]
    pairs: list[Pair]

    def regressions(self, tolerated: float = 1.1) -> list[str]:
        """The lost runs, and the methods whose whole interval lies above the tolerated ratio."""
        lost = [f"{pair.method} no longer solves {pair.instance}" for pair in self.lost]
        return lost + [
            f"{method} takes {found.ratio:.2f} times as long"
            for method, found in self.by_method.items()
            if (found.low or found.ratio) > tolerated
        ]

    def __bool__(self) -> bool:
        return not self.contradictions


def compare_benchmarks(a: str | PathLike[str], b: str | PathLike[str]) -> Comparison:
    """Match the runs of two folders by instance, method, seed and repeat, and compare them."""
    first, second = Benchmark(a), Benchmark(b)
    ours, theirs = (_by_identity(benchmark.rows) for benchmark in (first, second))
    if not (matched := [(ours[key], theirs[key]) for key in ours if key in theirs]):
        raise InputError(f"{a} and {b} have no run with the same instance, method and seed")
    pairs = [_pair(x, y) for x, y in matched]
    solved = [(x, y) for x, y in matched if x["outcome"] == y["outcome"] == "solved"]
    methods = dict.fromkeys(x["method"] for x, _ in solved)
    within = [f"{f.folder}: {line}" for f in (first, second) for line in f.contradictions]
    by_method = {m: _ratio([p for p in solved if p[0]["method"] == m]) for m in methods}
    remarks = [
        f"the folders differ in {name.replace('_', ' ')}"
        for name in ("time_limit", "threads", "processor")
        if any(x[name] != y[name] for x, y in matched)
    ]
    remarks += [*_failures(first, "A"), *_failures(second, "B")]
    if few := [method for method, r in by_method.items() if r.instances < ENOUGH_INSTANCES]:
        remarks.append(
            f"fewer than {ENOUGH_INSTANCES} instances are too few to tell noise from change, "
            f"as for {', '.join(few)}"
        )
    return Comparison(
        overall=_ratio(solved) if solved else None,
        by_method=by_method,
        gained=[pair for pair in pairs if pair.outcomes[0] != "solved" == pair.outcomes[1]],
        lost=[pair for pair in pairs if pair.outcomes[0] == "solved" != pair.outcomes[1]],
        contradictions=within + list(dict.fromkeys(_across(first, second))),
        only_in_a=len(ours) - len(matched),
        only_in_b=len(theirs) - len(matched),
        remarks=remarks,
        pairs=pairs,
    )


def _failures(benchmark: Benchmark, side: str) -> Iterator[str]:
    for method, rows in grouped(benchmark.failed_rows, "method").items():
        yield f"{method} failed in {counted(len(rows), 'run')} of {side}: {rows[0]['message']}"


def _by_identity(rows: list[Row]) -> dict[tuple[object, ...], Row]:
    return {(row["digest"], row["method"], row["seed"], row["repeat"]): row for row in rows}


def _pair(a: Row, b: Row) -> Pair:
    same = {name: a[name] for name in ("instance", "method", "seed", "repeat")}
    return Pair(**same, outcomes=(a["outcome"], b["outcome"]), seconds=(a["seconds"], b["seconds"]))


def _ratio(solved: list[tuple[Row, Row]]) -> Ratio:
    logs: dict[str, list[float]] = {}
    for a, b in solved:
        ratio = max(b["seconds"], LEAST_SECONDS) / max(a["seconds"], LEAST_SECONDS)
        logs.setdefault(a["digest"], []).append(np.log(ratio))
    means = np.array([np.mean(values) for values in logs.values()])
    low = high = None
    if len(means) > 1:
        random = np.random.default_rng(0)
        resampled = [random.choice(means, len(means)).mean() for _ in range(RESAMPLES)]
        low, high = np.exp(np.percentile(resampled, [2.5, 97.5])).tolist()
    ratio = float(np.exp(means.mean()))
    return Ratio(runs=len(solved), instances=len(means), ratio=ratio, low=low, high=high)


def _across(first: Benchmark, second: Benchmark) -> Iterator[str]:
    """Each claim in one folder that a checked solution in the other refutes."""
    others = grouped(second.rows, "digest")
    for digest, rows in grouped(first.rows, "digest").items():
        results = first.labelled_results(rows, " in A")
        results += second.labelled_results(others.get(digest, []), " in B")
        for found in contradictions(first.instance(digest), results):
            if {method[-1] for method in found.methods} == {"A", "B"}:
                yield f"{rows[0]['instance']}: {found.message}"

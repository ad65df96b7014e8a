"""Summing up runs. A run that proves nothing counts as twice its time limit, never as missing."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from statistics import fmean, median
from typing import Any

from seqopt.bench.report.endings import Row as Row
from seqopt.bench.report.endings import Trouble, commonest_miss, ending, troubles
from seqopt.instances.core.result import Trace
from seqopt.runtime.counts import counted

LEAST_SECONDS = 1e-6  # the floor of a time that is divided by
SHIFT_SECONDS = 0.01  # keeps the shortest runs from ruling a geometric mean
PENALTY = 2  # the PAR-2 score
HOW_MEANS_ARE_TAKEN = (
    f"Mean times are geometric, shifted by {SHIFT_SECONDS} s, and count an unsolved run as "
    f"{PENALTY} times the limit. The LP gap is over the runs whose relaxation was solved."
)
COLUMNS = (
    "method",
    "solved",
    "mean time",
    "× best",
    "proves to",
    "first miss",
    "gap",
    "behind",
    "LP gap",
    "nodes",
    "primal integral",
    "MB",
)


def charged_seconds(row: Row) -> float:
    return row["seconds"] if row["outcome"] == "solved" else PENALTY * row["time_limit"]


def shifted_geometric_mean(seconds: list[float]) -> float:
    return math.exp(fmean(math.log(s + SHIFT_SECONDS) for s in seconds)) - SHIFT_SECONDS


def relative(value: float | None, other: float | None) -> float:
    """The difference of two values over the larger; 1 if either is missing."""
    if value is None or other is None:
        return 1.0
    return abs(value - other) / max(abs(value), abs(other)) if value != other else 0.0


def primal_gap(value: float | None, best: float | None) -> float:
    """The relative distance from the best known value, and at most 1."""
    return min(relative(value, best), 1.0)


def gap(row: Row) -> float:
    return 0.0 if row["outcome"] == "solved" else relative(row["objective"], row["bound"])


@dataclass(frozen=True)
class Standing:
    """The summary of one method in one series. It solved every run up to size `proves_to`."""

    method: str
    rows: list[Row]
    solved: int
    mean_seconds: float
    proves_to: float | None
    first_miss: float | None
    gap: float
    behind: float | None  # the mean relative distance from the best objective of any run
    lp_gap: float | None
    nodes: float | None
    primal_integral: float | None

    @property
    def misses(self) -> str:
        counts = Counter(ending(row) for row in self.rows if row["outcome"] != "solved")
        return ", ".join(f"{count} {outcome}" for outcome, count in counts.most_common())


@dataclass(frozen=True)
class Point:
    """The runs of one method at one size."""

    rows: list[Row]

    @property
    def solved(self) -> int:
        return sum(row["outcome"] == "solved" for row in self.rows)

    @property
    def is_partly_solved(self) -> bool:
        return 0 < self.solved < len(self.rows)

    @cached_property
    def ending(self) -> str:
        """How the runs ended: solved if most were, and else as most of the others did."""
        return "solved" if 2 * self.solved > len(self.rows) else commonest_miss(self.rows)

    @cached_property
    def seconds(self) -> float | None:
        """The median time, unless the runs were mostly stopped or gave no answer."""
        if self.ending == "unproved":
            times = [row["seconds"] for row in self.rows if row["outcome"] == "unproved"]
            return max(median(times), LEAST_SECONDS)
        return median_seconds(self.rows) if self.ending == "solved" else None


@dataclass(frozen=True)
class Series:
    """Runs that are compared with one another."""

    name: str
    rows: list[Row]
    traces: Mapping[str, Trace] = field(default_factory=dict)  # by the rows' keys
    fixed: Mapping[str, Any] = field(default_factory=dict)  # settings that its instances share
    all_methods: tuple[str, ...] = ()  # those of the whole benchmark, which decide the colours

    @property
    def description(self) -> str:
        """A sentence on the instances."""
        fixed = ", ".join(f"{name} = {value}" for name, value in self.fixed.items())
        return f"Instances: {self.name} ({fixed})." if fixed else f"Instances: {self.name}."

    @property
    def limits(self) -> str:
        """A sentence on the time limit and the threads."""
        seconds, threads = (
            " or ".join(f"{value:g}" for value in sorted(grouped(self.rows, column)))
            for column in ("time_limit", "threads")
        )
        return f"Each run had {seconds} s and {threads} thread{'' if threads == '1' else 's'}."

    @property
    def time_limit(self) -> float:
        return max(row["time_limit"] for row in self.rows)

    @cached_property
    def best(self) -> dict[str, float | None]:
        """The best objective that any run reached, for each instance."""
        choose: Any = max if self.rows[0]["maximize"] else min
        return {
            digest: _summary(choose, (row["objective"] for row in rows))
            for digest, rows in grouped(self.rows, "digest").items()
        }

    @property
    def certified(self) -> str:
        """A sentence on the instances with a certified answer; empty if none was asked for."""
        rows = [row for row in self.rows if row.get("certified") is not None]
        if not rows:
            return ""
        answered = {row["digest"] for row in rows if row["certified"]}
        optima = {row["digest"] for row in rows if row["certified"] and row["status"] == "optimal"}
        others = len(answered) - len(optima)
        instances = counted(len(grouped(rows, "digest")), "instance")
        answers = f", and the yes or no of {others}" if others else ""
        return f"Certified: the optimum of {len(optima)} of {instances}{answers}."

    def primal_integral(self, row: Row) -> float | None:
        """The area under the primal gap up to the time limit, in seconds. Less is better."""
        best, trace = self.best[row["digest"]], self.traces.get(row["key"], [])
        if best is None or (row["objective"] is not None and not trace):
            return None
        area, since, height = 0.0, 0.0, 1.0
        for seconds, objective, _ in [*trace, (math.inf, None, None)]:
            now = min(seconds, row["time_limit"])
            area += height * (now - since)
            since, height = now, primal_gap(objective, best)
        return round(area, 6)

    @property
    def size_name(self) -> str:
        return self.rows[0]["size_name"]

    @cached_property
    def by_method(self) -> dict[str, list[Row]]:
        """The methods' runs, in the same order in every series of a benchmark."""
        runs = grouped(self.rows, "method")
        return {method: runs[method] for method in self.all_methods or runs if method in runs}

    @cached_property
    def sizes(self) -> list[float]:
        return sorted(grouped(self.rows, "size"))

    @cached_property
    def points(self) -> dict[str, dict[float, Point]]:
        """Each method's points, by growing size."""
        return {
            method: {size: Point(runs) for size, runs in sorted(grouped(rows, "size").items())}
            for method, rows in self.by_method.items()
        }

    @cached_property
    def floors(self) -> dict[float, float]:
        """The timing floor at each size where it was measured."""
        measured = grouped([row for row in self.rows if row["floor_seconds"]], "size")
        return {
            size: median(r["floor_seconds"] for r in measured[size]) for size in sorted(measured)
        }

    @property
    def floor_text(self) -> str:
        """The range of the floors; empty if none is known."""
        floors = sorted(self.floors.values())
        return " to ".join(dict.fromkeys(map(duration, floors[:1] + floors[-1:])))

    @cached_property
    def troubles(self) -> list[Trouble]:
        return troubles(self.rows)

    @cached_property
    def standings(self) -> list[Standing]:
        """The best method first."""
        standings = [_standing(name, rows, self.best) for name, rows in self.by_method.items()]
        return sorted(standings, key=lambda standing: (standing.mean_seconds, standing.behind or 0))

    def table(self) -> list[list[str]]:
        """A row of text for each method: the cells under COLUMNS, and then its kinds of misses."""
        fastest = max(self.standings[0].mean_seconds, 1e-9)
        return [
            [
                s.method,
                f"{s.solved}/{len(s.rows)}",
                *(_time_and_ratio(s.mean_seconds, fastest) if s.solved else ("–", "–")),
                *map(size_text, (s.proves_to, s.first_miss)),
                *(_shown(fraction, ".1%") for fraction in (s.gap, s.behind, s.lp_gap)),
                _shown(s.nodes, ",.0f"),
                "–" if s.primal_integral is None else duration(s.primal_integral),
                f"{max(row['peak_memory_mb'] or 0 for row in s.rows):,.0f}",
                s.misses,
            ]
            for s in self.standings
        ]


def _shown(number: float | None, spec: str) -> str:
    return "–" if number is None else format(number, spec)


def size_text(size: float | None) -> str:
    return _shown(size, ",.12g")


def _time_and_ratio(seconds: float, fastest: float) -> tuple[str, str]:
    return duration(seconds), f"{seconds / fastest:,.{1 if seconds < 100 * fastest else 0}f}"


def _standing(method: str, rows: list[Row], best: dict[str, float | None]) -> Standing:
    first_miss = min((row["size"] for row in rows if row["outcome"] != "solved"), default=None)
    below = [row["size"] for row in rows if first_miss is None or row["size"] < first_miss]
    known = [row for row in rows if best[row["digest"]] is not None]
    relaxed = [row for row in known if row.get("lp_bound") is not None]
    return Standing(
        method=method,
        rows=rows,
        solved=sum(row["outcome"] == "solved" for row in rows),
        mean_seconds=shifted_geometric_mean(list(map(charged_seconds, rows))),
        proves_to=max(below, default=None),
        first_miss=first_miss,
        gap=fmean(map(gap, rows)),
        behind=_summary(fmean, (relative(r["objective"], best[r["digest"]]) for r in known)),
        lp_gap=_summary(fmean, (relative(r["lp_bound"], best[r["digest"]]) for r in relaxed)),
        nodes=_summary(median, (row.get("nodes") for row in rows)),
        primal_integral=_summary(fmean, (row.get("primal_integral") for row in rows)),
    )


def _summary(of: Callable[[list[float]], float], values: Iterable[float | None]) -> float | None:
    """A summary of the values that are not None, if there are any."""
    known = [value for value in values if value is not None]
    return of(known) if known else None


def performance_ratios(series: Series) -> dict[str, list[float]]:
    """For each method and instance, its median time over the best; infinite if unsolved."""
    ratios: dict[str, list[float]] = {method: [] for method in series.by_method}
    for rows in grouped(series.rows, "digest").values():
        times = {method: median_seconds(runs) for method, runs in grouped(rows, "method").items()}
        for method, found in ratios.items():
            seconds = times.get(method, math.inf)
            found.append(seconds / min(times.values()) if seconds < math.inf else math.inf)
    return {method: sorted(found) for method, found in ratios.items()}


def solved_seconds(row: Row) -> float:
    return max(row["seconds"], LEAST_SECONDS) if row["outcome"] == "solved" else math.inf


def median_seconds(rows: list[Row]) -> float:
    """The median, in which an unsolved run is infinite. It is finite if most runs were solved."""
    return median(map(solved_seconds, rows))


def grouped(rows: list[Row], column: str) -> dict[Any, list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        groups[row[column]].append(row)
    return dict(groups)


def duration(seconds: float) -> str:
    units = (("s", 1.0), ("ms", 1e3), ("µs", 1e6))
    unit, scale = next((pair for pair in units if seconds * pair[1] >= 0.9995), units[-1])
    number = seconds * scale
    return f"{number:,.0f} {unit}" if number >= 99.95 else f"{number:.3g} {unit}"

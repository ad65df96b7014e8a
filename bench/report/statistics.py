"""Summing up runs. A run that proves nothing counts as twice its time limit, never as missing."""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean
from typing import Any

Row = dict[str, Any]
SHIFT_SECONDS = 0.01
PENALTY = 2
COLUMNS = (
    "method",
    "solved",
    "mean time",
    "× best",
    "proves to",
    "first miss",
    "gap",
    "behind",
    "MB",
)


def charged_seconds(row: Row) -> float:
    return row["seconds"] if row["outcome"] == "solved" else PENALTY * row["time_limit"]


def shifted_geometric_mean(seconds: list[float]) -> float:
    return math.exp(fmean(math.log(s + SHIFT_SECONDS) for s in seconds)) - SHIFT_SECONDS


def relative(value: float | None, other: float | None) -> float:
    """Their difference over the larger; 1 if either is missing."""
    if value is None or other is None:
        return 1.0
    return abs(value - other) / max(abs(value), abs(other)) if value != other else 0.0


def gap(row: Row) -> float:
    return 0.0 if row["outcome"] == "solved" else relative(row["objective"], row["bound"])


@dataclass(frozen=True)
class Standing:
    """One method in one series. It solved every run up to `proves_to`."""

    method: str
    rows: list[Row]
    solved: int
    mean_seconds: float
    proves_to: float | None
    first_miss: float | None
    gap: float
    behind: float | None

    @property
    def misses(self) -> str:
        counts = Counter(row["outcome"] for row in self.rows if row["outcome"] != "solved")
        return ", ".join(f"{count} {outcome}" for outcome, count in counts.most_common())


@dataclass(frozen=True)
class Series:
    """Runs that are compared with one another."""

    name: str
    rows: list[Row]

    @property
    def size_name(self) -> str:
        return self.rows[0]["size_name"]

    @cached_property
    def by_method(self) -> dict[str, list[Row]]:
        return grouped(self.rows, "method")

    @cached_property
    def standings(self) -> list[Standing]:
        """The best method first."""
        choose = max if self.rows[0]["maximize"] else min
        best = {
            digest: choose(
                (r["objective"] for r in rows if r["objective"] is not None), default=None
            )
            for digest, rows in grouped(self.rows, "digest").items()
        }
        standings = [_standing(method, rows, best) for method, rows in self.by_method.items()]
        return sorted(standings, key=lambda standing: (standing.mean_seconds, standing.behind or 0))

    def table(self) -> list[list[str]]:
        """Text under COLUMNS, and then what the misses were."""
        fastest = max(self.standings[0].mean_seconds, 1e-9)
        return [
            [
                s.method,
                f"{s.solved}/{len(s.rows)}",
                duration(s.mean_seconds),
                f"{s.mean_seconds / fastest:,.{1 if s.mean_seconds < 100 * fastest else 0}f}",
                *("–" if size is None else f"{size:,g}" for size in (s.proves_to, s.first_miss)),
                *("–" if share is None else f"{share:.1%}" for share in (s.gap, s.behind)),
                f"{max(row['peak_memory_mb'] or 0 for row in s.rows):,.0f}",
                s.misses,
            ]
            for s in self.standings
        ]


def _standing(method: str, rows: list[Row], best: dict[str, float | None]) -> Standing:
    first_miss = min((row["size"] for row in rows if row["outcome"] != "solved"), default=None)
    below = [row["size"] for row in rows if first_miss is None or row["size"] < first_miss]
    behind = [
        relative(r["objective"], best[r["digest"]]) for r in rows if best[r["digest"]] is not None
    ]
    return Standing(
        method=method,
        rows=rows,
        solved=sum(row["outcome"] == "solved" for row in rows),
        mean_seconds=shifted_geometric_mean(list(map(charged_seconds, rows))),
        proves_to=max(below, default=None),
        first_miss=first_miss,
        gap=fmean(map(gap, rows)),
        behind=fmean(behind) if behind else None,
    )


def performance_ratios(series: Series) -> dict[str, list[float]]:
    """For each method and instance, its median time over the best; infinite if unsolved."""
    medians: dict[str, dict[str, float]] = {}
    for method, rows in series.by_method.items():
        medians[method] = {d: median_seconds(runs) for d, runs in grouped(rows, "digest").items()}
    digests = list(grouped(series.rows, "digest"))
    best = {d: min(times.get(d, math.inf) for times in medians.values()) for d in digests}
    return {
        method: sorted(
            t / best[d] if (t := times.get(d, math.inf)) < math.inf else t for d in digests
        )
        for method, times in medians.items()
    }


def median_seconds(rows: list[Row]) -> float:
    """The upper median; infinite unless most of the runs were solved."""
    times = sorted(max(r["seconds"], 1e-6) if r["outcome"] == "solved" else math.inf for r in rows)
    return times[len(times) // 2]


def grouped(rows: list[Row], column: str) -> dict[Any, list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        groups[row[column]].append(row)
    return dict(groups)


def split_into_series(rows: list[Row]) -> list[Series]:
    return [Series(name, members) for name, members in grouped(rows, "series").items()]


def duration(seconds: float) -> str:
    units = (("s", 1.0), ("ms", 1e3), ("µs", 1e6))
    unit, scale = next((pair for pair in units if seconds * pair[1] >= 0.9995), units[-1])
    number = seconds * scale
    return f"{number:,.0f} {unit}" if number >= 99.95 else f"{number:.3g} {unit}"

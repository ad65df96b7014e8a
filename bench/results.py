"""A benchmark's results, as rows."""

import csv
import io
import json
import warnings
from collections.abc import Iterable, Iterator
from functools import cached_property, lru_cache
from os import PathLike
from pathlib import Path
from typing import Any

from pydantic import ConfigDict, Field

from seqopt.bench import store
from seqopt.bench.identity import other_versions
from seqopt.bench.job import CERTIFY, FAILED, Job, Measurement
from seqopt.bench.plan import Entry
from seqopt.bench.report.figures import draw_series
from seqopt.bench.report.page import render
from seqopt.bench.report.paper import write_for_paper
from seqopt.bench.report.statistics import Row, Series, grouped
from seqopt.bench.report.sweeps import series_of
from seqopt.instances.core.instance import Instance
from seqopt.instances.core.loading import parse_instance
from seqopt.instances.core.plugins import BrokenPluginError, run_plugins
from seqopt.instances.core.problem import PROBLEMS, problem_type
from seqopt.instances.core.result import Certified, ModelSize, Result, Search, Timings
from seqopt.instances.files.text import TextFile
from seqopt.instances.values.document import Record
from seqopt.instances.values.numbers import Value, as_json_number
from seqopt.instances.values.output import write_text
from seqopt.runtime.counts import counted
from seqopt.runtime.errors import SeqoptWarning, SolverError
from seqopt.solvers.checking.contradictions import against_all
from seqopt.solvers.engine.certification import CERTIFICATE


class Benchmark:
    """The results in a folder. True if no run contradicts another or a known answer.

    `rows` has a dict for each finished run of the suite as it was last run, and `planned` says
    how many there should be. `earlier_rows` has the runs that only earlier versions asked for.
    """

    def __init__(self, folder: str | PathLike[str]) -> None:
        self.folder = Path(folder)
        with store.reading(self.folder) as opened:
            self.name, entries = opened.name(), opened.entries()
            self._runs = {
                entry.key: (entry, job, measured) for entry, job, measured in opened.runs()
            }
            self._instances = opened.instances()
        self._load_missing_plugins([entry for entry in entries if entry.key in self._runs])
        self.planned = len(entries)
        self.rows = [_row(e, *self._runs[e.key][1:]) for e in entries if e.key in self._runs]
        current = {entry.key for entry in entries}
        self.earlier_rows = [_row(*run) for key, run in self._runs.items() if key not in current]
        for series in self.series:
            for row in series.rows:
                row["primal_integral"] = series.primal_integral(row)
        self.contradictions = list(dict.fromkeys(self._cross_check()))

    def _load_missing_plugins(self, entries: list[Entry]) -> None:
        """Run the plugins that are stored with the runs, if these need an unknown problem."""
        for entry in entries:
            plugins = self._runs[entry.key][1].plugins
            if plugins and not _problems_in(self._instances[entry.digest]) <= PROBLEMS.keys():
                names = ", ".join(file.name for file in plugins)
                message = f"running the copy of {names} that is stored in {self.folder}"
                warnings.warn(message, SeqoptWarning, stacklevel=1)
                try:
                    run_plugins(plugins)
                except BrokenPluginError as error:
                    advice = "load the plugin yourself, with --plugin FILE.py"
                    raise BrokenPluginError(f"{self.folder}: {error}; {advice}") from error

    def result(self, key: str) -> Result | None:
        """The full result, with its witness, of the row with this `key`."""
        return _result_in(self._runs[key][2])

    def labelled_results(self, rows: list[Row], suffix: str = "") -> list[Result]:
        """The results that these rows have, each with its row's label as its method."""
        return [
            result.model_copy(update={"method": row["method"] + suffix})
            for row in rows
            if (result := self.result(row["key"])) is not None
        ]

    def instance(self, digest: str) -> Instance:
        """The instance of the rows with this `digest`."""
        return parse_instance(TextFile("instance", self._instances[digest].encode()))

    @property
    def outdated_rows(self) -> list[Row]:
        """The rows made with another version of seqopt or of their solver than is installed."""
        return [row for row in self.rows if row["other_versions"]]

    @property
    def floor_seconds(self) -> float | None:
        """The time that a method which does no work would show; None if it was not measured.

        Each row has its own, for its instance and its moment. This is the least of them.
        """
        floors = (row["floor_seconds"] for row in self.rows)
        return min((floor for floor in floors if floor is not None), default=None)

    @property
    def failed_rows(self) -> list[Row]:
        """The rows whose status is "failed". The `message` of each has the cause."""
        return [row for row in self.rows if row["outcome"] in FAILED]

    def require_no_failure(self) -> None:
        """Raise `SolverError` if any run has failed."""
        if failed := self.failed_rows:
            first = f"{failed[0]['method']} on {failed[0]['instance']}: {failed[0]['message']}"
            raise SolverError(f"{counted(len(failed), 'run')} failed; the first is {first}")

    def _cross_check(self) -> Iterator[str]:
        """Each contradiction. The rows at fault become "refuted", so that they count as misses."""
        for row in self.rows:
            if row["outcome"] == "invalid":
                yield f"{row['instance']}: {row['message']}"
        for digest, rows in grouped(self.rows, "digest").items():
            searches = (self._runs[row["key"]][2].certificate for row in rows)
            results = self.labelled_results(rows) + [Result(**s) for s in searches if s]
            for found in against_all(self.instance(digest), results):
                yield f"{rows[0]['instance']}: {found.message}"
                for row in rows:
                    if (row["method"], row["outcome"]) == (found.methods[0], "solved"):
                        row.update(outcome="refuted", message=found.message)
                    if row["certified"] and found.methods[0] == CERTIFICATE:
                        row["certified"] = False

    @cached_property
    def series(self) -> list[Series]:
        traces = {
            key: (measured.result or {}).get("trace", [])
            for key, (*_, measured) in self._runs.items()
        }
        return series_of(self.rows, self._instances, traces)

    def for_paper(self, folder: str | PathLike[str]) -> list[Path]:
        """Write LaTeX and Markdown tables, and PDF and SVG figures. Returns their paths."""
        return list(write_for_paper(self.series, Path(folder)))

    def to_dataframe(self, *, earlier: bool = False) -> Any:
        """The rows as a pandas DataFrame; with `earlier`, the earlier ones too."""
        import pandas

        return pandas.DataFrame(self.rows + self.earlier_rows if earlier else self.rows)

    def to_csv(self, path: str | PathLike[str]) -> None:
        out = io.StringIO()
        writer = csv.DictWriter(out, list(self.rows[0]) if self.rows else ["series"])
        writer.writeheader()
        writer.writerows({name: _as_text(cell) for name, cell in row.items()} for row in self.rows)
        write_text(path, out.getvalue())

    def to_html(self, path: str | PathLike[str]) -> None:
        """Write the report: one file that needs no other."""
        write_text(path, render(self, charts=True))

    def plot(self, series: int = 0) -> Any:
        """The charts of one series, as a matplotlib figure."""
        return draw_series(self.series[series])

    def __bool__(self) -> bool:
        return not self.contradictions

    def __repr__(self) -> str:
        return f"<Benchmark {self.name!r}: {len(self.rows)} of {self.planned} runs>"

    def _repr_html_(self) -> str:
        return render(self, charts=False)


def load_benchmark(folder: str | PathLike[str]) -> Benchmark:
    """Open the results that `run_benchmark` or `seqopt bench` left in a folder."""
    return Benchmark(folder)


def _result_in(measured: Measurement) -> Result | None:
    return None if measured.result is None else Result(**measured.result)


@lru_cache(maxsize=64)
def _problems_in(instance_text: str) -> set[str]:
    """The problem of an instance, and those of the instances that it was reduced from."""
    problems, fields = set(), json.loads(instance_text)
    while fields:
        problems.add(fields["problem"])
        fields = fields.get("reduced_from", {}).get("instance")
    return problems


class _Figures(Record):
    """What a row shows of a result. It needs no plugin, which may have changed since the run."""

    model_config = ConfigDict(extra="ignore")

    status: str = "unknown"
    objective: Value | None = None
    bound: Value | None = None
    certified: Certified | None = None
    timings: Timings = Field(default_factory=Timings)
    model_size: ModelSize | None = None
    search: Search | None = None
    notes: list[str] = Field(default_factory=list)


def _row(entry: Entry, job: Job, measured: Measurement) -> Row:
    result = _Figures(**measured.result or {})
    timings = {f"{name}_seconds": s if measured.result else None for name, s in result.timings}
    machine = ("host", "processor", "cores", "memory", "system")
    params, peak = job.options.get("params", {}), measured.peak_memory
    return {
        **_columns(entry, ("series", "instance", "problem", "size", "method")),
        "seed": job.seed,
        "repeat": job.repeat,
        "outcome": measured.outcome,
        "status": "failed" if measured.outcome in FAILED else result.status,
        "objective": None if result.objective is None else as_json_number(result.objective),
        "bound": None if result.bound is None else as_json_number(result.bound),
        "certified": _is_certified(result, measured) if CERTIFY in job.options else None,
        **_columns(measured, ("seconds", "cpu_seconds", "samples", "floor_seconds")),
        **timings,
        "peak_memory_mb": round(peak / 1e6, 1) if peak else None,
        **_columns(result.model_size, ("variables", "constraints", "nonzeros")),
        "lp_bound": measured.lp_bound,
        **_columns(result.search, Search.model_fields),
        "primal_integral": None,
        "params": " ".join(f"{name}={value}" for name, value in params.items()),
        "time_limit": job.time_limit,
        "memory_limit_mb": job.memory_limit / 1e6 if job.memory_limit else None,
        "threads": job.threads,
        "message": measured.message or "; ".join(result.notes),
        "versions": ", ".join(f"{name} {version}" for name, version in measured.versions.items()),
        "other_versions": other_versions(measured.versions),
        **{name: measured.machine.get(name) for name in machine},
        "finished": measured.finished,
        "maximize": problem_type(entry.problem).maximize if entry.problem in PROBLEMS else None,
        **_columns(entry, ("size_name", "digest", "key")),
    }


def _is_certified(result: _Figures, measured: Measurement) -> bool:
    """Whether the checker accepted a certificate of the run's optimum, or of its yes or no."""
    if measured.certificate is None:
        return False
    evidence = _Figures(**measured.certificate)
    if evidence.certified is None or evidence.objective != result.objective:
        return False
    return evidence.certified.status in (result.status, "optimal")


def _columns(record: object, names: Iterable[str]) -> Row:
    """These fields of the record. Without a record, each is None."""
    return {name: None if record is None else getattr(record, name) for name in names}


def _as_text(cell: Any) -> Any:
    """The cell, quoted if it starts like a formula that a spreadsheet would run."""
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(tuple("=+-@\t\r")) else cell

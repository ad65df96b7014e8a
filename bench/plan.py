"""Every run that a suite asks for. All mistakes show here, before anything runs."""

import hashlib
import json
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import product
from pathlib import Path

from seqopt.bench.cases import Case, case_count, cases_of
from seqopt.bench.job import Job
from seqopt.bench.methods import Fields, Plugins, labelled_methods
from seqopt.bench.suite import MOST_RUNS, Group, Settings, Suite
from seqopt.instances.core.plugins import author_name, read_plugins, run_plugins
from seqopt.instances.core.siblings import SourceFile
from seqopt.runtime.counts import amount
from seqopt.runtime.errors import InputError


@dataclass(frozen=True)
class Entry:
    """A run's place in the report. Entries that ask for the same work share a `key`."""

    key: str
    series: str
    instance: str
    digest: str
    problem: str
    size: float
    size_name: str
    method: str


@dataclass
class Plan:
    name: str
    entries: list[Entry] = field(default_factory=list)
    jobs: dict[str, Job] = field(default_factory=dict)
    instances: dict[str, str] = field(default_factory=dict)  # JSON by digest

    def interleaved(self) -> list[str]:
        """The jobs' keys in the order to run them, so that drift in the machine hits all alike.

        All methods run on an instance before the next instance, seed or repeat, and they take
        turns to go first.
        """
        rounds: dict[tuple[int, int, str], list[str]] = {}
        for key, job in sorted(self.jobs.items(), key=lambda item: (item[1].repeat, item[1].seed)):
            rounds.setdefault((job.repeat, job.seed, job.digest), []).append(key)
        turns = ((turn % len(keys), keys) for turn, keys in enumerate(rounds.values()))
        return [key for first, keys in turns for key in keys[first:] + keys[:first]]


def make_plan(suite: Suite, path: Path, more_plugins: Iterable[Path] = ()) -> Plan:
    plan = Plan(suite.name or path.stem)
    places = {name: path.parent / name for name in suite.plugins}
    listed = {place.resolve() for place in places.values()}
    places |= {str(place): place for place in more_plugins if place.resolve() not in listed}
    files = _loaded(places)
    plugins = Plugins(files, {author_name(file) for file in files}, path.parent)
    for number, group in enumerate(suite.instances, 1):
        try:
            _add_group(plan, group, suite.settings_of(group), plugins)
        except InputError as error:
            raise type(error)(f"{path}, group {number} of instances: {error}") from None
    problems: dict[str, str] = {}
    for entry in plan.entries:
        if problems.setdefault(entry.series, entry.problem) != entry.problem:
            raise InputError(f"{path}: {entry.series!r} mixes problems; name the groups apart")
    return plan


def _loaded(places: dict[str, Path]) -> tuple[SourceFile, ...]:
    """Run the plugins, and return their files."""
    run_plugins(files := read_plugins(places))
    if (with_more := read_plugins(places)) != files:  # one has added a folder to `sys.path`
        run_plugins(with_more)
    return with_more


def _add_group(plan: Plan, group: Group, settings: Settings, plugins: Plugins) -> None:
    """Add a group's runs. A grid that is too large is refused at its first case."""
    cases_left = case_count(group, plugins.folder)
    for case in cases_of(group, plugins.folder):
        methods = labelled_methods(case.instance, settings, plugins)
        runs_each = len(methods) * len(settings.seeds) * settings.repeats
        runs = len(plan.entries) + cases_left * runs_each
        if runs > MOST_RUNS:
            raise InputError(f"the suite has {amount(runs)} runs, more than {MOST_RUNS:,}")
        _add(plan, case, settings, methods)
        cases_left -= 1


def _add(plan: Plan, case: Case, settings: Settings, methods: dict[str, Fields]) -> None:
    problem = case.instance.problem
    digest = _digest(case.instance.bare().model_dump_json(exclude={"names"}))
    if digest not in plan.instances or case.instance.known:
        plan.instances[digest] = case.instance.to_json()
    for label, seed, repeat in product(methods, settings.seeds, range(settings.repeats)):
        job = Job(
            digest=digest,
            time_limit=settings.time_limit,
            memory_limit=settings.memory_limit,
            threads=settings.threads,
            seed=seed,
            repeat=repeat + 1,
            **methods[label],
        )
        key = _key(job, job.reach or ())
        plan.jobs[key] = job
        plan.entries.append(
            Entry(key, case.series, case.name, digest, problem, case.size, case.size_name, label)
        )


def former_key(job: Job) -> str | None:
    """This job's key in older stores, where all the plugins' text counted, but no sibling's."""
    if not job.plugins or any(file.module for file in job.plugins):
        return None
    return _key(job, [(file.name, file.text) for file in job.plugins])


def _key(job: Job, plugins: object) -> str:
    fields = {name: value for name, value in vars(job).items() if name not in ("reach", "folder")}
    return _digest(json.dumps(fields | {"plugins": plugins}, sort_keys=True))


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:32]

"""The SQLite store. A run is committed as it finishes, under a key that says what was run."""

import json
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import astuple, fields
from pathlib import Path
from typing import NamedTuple

from seqopt.bench.job import Job, Measurement
from seqopt.bench.machine import try_lock
from seqopt.bench.plan import Entry, Plan
from seqopt.instances.core.siblings import SourceFile
from seqopt.instances.values.output import make_folder
from seqopt.runtime.errors import InputError

FILE = "results.sqlite"
FORMAT = 1
APPLICATION = int.from_bytes(b"sqop")
COLUMNS = [field.name for field in fields(Entry)]
SCHEMA = f"""
    BEGIN;
    PRAGMA application_id = {APPLICATION};
    PRAGMA user_version = {FORMAT};
    CREATE TABLE suite (name TEXT NOT NULL);
    CREATE TABLE instances (digest TEXT PRIMARY KEY, json TEXT NOT NULL);
    CREATE TABLE plan ({", ".join(COLUMNS)});
    CREATE TABLE runs (
        key TEXT PRIMARY KEY, outcome TEXT NOT NULL,
        entry TEXT NOT NULL, job TEXT NOT NULL, measurement TEXT NOT NULL
    );
    COMMIT;
"""


class State(NamedTuple):
    """What decides whether a stored run is done again."""

    outcome: str
    versions: dict[str, str]
    data_files: dict[str, str]


class Store:
    """An open store. Table `plan` is the suite as last run, and `runs` has every run so far."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self.sql = connection

    def adopt(self, plan: Plan) -> None:
        with self.sql:
            self.sql.execute("DELETE FROM suite")
            self.sql.execute("INSERT INTO suite VALUES (?)", [plan.name])
            self.sql.execute("DELETE FROM plan")
            marks = ", ".join("?" * len(COLUMNS))
            self.sql.executemany(f"INSERT INTO plan VALUES ({marks})", map(astuple, plan.entries))
            self.sql.executemany("REPLACE INTO instances VALUES (?, ?)", plan.instances.items())

    def record(self, entry: Entry, job: Job, measurement: Measurement) -> None:
        texts = json.dumps(vars(entry)), json.dumps(vars(job)), measurement.model_dump_json()
        with self.sql:
            self.sql.execute(
                "REPLACE INTO runs VALUES (?, ?, ?, ?, ?)", [entry.key, measurement.outcome, *texts]
            )

    def retire(self, key: str) -> None:
        """Keep a run under a key of its own, as an earlier one, so that it can be done again."""
        with self.sql:
            count = "SELECT count(*) FROM runs WHERE key LIKE ?"
            self.rename(key, f"{key}-{self.sql.execute(count, [f'{key}%']).fetchone()[0]}")

    def rename(self, key: str, new_key: str) -> None:
        with self.sql:
            change = "UPDATE runs SET key = ?1, entry = json_set(entry, '$.key', ?1) WHERE key = ?2"
            self.sql.execute(change, [new_key, key])

    def states(self) -> dict[str, State]:
        paths = "'$.message', '$.versions', '$.data_files'"
        query = f"SELECT key, outcome, json_extract(measurement, {paths}) FROM runs"
        states = {}
        for key, outcome, text in self.sql.execute(query):
            message, versions, data_files = json.loads(text)
            states[key] = State(_outcome(outcome, message), versions or {}, data_files or {})
        return states

    def name(self) -> str:
        return "".join(name for (name,) in self.sql.execute("SELECT name FROM suite"))

    def entries(self) -> list[Entry]:
        return [Entry(*row) for row in self.sql.execute("SELECT * FROM plan ORDER BY rowid")]

    def runs(self) -> Iterator[tuple[Entry, Job, Measurement]]:
        for texts in self.sql.execute("SELECT entry, job, measurement FROM runs"):
            entry, job, measurement = map(json.loads, texts)
            job["plugins"] = tuple(SourceFile(*file) for file in job["plugins"])
            measurement["outcome"] = _outcome(measurement["outcome"], measurement.get("message"))
            yield Entry(**entry), Job(**job), Measurement(**measurement)

    def instances(self) -> dict[str, str]:
        return dict(self.sql.execute("SELECT digest, json FROM instances"))


def _outcome(stored: str, message: str | None) -> str:
    """Older stores call a run "skipped" where its plugin failed to load."""
    is_misnamed = stored == "skipped" and str(message).startswith("plugin ")
    return "unavailable" if is_misnamed else stored


@contextmanager
def reading(folder: Path) -> Iterator[Store]:
    if not (folder / FILE).is_file():
        raise InputError(f"{folder} holds no benchmark: there is no {FILE}")
    with _connected(folder / FILE) as store:
        yield store


@contextmanager
def writing(folder: Path) -> Iterator[Store]:
    """Open or create the store, and lock out any other process that would write to it."""
    make_folder(folder)
    try:
        lock = open(folder / ".lock", "a")  # noqa: SIM115
    except OSError as error:
        raise InputError(f"cannot write to {folder}: {error.strerror}") from None
    with lock:
        if not try_lock(lock):
            raise InputError(f"another benchmark is running in {folder}")
        with _connected(folder / FILE, create=True) as store:
            yield store


@contextmanager
def _connected(path: Path, *, create: bool = False) -> Iterator[Store]:
    # The default journal, not WAL: it also works on the network file systems of clusters.
    try:
        with closing(sqlite3.connect(path, timeout=60, check_same_thread=False)) as sql:
            if create and not sql.execute("SELECT * FROM sqlite_master").fetchall():
                sql.executescript(SCHEMA)
            if sql.execute("PRAGMA application_id").fetchone() != (APPLICATION,):
                raise InputError(f"{path} is not a seqopt benchmark store")
            if (version := sql.execute("PRAGMA user_version").fetchone()[0]) > FORMAT:
                raise InputError(f"{path} has format {version}; upgrade seqopt to read it")
            sql.execute("PRAGMA synchronous = NORMAL")
            yield Store(sql)
    except sqlite3.Error as error:
        raise InputError(f"{path}: {error}") from None

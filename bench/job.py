"""One run, and what is recorded about it."""

from dataclasses import dataclass
from typing import Any, Literal

from pydantic import Field

from seqopt.instances.core.siblings import SourceFile
from seqopt.instances.values.document import Record, is_none

COMMAND = "suite-command"  # the method of a job whose options name a program
CERTIFY = "with a certificate"  # a job's option, under a name that no method's option can have

# "unproved": it ended by itself without settling the question, as heuristics do.
# "unavailable": the machine lacks the back end or the cores, or cannot load the plugins; it is
# tried again on resuming.
Outcome = Literal[
    "solved",
    "unproved",
    "time-out",
    "out-of-memory",
    "crashed",
    "invalid",
    "skipped",
    "unavailable",
]
FAILED = ["crashed", "out-of-memory", "unavailable"]


@dataclass(frozen=True)
class Job:
    """Everything that decides a run's outcome; a change to any field makes it a new run.

    Of the `plugins`, only the part that the method can reach counts. `reach` is its hash. The
    `folder` that they run in, since they may open files by relative names, does not count.
    """

    digest: str
    method: str
    # Keywords of `solve`, and where they apply: command, formulation, programs, cold, CERTIFY.
    options: dict[str, Any]
    backend: str | None
    plugins: tuple[SourceFile, ...]  # with their text, so no shared files are needed
    time_limit: float
    memory_limit: int | None
    threads: int
    seed: int
    repeat: int
    reach: str = ""
    folder: str = ""


class Measurement(Record):
    """What is recorded about a run.

    `seconds` is building and solving, without compiling or starting workers. For a short run it is
    the median of several `samples`. `floor_seconds` is that time for a method that only hands in
    the answer.
    """

    outcome: Outcome
    message: str = ""
    seconds: float | None = None
    cpu_seconds: float | None = None
    samples: int = 1
    floor_seconds: float | None = Field(default=None, exclude_if=is_none)
    lp_bound: float | None = None
    peak_memory: int | None = None
    # As JSON, since the processes that pass it on may not know its problem.
    result: dict[str, Any] | None = None
    # What the search for a certificate of the answer found, in the same form.
    certificate: dict[str, Any] | None = Field(default=None, exclude_if=is_none)
    # The hash of each file beside the plugins that it used.
    data_files: dict[str, str] = Field(default_factory=dict)
    versions: dict[str, str] = Field(default_factory=dict)
    machine: dict[str, str | int] = Field(default_factory=dict)
    finished: str = ""

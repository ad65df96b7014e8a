"""The parent's handle on one worker process."""

import contextlib
import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import replace
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

import cloudpickle
import psutil

from seqopt.instances.core import siblings
from seqopt.runtime.budget import Budget, Stopped
from seqopt.runtime.errors import SolverError
from seqopt.solvers.backends.table import Backend

# How long after the deadline a solver may take to hand in its answer before it is killed.
GRACE_SECONDS = 2.0
POLL_SECONDS = 0.05  # how soon a stop is noticed

Listener = Callable[[str, Any], None]


class Worker:
    """A solver's own process: a fresh interpreter, since the libraries cannot share one.

    It leads its own process group, so that Ctrl-C reaches only the parent and one signal ends
    the worker together with its children.
    """

    def __init__(self, backend: Backend) -> None:
        self.backend = backend
        self.killed = False
        self.versions: dict[str, str] | None = None
        self.scratch = Path(tempfile.mkdtemp(prefix="seqopt-"))
        self.log = self.scratch / "solver.log"
        ours, theirs = socket.socketpair()
        their_lifeline, lifeline = os.pipe()
        self.lifeline = os.fdopen(lifeline, "wb")
        self.connection = Connection(ours.detach())
        descriptors = (theirs.fileno(), their_lifeline)
        command = [sys.executable, "-P", "-u", "-m", "seqopt.solvers.workers.main"]
        # A module is loaded at the start. A function travels with each job.
        self.connection.send(replace(backend, solve="") if callable(backend.solve) else backend)
        with theirs, os.fdopen(their_lifeline), self.log.open("ab") as log:
            self.process = subprocess.Popen(
                [*command, *map(str, descriptors), backend.name],
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                pass_fds=descriptors,
                cwd=self.scratch,
                env=_environment(),
                start_new_session=True,
            )

    @property
    def alive(self) -> bool:
        """Whether it can take a job. A dying process loses its command line before it ends."""
        try:
            return self.process.poll() is None and bool(psutil.Process(self.process.pid).cmdline())
        except psutil.NoSuchProcess:
            return False

    def await_start(self, budget: Budget) -> dict[str, str]:
        """The library versions, once the worker has loaded them."""
        if self.versions is None:
            try:
                self.versions = self._listen(budget, lambda kind, value: None)
            except SolverError as error:
                if self.killed or self.process.poll() == -signal.SIGKILL:
                    raise  # which is no fault of the library
                raise self.backend.mark_broken(f"failed to load ({error})") from None
        return self.versions

    def choose_log(self, log: Path | None) -> None:
        """Send the next job's output to this file, or else to an emptied scratch file."""
        self.log = log or self.scratch / "solver.log"
        if log is None:
            self.log.write_bytes(b"")

    def perform(self, job: Callable[..., Any], budget: Budget, listener: Listener) -> Any:
        """Run job(send) in the worker, passing its messages to the listener."""
        try:
            pickled = cloudpickle.dumps(job)
        except Exception as error:
            raise SolverError(f"the formulation cannot be sent to a worker: {error}") from error
        search_path = [os.path.abspath(entry) for entry in sys.path]
        try:
            self.connection.send((search_path, siblings.offered(), str(self.log), pickled))
        except OSError:
            raise self._death() from None
        return self._listen(budget, listener)

    def kill(self) -> None:
        with contextlib.suppress(ProcessLookupError, PermissionError):
            if not self.killed:  # or the number might be another group's by now
                os.killpg(self.process.pid, signal.SIGKILL)
        self.killed = True
        self.process.wait()
        shutil.rmtree(self.scratch, ignore_errors=True)

    def disown(self) -> None:
        """Close our ends of the pipes."""
        self.connection.close()
        self.lifeline.close()

    def _listen(self, budget: Budget, listener: Listener) -> Any:
        while not budget.is_past_grace(GRACE_SECONDS):
            try:
                has_message = self.connection.poll(POLL_SECONDS)
                kind, value = self.connection.recv() if has_message else ("silence", None)
            except (EOFError, OSError):
                raise self._death() from None
            if kind == "done":
                return value
            if isinstance(value, BaseException):
                raise value
            listener(kind, value)
        raise Stopped

    def _death(self) -> SolverError:
        with contextlib.suppress(subprocess.TimeoutExpired):
            self.process.wait(1)
        code = self.process.returncode or 0
        how = f"ended with exit code {code}"
        if code < 0:
            how = f"was ended by signal {-code} ({signal.strsignal(-code)})"
        if code == -signal.SIGKILL:
            how += ", perhaps for lack of memory"
        with contextlib.suppress(OSError):
            if last := self.log.read_bytes()[-400:].decode(errors="replace").strip():
                how += f"; its last output: {last.splitlines()[-1]}"
        return SolverError(f"the {self.backend.name} worker {how}")


def _environment() -> dict[str, str]:
    """The worker runs in its scratch folder, so relative paths must be resolved for it."""
    entries = os.environ.get("PYTHONPATH", "").split(os.pathsep)
    search_path = os.pathsep.join(os.path.abspath(entry) for entry in entries if entry)
    # BLAS would otherwise start threads beyond those asked for.
    environment = {**os.environ, "PYTHONPATH": search_path, "OPENBLAS_NUM_THREADS": "1"}
    if licence := os.environ.get("GRB_LICENSE_FILE"):
        environment["GRB_LICENSE_FILE"] = os.path.abspath(licence)
    return environment

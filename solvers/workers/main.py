"""The worker process: `python -m seqopt.solvers.workers.main JOBS_FD LIFELINE_FD NAME`."""

import ctypes
import importlib
import os
import pickle
import shutil
import signal
import sys
import threading
import traceback
from importlib.metadata import PackageNotFoundError, version
from multiprocessing.connection import Connection
from typing import Any

from seqopt.instances.core import siblings
from seqopt.runtime.errors import SeqoptError, SolverError, solver_failure
from seqopt.solvers.backends.table import Backend


def main() -> None:
    """Load the back end, then run the parent's jobs one by one until it hangs up."""
    connection = Connection(int(sys.argv[1]))
    os.set_inheritable(connection.fileno(), False)
    scratch = os.getcwd()
    watcher = threading.Thread(target=_die_with_parent, args=(int(sys.argv[2]), scratch))
    watcher.start()
    sending = threading.Lock()  # solvers report from threads of their own

    def send(kind: str, value: Any) -> None:
        with sending:
            connection.send((kind, value))

    backend: Backend = connection.recv()
    try:
        if backend.solve:
            importlib.import_module(str(backend.solve))
    except Exception as error:
        send("error", SolverError(str(error)))
        return
    send("done", {package: _version(package) for package in backend.packages})
    while True:
        try:
            search_path, modules, log, job = connection.recv()
        except (EOFError, OSError):
            return
        # Only now, with the library loaded, may the user's modules become visible.
        sys.path += [entry for entry in search_path if entry not in sys.path]
        siblings.take_over(modules)
        _log_to(log)
        outcome = _perform(job, send)
        ctypes.CDLL(None).fflush(None)
        send(*outcome)


def _perform(job: bytes, send: Any) -> tuple[str, Any]:
    try:
        return "done", pickle.loads(job)(send)
    except SeqoptError as error:
        return "error", error
    except Exception as error:
        failure = solver_failure(error)
        failure.add_note(traceback.format_exc())
        return "error", failure


def _version(package: str) -> str:
    try:
        return version(package)
    except PackageNotFoundError:  # it is installed under another name
        return str(getattr(importlib.import_module(package), "__version__", "unknown"))


def _log_to(path: str) -> None:
    descriptor = os.open(path, os.O_WRONLY | os.O_APPEND | os.O_CREAT, 0o666)
    os.dup2(descriptor, 1)
    os.dup2(descriptor, 2)
    os.close(descriptor)


def _die_with_parent(lifeline: int, scratch: str) -> None:
    """Wait for the parent's end of the pipe to close, as even kill -9 does; then end the group."""
    os.read(lifeline, 1)
    shutil.rmtree(scratch, ignore_errors=True)
    os.killpg(0, signal.SIGKILL)


if __name__ == "__main__":
    main()

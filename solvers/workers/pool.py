"""The pool of solver processes, which are kept alive between solves and lent to one at a time."""

import atexit
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from seqopt.runtime.machine import thread_count
from seqopt.solvers.backends.table import Backend
from seqopt.solvers.workers.worker import Worker

SPARE_IDLE = 12  # idle workers kept beyond two a core; a round choice that bounds their memory

_lock = threading.Lock()
_idle: list[Worker] = []
_busy: list[Worker] = []


@contextmanager
def borrow(backend: Backend) -> Iterator[Worker]:
    """An idle worker or a new one. After any error it is killed, since its state is unknown."""
    worker = _take(backend)
    try:
        yield worker
    except BaseException:
        _discard(worker)
        raise
    else:
        with _lock:
            _idle.append(worker)
            while len(_idle) > 2 * thread_count(None) + SPARE_IDLE:
                _discard(_idle.pop(0))
    finally:
        with _lock:
            _busy.remove(worker)


def close_workers() -> None:
    """End the idle solver processes to free their memory. Later solves start new ones."""
    with _lock:
        while _idle:
            _discard(_idle.pop())


def worker_ids() -> list[int]:
    with _lock:
        return [worker.process.pid for worker in _idle + _busy]


def _take(backend: Backend) -> Worker:
    with _lock:
        for worker in [worker for worker in _idle if worker.backend == backend]:
            _idle.remove(worker)
            if worker.alive:
                break
            _discard(worker)
        else:
            if not backend.installed:
                raise backend.missing()
            worker = Worker(backend)
        _busy.append(worker)
        return worker


def _discard(worker: Worker) -> None:
    worker.kill()
    worker.disown()


@atexit.register
def _kill_all() -> None:
    for worker in list(_busy):
        worker.kill()
    close_workers()


def _forget_parents_workers() -> None:
    global _lock
    _lock = threading.Lock()
    for worker in _idle + _busy:
        worker.disown()
    _idle.clear()
    _busy.clear()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget_parents_workers)

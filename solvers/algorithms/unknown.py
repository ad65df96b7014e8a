"""Saying why a run may end as `unknown`, where any solution is hard to come by."""

from collections.abc import Iterator
from contextlib import contextmanager

from seqopt.solvers.engine.run import Run


@contextmanager
def why_unknown(run: Run, reason: str | None) -> Iterator[None]:
    """The reason is a note, unless the block ends with an answer.

    It is noted at the start, since the result may be taken before a stopped block has ended.
    """
    if reason:
        run.note(reason)
    try:
        yield
    finally:
        with run.lock:
            if reason and run.status != "unknown":
                run.notes.remove(reason)

"""Where runs happen: on this machine, or on a Dask cluster. Each calls `keep` as they finish."""

import re
import uuid
import warnings
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import suppress
from itertools import islice
from typing import Any

from seqopt.bench.isolate import run_isolated
from seqopt.bench.job import Job, Measurement
from seqopt.bench.machine import allow_many_open_files
from seqopt.runtime.budget import Budget, Stopped
from seqopt.runtime.errors import MissingBackendError, SeqoptWarning, SolverError
from seqopt.solvers.workers.pool import close_workers

MOST_SUBMITTED = 1000  # a round number of pending runs, enough for an adaptive cluster to grow on
TERMINATED = r"(signal |exit code -)15\b"  # how a run's message tells of SIGTERM
Work = dict[str, tuple[Job, str]]  # each job and its instance's JSON, by key
Keep = Callable[[str, Measurement], None]


def run_here(work: Work, workers: int, keep: Keep, budget: Budget) -> None:
    """Do the runs on this machine. Each thread keeps its own, so Ctrl-C loses no finished one."""
    allow_many_open_files()

    def run(key: str) -> None:
        with suppress(Stopped):
            keep(key, run_isolated(*work[key], budget))

    pool = ThreadPoolExecutor(workers)
    try:
        for future in as_completed([pool.submit(run, key) for key in work]):
            future.result()
    finally:
        budget.stop()
        pool.shutdown(cancel_futures=True)
        close_workers()


def run_on_cluster(work: Work, address: str, keep: Keep) -> None:
    """Do the runs on Dask, which repeats those of a lost worker."""
    try:
        import distributed
    except ImportError:
        raise MissingBackendError("--scheduler needs Dask; run: pip install distributed") from None
    try:
        client = distributed.Client(address, timeout=15, set_as_default=False)
    except (OSError, ValueError) as error:
        raise SolverError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    with client:
        if not client.nthreads():
            warnings.warn("the cluster has no workers yet; waiting", SeqoptWarning, stacklevel=2)
        unsent, prefix = iter(work.items()), f"seqopt-{uuid.uuid4().hex[:8]}-"
        pending = distributed.as_completed(loop=client.loop)

        def submit(count: int) -> None:
            for key, (job, text) in islice(unsent, count):
                pending.add(client.submit(_remotely, vars(job), text, key=prefix + key))

        submit(MOST_SUBMITTED)
        for batch in pending.batches():
            for future in batch:
                keep(future.key.removeprefix(prefix), _outcome(future, distributed))
            submit(len(batch))


def _remotely(fields: dict[str, Any], instance_text: str) -> str:
    """Do a run on a worker, and once more if SIGTERM ended it.

    At the wall time, a batch system sends that to each process of the job, in any order. The worker
    may outlive its runner, and must not report this as the method's crash.
    """
    measurement = run_isolated(job := Job(**fields), instance_text)
    if re.search(TERMINATED, measurement.message):
        measurement = run_isolated(job, instance_text)
    return measurement.model_dump_json()


def _outcome(future: Any, distributed: Any) -> Measurement:
    try:
        return Measurement.model_validate_json(future.result())
    except distributed.KilledWorker as error:
        message = f"each Dask worker that tried it died: {error}"
        return Measurement(outcome="crashed", message=message)
    except Exception as error:
        raise SolverError(
            f"the cluster failed ({type(error).__name__}: {error}). Is seqopt installed on the "
            "scheduler and on every worker? The same command resumes."
        ) from error

"""Where runs happen: on this machine, or on a Dask cluster. Each calls `keep` as they finish."""

import uuid
import warnings
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, as_completed
from itertools import islice
from typing import Any

from seqopt.bench.isolate import run_isolated
from seqopt.bench.job import Job, Measurement
from seqopt.bench.machine import allow_many_open_files
from seqopt.runtime.budget import Budget, Stopped
from seqopt.runtime.errors import MissingBackendError, SeqoptWarning, SolverError
from seqopt.solvers.workers.pool import close_workers

# Enough pending work for an adaptive cluster to grow on.
MOST_SUBMITTED = 1000
Work = dict[str, tuple[Job, str]]


def run_here(work: Work, workers: int, keep: Any, budget: Budget) -> None:
    """Each run is kept by the thread that made it, so that Ctrl-C loses no finished one."""
    allow_many_open_files()

    def run(key: str) -> None:
        try:
            keep(key, run_isolated(*work[key], budget))
        except Stopped:
            return

    pool = ThreadPoolExecutor(workers)
    try:
        for future in as_completed([pool.submit(run, key) for key in work]):
            future.result()
    finally:
        budget.stop()
        pool.shutdown(cancel_futures=True)
        close_workers()


def run_on_cluster(work: Work, address: str, keep: Any) -> None:
    """Dask repeats what a lost worker was doing; each future is still reported only once."""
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
        futures, keys = _submissions(client, work), {}
        pending = distributed.as_completed(loop=client.loop)

        def submit(count: int) -> None:
            for key, future in islice(futures, count):
                keys[future.key] = key
                pending.add(future)

        submit(MOST_SUBMITTED)
        for batch in pending.batches():
            for future in batch:
                keep(keys.pop(future.key), _outcome(future, distributed))
            submit(len(batch))


def _submissions(client: Any, work: Work) -> Iterator[tuple[str, Any]]:
    session = uuid.uuid4().hex[:8]
    for key, (job, text) in work.items():
        yield key, client.submit(_remotely, vars(job), text, key=f"seqopt-{session}-{key}")


def _remotely(fields: dict[str, Any], instance_text: str) -> str:
    return run_isolated(Job(**fields), instance_text).model_dump_json()


def _outcome(future: Any, distributed: Any) -> Measurement:
    try:
        return Measurement.model_validate_json(future.result())
    except distributed.KilledWorker as error:
        return Measurement(
            outcome="crashed", message=f"each Dask worker that tried it died: {error}"
        )
    except Exception as error:
        raise SolverError(
            f"the cluster failed ({type(error).__name__}: {error}). Is seqopt installed on the "
            "scheduler and on every worker? The same command resumes."
        ) from error

"""The certificate of a run's answer, for a suite with `certify = true`."""

from typing import Any

from seqopt.bench.job import CERTIFY, Job
from seqopt.instances.core.instance import Instance
from seqopt.instances.core.result import Result
from seqopt.solvers.engine.certification import Certification
from seqopt.solvers.engine.options import Options
from seqopt.solvers.engine.run import is_settled
from seqopt.solvers.engine.solve import certify

_cached: dict[tuple[Any, ...], dict[str, Any]] = {}  # by instance, time limit and answer


def certificate_for(job: Job, instance: Instance, result: Result) -> dict[str, Any] | None:
    """What the search for a certificate found, as a result. It has a full time limit of its own."""
    if not (job.options.get(CERTIFY) and is_settled(instance, result.status)):
        return None
    if (key := (job.digest, job.time_limit, result.status, result.objective)) not in _cached:
        evidence = certify(Certification(instance, result), Options(job.time_limit, job.threads))
        _cached[key] = evidence.model_dump(mode="json")
    return _cached[key]

"""What an instance's `known` answer is worth. It is a claim, until something in it is checked."""

from typing import Any

from seqopt.hardness.reduce import OF_SOURCE, reduced_again
from seqopt.instances.core.instance import Instance
from seqopt.runtime.errors import InputError, InvalidSolutionError


def has_checked_no(instance: Instance) -> bool:
    """Whether a certificate shows that there is no solution. A false one raises.

    For a reduced instance it is the source's, and the reduction is carried out again.
    """
    try:
        return _refutes(instance, _certificate(instance))
    except (InputError, TypeError) as error:
        raise InvalidSolutionError(f"the certificate cannot be read: {error}") from None


def _certificate(instance: Instance) -> dict[str, Any] | None:
    if (known := instance.known) is None:
        return None
    if known.certificate is None and known.status == "infeasible" and instance.reduced_from:
        inherited = _certificate(instance.reduced_from.instance)  # files may have it only there
        return None if inherited is None else {OF_SOURCE: inherited}
    return known.certificate


def _refutes(instance: Instance, certificate: Any) -> bool:
    if certificate is None:
        return False
    if not isinstance(certificate, dict):
        raise InvalidSolutionError("a certificate is a JSON object")
    if OF_SOURCE not in certificate:
        instance.require_refutation(certificate)
        return True
    if instance.reduced_from is None or reduced_again(instance) != instance.bare():
        raise InvalidSolutionError("the certificate is for a source that does not reduce to this")
    return _refutes(instance.reduced_from.instance, certificate[OF_SOURCE])

"""Helpers for the tests of certificates."""

import json
import tempfile
from pathlib import Path

import seqopt
from seqopt.solvers.engine.certifiers import check_certificate


def certified(instance, method="auto", **options):
    """The result, and its certificate as a list of JSON values."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "certificate.jsonl")
        options = {"threads": 1, "time_limit": float("inf"), **options}
        result = seqopt.solve(instance, method, certificate=path, **options)
        return result, [json.loads(line) for line in path.read_text().splitlines()]


def proved_by(instance, lines):
    """What the checker makes of these lines, or None if it refuses or cannot read them."""
    try:
        return check_certificate(instance, "".join(json.dumps(v) + "\n" for v in lines).encode())
    except seqopt.SeqoptError:
        return None


def claiming(lines, bound):
    """The same argument for another bound, and without a solution that would give that away."""
    return [{**lines[0], "bound": bound, "solution": None}, *lines[1:]]

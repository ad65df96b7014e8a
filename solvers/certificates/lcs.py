"""Finding certificates for `lcs`."""

from collections.abc import Iterator

from seqopt.exact.lcs.length import lcs_length
from seqopt.instances.problems.lcs import LCS
from seqopt.instances.values.numbers import Number
from seqopt.solvers.engine.certifiers import Proof
from seqopt.solvers.engine.run import Run


def find(instance: LCS, goal: Number | None, run: Run) -> Iterator[Proof]:
    yield Proof("recompute", lcs_length(*instance.strings[:2]))

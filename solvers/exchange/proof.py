"""Checking a DRAT proof that a CNF file has no solution, with the checker dratify."""

from collections.abc import Iterator
from importlib.metadata import version

from seqopt.runtime.errors import InvalidSolutionError

ADD, DELETE = b"ad"


def require_proof(cnf: str, proof: bytes) -> str:
    """Raise InvalidSolutionError unless the proof, text or binary, holds. Returns a note."""
    import dratify

    is_binary = b"\0" in proof[:100_000]
    text = "".join(_binary_lines(proof)) if is_binary else proof.decode(errors="replace")
    try:
        # A solver may leave the last step out, or write nothing if propagation alone refutes.
        outcome = dratify.check_proof(dratify.parse_dimacs(cnf), text + "\n0\n")
    except ValueError as error:
        raise InvalidSolutionError(f"its DRAT proof cannot be read: {error}") from None
    if not (outcome.ok and outcome.reached_empty):
        raise InvalidSolutionError(f"its DRAT proof is wrong: {outcome.reason}")
    return f"the DRAT proof was checked by dratify {version('dratify')}"


def _binary_lines(proof: bytes) -> Iterator[str]:
    """Each step is a or d, then 2v + sign for each literal, seven bits to a byte, then 0."""
    for step in proof.split(b"\0")[:-1]:
        if not step or step[0] not in (ADD, DELETE):
            raise InvalidSolutionError("its binary DRAT proof has a step that is neither a nor d")
        words, number, shift = ["d"] * (step[0] == DELETE), 0, 0
        for byte in step[1:]:
            number |= (byte & 127) << shift
            shift += 7
            if byte < 128:
                words.append(str(-(number >> 1) if number & 1 else number >> 1))
                number = shift = 0
        yield " ".join([*words, "0\n"])

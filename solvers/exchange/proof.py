"""Checking the DRAT proof that a SAT solver gives for "unsatisfiable"."""

import codecs
import re

from seqopt.exact.drat.checker import first_wrong_step
from seqopt.exact.drat.steps import read_steps
from seqopt.runtime.budget import Stopped
from seqopt.runtime.errors import InputError, InvalidSolutionError, UnsupportedError
from seqopt.solvers.engine.run import Run
from seqopt.solvers.exchange.answer import Answer
from seqopt.solvers.exchange.boolean_file import ClauseFile
from seqopt.solvers.exchange.model_file import ModelFile

CHECKED = "the DRAT proof was checked"
UNFINISHED = 'the check of the DRAT proof was stopped, so the solver\'s "no" is not proved'
# It differs from binary DRAT in a second list, of hints, after each added clause.
BINARY_LRAT = rb"(?!(?:[ad][^\0]*\0)*+\Z)(?:a[^\0]+\0[^\0]*\0|d[^\0]*\0)++\Z"
# How proofs in other formats begin, in text and in binary.
OTHER_FORMATS = {
    "FRAT": rb"(c .*\n|\s)*o(\s+\d|[^\0]+\0)",
    "LRAT": rb"(\d+ d .*\n)*\d+ +(-?[1-9]\d* +)*0 +(-?[1-9]\d* +)*0\s|" + BINARY_LRAT,
    "VeriPB": rb"pseudo-Boolean proof",
    "IDRUP": rb"p l?idrup|i( -?\d|[^\0]*\0)",
}


def report_refutation(file: ModelFile, proof: bytes, run: Run) -> None:
    """Tell the run that a CNF file has no solution, once the proof has been checked to its end.

    A wrong proof raises InvalidSolutionError, and one in another format UnsupportedError. If the
    run's budget ends first, only a note is left.
    """
    assert isinstance(file, ClauseFile)
    proof = _without_byte_order_mark(proof)
    try:
        fault = _fault_in(proof, file, run)
    except Stopped:
        run.note(UNFINISHED)
        return
    if fault:
        _refuse_other_formats(proof)
        raise InvalidSolutionError(f"its DRAT proof {fault}")
    run.note(CHECKED)
    file.report(Answer("infeasible"), run)


def _fault_in(proof: bytes, file: ClauseFile, run: Run) -> str | None:
    try:
        steps = read_steps(proof, run)
        wrong = first_wrong_step(file.clauses.hard, steps, run)
    except InputError as error:
        return f"cannot be read: {error}"
    if wrong == len(steps.is_deletion):
        return "is wrong: it ends before the empty clause"
    return None if wrong is None else f"is wrong: step {wrong + 1} does not follow"


def _refuse_other_formats(proof: bytes) -> None:
    for name, opening in OTHER_FORMATS.items():
        if re.match(opening, proof):
            raise UnsupportedError(f"writes its proof as {name}, and seqopt checks only DRAT")


def _without_byte_order_mark(proof: bytes) -> bytes:
    if proof.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return proof.decode("utf-16", errors="replace").encode()
    return proof.removeprefix(codecs.BOM_UTF8)

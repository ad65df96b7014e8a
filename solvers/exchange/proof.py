"""Checking the DRAT proof that a SAT solver gives for "unsatisfiable"."""

import codecs

from seqopt.exact.drat.checker import first_wrong_step
from seqopt.exact.drat.steps import read_steps
from seqopt.runtime.budget import Stopped
from seqopt.runtime.errors import InputError, InvalidSolutionError
from seqopt.solvers.engine.run import Run
from seqopt.solvers.exchange.answer import Answer
from seqopt.solvers.exchange.boolean_file import ClauseFile
from seqopt.solvers.exchange.model_file import ModelFile

CHECKED = "the DRAT proof was checked"
UNFINISHED = 'the check of the DRAT proof was stopped, so the solver\'s "no" is not proved'


def report_refutation(file: ModelFile, proof: bytes, run: Run) -> None:
    """Tell the run that a CNF file has no solution, once the proof has been checked to its end.

    A wrong proof raises InvalidSolutionError. If the run's budget ends first, only a note is left.
    """
    assert isinstance(file, ClauseFile)
    try:
        steps = read_steps(_without_byte_order_mark(proof), run)
        wrong = first_wrong_step(file.clauses.hard, steps, run)
    except Stopped:
        run.note(UNFINISHED)
        return
    except InputError as error:
        raise InvalidSolutionError(f"its DRAT proof cannot be read: {error}") from None
    if wrong == len(steps.is_deletion):
        raise InvalidSolutionError("its DRAT proof is wrong: it ends before the empty clause")
    if wrong is not None:
        raise InvalidSolutionError(f"its DRAT proof is wrong: step {wrong + 1} does not follow")
    run.note(CHECKED)
    file.report(Answer("infeasible"), run)


def _without_byte_order_mark(proof: bytes) -> bytes:
    if proof.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return proof.decode("utf-16", errors="replace").encode()
    return proof.removeprefix(codecs.BOM_UTF8)

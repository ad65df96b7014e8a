"""The `maxsat` back end: python-sat's core-guided RC2, whose first solution is the optimum."""

import threading
from typing import Self

import numpy as np
from pysat.examples.rc2 import RC2
from pysat.formula import WCNF

from seqopt.formulations.core.pseudo_boolean import PseudoBoolean
from seqopt.solvers.backends.clauses import Clauses, Penalties
from seqopt.solvers.backends.task import Task, Verdict

SECONDS_BETWEEN_RINGS = 0.05  # how soon an interruption that RC2 cleared is repeated


def solve(task: Task) -> Verdict:
    model = PseudoBoolean(task.form)
    clauses, penalties = Clauses(model.count, model.constraints), Penalties.of(model)
    if [] in clauses.hard:
        return Verdict("infeasible")
    formula = WCNF()
    formula.hard, formula.nv = clauses.hard, clauses.count
    for literal, weight in penalties.weight_of.items():
        formula.append([literal], weight=weight)
    with RC2(formula, adapt=True, exhaust=True, minz=True, verbose=2 * task.verbose) as solver:
        task.loaded()
        with _Alarm(solver, task.seconds) as alarm:
            literals = solver.compute(expect_interrupt=True)
    values = None
    if literals is not None:
        values = model.point(np.isin(np.arange(1, model.count + 1), literals))
    if alarm.has_rung:
        return Verdict("stopped", values)
    return Verdict("infeasible") if values is None else Verdict("optimal", values)


class _Alarm:
    """Interrupts RC2 when the time is up, and remembers that it did.

    RC2 takes an interrupted SAT call for a "no", and it resets its own record of an interruption.
    It may also clear an interruption and go on, so the alarm keeps ringing.
    """

    def __init__(self, solver: RC2, seconds: float) -> None:
        self.has_rung = False
        self._finished = threading.Event()
        self._thread = threading.Thread(target=self._ring, args=(solver, seconds))

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._finished.set()
        self._thread.join()

    def _ring(self, solver: RC2, seconds: float) -> None:
        while not self._finished.wait(SECONDS_BETWEEN_RINGS if self.has_rung else seconds):
            self.has_rung = True
            solver.interrupt()

"""Other people's solvers: `python -m seqopt.bench.targets.outside faults|solvers|hardness`.

It needs Debian's cadical, clasp, toulbar2, glpsol and cbc.
"""

import contextlib
import shlex
import sys
from itertools import product
from statistics import median
from typing import Any

from seqopt.bench.calibration import calibrate
from seqopt.bench.targets import faulty_solver
from seqopt.bench.targets.measure import header, row, wall_time
from seqopt.bench.timing import seconds_of
from seqopt.hardness.generate import FAMILIES, generate
from seqopt.solvers.checking.validate import validate
from seqopt.solvers.engine.solve import solve
from seqopt.solvers.own.outside import register_command

TRIALS = 200
SECONDS = 10
SOLVERS = [
    "cadical {cnf} {proof}",
    "clasp {cnf}",
    "clasp {old-wcnf}",
    "clasp {opb}",
    "toulbar2 {old-wcnf} -s",
    "glpsol --lp {lp} -o {solution}",
    "glpsol --freemps {mps} -w {solution}",
    "cbc {lp} -solve -solu {solution}",
]


def faulty_command(fault: Any) -> str:
    program = shlex.join([sys.executable, "-I", "-S", faulty_solver.__file__, fault.__name__])
    return f"{program} {faulty_solver.FAULTS[fault]}"


def trials_needed(problem: str, fault: Any) -> str:
    """The trial at which `validate` finds the fault, for each of three seeds."""
    register_command(problem, "command", faulty_command(fault))
    trials = []
    for seed in range(3):
        found = validate(problem, ["command"], trials=TRIALS, seed=seed, stop_early=True)
        trials.append(next((str(f.trial) for f in found.failures if not f.crashed), "missed"))
    return ", ".join(trials)


def faults() -> None:
    header("Fault", "Trials on `clique`", "Trials on `3dm`")
    for fault in faulty_solver.FAULTS:
        # All of a 3DM instance's solutions have one cost, so none is one short of the optimum.
        on_3dm = "cannot show" if fault is faulty_solver.off_by_one else trials_needed("3dm", fault)
        row(fault.__doc__, trials_needed("clique", fault), on_3dm)


def solvers() -> None:
    header("Command", "Problem", "Answers", "Failures")
    for command, problem in product(SOLVERS, ["3dm", "clique"]):
        register_command(problem, "command", command)
        found = validate(problem, ["command"], trials=TRIALS)
        outcomes = found.outcomes["command"]
        answers = sum(outcomes.get(status, 0) for status in ("optimal", "feasible", "infeasible"))
        failures = "; ".join(f"trial {f.trial}: {f.message}" for f in found.failures)
        row(f"`{command}`", f"`{problem}`", str(answers), failures or "none")


def hardness(*families: str) -> None:
    header("Family", "Method", "Parameters found", "Search", "Five fresh seeds", "Median")
    for family, method in product(families or ["clique-no", "3dm-no"], ["cadical", "solver"]):
        register_command(FAMILIES[family].problem, "cadical", "cadical {cnf}")
        calibration, searched = wall_time(calibrate, family, method, SECONDS)
        parameters, times = calibration.parameters, []
        for seed in range(5):
            instance = generate(family, seed=seed, **parameters)
            result = solve(instance, method, time_limit=4 * SECONDS, threads=1)
            times.append(seconds_of(result))
        found = ", ".join(f"{name} = {value}" for name, value in parameters.items())
        fresh = ", ".join(f"{took:.1f}" for took in sorted(times))
        row(
            f"`{family}`",
            f"`{result.method}`",
            found,
            f"{searched:.0f} s",
            fresh,
            f"{median(times):.1f} s",
        )


if __name__ == "__main__":
    with contextlib.suppress(KeyboardInterrupt):
        parts: dict[str, Any] = {"faults": faults, "solvers": solvers, "hardness": hardness}
        parts[sys.argv[1]](*sys.argv[2:])

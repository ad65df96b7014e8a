"""A real solver wrapped in one small fault: `python faulty_solver.py FAULT MODEL [SOLUTION]`.

It imports nothing of seqopt's, so that it starts quickly.
"""

import re
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

CONFLICTS_BEFORE_TIME_OUT = 100


def printed_by(*command: object) -> str:
    return subprocess.run(list(map(str, command)), capture_output=True, text=True).stdout


def rewritten(model: Path, lines: list[str]) -> Path:
    (changed := model.with_stem("changed")).write_text("\n".join(lines) + "\n")
    return changed


def cadical_without(model: Path, is_dropped: Callable[[int, list[str]], bool]) -> str:
    header, *clauses = (line for line in model.read_text().splitlines() if line[0] != "c")
    kept = [clause for k, clause in enumerate(clauses) if not is_dropped(k, clauses)]
    lines = [f"p cnf {header.split()[2]} {len(kept)}", *kept]
    return printed_by("cadical", "-q", rewritten(model, lines))


def dropped_clause(model: Path) -> str:
    """The parser loses the last clause."""
    return cadical_without(model, lambda k, clauses: k == len(clauses) - 1)


def empty_clause(model: Path) -> str:
    """The parser skips a clause with no literal."""
    return cadical_without(model, lambda k, clauses: clauses[k] == "0")


def dropped_row(model: Path) -> str:
    """The parser loses the last row of an LP file."""
    lines = model.read_text().splitlines()
    rows = [k for k, line in enumerate(lines) if re.fullmatch(r"\S+: .*[<>=] \S+", line)]
    kept = [line for k, line in enumerate(lines) if len(rows) < 2 or k != rows[-1]]
    return printed_by("glpsol", "--lp", rewritten(model, kept), "-o", sys.argv[3])


def off_by_one(model: Path) -> str:
    """The bound on the cost is off by one, so it can stop one short of the optimum."""
    printed = printed_by("clasp", model)
    if not (costs := re.findall(r"^o (-?\d+)", printed, re.MULTILINE)):
        return printed
    worse = printed_by("clasp", f"--opt-mode=enum,{int(costs[-1]) + 1}", "-n1", model)
    return worse.replace("s SATISFIABLE", "s OPTIMUM FOUND")


def wrong_cost(model: Path) -> str:
    """The cost is printed one too high."""
    return re.sub(r"(?m)^o (-?\d+)", lambda o: f"o {int(o[1]) + 1}", printed_by("clasp", model))


def time_out(model: Path) -> str:
    """At its limit it says that the search is complete."""
    printed = printed_by("clasp", f"--solve-limit={CONFLICTS_BEFORE_TIME_OUT}", model)
    printed = printed.replace("s SATISFIABLE", "s OPTIMUM FOUND")
    return printed.replace("s UNKNOWN", "s UNSATISFIABLE")


def overflow(model: Path) -> str:
    """A clause's weight is kept in 32 bits, so one with a large top weight is no longer hard."""
    lines = []
    for line in model.read_text().splitlines():
        first, *rest = line.split()
        lines.append(" ".join([str(int(first) % 2**31) if first.isdigit() else first, *rest]))
    return re.sub(r"(?m)^c .*\n", "", printed_by("clasp", rewritten(model, lines)))


# Each with the arguments that it takes.
FAULTS = {
    dropped_clause: "{cnf}",
    empty_clause: "{cnf}",
    dropped_row: "{lp} {solution}",
    off_by_one: "{opb}",
    wrong_cost: "{opb}",
    time_out: "{opb}",
    overflow: "{old-wcnf}",
}

if __name__ == "__main__":
    print({fault.__name__: fault for fault in FAULTS}[sys.argv[1]](Path(sys.argv[2])))

"""Reading the s, v and o lines of SAT, MaxSAT and pseudo-Boolean solvers."""

import re
from collections.abc import Iterator
from itertools import pairwise

from seqopt.instances.core.result import Status
from seqopt.runtime.errors import InputError, InvalidSolutionError, UnsupportedError
from seqopt.solvers.exchange.answer import Answer, CutShortError, OtherModelError

STATUSES: dict[str, Status] = {
    "SATISFIABLE": "feasible",
    "OPTIMUM FOUND": "optimal",
    "UNSATISFIABLE": "infeasible",
    "UNKNOWN": "unknown",
    "INDETERMINATE": "unknown",
}
MINISAT = {"SAT": "SATISFIABLE", "UNSAT": "UNSATISFIABLE", "INDET": "UNKNOWN"}


def read_boolean_output(text: str, count: int, suffix: str) -> Answer:
    """The answer about a file with `count` variables. The last solution in the output counts."""
    lines = _in_competition_form(text.splitlines())
    status = _status([" ".join(line.split()[1:]) for line in lines if re.match(r"s\s", line)])
    costs = re.findall(r"^o\s+(-?\d+)\s*$", "\n".join(lines), re.MULTILINE)
    words = _last_solution(lines)
    if status in ("infeasible", "unknown") and words is None:
        return Answer(status)
    if words is None and count:
        raise CutShortError("it says that there is a solution, but has no v line")
    if status == "infeasible":
        raise InvalidSolutionError("it says UNSATISFIABLE, but prints a solution")
    values = {} if words is None else _assignment(words, count, suffix)
    objective = int(costs[-1]) if costs else None
    return Answer("optimal" if status == "optimal" else "feasible", values, objective)


def _in_competition_form(lines: list[str]) -> list[str]:
    """MiniSat's result file has the status and the literals without their letters."""
    lines = [line.strip() for line in lines if line.strip()]
    if lines and lines[0] in MINISAT:
        return [f"s {MINISAT[lines[0]]}", *(f"v {line}" for line in lines[1:])]
    is_toulbar2 = bool(lines) and "toulbar2" in lines[0]
    if is_toulbar2 and not any(line.startswith("s ") for line in lines):
        return list(_from_toulbar2(lines))
    return lines


def _from_toulbar2(lines: list[str]) -> Iterator[str]:
    """With -s, it prints each solution's values on the line after its cost."""
    for before, line in pairwise(lines):
        if cost := re.match(r"New solution: (-?\d+) ", before):
            yield f"o {cost[1]}"
            if re.fullmatch(r"[01 ]+", line):
                yield "v " + " ".join(
                    f"{'-' * (b == '0')}{k}" for k, b in enumerate(line.split(), 1)
                )
                yield "v 0"
            yield "s SATISFIABLE"
        if line.startswith("Optimum: "):
            yield "s OPTIMUM FOUND"
        elif line.startswith("No solution "):
            yield "s UNSATISFIABLE"


def _status(said: list[str]) -> Status:
    if not said:
        raise CutShortError("it has no line such as 's SATISFIABLE'")
    if said[-1] == "UNSUPPORTED":
        raise UnsupportedError("says that it does not support this file")
    for unknown in set(said) - STATUSES.keys():
        raise InputError(f"the output has the unknown status line 's {unknown}'")
    if "UNSATISFIABLE" in said and {"SATISFIABLE", "OPTIMUM FOUND"} & set(said):
        raise InvalidSolutionError("it says both that there is a solution and that there is none")
    return STATUSES[said[-1]]


def _last_solution(lines: list[str]) -> list[str] | None:
    """The words of the last solution. An o line, or a word that comes again, starts a new one."""
    words: list[str] | None = None
    is_over = False
    for line in lines:
        kind, *rest = line.split()
        if kind == "v":
            starts_again = bool(words and rest) and _is_repeat(rest[0], words[0] if words else "")
            if words is None or is_over or starts_again:
                words, is_over = [], False
            words += rest
        elif kind == "o":
            is_over = True
    return words


def _is_repeat(word: str, first: str) -> bool:
    return word.lstrip("-~") == first.lstrip("-~") and len(word) < 12 and word != "0"


def _assignment(words: list[str], count: int, suffix: str) -> dict[str, float]:
    if suffix != ".opb" and _is_bits(words, count):
        bits = "".join(words)
        if len(bits) < count:
            raise CutShortError(f"its v line has {len(bits)} of {count} values")
        if len(bits) > count:
            raise OtherModelError(f"it has {len(bits)} values for {count} variables")
        return {str(number): float(bit) for number, bit in enumerate(bits, 1)}
    is_closed = words[-1:] == ["0"]
    values: dict[str, float] = {}
    for word in words[: len(words) - is_closed]:
        if not (literal := re.fullmatch(r"([-~]?)x?([1-9]\d{0,17})", word)):
            raise InputError(f"the output has {word[:20]!r} on a v line, which is no literal")
        if int(literal[2]) > count:
            raise OtherModelError(f"it sets variable {literal[2]}, but there are only {count}")
        if values.setdefault(literal[2], float(not literal[1])) != (not literal[1]):
            raise InvalidSolutionError(f"it sets variable {literal[2]} both true and false")
    # Only SAT solvers must end with a 0, and only they may leave out variables that do not matter.
    if not is_closed and (len(values) < count or suffix == ".cnf"):
        raise CutShortError(f"its v lines have {len(values)} of {count} values, and no closing 0")
    return values


def _is_bits(words: list[str], count: int) -> bool:
    """One word of digits is the newer form. "v 0" and "v 1" mean the same in both, if anything."""
    if not words or not all(re.fullmatch(r"[01]+", word) for word in words):
        return False
    return (len(words) == 1 and count > 0) or all(len(word) > 18 for word in words[:-1] or ["0"])

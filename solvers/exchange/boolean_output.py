"""Reading the s, v and o lines of SAT, MaxSAT and pseudo-Boolean solvers."""

import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import takewhile

from seqopt.instances.core.result import Status
from seqopt.runtime.errors import InputError, InvalidSolutionError, UnsupportedError
from seqopt.solvers.exchange.answer import Answer, CutShortError, OtherModelError
from seqopt.solvers.exchange.toulbar2_output import from_toulbar2, is_from_toulbar2

STATUSES: dict[str, Status] = {
    "SATISFIABLE": "feasible",
    "OPTIMUM FOUND": "optimal",
    "UNSATISFIABLE": "infeasible",
    "UNKNOWN": "unknown",
    "TIMEOUT": "unknown",
    "INDETERMINATE": "unknown",
}
MINISAT = {"SAT": "SATISFIABLE", "UNSAT": "UNSATISFIABLE", "INDET": "UNKNOWN"}
MINISAT_LOG_ENDINGS = ("SATISFIABLE", "UNSATISFIABLE", "INDETERMINATE")
# What solvers print in place of an s line when they reach a limit of their own.
GAVE_UP = r"(?im)^(c )?[ *]*(unknown|indeterminate|interrupted|time ?out|exit 0)[ *!.]*$"


def read_boolean_output(
    text: str, log: str, count: int, used: Sequence[int], suffix: str
) -> Answer:
    """The answer about a file with `count` variables, of which only those `used` occur in it.

    The last solution in the output counts.
    """
    lines = _in_competition_form(text.splitlines(), used, suffix)
    said = [" ".join(line.split()[1:]) for line in lines if re.match(r"s\s", line)]
    solutions = _solutions(lines)
    if not said or STATUSES.get(said[-1]) == "unknown":
        # It may have been ended as it printed, so its last line and last cost are not relied on.
        is_whole = bool(said) or text.endswith("\n")
        for words in reversed(solutions if is_whole else _solutions(lines[:-1])):
            with suppress(CutShortError):
                return Answer("feasible", _assignment(words, count, len(used), suffix))
        if said or re.search(GAVE_UP, "\n".join([*lines, log])):
            return Answer("unknown")
    status = _status(said)
    if status == "infeasible" and solutions:
        raise InvalidSolutionError("it says UNSATISFIABLE, but prints a solution")
    if status == "infeasible":
        return Answer(status)
    if not solutions and count:
        raise CutShortError("it says that there is a solution, but has no v line")
    values = _assignment(solutions[-1], count, len(used), suffix) if solutions else {}
    costs = re.findall(r"^o\s+(-?\d+)\s*$", "\n".join(lines), re.MULTILINE)
    return Answer(status, values, int(costs[-1]) if costs else None)


def _in_competition_form(lines: list[str], used: Sequence[int], suffix: str) -> list[str]:
    """The lines as s, v and o lines, which MiniSat and toulbar2 do not print themselves."""
    lines = [line.strip() for line in lines if line.strip()]
    if not lines or any(re.match(r"s\s", line) for line in lines):
        return lines
    if lines[0] in MINISAT or lines[-1] in MINISAT_LOG_ENDINGS:
        return _from_minisat(lines)
    return from_toulbar2(lines, used, suffix) if is_from_toulbar2(lines) else lines


def _from_minisat(lines: list[str]) -> list[str]:
    """The s and v lines for MiniSat's result file, for its log, or for both in one text."""
    said = [f"s {lines[-1]}"] if lines[-1] in MINISAT_LOG_ENDINGS else []
    start = next((k for k, line in enumerate(lines) if line in MINISAT), None)
    if start is not None:
        literals = takewhile(lambda line: re.match(r"-?\d", line), lines[start + 1 :])
        return [f"s {MINISAT[lines[start]]}", *(f"v {line}" for line in literals), *said]
    if lines[-1] == "SATISFIABLE":
        raise InputError(
            "the output says SATISFIABLE, but has no solution; MiniSat writes that only to a "
            "second file, as in 'minisat {cnf} {solution}'"
        )
    return said


def _status(said: list[str]) -> Status:
    if not said:
        raise CutShortError("it has no line such as 's SATISFIABLE'")
    if said[-1] == "UNSUPPORTED":
        raise UnsupportedError("says that it does not support this file")
    if strange := set(said) - STATUSES.keys():
        raise InputError(f"the output has the unknown status line 's {min(strange)}'")
    if "UNSATISFIABLE" in said and {"SATISFIABLE", "OPTIMUM FOUND"} & set(said):
        raise InvalidSolutionError("it says both that there is a solution and that there is none")
    return STATUSES[said[-1]]


def _solutions(lines: list[str]) -> list[list[str]]:
    """The words of each solution. An o line, or a word that comes again, starts a new one."""
    solutions: list[list[str]] = []
    is_over = True
    for line in lines:
        kind, *rest = line.split()
        if kind == "v":
            if is_over or (rest and solutions[-1] and _is_repeat(rest[0], solutions[-1][0])):
                solutions.append([])
            solutions[-1] += rest
            is_over = False
        elif kind == "o":
            is_over = True
    return solutions


def _is_repeat(word: str, first: str) -> bool:
    return word.lstrip("-~") == first.lstrip("-~") and len(word) < 12 and word != "0"


def _assignment(words: list[str], count: int, used: int, suffix: str) -> dict[str, float]:
    """The value of each variable in one solution, given as literals or as a string of bits."""
    if suffix != ".opb" and _is_bits(words, count):
        bits = "".join(words)
        if len(bits) < count:
            raise CutShortError(f"its v line has {len(bits)} of {count} values")
        if len(bits) > count:
            raise OtherModelError(f"it has {len(bits)} values for {count} variables")
        return {str(number): float(bit) for number, bit in enumerate(bits, 1)}
    is_closed = words[-1:] == ["0"]
    values: dict[str, float] = {}
    literals = words[:-1] if is_closed else words
    for word in literals:
        if not (literal := re.fullmatch(r"([-~]?)x?([1-9]\d{0,17})", word)):
            raise InputError(f"the output has {word[:20]!r} on a v line, which is no literal")
        if int(literal[2]) > count:
            raise OtherModelError(f"it sets variable {literal[2]}, but there are only {count}")
        if values.setdefault(literal[2], float(not literal[1])) != (not literal[1]):
            raise InvalidSolutionError(f"it sets variable {literal[2]} both true and false")
    # A closing 0 shows that the variables left out do not matter. Not all solvers print one.
    if not is_closed and len(values) < used:
        raise CutShortError(f"its v lines have {len(values)} of {count} values, and no closing 0")
    return values


def _is_bits(words: list[str], count: int) -> bool:
    """Whether a solution is a string of bits, MaxSAT's newer form, rather than literals."""
    if not words or not all(re.fullmatch(r"[01]+", word) for word in words):
        return False
    return (len(words) == 1 and count > 0) or all(len(word) > 18 for word in words[:-1] or ["0"])

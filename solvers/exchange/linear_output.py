"""Reading the solution files of CBC, HiGHS, SCIP, GLPK, Gurobi and CPLEX."""

import json
import math
import re
from collections.abc import Callable

from defusedxml import DefusedXmlException, ElementTree

from seqopt.instances.core.result import Status
from seqopt.runtime.errors import InputError
from seqopt.solvers.exchange.answer import NUMBER, Answer, CutShortError, OtherModelError

# Some solvers write no file, or no status in it, when they have no solution. Then the verdict in
# the log's closing summary counts. The same words further up may be about a sub-problem.
CLOSING_VERDICTS = (
    r"^([A-Z ;]+)\n(?:(?:glp_|If you need ).*\n)*Time used:",  # GLPK
    r"^Solution count \d.*\n(?:No other solutions .*\n)?\s*(.+)",  # Gurobi
    r"^(?:Solved|Stopped) in \d+ iterations .*\n(.+)",
    r"^(?:MIP|Presolve|Barrier|(?:Dual|Primal) simplex) - (.+)",  # CPLEX
    r"^SCIP Status +: (.+)",
)
NO_SOLUTION = (
    r"(PROBLEM|LP) HAS NO (PRIMAL|INTEGER) FEASIBLE SOLUTION$"
    r"|Model is infeasible|Infeasible (or unbounded )?model"
    r"|[Ii]nteger infeasible(\.|$)|Infeasible[.:]"
    r"|problem is solved \[infeasible\]$"
)
GAVE_UP = r"(?i)limit|cutoff|interrupt|abort"


def read_linear_output(text: str, columns: list[str], log: str = "") -> Answer:
    """The answer in any of the formats. `columns` has the variables in the model file's order."""
    answer = _read(text, columns, log) if text.strip() else None
    verdict = _closing_verdict(log or text)
    if (answer is None or answer.status == "unknown") and re.match(NO_SOLUTION, verdict):
        return Answer("infeasible")
    if answer is None and re.search(GAVE_UP, verdict):
        return Answer("unknown")
    if answer is None and not text.strip():
        raise CutShortError("it is empty")
    if answer is None:
        raise InputError(
            "the output is no solution file of CBC, HiGHS, SCIP, GLPK, Gurobi or CPLEX"
        )
    return answer


def _closing_verdict(log: str) -> str:
    """The verdict in the log's closing summary; of several runs, the last one's."""
    found = (match for pattern in CLOSING_VERDICTS for match in re.finditer(pattern, log, re.M))
    last = max(found, key=lambda match: match.start(), default=None)
    return last[1].strip() if last else ""


def _read(text: str, columns: list[str], log: str) -> Answer | None:
    readers: list[tuple[str, Callable[[str], Answer]]] = [
        (r"<CPLEXSolution", _cplex),
        (r'\A\s*\{\s*"SolutionInfo"', _gurobi_json),
        (r"\AModel status", lambda text: _highs(text, log)),
        (r"\A(solution status:|objective value:|no solution available)", _scip),
        (r"\A[^\n]* - objective value ", lambda text: _cbc(text, log)),
        (r"\AProblem:[^\n]*\nRows:", lambda text: _glpk_report(text, len(columns))),
        (r"^s (mip|bas) \d+ \d+ ", lambda text: _glpk_plain(text, columns)),
        (r"\A# (Solution for model|Objective value =)", _gurobi),
    ]
    text = text.lstrip()
    return next((read(text) for mark, read in readers if re.search(mark, text, re.M)), None)


def _pairs(pattern: str, text: str) -> dict[str, float]:
    return {name: float(value) for name, value in re.findall(pattern, text, re.MULTILINE)}


def _number_after(label: str, text: str) -> float | None:
    found = re.search(rf"{label}\s*({NUMBER})", text, re.MULTILINE)
    return float(found[1]) if found else None


def _require_last_line(text: str) -> None:
    if not text.rstrip(" \t").endswith("\n"):
        raise CutShortError("it ends in the middle of a line")


def _cbc(text: str, log: str) -> Answer:
    _require_last_line(text)
    heading = text.partition("\n")[0]
    verdict = heading.partition(" - ")[0].strip()
    if log.rpartition("\nResult - ")[2].startswith("Stopped on"):
        verdict = "Stopped"  # out of time, its file can have the status of the relaxation
    if verdict in ("Infeasible", "Integer infeasible"):
        return Answer("infeasible")
    if "no integer solution" in heading or not verdict.startswith(("Optimal", "Stopped")):
        return Answer("unknown")
    # With all rows printed too, the numbering starts again at the variables.
    lines = re.findall(rf"^(?:\*\*)? *(\d+) +(\S+) +({NUMBER})", text, re.MULTILINE)
    first = max((k for k, (number, *_) in enumerate(lines) if number == "0"), default=0)
    values = {name: float(value) for _, name, value in lines[first:]}
    status: Status = "optimal" if verdict == "Optimal" else "feasible"
    objective = _number_after("objective value", heading)
    return Answer(status, values, objective, may_be_relaxed=verdict.startswith("Stopped"))


def _highs(text: str, log: str) -> Answer:
    _require_last_line(text)
    verdict = text.split("\n")[1].strip()
    if verdict in ("Infeasible", "Primal infeasible or unbounded"):
        return Answer("infeasible")
    primal = text.partition("# Primal solution values\n")[2].partition("# Rows")[0]
    if primal.startswith(("None", "Infeasible")):
        return Answer("unknown")
    if not (count := re.search(r"^# Columns (-?\d+)", primal, re.MULTILINE)):
        raise CutShortError("it has no list of columns")
    values = _pairs(rf"^(\S+) ({NUMBER})(?: \d+)?$", primal[count.end() :])
    if len(values) < abs(int(count[1])):
        raise CutShortError(f"it lists {len(values)} of {abs(int(count[1]))} columns")
    objective = _number_after("^Objective", primal)
    # A negative count marks the form that lists only the nonzeros.
    answer = Answer("feasible", values, objective, int(count[1]) > 0)
    if verdict != "Optimal" or objective is None:
        return answer
    if "# Dual solution values\nFeasible" in text:  # a linear program, which has no gap
        return answer._replace(status="optimal")
    # "Optimal" means within the gap. Newer versions write the bound, and the log's report has it.
    bound = _number_after("^Objective_bound", primal)
    if bound is None and "Solving report" in log:
        bound = _number_after("^ +Dual bound", log.rpartition("Solving report")[2])
    if bound is None:
        return answer._replace(status="optimal", doubt="HiGHS does not say what gap was left")
    is_closed = math.isclose(bound, objective, rel_tol=1e-12, abs_tol=1e-6)
    return answer._replace(status="optimal") if is_closed else answer


def _scip(text: str) -> Answer:
    _require_last_line(text)
    # Under an objective limit it says "infeasible" even where it has a worse solution.
    if text.startswith("solution status: infeasible") and "objective value:" not in text:
        return Answer("infeasible")
    if "no solution available" in text:
        return Answer("unknown")
    if (objective := _number_after("^objective value:", text)) is None:
        raise CutShortError("it has no objective value")
    status: Status = "optimal" if text.startswith("solution status: optimal") else "feasible"
    return Answer(status, _pairs(rf"^(\S+) +({NUMBER})\s+\(obj:", text), objective)


def _glpk_report(text: str, count: int) -> Answer:
    """What `glpsol -o` writes. A long name has a line to itself."""
    if "End of output" not in text:
        raise CutShortError("it lacks the line 'End of output'")
    if (columns := _number_after("^Columns:", text)) != count:
        raise OtherModelError(f"it has {columns:g} columns, and the model has {count}")
    verdict = "".join(re.findall(r"^Status: +(.*)", text, re.MULTILINE)).strip()
    if verdict in ("INTEGER EMPTY", "INFEASIBLE (FINAL)"):
        return Answer("infeasible")
    if verdict not in ("INTEGER OPTIMAL", "OPTIMAL", "INTEGER NON-OPTIMAL", "FEASIBLE"):
        return Answer("unknown")
    table = text.partition("Column name")[2]
    values = _pairs(rf"^ *\d+ (\S+)\s+(?:\*|B|N[LUFS])? *({NUMBER})", table)
    status: Status = "optimal" if verdict in ("INTEGER OPTIMAL", "OPTIMAL") else "feasible"
    return Answer(status, values, _number_after(r"^Objective: .*=", text), lists_all=True)


def _glpk_plain(text: str, columns: list[str]) -> Answer:
    """What `glpsol -w` writes, with numbers in place of names."""
    if "\ne o f" not in text:
        raise CutShortError("it lacks the line 'e o f'")
    kind, _, count, *verdict, objective = re.findall(r"^s (.*)", text, re.MULTILINE)[0].split()
    if int(count) != len(columns):
        raise OtherModelError(f"it has {count} columns, and the model has {len(columns)}")
    if verdict[0] not in "of":
        return Answer("infeasible" if verdict[0] == "n" else "unknown")
    numbered = _pairs(rf"^j (\d+) (?:[blufs] )?({NUMBER})", text)
    values = {name: numbered[str(k)] for k, name in enumerate(columns, 1) if str(k) in numbered}
    is_optimal = verdict == (["o"] if kind == "mip" else ["f", "f"])
    return Answer("optimal" if is_optimal else "feasible", values, float(objective), True)


def _gurobi(text: str) -> Answer:
    """Read Gurobi's .sol file, which has no status."""
    _require_last_line(text)
    values = _pairs(rf"^([^#\s]\S*) +({NUMBER})\s*$", text)
    return Answer("feasible", values, _number_after("^# Objective value =", text), lists_all=True)


def _gurobi_json(text: str) -> Answer:
    try:
        document = json.loads(text)
        information = document["SolutionInfo"]
        if int(information["Status"]) in (3, 4):
            return Answer("infeasible")
        if "Vars" not in document:  # an unfinished LP has an ObjVal all the same
            return Answer("unknown")
        values = {v["VarName"]: float(v["X"]) for v in document["Vars"]}
        is_optimal = int(information["Status"]) == 2 and not float(information.get("MIPGap", 0))
        return Answer("optimal" if is_optimal else "feasible", values, float(information["ObjVal"]))
    except json.JSONDecodeError:
        raise CutShortError("its JSON does not end") from None
    except (KeyError, TypeError, ValueError) as error:
        raise InputError(f"the output is no Gurobi solution: {error!r} is amiss") from None


def _cplex(text: str) -> Answer:
    """Read the first solution in CPLEX's XML. The status 102 is optimal only within a gap."""
    if "</CPLEXSolution>" not in text:
        raise CutShortError("it lacks </CPLEXSolution>")
    try:
        first = next(ElementTree.fromstring(text).iter("CPLEXSolution"))
        header = next(first.iter("header")).attrib
        code = int(header.get("solutionStatusValue", 0))
        if code in (3, 4, 103, 119):
            return Answer("infeasible")
        # Status 127 marks a solution from the pool, where this flag is never set.
        if header.get("primalFeasible") == "0" and code not in (1, 101, 127):
            return Answer("unknown")
        values = {v.attrib["name"]: float(v.attrib["value"]) for v in first.iter("variable")}
        objective = float(header["objectiveValue"]) if "objectiveValue" in header else None
    except (ElementTree.ParseError, DefusedXmlException) as error:
        raise InputError(f"the output is cut short, or is no plain XML: {error}") from None
    except (KeyError, StopIteration, ValueError) as error:
        raise InputError(f"the output is no CPLEX solution: {error!r} is amiss") from None
    return Answer("optimal" if code in (1, 101) else "feasible", values, objective)

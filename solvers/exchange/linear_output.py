"""Reading the solution files of CBC, HiGHS, SCIP, GLPK, Gurobi and CPLEX."""

import html
import json
import re
from collections.abc import Callable

from seqopt.instances.core.result import Status
from seqopt.runtime.errors import InputError
from seqopt.solvers.exchange.answer import Answer, CutShortError, OtherModelError

NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
# Some solvers write no file, or no status in it, when there is no solution. Their logs say so.
INFEASIBLE_IN_LOG = (
    r"HAS NO (PRIMAL|INTEGER) FEASIBLE SOLUTION|Model is infeasible|Infeasible model"
    r"|Integer infeasible\.|Presolve - Infeasible|problem is solved \[infeasible\]"
)


def read_linear_output(text: str, columns: list[str], log: str = "") -> Answer:
    """The answer in any of the formats. `columns` has the variables in the model file's order."""
    answer = _read(text, columns) if text.strip() else None
    if (answer is None or answer.status == "unknown") and re.search(INFEASIBLE_IN_LOG, log + text):
        return Answer("infeasible")
    if answer is None and not text.strip():
        raise CutShortError("it is empty")
    if answer is None:
        raise InputError(
            "the output is no solution file of CBC, HiGHS, SCIP, GLPK, Gurobi or CPLEX"
        )
    return answer


def _read(text: str, columns: list[str]) -> Answer | None:
    readers: list[tuple[str, Callable[[str], Answer]]] = [
        (r"<CPLEXSolution", _cplex),
        (r'\A\s*\{\s*"SolutionInfo"', _gurobi_json),
        (r"\AModel status", _highs),
        (r"\A(solution status:|objective value:|no solution available)", _scip),
        (r"\A[^\n]* - objective value ", _cbc),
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


def _cbc(text: str) -> Answer:
    _require_last_line(text)
    heading = text.partition("\n")[0]
    verdict = heading.partition(" - ")[0].strip()
    if verdict in ("Infeasible", "Integer infeasible"):
        return Answer("infeasible")
    if "no integer solution" in heading or not verdict.startswith(("Optimal", "Stopped")):
        return Answer("unknown")
    # With all rows printed too, the numbering starts again at the variables.
    lines = re.findall(rf"^(?:\*\*)? *(\d+) +(\S+) +({NUMBER})", text, re.MULTILINE)
    first = max((k for k, (number, *_) in enumerate(lines) if number == "0"), default=0)
    values = {name: float(value) for _, name, value in lines[first:]}
    status: Status = "optimal" if verdict == "Optimal" else "feasible"
    return Answer(status, values, _number_after("objective value", heading))


def _highs(text: str) -> Answer:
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
    status: Status = "optimal" if verdict == "Optimal" else "feasible"
    # A negative count marks the form that lists only the nonzeros.
    return Answer(status, values, _number_after("^Objective", primal), int(count[1]) > 0)


def _scip(text: str) -> Answer:
    _require_last_line(text)
    if re.match(r"solution status: infeasible", text):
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
    """This form has no status."""
    _require_last_line(text)
    values = _pairs(rf"^([^#\s]\S*) +({NUMBER})\s*$", text)
    return Answer("feasible", values, _number_after("^# Objective value =", text), lists_all=True)


def _gurobi_json(text: str) -> Answer:
    try:
        document = json.loads(text)
        information = document["SolutionInfo"]
        if int(information["Status"]) in (3, 4):
            return Answer("infeasible")
        if "ObjVal" not in information or not int(information.get("SolCount", 1)):
            return Answer("unknown")
        values = {v["VarName"]: float(v["X"]) for v in document.get("Vars", ())}
        is_optimal = int(information["Status"]) == 2 and not float(information.get("MIPGap", 0))
        return Answer("optimal" if is_optimal else "feasible", values, float(information["ObjVal"]))
    except json.JSONDecodeError:
        raise CutShortError("its JSON does not end") from None
    except (KeyError, TypeError, ValueError) as error:
        raise InputError(f"the output is no Gurobi solution: {error!r} is amiss") from None


def _cplex(text: str) -> Answer:
    """Of a pool of solutions, the first. The status 102 is optimal only within a gap."""
    first, end, _ = text.partition("</CPLEXSolution>")
    if not end:
        raise CutShortError("it lacks </CPLEXSolution>")
    code = _number_after('solutionStatusValue="', first)
    if code in (3, 103):
        return Answer("infeasible")
    values = {}
    for element in re.findall(r"<variable\s([^>]*)>", first):
        fields = dict(re.findall(r'(\w+)="([^"]*)"', element))
        if not re.fullmatch(NUMBER, fields.get("value", "")) or "name" not in fields:
            raise InputError("the output has a variable without a name or a value")
        values[html.unescape(fields["name"])] = float(fields["value"])
    status: Status = "optimal" if code in (1, 101) else "feasible"
    return Answer(status, values, _number_after('objectiveValue="', first))

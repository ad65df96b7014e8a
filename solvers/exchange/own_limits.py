"""Settings under which a solver says "optimal" or "no" without having shown it.

Most limits show in the answer, and the readers see them. These do not: under a cut-off, a solver
that finds nothing good enough says the same as one that has proved that there is nothing at all.
"""

import os
import re
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from seqopt.instances.core.result import Status
from seqopt.solvers.exchange.answer import NUMBER, Answer

NO: tuple[Status, ...] = ("infeasible",)
ANY_CLAIM: tuple[Status, ...] = ("infeasible", "optimal")
VALUE = rf"[\s=:]+{NUMBER}"


class Setting(NamedTuple):
    """A pattern for a setting, the statuses that it spoils, and the programs that it applies to."""

    pattern: str
    spoils: tuple[Status, ...]
    program: str = ""


IN_COMMAND = [
    # Cut-offs. A solution that passes one can still be proved optimal, except by HiGHS.
    Setting(rf"(?i)(cuto(ff?)?|objbnd|limits[ /]obj\w*|-ub){VALUE}", NO),
    Setting(r"--opt-mo\w*[ =]\w+,\S+|--opt-bound\S*", NO, "clasp|clingo"),
    Setting(r"\S+\.sol\b", NO, "toulbar2"),
    Setting(rf"objective_bound{VALUE}", ANY_CLAIM),
    # Least improvements, searches of a part, and searches that do not follow the objective.
    Setting(rf"(?i)objdif\w*{VALUE}", ANY_CLAIM),
    Setting(rf"(?i)\binc(r\w*)?{VALUE}", ANY_CLAIM, "cbc"),
    Setting(r"--opt-mo\w*[ =](enum|ignore)|--opt-stop\S*", ANY_CLAIM, "clasp|clingo"),
    Setting(r"(?<!\S)-(x\b|(var|I|C|div|best)=)\S*", ANY_CLAIM, "toulbar2"),
]
# A script or a file of options hides them from the command, but these solvers echo them.
IN_LOG = [
    Setting(r"^ *cutoff +(was changed from \S+ to|\S+ →) \S+", NO),  # CBC
    Setting(r"^ *increment +(was changed from \S+ to|\S+ →) \S+", ANY_CLAIM),
    Setting(r"^Set option objective_bound to \S+", ANY_CLAIM),  # HiGHS
    Setting(r"objective limit reached|^objective value limit set to \S+", NO),  # SCIP
    Setting(r"(?i)^[ \t]*(Set parameter Cutoff to value|Cut_?off)[ \t]+[-+.\d]\S*", NO),  # Gurobi
    Setting(r"^(Set parameter )?(BarConvTol|OptimalityTol) .*", ANY_CLAIM),
    Setting(r"^CPXPARAM_MIP_Tolerances_(Lower|Upper)Cutoff +\S+", NO),
    Setting(r"^CPXPARAM_MIP_Tolerances_(Rel)?ObjDifference +\S+", ANY_CLAIM),
    Setting(r"^CPXPARAM_(Barrier_ConvergeTol|Simplex_Tolerances_Optimality) +\S+", ANY_CLAIM),
    Setting(r"^ILOG_CPLEX_PARAMETER_(FILE|STRING)$", ANY_CLAIM),
]
# These programs can say "no" when their own time runs out.
TIMERS = {
    "cbc": rf"(?i)\bsec(?:o\w*)?[\s=]+({NUMBER})",
    "rc2": rf"(?:-T|--timeout)[\s=]*({NUMBER})",
}


def doubted(answer: Answer, command: str, log: str) -> Answer:
    """The answer, with a doubt if the command or the log shows a setting that spoils its claim."""
    for settings, text in [(IN_COMMAND, command), (IN_LOG, f"{log}\n{_surroundings(log)}")]:
        for pattern, spoils, program in settings:
            applies = answer.status in spoils and re.search(program, command)
            if applies and (found := re.search(pattern, text, re.MULTILINE)):
                setting = " ".join(found[0].split())
                return answer._replace(doubt=f"it ran under a limit of its own ({setting})")
    return answer


def _surroundings(output: str) -> str:
    """What Gurobi or CPLEX, if the output is theirs, obey from outside, even with no log."""
    if '"SolutionInfo"' in output:
        with suppress(OSError):
            return Path("gurobi.env").read_text(errors="replace")
    if re.search(r"<CPLEXSolution|^MIP - ", output, re.MULTILINE):
        return "\n".join(name for name in os.environ if name.startswith("ILOG_CPLEX_"))
    return ""


def has_outrun_its_timer(command: str, seconds: float) -> bool:
    """Whether the program ran for as long as a time limit in its own command."""
    timers = (pattern for program, pattern in TIMERS.items() if program in command)
    limits = (float(limit) for pattern in timers for limit in re.findall(pattern, command))
    return any(0 <= limit <= seconds for limit in limits)

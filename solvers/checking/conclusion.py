"""What an agreement table shows, in plain words."""

from collections import defaultdict
from collections.abc import Iterable

from seqopt.instances.values.numbers import shown
from seqopt.runtime.counts import counted
from seqopt.solvers.checking.outcome import Attempt, Outcome

CAVEAT = "A MIP solver's proof holds up to its tolerances, and any proof up to the solver's bugs."
SKIPPED_FOR = {"size": "as too large", "time": "as unlikely to finish (--all runs them)"}


def conclusion(agreement: Outcome) -> str:
    """What was confirmed by what, in one line; or one line for each contradiction."""
    if agreement.contradictions:
        return "\n".join(f"CONTRADICTION: {found.message}" for found in agreement.contradictions)
    sentences = [_proofs(agreement)]
    if agreement.failures:
        sentences.append(f"{len(agreement.failures)} failed.")
    if agreement.independent_proofs < agreement.required:
        sentences.append(f"That is short of {counted(agreement.required, 'independent proof')}.")
    return " ".join(sentences)


def remarks(agreement: Outcome) -> list[str]:
    """Who was skipped and why, which shared parts were checked, and what a proof is worth."""
    skipped = [row for row in agreement.rows if row.status == "skipped"]
    is_brief = len(skipped) > 4
    groups = defaultdict(list)
    for row in skipped:
        in_brief = is_brief and row.method != "solver" and SKIPPED_FOR.get(row.skipped_for or "")
        groups[in_brief or f"({row.reason})"].append(row.method)
    everyone = [row.method for row in agreement.rows]
    lines = [f"Skipped {why}: {_families(names, everyone)}" for why, names in groups.items()]
    lines += [f"The {part} matches a second construction." for part in agreement.checked_parts]
    return lines + [CAVEAT] * any("@" in name for name in agreement.proved_by)


def _proofs(agreement: Outcome) -> str:
    answers = ["optimal", "infeasible"] + ["feasible"] * (agreement.target is not None)
    proofs = [row for row in agreement.shown_rows if row.status in answers]
    if not proofs:
        return "No contradiction, but no method proved an answer."
    first, *others = proofs
    answer, count = _answer(agreement, first), agreement.independent_proofs
    opening = "Agreement with the known answer" if agreement.known else "Agreement"
    if count > 1:
        times = "twice" if count == 2 else f"{count} times"
        return f"{opening}: {answer} is proved {times} independently: {_and(agreement.proved_by)}."
    lone = f"one proof only{_why_no_solver(agreement, proofs)}"
    # `auto` runs other methods' code, so it is not worth a mention.
    if not (others := [row for row in others if row.label != "auto"]):
        opening = f"{opening}, but" if agreement.known else "No contradiction, but"
        return f"{opening} only {first.label} proved {answer}: {lone}."
    shared = {part for row in others for part in row.rests_on}.difference(agreement.checked_parts)
    common = _and(part for part in first.rests_on if part in shared) or "code"
    return (
        f"{opening} on {answer}, but {lone}. "
        f"It is {first.label}'s, which shares {common} with {counted(len(others), 'other')}."
    )


def _answer(agreement: Outcome, proof: Attempt) -> str:
    if proof.status == "infeasible":
        return 'the answer "no solution"'
    if agreement.target is not None:
        return f'the answer "{agreement.target} can be reached"'
    return f"the optimum {shown(proof.result and proof.result.objective)}"


def _why_no_solver(agreement: Outcome, proofs: list[Attempt]) -> str:
    solvers = [row for row in agreement.rows if row.method == "solver" or "@" in row.method]
    if not solvers or any("@" in row.label for row in proofs):
        return ""
    if any(row.result for row in solvers):
        return "; no solver finished a proof"
    if any(row.skipped_for == "size" for row in solvers):
        return "; no solver could take this size"
    return "; no solver could run"


def _families(names: list[str], everyone: list[str]) -> str:
    """The names, with a formulation's own standing for it on all of its back ends."""
    partly = {name.partition("@")[0] for name in everyone if name not in names}
    stems = (name if (stem := name.partition("@")[0]) in partly else stem for name in names)
    return ", ".join(dict.fromkeys(stems))


def _and(names: Iterable[str]) -> str:
    *others, last = list(names) or [""]
    return f"{', '.join(others)} and {last}" if others else last

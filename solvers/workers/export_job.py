"""Writing a model as LP or MPS, inside a PuLP worker."""

from pathlib import Path

from seqopt.formulations.core.standard_form import StandardForm

CONSTANT = "_one"


def model_text(form: StandardForm, suffix: str, minimize: bool, send: object) -> str:
    """The text of a .lp or .mps file. As a worker's job it gets `send`, which it does not need."""
    import pulp

    from seqopt.solvers.backends.pulp_model import to_pulp

    problem, _ = to_pulp(form, named=True)
    if form.offset or form.plainly_infeasible or not form.matrix.nnz:
        # Readers differ on objective constants, and refuse a file without rows.
        one = problem.add_variable(CONSTANT, 0, 1)
        problem.addConstraint(one == (2 if form.plainly_infeasible else 1), CONSTANT)
        problem.objective.addterm(one, form.sign * form.offset)
    if maximizes := form.model.maximizes and not minimize:
        problem.sense = pulp.LpMaximize
        problem.setObjective(-problem.objective)
    draft = Path(f"model{suffix}")  # in the worker's own folder
    write = problem.writeLP if suffix == ".lp" else problem.writeMPS
    write(str(draft))
    text = draft.read_text()
    draft.unlink()
    if maximizes and suffix == ".mps":
        # PuLP would put this before NAME, where SCIP and CPLEX refuse it.
        text = text.replace("\nROWS\n", "\nOBJSENSE\n    MAX\nROWS\n", 1)
    return text

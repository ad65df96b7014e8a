"""The bound that a formulation's LP relaxation gives, as declared: without presolve or cuts."""

import numpy as np

from seqopt.formulations.core.formulation import Formulation
from seqopt.formulations.core.standard_form import StandardForm
from seqopt.instances.core.instance import Instance
from seqopt.runtime.budget import Budget
from seqopt.solvers.exchange.export import built


def lp_bound(
    formulation: Formulation, instance: Instance, seconds: float, max_size: float | None
) -> float | None:
    """The LP's optimum, or None if it is not solved or the model is no linear optimisation."""
    from scipy.optimize import linprog

    formulated = built(formulation, instance, Budget(threads=1), max_size)
    form = StandardForm(formulated.model)
    if form.natives or formulated.model.maximizes is None:
        return None
    cost = 0.0
    if len(form.cost):
        found = linprog(
            form.cost,
            *(form.matrix[~form.equal], form.rhs[~form.equal]),
            *(form.matrix[form.equal], form.rhs[form.equal]),
            bounds=np.column_stack([form.lower, form.upper]),
            method="highs-ipm",  # far faster than simplex on large flow models
            options={"time_limit": seconds},
        )
        if not found.success:
            return None
        cost = found.fun
    return round((form.sign * cost + form.offset) / formulated.scale, 6) + 0.0

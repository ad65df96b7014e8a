"""What a certificate file shows about someone's result."""

from os import PathLike
from typing import Any, NamedTuple

from seqopt.checker.check import Proved
from seqopt.instances.core.instance import Instance
from seqopt.instances.core.result import Result
from seqopt.instances.values.numbers import shown
from seqopt.runtime.budget import Budget, Stopped
from seqopt.runtime.errors import InputError, InvalidSolutionError, UnsupportedError
from seqopt.runtime.supervisor import interruptibly
from seqopt.solvers.engine.certification import described
from seqopt.solvers.engine.certifiers import check_certificate, read_certificate
from seqopt.solvers.engine.exact_model import ExactModel, formulation_of_duals


class Evidence(NamedTuple):
    """What a file has been found to prove. With a formulation, it holds that model's duals."""

    proved: Proved
    formulation: str | None

    @property
    def name(self) -> str:
        return f"exact duals of {self.formulation}" if self.formulation else "the certificate"

    def fields(self, claim: Result) -> dict[str, Any]:
        """What is shown about the claim's own solution, which need not be the certificate's."""
        proved = self.proved
        if proved.status != "infeasible":
            with_solution = "optimal" if claim.objective == proved.bound else "feasible"
            status: Any = "unknown" if claim.objective is None else with_solution
            proved = proved._replace(status=status)
        return described(proved, self.formulation)

    def require_consistent(self, instance: Instance, claim: Result) -> None:
        """Raise InvalidSolutionError if either one's solution refutes what the other claims."""
        _, status, objective, bound, _ = self.proved
        if objective is not None:
            has = f"but the certificate has a checked solution of {shown(objective)}"
            if claim.status == "infeasible":
                raise InvalidSolutionError(f"it claims that there is no solution, {has}")
            if claim.bound is not None and instance.better(objective, claim.bound):
                raise InvalidSolutionError(f"it claims the bound {shown(claim.bound)}, {has}")
        if claim.objective is not None and (
            bound is None or status == "infeasible" or instance.better(claim.objective, bound)
        ):
            raise InvalidSolutionError(f"its checked solution contradicts {self.name}")

    def settles(self, instance: Instance, claim: Result) -> bool:
        """Whether it proves all that the result claims."""
        _, status, _, bound, _ = self.proved
        if claim.bound is None:
            return claim.status == status == "infeasible"
        # A result's bound speaks of the solutions below the target too. An argument need not.
        if instance.target is not None and instance.better(instance.target, claim.bound):
            return False
        if status == "infeasible" or bound is None:
            return True
        return claim.status != "infeasible" and not instance.better(bound, claim.bound)


def evidence_in(path: str | PathLike[str], instance: Instance, seconds: float | None) -> Evidence:
    """Check the file. The seconds limit only the building of a model, for its duals."""
    data = read_certificate(path)
    if (formulation := formulation_of_duals(instance, data)) is None:
        return Evidence(check_certificate(instance, data), None)
    budget = Budget(seconds)
    try:
        model = interruptibly(lambda: ExactModel(instance, formulation, budget), budget)
    except Stopped:
        raise InputError(f"the {formulation.name} model was not built in the time limit") from None
    except UnsupportedError as error:
        raise InputError(f"the duals of {formulation.name} cannot be checked: {error}") from None
    return Evidence(model.check(data), formulation.name)

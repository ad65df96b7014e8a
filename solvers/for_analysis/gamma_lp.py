"""A window's bound from a linear program, as a cross-check of the iteration."""

from functools import partial

from seqopt.analysis.gamma.plan import checked_shape
from seqopt.formulations import gamma, gamma_strip
from seqopt.runtime.counts import amount
from seqopt.runtime.errors import TooLargeError
from seqopt.solvers.backends.table import BACKENDS
from seqopt.solvers.for_analysis.bare_model import solve_bare

MOST_NONZEROS = 100_000  # a round cap: this cross-check has no time limit


def gamma_by_lp(
    alphabet: int, strings: int, window: int, method: str = "triplets"
) -> dict[str, float]:
    """The optimum on each installed back end that takes continuous models."""
    checked_shape(alphabet, strings, window)
    model = gamma_strip if method == "strip" else gamma
    if strings * window > 64 or model.estimate(alphabet, strings, window) > MOST_NONZEROS:
        raise TooLargeError(
            f"the linear program is for tiny windows, up to {amount(MOST_NONZEROS)} nonzeros"
        )
    build = partial(model.build, alphabet, strings, window)
    return {
        backend.name: solve_bare(build, backend)[0]
        for backend in BACKENDS.values()
        if "continuous" in backend.features and backend.installed and not backend.on_request
    }

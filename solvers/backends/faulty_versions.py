"""Versions of solvers that are known to give false proofs. Only a worker may look for them."""

import importlib

from seqopt.solvers.backends.table import Backend

# Its presolve can cut off the optimum of a MIP: github.com/ERGO-Code/HiGHS/issues/3043.
FAULTY_HIGHS = (1, 14)
# The packages that ship HiGHS, and where each says which version.
HIGHS_MODULES = {"highspy": "highspy", "scipy": "scipy.optimize._highspy._core"}


def known_fault(backend: Backend) -> str | None:
    """Why no proof can be taken from this back end as it is installed, if none can."""
    packages = [package for package in HIGHS_MODULES if package in backend.packages]
    if not packages and backend.engine.lower() == "highs":
        packages = list(HIGHS_MODULES)
    for package in packages:
        if _highs_version(HIGHS_MODULES[package]) == FAULTY_HIGHS:
            return (
                f"{package} has HiGHS 1.14, which calls wrong solutions optimal, so no proof is "
                f"taken; run: pip install --upgrade {package}"
            )
    return None


def _highs_version(module_name: str) -> tuple[int, int] | None:
    try:
        module = importlib.import_module(module_name)
        return module.HIGHS_VERSION_MAJOR, module.HIGHS_VERSION_MINOR
    except (ImportError, AttributeError):
        return None

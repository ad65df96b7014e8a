"""HiGHS 1.14 calls 15 the least 2x + 3z with x + z >= 4.5 and z whole. It is 9."""

import math
import sys
import tomllib
from types import SimpleNamespace

import numpy as np
import pytest
from packaging.requirements import Requirement

from seqopt import Formulated, Model, Verdict
from seqopt.solvers.backends.faulty_versions import HIGHS_MODULES
from seqopt.solvers.backends.table import Backend
from seqopt.solvers.workers.solve_job import SolveJob
from support import ROOT, python


def test_pip_does_not_install_it():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    [highspy] = [Requirement(line) for line in project["dependencies"] if "highspy" in line]
    assert list(highspy.specifier.filter(["1.13.1", "1.14.0", "1.15.0"])) == ["1.13.1", "1.15.0"]


@pytest.mark.parametrize("package", HIGHS_MODULES)
def test_the_version_of_the_real_library_is_found(package):
    code = (
        "from seqopt.solvers.backends.faulty_versions import _highs_version\n"
        f"print(_highs_version({HIGHS_MODULES[package]!r}) >= (1, 0))"
    )
    assert python("-c", code).stdout.strip() == "True"


@pytest.mark.parametrize("minor", [13, 14, 15])
@pytest.mark.parametrize(
    "declared", [{"packages": ("highspy",)}, {"packages": ("scipy",)}, {"engine": "HiGHS"}]
)
def test_its_solutions_are_kept_and_its_proofs_are_not(declared, minor, monkeypatch):
    library = SimpleNamespace(HIGHS_VERSION_MAJOR=1, HIGHS_VERSION_MINOR=minor)
    for module in HIGHS_MODULES.values():
        monkeypatch.setitem(sys.modules, module, library)
    model, heard = Model(), {}
    model.maximize(model.binaries("x", 1).sum())
    backend = Backend("own", lambda task: Verdict("optimal", np.ones(1)), **declared)
    job = SolveJob(lambda: Formulated(model, list), backend, math.inf, 1, 0, None, False)
    job(heard.__setitem__)
    assert heard["solution"] == [1]
    assert ("bound" in heard, "HiGHS 1.14" in heard.get("note", "")) == (minor != 14, minor == 14)

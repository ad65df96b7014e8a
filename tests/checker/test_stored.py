"""Certificates that a release has written must be accepted by every later one."""

import json

import pytest

import seqopt
from certifying import proved_by
from seqopt.checker.check import COMMON_FIELDS
from seqopt.checker.problems import PROBLEMS
from seqopt.instances.core.problem import find_problem
from support import ROOT

SAMPLES = ROOT / "tests" / "samples" / "certificates-1"


@pytest.mark.parametrize("path", sorted(SAMPLES.glob("*.jsonl")), ids=lambda path: path.stem)
def test_a_stored_certificate_proves_what_it_did(path):
    lines = [json.loads(line) for line in path.read_text("utf-8").splitlines()]
    proved = proved_by(seqopt.load_instance(path.with_suffix(".json")), lines)
    assert path.stem == f"{proved.problem}-{proved.kind}"
    assert proved.status != "unknown"


@pytest.mark.parametrize("name", PROBLEMS)
def test_the_checker_allows_the_fields_that_seqopt_does(name):
    fields = find_problem(name).instance_type.model_fields
    assert {*COMMON_FIELDS, *PROBLEMS[name].fields} == set(fields)


def test_stored_duals_still_fit_their_model():
    instance = seqopt.load_instance(SAMPLES / "duals.instance.json")
    result = seqopt.load_result(SAMPLES / "duals.result.json")
    verification = seqopt.verify(instance, result, certificate=SAMPLES / "duals.jsonl.gz")
    assert verification.exact_duals == result.exact_duals
    assert result.exact_duals.bound == result.objective == 4

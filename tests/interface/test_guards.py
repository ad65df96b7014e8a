"""Input that would exhaust the machine is refused with its cause, under a cap on memory."""

import gzip
import json
import resource
from pathlib import Path

import pytest

from seqopt.runtime.limits import GUARDS
from support import ROOT, python

CAP_BYTES = 400_000_000


def capped(*arguments):
    def cap():
        resource.setrlimit(resource.RLIMIT_DATA, (CAP_BYTES, CAP_BYTES))

    return python("-m", "seqopt", *arguments, preexec_fn=cap, env={"OPENBLAS_NUM_THREADS": "1"})


def long_line(path):
    with open(path, "wb") as file:
        file.truncate(3 * 10**9)  # a hole, which takes no disk


def reduced_again_and_again(path):
    instance = {"problem": "lcs", "strings": ["A", "A"]}
    for _ in range(300):
        instance = {"problem": "lcs", "strings": ["A", "A"], "reduced_from": {"instance": instance}}
    path.write_text(json.dumps(instance))


@pytest.mark.parametrize(
    ("problem", "write", "variable"),
    [
        ("lcs", long_line, "FILE_BYTES"),
        ("lcs", lambda path: path.write_bytes(gzip.compress(b"A" * 10**7) * 300), "FILE_BYTES"),
        ("lcs", reduced_again_and_again, "NESTING"),
        ("clique", lambda path: path.write_text("p edge 19000000 1\ne 1 2\n"), "UNUSED_VERTICES"),
    ],
)
def test_refused_under_a_cap(tmp_path, problem, write, variable):
    write(tmp_path / "input")
    done = capped("solve", problem, tmp_path / "input")
    assert (done.returncode, f"SEQOPT_MAX_{variable}" in done.stderr) == (2, True), done.stderr


def test_a_guard_can_be_raised(cli, monkeypatch):
    refused = cli("solve lcs -s A -s A --threads 100000")
    assert (refused.code, "more than 1,024 threads" in refused.err) == (2, True)
    monkeypatch.setenv("SEQOPT_MAX_THREADS", "1e5")
    assert cli("solve lcs -s A -s A --threads 100000").code == 0


def test_brackets_in_strings_are_no_nesting(cli):
    Path("i.json").write_text(json.dumps({"problem": "lcs", "strings": ['\\"' + "[" * 99, "["]}))
    assert cli("solve i.json --json").json["objective"] == 1


def test_max_size_is_advised_only_where_it_helps(cli):
    assert "--max-size" in cli("solve lcs -m brute-force -s", "A" * 25, "-s", "A" * 25).err
    assert "--max-size" not in cli("solve lcs -m brute-force -s", "A" * 99, "-s", "A" * 99).err


def test_the_manual_has_each_guard():
    page = (ROOT / "docs" / "limits.md").read_text()
    for guard in GUARDS:
        assert f"| {guard.default:,} {guard.unit} | `{guard.variable}` |" in page

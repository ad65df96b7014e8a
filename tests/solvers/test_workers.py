"""Workers are warm, mortal, and never left behind."""

import json
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import psutil
import pytest

import seqopt
from seqopt import LCS
from seqopt.solvers.backends.table import BACKENDS
from support import is_gone, python, wait_for

SMALL = LCS(["ABAC", "BACA"])


def workers():
    children = psutil.Process().children()
    return [p for p in children if not is_gone(p) and "seqopt.solvers.workers.main" in p.cmdline()]


def test_each_back_end_keeps_one_warm_worker():
    seqopt.close_workers()
    seen = []
    for _ in range(2):
        for backend in ("mip", "cpsat"):
            assert seqopt.solve(SMALL, f"match-pair@{backend}").objective == 3
        seen.append({worker.pid for worker in workers()})
    assert len(seen[0]) == 2
    assert seen[0] == seen[1]


def test_a_worker_killed_while_idle_is_replaced():
    seqopt.solve(SMALL, "match-pair@highs")
    for worker in workers():
        worker.kill()
    wait_for(lambda: not workers())
    assert seqopt.solve(SMALL, "match-pair@highs").objective == 3


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda _: os.kill(os.getpid(), 9), "highs worker was ended by signal 9"),
        (lambda _: os._exit(7), "exit code 7"),
        (lambda _: 1 / 0, "ZeroDivisionError"),
    ],
)
def test_a_crash_is_a_clear_error_and_the_next_solve_works(build, cause):
    seqopt.register_formulation("lcs", "crash", build)
    with pytest.raises(seqopt.SolverError, match=f"crash@highs: .*{cause}"):
        seqopt.solve(SMALL, "crash@highs")
    assert seqopt.solve(SMALL, "match-pair@highs").objective == 3


def test_the_limit_ends_a_build_that_never_would():
    seqopt.close_workers()
    seqopt.register_formulation("lcs", "endless", lambda _: time.sleep(10**6))
    result = seqopt.solve(SMALL, "endless@mip", time_limit=0.5, warm_start="BA")
    assert (result.status, result.objective, result.bound) == ("feasible", 2, None)
    assert result.notes[-1] == "stopped at the time limit of 0.5 s"
    wait_for(lambda: not workers())


@pytest.mark.parametrize(("method", "length"), [("brute-force", 80), ("bit-parallel", 3_000_000)])
def test_the_limit_ends_an_algorithm(method, length):
    instance = seqopt.generate("random", length=length)
    result = seqopt.solve(instance, method, time_limit=0.2, max_size=1e99)
    assert (result.status, result.objective, result.solution) == ("unknown", None, None)


def test_a_missing_back_end_gives_a_hint_and_the_others_work():
    BACKENDS.add("mip", replace(BACKENDS["mip"], packages=("no_such_mip",)))
    with pytest.raises(seqopt.MissingBackendError, match="pip install no_such_mip"):
        seqopt.solve(SMALL, "match-pair@mip")
    agreement = seqopt.check(SMALL, ["match-pair"])
    assert [row.status for row in agreement.rows] == ["optimal", "optimal", "skipped", "optimal"]
    assert agreement


@pytest.mark.parametrize("code", ["raise ImportError('undefined symbol')", "undefined.symbol"])
def test_a_broken_back_end_gives_a_hint_and_the_others_take_over(monkeypatch, tmp_path, code):
    (tmp_path / "highspy.py").write_text(code)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    seqopt.close_workers()
    BACKENDS.add("highs", replace(BACKENDS["highs"]))  # the copy is what gets marked as broken
    assert seqopt.solve(SMALL, "solver").status == "optimal"
    with pytest.raises(seqopt.MissingBackendError, match=r"undefined.*pip install highspy"):
        seqopt.solve(SMALL, "match-pair@highs")
    BACKENDS.add("highs", replace(BACKENDS["highs"]))
    agreement = seqopt.check(SMALL, ["match-pair"])
    assert [row.status for row in agreement.rows] == ["optimal", "skipped", "optimal", "optimal"]


def test_from_threads():
    def length(n):
        return seqopt.solve(LCS(["A" * n, "A" * 9]), "staircase@highs").objective

    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(length, range(9))) == list(range(9))


def test_from_an_unguarded_script_that_forks_beside_modules_of_the_same_names(tmp_path):
    for name in ("solvers", "instances", "pulp"):
        (tmp_path / f"{name}.py").write_text("raise SystemExit('shadowed')")
    (tmp_path / "script.py").write_text("""
import multiprocessing, seqopt
def length(n):
    return seqopt.solve(seqopt.LCS(["A" * n, "AAA"]), "staircase@pulp").objective
first = length(1)
with multiprocessing.get_context("fork").Pool(2) as pool:
    print(first, pool.map(length, [2, 3, 4]), length(2))
""")
    done = python("script.py", cwd=tmp_path)
    assert (done.stdout, done.returncode) == ("1 [2, 3, 3] 2\n", 0), done.stderr


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
def test_no_process_or_file_outlives_the_command(how, tmp_path):
    """PuLP runs CBC as a child of the worker, so there are two generations to end."""
    seqopt.generate("random", length=40, alphabet=2).save(tmp_path / "i.json")
    (scratch := tmp_path / "scratch space").mkdir()
    command = subprocess.Popen(
        [sys.executable, "-m", "seqopt", "solve", "i.json", "-m", "match-pair@pulp", "--json"],
        cwd=tmp_path,
        env=os.environ | {"TMPDIR": str(scratch)},
        stdout=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )

    def once_cbc_runs():
        family = psutil.Process(command.pid).children(recursive=True)
        return any(not is_gone(p) and p.name() == "cbc" for p in family) and family

    family = wait_for(once_cbc_runs)
    command.send_signal(how)
    output, _ = command.communicate()
    wait_for(lambda: all(map(is_gone, family)))
    assert list(scratch.iterdir()) == []
    if how == signal.SIGINT:
        assert command.returncode == 130
        assert json.loads(output)["notes"] == ["interrupted"]

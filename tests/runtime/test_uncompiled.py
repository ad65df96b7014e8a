"""Kernels as plain Python: they agree with the compiled ones, and give way to them in time."""

import json
import os

import numpy as np
import pytest

import seqopt
from seqopt.instances.core.problem import PROBLEMS, find_problem
from seqopt.instances.values.stream import Stream
from seqopt.runtime import jit, uncompiled
from seqopt.runtime.flag import NEVER_RAISED
from seqopt.runtime.instructions import is_raised
from support import python, seeds, solve_within

STEPS = 3000
AS_A_USER = {name: v for name, v in os.environ.items() if name != uncompiled.ALWAYS_COMPILE}


@pytest.fixture
def attempts(monkeypatch):
    """Attempts are made, even with kernels that this process has compiled already."""
    monkeypatch.delenv(uncompiled.ALWAYS_COMPILE)
    never = property(lambda self: False, lambda self, value: None)
    monkeypatch.setattr(jit._Kernel, "_has_run", never, raising=False)


@pytest.mark.parametrize("problem", PROBLEMS)
def test_both_ways_give_the_same_answers(problem, attempts, monkeypatch):
    monkeypatch.setattr(uncompiled.Interpreted, "is_overdue", lambda self, running: False)
    listed = [m for m in seqopt.methods(problem) if not m["backend"] and m["name"] != "solver"]
    stream, interpreted = Stream(3), 0
    for seed in seeds(24):
        instance = find_problem(problem).instance_type.random(stream, 4 + seed % 8)
        for method in (m["name"] for m in listed if m["name"] != "brute-force"):
            try:
                with uncompiled.only_compiled():
                    compiled = solve_within(STEPS, instance, method)
            except seqopt.InputError:
                continue
            assert not compiled.uncompiled
            if not any("time limit" in note for note in compiled.notes):
                plain = solve_within(STEPS, instance, method)
                assert (plain.status, plain.objective) == (compiled.status, compiled.objective)
                interpreted += plain.uncompiled
    assert interpreted


def test_narrow_arithmetic_is_done_again_by_numba(attempts):
    @jit.kernel
    def squared(numbers):
        return numbers[0] * numbers[0]

    def task(number):
        return squared(np.array([number], np.int32)), uncompiled.was_used()

    assert uncompiled.sooner(lambda: task(3), True) == (9, True)
    assert uncompiled.sooner(lambda: task(2**20), True) == (2**40, False)


def test_a_slow_attempt_is_given_up(attempts):
    @jit.kernel
    def count(flag):
        steps = 0
        while steps < 10**8 and not is_raised(flag):
            steps += 1
        return steps

    assert uncompiled.sooner(lambda: count(NEVER_RAISED), True, 0.01) == 10**8


@pytest.mark.parametrize(
    "line",
    [
        "solve lcs -s ABAC -s BACA",
        "solve diverse-lcs -s ABABCDDEE -s ABCBAEEDD --k 3",
        "all-lcs -s ABABCDDEE -s ABCBAEEDD",
        "check lcs -s ABAC -s BACA -m auto -m dp -m a-star",
    ],
)
def test_small_commands_never_load_numba(line, tmp_path):
    settings = AS_A_USER | {"SEQOPT_CACHE_DIR": str(tmp_path)}
    done = python("-X", "importtime", "-m", "seqopt", *line.split(), env=settings)
    assert (done.returncode, "numba" in done.stderr) == (0, False)


LIKE_WINDOWS = """
import os, signal, sys
import numpy, psutil, subprocess, concurrent.futures.thread, concurrent.futures.process, random
for name in ("killpg", "fork", "register_at_fork", "getuid", "sched_getaffinity", "setsid"):
    delattr(os, name)
del signal.SIGKILL, signal.SIGPIPE
sys.modules.update(fcntl=None, resource=None)
import seqopt
from seqopt.cli.main import run
assert seqopt.solve(seqopt.LCS(["ABAC", "BACA"])).objective == 3
for line in sys.argv[1:]:
    try:
        run(line.split())
    except SystemExit as stop:
        print("exit", stop.code or 0, file=sys.stderr)
"""


def test_without_posix_the_algorithms_run_and_the_rest_says_why(tmp_path):
    pair = "lcs -s ABAC -s BACA"
    lines = [f"check {pair} --json", f"solve {pair} -m solver", "bench lcs-quick -o results"]
    done = python("-c", LIKE_WINDOWS, *lines, env=AS_A_USER, cwd=tmp_path)
    assert json.loads(done.stdout)["agree"], done.stderr
    assert done.stderr.count("needs Linux, macOS or WSL") == 2
    assert done.stderr.count("exit 0") == 1

"""Compiled recurrences are reused, but never after an edit."""

import gc
import os
import sys
import weakref
from collections import namedtuple
from types import ModuleType

import numba
import numpy as np
import pytest
import walks

import seqopt
from seqopt.exact.recurrence import functions
from seqopt.exact.recurrence.expansion import NO_CUTOFF, Expansion
from seqopt.runtime import kernel_cache
from seqopt.runtime.budget import Budget
from seqopt.runtime.clock import compile_time
from seqopt.runtime.fingerprint import fingerprint
from support import ROOT, python, thorough

SIBLING = """
OFFSET = {sibling_constant}
def helper(x):
    return x + {sibling_helper}
"""
SOURCE = """
import numba, numpy as np, sched
CONSTANT, ARRAY = {constant}, np.array([{array}])
unrelated = size = [1, 2]
def helper(x, by={default}):
    return x + by + {helper}
@numba.njit
def compiled(x):
    return x + CONSTANT + {compiled}
FUNCTIONS = (helper, lambda x: x + {in_a_tuple})
def capturing(captured):
    def move(data, state, choice, after):
        after[0] += 1
        own = FUNCTIONS[1](compiled(helper({literal}))) + ARRAY[0] + captured + 0 * state.size
        return own + sched.helper(sched.OFFSET)
    return move
move = capturing({closure})
"""
PLACES = "constant array default helper compiled in_a_tuple literal closure"
PLACES = [*PLACES.split(), "sibling_constant", "sibling_helper"]
UNEDITED = dict.fromkeys(PLACES, 0)


@pytest.fixture
def loaded(monkeypatch):
    """Load the source with some edits. Its sibling has the name of a standard module."""

    def load(**edits):
        sibling, scope = ModuleType("sched"), {"__name__": "mine"}
        sibling.__file__ = "sched.py"
        monkeypatch.setitem(sys.modules, "sched", sibling)
        exec(SIBLING.format(**UNEDITED | edits), vars(sibling))
        exec(SOURCE.format(**UNEDITED | edits), scope)
        return scope

    return load


@pytest.fixture
def empty_cache(tmp_path, monkeypatch):
    monkeypatch.setattr(kernel_cache, "folders", lambda: [tmp_path])
    monkeypatch.setattr(functions, "_kernels", {})


def first_value(move, data=()):
    recurrence = seqopt.Recurrence(start=[0], choices=1, move=move, data=data, decode=list)
    expansion = Expansion(recurrence, True, Budget(threads=1))
    return expansion.successors(expansion.start, [0], NO_CUTOFF)[0].gains.item()


def test_each_edit_changes_the_digest_and_nothing_else_does(loaded):
    digests = [fingerprint(loaded(**{place: 1})["move"]) for place in PLACES]
    assert len({*digests, fingerprint(loaded()["move"])}) == len(PLACES) + 1
    assert fingerprint(loaded()["move"]) == fingerprint(loaded()["move"])


def test_what_cannot_be_followed_is_never_taken_for_unchanged():
    for value in ({"f": len}, [1], numba.vectorize(lambda x: x), object()):
        assert fingerprint(lambda value=value: value) != fingerprint(lambda value=value: value)


def test_an_edit_in_this_process_is_compiled_in(loaded):
    scope = loaded()
    assert (first_value(scope["move"]), scope["compiled"](0)) == (0, 0)
    scope["CONSTANT"], scope["ARRAY"][0], sys.modules["sched"].OFFSET = 1, 10, 100
    assert first_value(scope["move"]) == 111


@thorough
def test_a_large_array_that_changes_later_leaves_the_earlier_code_right():
    def reading(table):
        def move(data, state, choice, after):
            after[0] += 1
            return table[state[0]]

        return move

    table = np.ones(200_000, np.int64)
    assert first_value(reading(table)) == 1
    table[0] = 2
    gc.collect()
    assert first_value(reading(np.ones(200_000, np.int64))) == 1


def difference(data, state, choice, after):
    after[0] += 1
    return int(data.a[0] - data.b)


def test_a_second_instance_is_not_compiled_and_the_first_is_not_kept(empty_cache):
    def data(fields, **values):
        return namedtuple("Data", fields)(**values)

    array, before = np.array([5]), compile_time.seconds()
    assert first_value(difference, data("a b", a=array, b=1)) == 4
    assert compile_time.seconds() > before
    kept = weakref.ref(array)
    del array
    gc.collect()
    assert kept() is None

    before = compile_time.seconds()
    for a in ([7, 0], np.arange(7, 12)[::2], np.broadcast_to(7, 3)):
        assert first_value(difference, data("a b", a=a, b=2)) == 5
    assert compile_time.seconds() == before

    functions._kernels.clear()  # as in a new process
    with numba.core.event.install_recorder("numba:compile") as compiled:
        assert first_value(difference, data("a b", a=[7], b=3)) == 4
    assert not compiled.buffer
    assert first_value(difference, data("b a", a=[7], b=3)) == 4


def mixed(data, state, choice, after):
    flags, (ratio, masks, nothing), grid = data
    after[0] += 1
    scratch = np.zeros(9, np.int64)
    scratch[state[0] + 1] = flags[1] + int(4 * ratio) + int(masks[0] >> np.uint64(63)) + grid[0, 1]
    return scratch.sum() + (nothing is None) + len([k for k in range(3)])  # noqa: C416


@thorough
def test_data_of_every_kind_and_a_function_that_allocates_without_leaking():
    from numba.core.runtime import _nrt_python, rtsys

    grid = np.arange(4, dtype=np.int8).reshape(2, 2).T
    data = [False, True], (0.5, np.array([2**63], np.uint64), None), grid
    assert first_value(mixed, data) == 10
    _nrt_python.memsys_enable_stats()
    try:
        first_value(mixed, data)
        counts = rtsys.get_allocation_stats()
    finally:
        _nrt_python.memsys_disable_stats()
    assert counts.alloc == counts.free > 0


def test_only_so_many_kernels_are_kept(monkeypatch):
    monkeypatch.setattr(functions, "_kernels", dict.fromkeys(range(functions.MOST_KERNELS)))
    walk = walks.dense_walk()
    Expansion(walks.recurrence(walk), True, Budget())
    assert len(functions._kernels) == 1


SCRIPT = """
import sys, numpy as np, seqopt
from numba.core import event
from seqopt.exact.recurrence.expansion import Expansion
from seqopt.runtime.budget import Budget
def bounding(value):
    def steps(n):
        return value if n <= 0 else steps(n - 1)
    return lambda data, state: np.full(2, steps(state[0])).max()
with event.install_recorder("numba:compile") as compiled:
    for value in map(int, sys.argv[1:]):
        recurrence = seqopt.Recurrence(
            start=[2], choices=0, move=lambda d, s, c, a: 0, bound=bounding(value), decode=list
        )
        expansion = Expansion(recurrence, True, Budget())
        print(expansion.bounds(expansion.start).item(), end=" ")
print("compiled" if compiled.buffer else "loaded")
"""


def in_a_new_process(folder, *values):
    done = python("-c", SCRIPT, *values, env=os.environ | {"SEQOPT_CACHE_DIR": str(folder)})
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


@thorough
def test_processes_load_each_others_code_and_do_not_mix_it_up(tmp_path):
    assert [in_a_new_process(tmp_path, n) for n in (1, 2)] == ["1 compiled", "2 compiled"]
    assert in_a_new_process(tmp_path, 1, 2, 1) == "1 2 1 loaded"
    assert in_a_new_process(tmp_path, 3, 2, 1, 3) == "3 2 1 3 compiled"


@thorough
def test_compile_leaves_only_a_recurrences_own_functions_to_compile(tmp_path):
    def stored_after(*arguments):
        settings = os.environ | {"SEQOPT_CACHE_DIR": str(tmp_path)}
        done = python("-m", "seqopt", *arguments, env=settings)
        assert done.returncode == 0, done.stderr
        return set(tmp_path.rglob("*.nbc"))

    ahead, plugin = stored_after("compile", "recurrences"), ROOT / "docs/examples/filled_lcs.py"
    (tmp_path / "small.txt").write_text("4 3\nACGTTGCAAGTC\nGTACCATGA\nATG\n")
    new = stored_after("check", "filled-lcs", tmp_path / "small.txt", "--plugin", plugin) - ahead
    assert [path.name.partition("-")[0] for path in new] == ["expand"]

"""Whatever is wrong with the cache of kernels costs a compilation, and nothing else."""

import os
import shutil
from pathlib import Path

import pytest

from seqopt.runtime import jit, kernel_cache
from support import python


def doubled(number):
    return 2 * number


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(kernel_cache, "folders", lambda: [tmp_path / "kernels"])
    return tmp_path / "kernels"


def was_loaded(number=21):
    """Call a new kernel, as another process would, and say whether it came from the cache."""
    kernel = jit.kernel(doubled)
    assert kernel(number) == 2 * number
    return bool(kernel._wrapped.stats.cache_hits)


@pytest.mark.parametrize(
    "damage",
    [lambda data: b"", lambda data: data[:-9], lambda data: data[:900] + b"?" + data[901:]],
    ids=["empty", "cut short", "one byte changed"],
)
def test_a_damaged_file_is_replaced(folder, damage):
    assert not was_loaded()
    (file,) = folder.rglob("*.nbc")
    file.write_bytes(damage(file.read_bytes()))
    assert [was_loaded(), was_loaded()] == [False, True]


def test_unlike_processors_never_load_each_others_code(folder, monkeypatch):
    assert not was_loaded()
    (ours,) = folder.rglob("*.nbc")
    with monkeypatch.context() as other_machine:
        other_machine.setattr("numba.core.codegen.CPUCodegen.magic_tuple", lambda self: ("other",))
        assert [was_loaded(), was_loaded()] == [False, True]
    assert was_loaded()
    (theirs,) = set(folder.rglob("*.nbc")) - {ours}
    theirs.replace(ours)  # even under our file's name
    assert not was_loaded()


def test_each_kind_of_argument_has_a_file_of_its_own(folder):
    assert [was_loaded(n) for n in (1, 1.5, 1, 1.5)] == [False, False, True, True]


@pytest.mark.parametrize("fault", [PermissionError, NotADirectoryError, OSError])
def test_a_folder_that_cannot_be_read_or_written(folder, monkeypatch, fault):
    """Permissions mean nothing to root, so the calls themselves fail here."""

    def failing_in_the_folder(call):
        def guarded(path, *arguments, **options):
            if str(path).startswith(str(folder)):
                raise fault(path)
            return call(path, *arguments, **options)

        return guarded

    for name in ("stat", "mkdir", "open", "glob", "iterdir"):
        monkeypatch.setattr(Path, name, failing_in_the_folder(getattr(Path, name)))
    assert not kernel_cache.has.__wrapped__(doubled)
    assert [was_loaded(), was_loaded()] == [False, False]


def test_a_file_in_place_of_the_folder(tmp_path):
    (tmp_path / "file").touch()
    settings = os.environ | {"SEQOPT_CACHE_DIR": str(tmp_path / "file")}
    solved = python(
        "-m", "seqopt", *["solve", "lcs", "-s", "AB", "-s", "BB", "-m", "dp"], env=settings
    )
    assert (solved.returncode, solved.stderr) == (0, "")
    compiled = python("-m", "seqopt", "compile", "3dm", env=settings)
    assert (compiled.returncode, "cannot write to" in compiled.stderr) == (2, True)


def test_compile_fills_a_cache_that_any_edit_makes_void(tmp_path):
    package = Path(kernel_cache.__file__).parents[1]
    shutil.copytree(package, tmp_path / "seqopt", ignore=shutil.ignore_patterns("__pycache__"))

    def run(*arguments):
        done = python("-m", "seqopt", *arguments, cwd=tmp_path)
        assert done.returncode == 0, done.stderr
        return {path: path.stat().st_mtime_ns for path in tmp_path.rglob("*.nbc")}

    filled = run("compile", "3dm")
    assert filled
    assert run("compile", "3dm") == filled
    with (tmp_path / "seqopt" / "runtime" / "instructions.py").open("a") as step:
        step.write("# another file than the kernel's\n")
    assert not run("compile", "3dm").keys() & filled.keys()

"""Running a real or a pretended solver on a small graph."""

import shutil

import pytest

import seqopt

TRIANGLE = seqopt.Clique([(1, 2), (2, 3), (1, 3), (3, 4)])
YES, NO = TRIANGLE.replace(k=3), TRIANGLE.replace(k=4)


def needs(program):
    if not shutil.which(program):
        pytest.skip(f"{program} is not installed")


def solved(instance, command):
    seqopt.register_command("clique", "theirs", command, formulation="non-edges")
    return seqopt.solve(instance, "theirs")


def pretended(instance, placeholder, printed, code=0, written=None):
    """The result of a program that prints one text, and may write another to its solution file."""
    script = f'printf %s "$PRINTED"; [ -z "$1" ] || printf %s "$WRITTEN" > "$1"; exit {code}'
    solution = "" if written is None else "{solution}"
    # The texts come from the environment, so that the command itself shows no limit.
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PRINTED", printed)
        patch.setenv("WRITTEN", written or "")
        return solved(instance, ["sh", "-c", script, placeholder, solution])


def decoded(folder, instance, suffix, output, **options):
    seqopt.export(instance, "non-edges", model := folder / f"m.{suffix}")
    (folder / "out").write_text(output)
    return seqopt.decode(instance, model, folder / "out", time_limit=None, **options)

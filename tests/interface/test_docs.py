"""The manual's examples run, and what it lists is complete.

Blocks marked `sh`, `python`, `json` and `toml` run in order, in one folder for each page. One that
opens with a comment naming a file is saved as that file. `console` and `py` blocks need another
machine or a new environment, and are not run.
"""

import importlib
import re
import shlex
import shutil
import subprocess
import webbrowser
from itertools import product
from pathlib import Path

import pytest

import seqopt
from seqopt.bench.plan import make_plan
from seqopt.bench.suite import read_suite
from seqopt.cli.main import COMMANDS
from support import ROOT, THOROUGH, python

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def text(page):
    return (ROOT / "docs" / page).read_text(encoding="utf-8")


def examples(page):
    return re.findall(r"^```(sh|python|json|toml)\n(.*?)^```", text(page), re.DOTALL | re.MULTILINE)


def run_lines(block, cli):
    for line in filter(None, block.splitlines()):
        program, *arguments = shlex.split(line, comments=True)
        if program == "seqopt":
            done = cli("", *arguments)
            assert done.code == 0, f"{line}\n{done.out}{done.err}"
        else:
            subprocess.run(line, shell=True, check=True)


@pytest.mark.parametrize("page", list(filter(examples, PAGES)), ids=lambda page: page.name)
def test_examples_run(page, cli, monkeypatch):
    if page.name == "suites.md" and not THOROUGH:
        pytest.skip("it runs a whole suite; `make test-all` does that")
    monkeypatch.setattr(webbrowser, "open", lambda address: True)
    shutil.copytree(ROOT / "docs" / "examples", ".", dirs_exist_ok=True)
    script = ""
    for language, block in examples(page):
        if named := re.match(r"# (\w+\.\w+)\n", block):
            Path(named[1]).write_text(block, encoding="utf-8")
        elif language == "sh":
            run_lines(block, cli)
        elif language == "json":
            Path("example.json").write_text(block)
            assert seqopt.load_instance("example.json")
        elif language == "toml":
            Path("data").mkdir()
            seqopt.write_instance(seqopt.generate("mutated"), "data/pair.fasta")
            Path("example.toml").write_text(block)
            assert make_plan(*read_suite("example.toml")).jobs
        else:
            script += block
    done = python("-c", script)
    assert done.returncode == 0, done.stderr


def anchors(page):
    headings = re.findall(r"^#+ (.*)", text(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_named_modules_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\(([\w./-]+)(?:#([\w-]+))?\)", text(page)):
        assert (page.parent / name).exists()
        assert not anchor or anchor in anchors(page.parent / name)
    for module in re.findall(r"python -m (seqopt[\w.]+)", text(page)):
        importlib.import_module(module)
    for path in re.findall(r"`(\w+/[\w/]+\.py)`", text(page)):
        assert (ROOT / path).exists()


def test_every_public_name_command_and_method_is_in_the_manual():
    manual = "".join(map(text, PAGES))
    assert [name for name in seqopt.__all__ if f"`{name}" not in text("python.md")] == []
    for command in COMMANDS:
        assert f"seqopt {command}" in manual
    for method in seqopt.methods():
        assert f"`{method['name'].partition('@')[0]}`" in manual


def test_the_table_of_limits_agrees_with_the_code():
    listed = set()
    for problems, names, limit in re.findall(
        r"^\| (`.*?) \| (`.*?) \| (.*) \|$", text("limits.md").partition("\nA limit is")[0], re.M
    ):
        listed |= set(
            product(re.findall("`(.*?)`", problems), re.findall("`(.*?)`", names), [limit])
        )
    real = {(m["problem"], m["name"].partition("@")[0], m["limit"]) for m in seqopt.methods()}
    assert "| All | Linear formulations not named below | 10,000,000 nonzeros |" in text(
        "limits.md"
    )
    assert {row for row in real if row[2] not in ("none", "10,000,000 nonzeros")} <= listed
    assert {row for row in listed if row[:2] in {row[:2] for row in real}} <= real


@pytest.mark.parametrize(
    ("page", "plugin", "most_lines"),
    [("own-problem.md", "closest_string.py", 120), ("own-dp.md", "filled_lcs.py", 135)],
)
def test_a_tutorial_quotes_its_example_which_is_short_and_public(page, plugin, most_lines):
    example = text(f"examples/{plugin}")
    assert len(example.splitlines()) <= most_lines
    assert set(re.findall(r"seqopt\.(\w+)", example)) <= set(seqopt.__all__)
    quoted = re.findall(r"^```py\n(.*?)^```", text(page), re.DOTALL | re.MULTILINE)
    assert quoted
    assert [block for block in quoted if block not in example] == []

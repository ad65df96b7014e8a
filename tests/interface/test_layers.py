"""No module reaches up to a later layer by naming it in a string.

import-linter checks every import statement, those inside functions too. It cannot see a module that
is imported by name, as with `importlib.import_module`.
"""

import ast
import re
import tomllib

from support import ROOT

SETTINGS = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]
(LAYERS,) = (c["layers"] for c in SETTINGS["importlinter"]["contracts"] if c["type"] == "layers")
DEPTH = {name: depth for depth, names in enumerate(LAYERS) for name in names.split(" : ")}


def layers_named_above(layer, source):
    texts = (node.value for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Constant))
    modules = (re.fullmatch(r"(?:seqopt)?\.(\w+)[\w.]*", str(text)) for text in texts)
    named = {module[1] for module in modules if module and module[1] in DEPTH}
    return {name for name in named if DEPTH[name] < DEPTH[layer]}


def test_the_check_sees_a_late_import():
    late = 'def fill():\n    importlib.import_module("seqopt.built_in").register()'
    assert layers_named_above("instances", late) == {"built_in"}
    assert layers_named_above("solvers", 'import_module(f"seqopt.cli.{name}")') == {"cli"}
    assert layers_named_above("cli", late) == set()


def test_no_module_names_a_layer_above_its_own():
    found = {}
    for layer in DEPTH:
        folders = [ROOT / layer, ROOT / "interface" / layer]
        for path in (path for folder in folders for path in folder.rglob("*.py")):
            found[path] = layers_named_above(layer, path.read_text())
    assert len(found) > 100
    assert {path: names for path, names in found.items() if names} == {}

import shutil

import nbformat
import pytest
from nbclient import NotebookClient

from support import ROOT, THOROUGH

NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb" if THOROUGH else "7-*.ipynb"))


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_each_notebook_runs_and_shows_a_picture(path, tmp_path):
    notebook = nbformat.read(path, as_version=4)
    shutil.copytree(ROOT / "docs" / "examples", tmp_path / "docs" / "examples")
    (folder := tmp_path / "notebooks").mkdir()
    NotebookClient(notebook, timeout=200, resources={"metadata": {"path": folder}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert any("image/png" in output.get("data", {}) for output in outputs)

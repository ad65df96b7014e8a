import json
import os
import shutil
import sys
from typing import NamedTuple

import pytest
from hypothesis import settings

from seqopt.cli.main import run
from seqopt.instances.core.registry import forget_added

# The programs that come with our dependencies, such as rc2.py and cbc.
os.environ["PATH"] = os.pathsep.join([os.path.dirname(sys.executable), os.environ["PATH"]])

# Small inputs would never reach the compiled code. test_uncompiled.py compares the two ways.
os.environ["SEQOPT_ALWAYS_COMPILE"] = "1"

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

BROWSERS = ["chromium", "chromium-browser", "google-chrome"]


class Outcome(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Run the command line in this process, in an empty folder. A first string is split."""
    monkeypatch.chdir(tmp_path)

    def invoke(line, *more):
        with pytest.raises(SystemExit) as stop:
            run([*line.split(), *map(str, more)])
        return Outcome(stop.value.code or 0, *capsys.readouterr())

    return invoke


@pytest.fixture(scope="session")
def chromium():
    """A path given in SEQOPT_CHROMIUM must work, so CI cannot skip these tests unnoticed."""
    installed = filter(None, map(shutil.which, BROWSERS))
    found = os.environ.get("SEQOPT_CHROMIUM") or next(installed, None)
    return found or pytest.skip("no Chromium on PATH; install it, or set SEQOPT_CHROMIUM")


# Not for the session: while Playwright runs, its event loop is in the way of other tests.
@pytest.fixture(scope="module")
def browser(chromium):
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture(autouse=True)
def _forget_registered_methods():
    yield
    forget_added()

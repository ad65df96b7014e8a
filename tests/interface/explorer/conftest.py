import json
import os
import shutil

import pytest
from playwright.sync_api import sync_playwright

from seqopt.explorer.page import explorer_page

NAMES = ["chromium", "chromium-browser", "google-chrome"]


@pytest.fixture(scope="session")
def chromium():
    """A path given in SEQOPT_CHROMIUM must work, so CI cannot skip these tests unnoticed."""
    found = os.environ.get("SEQOPT_CHROMIUM") or next(filter(None, map(shutil.which, NAMES)), None)
    return found or pytest.skip("no Chromium on PATH; install it, or set SEQOPT_CHROMIUM")


@pytest.fixture(scope="session")
def page_file(chromium, tmp_path_factory):
    path = tmp_path_factory.mktemp("explorer") / "explorer.html"
    path.write_text(explorer_page(), encoding="utf-8")
    return path


# Not for the session: while Playwright runs, its event loop is in the way of other tests.
@pytest.fixture(scope="module")
def browser(chromium):
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture
def page(browser, page_file):
    """The explorer, offline. Any error in it, or any request that it makes, fails the test."""
    trouble = []
    tab = browser.new_page(offline=True)
    tab.on("pageerror", trouble.append)
    tab.on("console", lambda message: trouble.append(message.text))
    tab.on("request", lambda r: r.url.startswith(("file:", "data:")) or trouble.append(r.url))
    tab.goto(page_file.as_uri())
    yield tab
    tab.close()
    assert trouble == []


@pytest.fixture
def call(page):
    """Call a function of one of the page's modules on each list of arguments."""

    def run(module, body, cases):
        script = f"""async (cases) => {{
            const it = await import("seqopt/maths/{module}.js");
            return JSON.stringify(cases.map((given) => ({body})(...given)));
        }}"""
        return json.loads(page.evaluate(script, [list(case) for case in cases]))

    return run

import json

import pytest

from seqopt.explorer.page import explorer_page


@pytest.fixture(scope="session")
def page_file(chromium, tmp_path_factory):
    path = tmp_path_factory.mktemp("explorer") / "explorer.html"
    path.write_text(explorer_page(), encoding="utf-8")
    return path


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

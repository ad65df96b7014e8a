import re
import webbrowser
from pathlib import Path

import pytest


def test_the_written_page_names_no_other_file(cli):
    assert cli("explore -s ABAC -s BACA -o page.html").code == 0
    page = Path("page.html").read_text(encoding="utf-8")
    assert 'value="BACA"' in page
    assert not re.search(r"\b(src|href)=|url\(", page)


@pytest.mark.parametrize("has_browser", [True, False])
def test_without_a_file_name_it_opens_a_browser(cli, monkeypatch, tmp_path, has_browser):
    opened = []
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    monkeypatch.setattr(webbrowser, "open", lambda address: opened.append(address) or has_browser)
    outcome = cli("explore")
    (page,) = tmp_path.glob("*/explorer.html")
    assert opened == [page.as_uri()]
    assert str(page) in outcome.out
    assert ("no browser" in outcome.err) != has_browser


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [("-s A", "two sequences"), (f"-s A -s {'A' * 25}", "up to 24"), ("-o no/x.html", "no folder")],
)
def test_bad_arguments(cli, arguments, cause):
    outcome = cli(f"explore {arguments}")
    assert outcome.code == 2
    assert cause in outcome.err

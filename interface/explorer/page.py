"""The explorer as one HTML file that needs no network."""

import posixpath
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any
from urllib.parse import quote

import jinja2

from seqopt.analysis.puzzles import puzzles
from seqopt.runtime.errors import InputError
from seqopt.solvers.backends.table import BACKENDS, Backend
from seqopt.solvers.engine.on_backend import first_installed
from seqopt.solvers.for_analysis.puzzles import best_answer

SOURCE = Path(__file__).parent
EXAMPLE = ("ABABCDDEE", "ABCBAEEDD")
# Two strings of this length can have over 100,000 LCSs, and the page lists them all.
LONGEST = 24


def explorer_page(strings: Sequence[str] = EXAMPLE) -> str:
    """The page, opening on these two strings. Its puzzles are solved and proved here."""
    _require_two_short_lines(strings)
    backend = first_installed("cpsat") or BACKENDS["cpsat"]
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(SOURCE), autoescape=True, undefined=jinja2.StrictUndefined
    )
    scripts = sorted(path.relative_to(SOURCE).as_posix() for path in SOURCE.rglob("*.js"))
    return templates.get_template("page.html").render(
        strings=strings,
        style="".join(_read(name) for name in ("page.css", "figures.css")),
        modules={f"seqopt/{name}": _data_url(name) for name in scripts},
        data={"longest": LONGEST, "puzzles": _solved_puzzles(backend)},
        prover=backend.name,
    )


def _require_two_short_lines(strings: Sequence[str]) -> None:
    if len(strings) != 2:
        raise InputError(f"the explorer takes two sequences, not {len(strings)}")
    for string in strings:
        if len(string) > LONGEST:
            raise InputError(
                f"the explorer takes sequences of up to {LONGEST} symbols, not {len(string):,}; "
                "all-lcs takes long ones"
            )
        if re.search("[\0\r\n\ud800-\udfff]", string):
            raise InputError(f"{string!r} is not one line of text")


def _read(name: str) -> str:
    return (SOURCE / name).read_text(encoding="utf-8")


def _data_url(name: str) -> str:
    """A module as a data: URL. Relative imports fail there, so they use the import map."""

    def mapped(found: re.Match[str]) -> str:
        target = posixpath.normpath(f"seqopt/{name}/../{found[1]}")
        return f'from "{target}"'

    source = re.sub(r'from "(\.[^"]+)"', mapped, _read(name))
    return "data:text/javascript;charset=utf-8," + quote(source, safe=" ()[]{},;=/*.:")


def _solved_puzzles(backend: Backend) -> list[dict[str, Any]]:
    fields = ("difficulty", "n", "m", "rules", "goal")
    return [
        {name: getattr(puzzle, name) for name in fields} | {"answer": best_answer(puzzle, backend)}
        for puzzle in puzzles()
    ]

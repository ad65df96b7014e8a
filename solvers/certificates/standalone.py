"""The checker as one file, which any Python 3.11 or later runs with no package installed."""

import zipfile
from collections.abc import Iterator
from importlib import resources
from importlib.resources.abc import Traversable
from os import PathLike

from seqopt.instances.values.output import whole_file

MAIN = """import sys

if sys.version_info < (3, 11):
    sys.stderr.write("the checker needs Python 3.11 or later\\n")
    sys.exit(2)

from checker.main import main

main()
"""


def write_checker(path: str | PathLike[str]) -> None:
    """Write the checker of certificates as a zip file of its source, for `python3 -I -S PATH`.

    It holds exactly the code that `verify` runs, and is the same byte for byte every time.
    """
    with whole_file(path) as stream, zipfile.ZipFile(stream, "w") as archive:
        sources = [("__main__.py", MAIN), *_sources(resources.files("seqopt.checker"), "checker")]
        for name, text in sources:
            entry = zipfile.ZipInfo(name)  # which has a fixed date
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, text)


def _sources(folder: Traversable, prefix: str) -> Iterator[tuple[str, str]]:
    for entry in sorted(folder.iterdir(), key=lambda entry: entry.name):
        if entry.is_dir():
            yield from _sources(entry, f"{prefix}/{entry.name}")
        elif entry.name.endswith(".py"):
            yield f"{prefix}/{entry.name}", entry.read_text("utf-8")

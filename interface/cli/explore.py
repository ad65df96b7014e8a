"""`seqopt explore`."""

import tempfile
import unicodedata
from pathlib import Path
from typing import Annotated

from seqopt.cli.options import option
from seqopt.cli.outputs import prepare_outputs
from seqopt.cli.terminal import remark, showing_progress
from seqopt.instances.values.output import write_text


def explore(
    strings: Annotated[
        list[str] | None,
        option("--string", "-s", help="A sequence to start from; give two.", metavar="TEXT"),
    ] = None,
    output: Annotated[
        Path | None,
        option("--output", "-o", help="Only write the page: one file that needs no network."),
    ] = None,
) -> None:
    """Open an interactive page on the LCS of two short strings."""
    import webbrowser

    from seqopt.explorer.page import EXAMPLE, explorer_page

    prepare_outputs([], output)
    with showing_progress():
        page = explorer_page([unicodedata.normalize("NFC", s) for s in strings or EXAMPLE])
    # The browser reads the file after this command has ended, so it must stay.
    path = output or Path(tempfile.mkdtemp(prefix="seqopt-")) / "explorer.html"
    write_text(path, page)
    print(f"wrote {path}", flush=True)
    if not output and not webbrowser.open(path.as_uri()):
        remark("found no browser to start; open that file in one")

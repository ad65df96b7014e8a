"""Matrices of edit costs."""

from os import PathLike

from seqopt.instances.files import tables
from seqopt.instances.files.text import read_text
from seqopt.instances.problems.dsssp.costs import EditCosts
from seqopt.runtime.errors import InputError


def read_edit_costs(path: str | PathLike[str]) -> EditCosts:
    """A table whose rows are characters of names and whose columns are those of labels.

    A row or column called "gap" holds insertions or deletions. Empty cells cost the usual 1.
    """
    file = read_text(path)
    (first, header), *rows = tables.rows(file, comment_marks="") or [(1, [])]
    if not rows:
        raise file.error(first, "expected a row of characters, then a row of costs for each")
    has_corner = len(header) >= max(len(fields) for _, fields in rows) or not header[0]
    columns = header[1:] if has_corner else header
    special: list[tuple[str, str, str]] = []
    for number, (old, *cells) in rows:
        if len(cells) > len(columns):
            raise file.error(number, f"{len(cells)} costs for {len(columns)} columns")
        pairs = zip(columns, cells, strict=False)
        row = [(_character(old), _character(new), cell) for new, cell in pairs if cell]
        try:
            EditCosts(special=row)
        except InputError as error:
            raise file.error(number, str(error).rpartition(": ")[2]) from None
        special += row
    return EditCosts(special=special)


def _character(heading: str) -> str:
    return {"gap": "", "space": " "}.get(heading.lower(), heading)

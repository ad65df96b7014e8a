"""A fast path for long tables: past the head, uniform rows go to pandas."""

import io
import re
from collections.abc import Sequence

import numpy as np

from seqopt.instances.files.text import TextFile
from seqopt.instances.values.codes import Array

HEAD_CHARACTERS = 100_000  # a round choice: enough rows to judge the header and the columns by
INTEGER = r"(?:[1-9][0-9]{0,17}+|0)"
FIELD = r"[\w.:+-]++"


def split_head(file: TextFile) -> tuple[TextFile, list[Array]]:
    """The head and the columns of all later lines; or the whole file and no columns.

    Each later line must have the fields and separators of the head's last line.
    A column holds integers if every field is written as one, and otherwise strings.
    """
    text = file.text
    cut = text.find("\n", HEAD_CHARACTERS) + 1
    if not cut or file.comments or text.count('"', 0, cut) % 2:
        return file, []
    last = text[text.rfind("\n", 0, cut - 1) + 1 : cut]
    if not (shape := re.fullmatch(rf"{FIELD}([ \t,;]){FIELD}(?:\1{FIELD})*\n", last, re.ASCII)):
        return file, []
    separator, width = shape[1], last.count(shape[1]) + 1
    rest = text[cut:].rstrip() + "\n"
    for field, kind in [(INTEGER, np.int64), (FIELD, object)]:
        if re.fullmatch(f"(?:{separator.join([field] * width)}\n)++", rest, re.ASCII):
            head = TextFile(file.name, text[:cut].encode(), "utf-8", file.packing, file.comments)
            return head, _columns(rest, separator, kind)
    return file, []


def _columns(text: str, separator: str, kind: type) -> list[Array]:
    import pandas

    data = io.BytesIO(text.encode())
    table = pandas.read_csv(data, sep=separator, header=None, dtype=kind, na_filter=False)
    return [table[column].to_numpy() for column in table]


def factorised(columns: Sequence[Array]) -> tuple[Array, list[str]]:
    """The columns as indices into their distinct names, which are in the order of the file."""
    import pandas

    indices, names = pandas.factorize(np.column_stack(columns).ravel())
    return indices.reshape(-1, len(columns)).T, list(map(str, names.tolist()))

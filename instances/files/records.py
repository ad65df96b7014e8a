"""`--records`: choosing some of an input's records, by number or by id."""

import difflib
import re
import warnings
from collections.abc import Iterable, Sequence
from typing import TypeVar

from seqopt.instances.files.source import Source
from seqopt.runtime.errors import InputError, SeqoptWarning

T = TypeVar("T")


def chosen_records(records: list[T], source: Source, ids: Sequence[str] = ()) -> list[T]:
    """The records chosen by a list, or by text such as "1-5,9" or "P69905,P68871"."""
    if (choice := source.records) is None:
        return records
    if isinstance(choice, str) or not isinstance(choice, Iterable):
        choice = str(choice).split(",")
    parts = (str(part).strip() for part in choice)
    return [records[n - 1] for part in parts for n in _numbers(part, len(records), ids)]


def _numbers(part: str, available: int, ids: Sequence[str]) -> Sequence[int]:
    """The record numbers, from 1, that one item of the choice means. A number beats an id."""
    span = re.fullmatch(r"(\d{1,12})\s*(?:-\s*(\d{1,12}))?", part)
    first, last = (int(span[1]), int(span[2] or span[1])) if span else (0, 0)
    named = [number for number, name in enumerate(ids, 1) if name == part]
    if 1 <= first <= last <= available:
        if named and named != [first]:
            message = f"records: {part} is taken as a number, though record {named[0]} has that id"
            warnings.warn(message, SeqoptWarning, stacklevel=2)
        return range(first, last + 1)
    if not span and not named:  # an accession inside an id such as gi|2765658|emb|Z78533.1|
        named = [number for number, name in enumerate(ids, 1) if part and part in name.split("|")]
    if len(named) == 1:
        return named
    if named:
        raise InputError(f"records: {part!r} is the id of records {named[0]} and {named[1]}")
    if not span:
        close = difflib.get_close_matches(part, ids, 1)
        hint = f"; did you mean {close[0]}?" if close else ""
        raise InputError(f"records: {part!r} is no number, range (1,45 or 1-5) or id{hint}")
    if first > last:
        raise InputError(f"records: the range {part} runs backwards")
    raise InputError(f"records: no record {part}; the input has 1 to {available}")

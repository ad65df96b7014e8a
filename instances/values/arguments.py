"""Checks of the sequences that callers pass from Python."""

from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any

from seqopt.runtime.errors import InputError


def listed_sequences(sequences: Any) -> list[Any]:
    """The sequences as a list. Refuses a dict, a table, a lone string or mixed kinds."""
    if isinstance(sequences, Mapping):
        raise InputError("expected a list of sequences, not a dict; pass its .values()")
    if hasattr(sequences, "columns"):
        raise InputError("expected a list of sequences, not a table; pass one of its columns")
    if isinstance(plain_text(sequences), str | bytes) or not isinstance(sequences, Iterable):
        raise InputError('expected a list of sequences, such as ["ABAC", "BACA"]')
    if set(map(type, listed := list(sequences))) == {str}:
        return listed
    listed = list(map(plain_text, listed))
    require_one_kind(listed)
    return listed


def plain_text(sequence: Any) -> Any:
    """Biopython's Seq, MutableSeq and SeqRecord as the text that they hold; all else as it is."""
    is_record = hasattr(sequence, "letter_annotations")
    inner = getattr(sequence, "seq", sequence) if is_record else sequence
    return str(inner) if hasattr(inner, "reverse_complement") else sequence


def is_missing(value: Any) -> bool:
    """Whether the value is None, NaN, or pandas' NA or NaT."""
    is_nan = isinstance(value, Real) and value != value
    return value is None or is_nan or type(value).__name__ in ("NAType", "NaTType")


def require_one_kind(sequences: Iterable[Any]) -> None:
    """Refuse text beside bytes, since no symbol of b"A" equals one of "A"."""
    kinds = {_kind(sequence) for sequence in sequences} - {None}
    if len(kinds) > 1:
        raise InputError(f"cannot compare {' with '.join(sorted(map(str, kinds)))}; convert one")


def _kind(sequence: Any) -> str | None:
    if isinstance(sequence, str):
        return "text"
    if isinstance(sequence, bytes | bytearray):
        return "bytes"
    kind = getattr(getattr(sequence, "dtype", None), "kind", None)
    return {"U": "text", "S": "an array of byte strings"}.get(kind or "")

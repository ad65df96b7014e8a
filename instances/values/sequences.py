"""Sequences of symbols: strings of characters, or lists of words, lines or integers."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Annotated, Any, TypeVar

from pydantic import BeforeValidator, StrictInt, StrictStr

from seqopt.instances.values.arguments import is_missing, listed_sequences, plain_text
from seqopt.runtime.counts import counted

Symbol = StrictStr | StrictInt
T = TypeVar("T")


def _as_symbols(value: Any) -> Any:
    if is_missing(value):
        raise ValueError(f"{value!r} is a missing value, not a sequence")
    if isinstance(value := plain_text(value), str):
        try:
            value.encode()
        except UnicodeEncodeError as error:
            raise ValueError(f"position {error.start} is not a Unicode character") from None
        return str(value)
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, str) or not isinstance(value, Sequence):
        raise ValueError(f"expected a string or a list of symbols, not {type(value).__name__}")
    symbols = [item.item() if hasattr(item, "item") else item for item in value]
    for place, symbol in enumerate(symbols):
        if is_missing(symbol):
            raise ValueError(f"position {place} is {symbol!r}, a missing value")
    for symbol in symbols:
        if not isinstance(symbol, str | int) or isinstance(symbol, bool):
            raise ValueError(f"symbols are strings or integers, not {symbol!r}")
    return symbols


Symbols = Annotated[StrictStr | list[Symbol], BeforeValidator(_as_symbols)]


def same_kind(sequences: Any) -> Any:
    """The sequences as all strings or else all lists, so that solutions have one spelling."""
    sequences = listed_sequences(sequences)
    if all(isinstance(sequence, str) for sequence in sequences):
        return sequences
    return [list(sequence) if isinstance(sequence, str) else sequence for sequence in sequences]


SequenceList = Annotated[list[Symbols], BeforeValidator(same_kind)]


def spell(symbols: Iterable[Any], like: Symbols) -> Symbols:
    """The symbols as a string if `like` is one, else as a list."""
    return "".join(symbols) if isinstance(like, str) else list(symbols)


def without_a_chunk(items: Sequence[T]) -> Iterator[list[T]]:
    """The items less one half, then less one quarter, and so on down to less one item."""
    size = (len(items) + 1) // 2
    while size:
        for start in range(0, len(items), size):
            yield [*items[:start], *items[start + size :]]
        size //= 2


def describe_lengths(sequences: Sequence[Sequence[Any]], unit: str = "symbol") -> str:
    """The number and lengths of the sequences, as in "2 sequences of 4 and 6 symbols"."""
    lengths = [len(sequence) for sequence in sequences]
    if not lengths:
        return "no sequences"
    if min(lengths) == max(lengths):
        span = counted(lengths[0], unit)
    elif len(lengths) == 2:
        span = f"{lengths[0]:,} and {lengths[1]:,} {unit}s"
    else:
        span = f"{min(lengths):,} to {max(lengths):,} {unit}s"
    return f"{counted(len(lengths), 'sequence')} of {span}"

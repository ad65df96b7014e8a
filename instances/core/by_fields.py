"""Random and smaller instances from the fields alone, for problems that define neither."""

from collections.abc import Iterator
from typing import Any, Literal, get_args, get_origin

from seqopt.instances.values.option import Option
from seqopt.instances.values.sequences import without_a_chunk
from seqopt.instances.values.stream import Stream
from seqopt.runtime.errors import UnsupportedError


def random_value(field: Option, stream: Stream, size: int) -> Any:
    """A small value of the field's type: a number, a text, a choice, or a list or tuple."""

    def of(kind: Any) -> Any:
        kind = Option(field.name, kind).plain_kind
        origin, members = get_origin(kind), get_args(kind)
        if origin is Literal:
            return stream.pick(members)
        if origin is list or members[1:] == (...,):
            return [of(members[0]) for _ in range(stream.below(size + 1))]
        if origin is tuple:
            return tuple(map(of, members))
        if kind is str:
            return stream.text("ABC", stream.below(size + 1))
        if kind is bool:
            return stream.pick([False, True])
        if kind in (int, float):
            return stream.below(2 * size + 1)
        raise UnsupportedError(
            f"cannot make up a value for the field {field.name}; "
            "give the problem's class the method random(cls, stream, size)"
        )

    return of(field.kind)


def smaller_values(value: Any) -> Iterator[Any]:
    """The value less some items, or with one item smaller; a number nearer to 0."""
    if isinstance(value, str):
        yield from map("".join, without_a_chunk(value))
    elif isinstance(value, list):
        yield from without_a_chunk(value)
        for place, item in enumerate(value):
            for smaller in smaller_values(item):
                yield [*value[:place], smaller, *value[place + 1 :]]
    elif type(value) is int and value:
        yield from dict.fromkeys([int(value / 2), value - (1 if value > 0 else -1)])

"""Names of vertices and elements: anything hashable in Python, and its nearest match in JSON."""

import re
from collections.abc import Callable, Iterable
from itertools import chain
from typing import Annotated, Any

from pydantic import BeforeValidator, PlainSerializer, WrapValidator

from seqopt.instances.values.arguments import is_missing

PLAIN = {int, str}


def _hashable(name: Any) -> Any:
    if isinstance(name, list):
        return tuple(map(_hashable, name))
    if is_missing(name):
        raise ValueError(f"{name!r} is a missing value, not a name")
    if isinstance(name, dict | set):
        raise ValueError(f"{name!r} cannot be a name")
    return name.tolist() if hasattr(name, "dtype") and not name.shape else name


def _in_json(name: Any) -> Any:
    if isinstance(name, tuple):
        return list(map(_in_json, name))
    if isinstance(name, frozenset):  # its repr has no fixed order
        return "{" + ", ".join(sorted(map(repr, name))) + "}"
    return name if name is None or isinstance(name, str | int | float) else repr(name)


Name = Annotated[Any, BeforeValidator(_hashable), PlainSerializer(_in_json, when_used="json")]


def as_rows(rows: Any) -> Any:
    """Any iterable of rows, an array included, as a list."""
    if isinstance(rows, dict):
        raise ValueError("expected a list, not a dict; for neighbours, use networkx.Graph(dict)")
    if hasattr(rows, "columns"):  # a DataFrame iterates over its headings
        return list(rows.itertuples(index=False, name=None))
    if hasattr(rows, "tolist"):
        return rows.tolist()
    return list(rows) if isinstance(rows, Iterable) and not isinstance(rows, str) else rows


def _unless_plain_names(names: Any, validate: Callable[[Any], Any]) -> Any:
    names = as_rows(names)
    return names if type(names) is list and set(map(type, names)) <= PLAIN else validate(names)


def _unless_plain_pairs(pairs: Any, validate: Callable[[Any], Any]) -> Any:
    pairs = as_rows(pairs)
    if type(pairs) is list and set(map(type, pairs)) <= {tuple, list}:
        are_plain = set(map(type, chain.from_iterable(pairs))) <= PLAIN
        if are_plain and set(map(len, pairs)) <= {2}:
            return list(map(tuple, pairs))
    return validate(pairs)


# Looking at each of millions of plain names would take seconds.
Names = Annotated[list[Name], WrapValidator(_unless_plain_names)]
Pairs = Annotated[list[tuple[Name, Name]], WrapValidator(_unless_plain_pairs)]


def numbers_if_all_are(rows: list[list[str]]) -> list[list[Any]]:
    """The names read from text, as integers if every one is written as one: 7, or 7.0 by pandas."""
    written = "\n".join(chain.from_iterable(rows)) + "\n"
    is_whole = re.fullmatch(r"(?:(?:-?[1-9][0-9]{0,999}+|0)(?:\.0)?\n)++", written)
    if not is_whole or written.count("\n") != sum(map(len, rows)):
        return rows
    return [[int(name.removesuffix(".0")) for name in row] for row in rows]

"""Writing an instance in the format that a file's name asks for."""

import csv
import io
import warnings
from collections.abc import Iterable
from os import PathLike, fspath
from typing import Any

from seqopt.instances.core.instance import Instance, require_instance
from seqopt.instances.core.problem import PROBLEMS
from seqopt.instances.files import fasta, tables
from seqopt.instances.files.source import NamedSequence, Source
from seqopt.instances.files.text import TextFile
from seqopt.instances.values.output import format_suffix, write_text
from seqopt.runtime.errors import InputError

ROW_SUFFIXES = {".txt", ".dag", *tables.SUFFIXES}
MODEL_SUFFIXES = {".lp", ".mps", ".cnf", ".wcnf", ".opb"}


def write_instance(instance: Instance, path: str | PathLike[str]) -> None:
    """FASTA, DIMACS, text or CSV by the suffix, otherwise JSON. Only JSON keeps everything."""
    require_instance(instance)
    suffix = format_suffix(path)
    text = instance.to_json() if means_json(suffix) else _formatted(instance, suffix)
    if text is None or (suffix in ROW_SUFFIXES and not _reads_back(instance, text, fspath(path))):
        advice = "`export` writes models" if suffix in MODEL_SUFFIXES else "write .json"
        raise InputError(
            f"{path}: a {suffix} file cannot hold this {instance.problem} instance; {advice}"
        )
    write_text(path, text)


def means_json(suffix: str) -> bool:
    """Whether a file with this suffix gets JSON, as any does that names no other format."""
    own = (s for problem in PROBLEMS.values() for s in problem.instance_type.own_suffixes)
    return suffix not in {*fasta.SUFFIXES, *ROW_SUFFIXES, *MODEL_SUFFIXES, *own}


def _formatted(instance: Instance, suffix: str) -> str | None:
    if suffix in instance.own_suffixes:
        return instance.formatted(suffix)
    if (strings := getattr(instance, "strings", None)) is not None:
        names = getattr(instance, "names", None) or [f"s{k + 1}" for k in range(len(strings))]
        if suffix in fasta.SUFFIXES:
            return fasta.format_fasta(map(NamedSequence, names, strings))
        if suffix in tables.SUFFIXES:
            return _table([("name", "sequence"), *zip(names, strings, strict=True)], suffix)
    return _table(_text_rows(instance), suffix) if suffix in ROW_SUFFIXES else None


def _text_rows(instance: Instance) -> list[list[str]]:
    return [[row] if isinstance(row, str) else list(map(str, row)) for row in instance.rows()]


def _table(rows: Iterable[Any], suffix: str) -> str:
    if suffix not in tables.SUFFIXES:
        return "".join(" ".join(row) + "\n" for row in rows)
    out = io.StringIO()
    delimiter = "," if suffix == ".csv" else "\t"
    csv.writer(out, delimiter=delimiter, lineterminator="\n").writerows(rows)
    return out.getvalue()


def _reads_back(instance: Instance, text: str, name: str) -> bool:
    """Whether the text reads as the same data, which an empty sequence or a space may prevent."""
    has_words = any(isinstance(s, list) for s in getattr(instance, "strings", None) or ())
    source = Source([TextFile(name, text.encode())], tokens="words" if has_words else "chars")
    question = {option: getattr(instance, option) for option in instance.options}
    try:
        with warnings.catch_warnings(action="ignore"):
            again = type(instance).read(source, **question)
    except InputError:
        return False
    return (_text_rows(again), again.extent) == (_text_rows(instance), instance.extent)

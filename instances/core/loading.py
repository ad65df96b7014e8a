"""Loading instances and results from files."""

import dataclasses
import json
import re
from os import PathLike
from typing import Any, TypeVar

import numpy as np

from seqopt.instances.core.instance import Instance
from seqopt.instances.core.problem import problem_type
from seqopt.instances.core.result import Result
from seqopt.instances.files.source import Source
from seqopt.instances.files.syntax import likely_cause
from seqopt.instances.files.text import TextFile, read_text
from seqopt.instances.values.document import Document
from seqopt.instances.values.option import flag_for
from seqopt.runtime.errors import InputError
from seqopt.runtime.limits import NESTING

D = TypeVar("D", bound=Document)


def load_instance(path: str | PathLike[str]) -> Instance:
    """Read an instance from JSON. The file names its problem."""
    return parse_instance(read_text(path))


def load_result(path: str | PathLike[str]) -> Result:
    """Read a result from JSON, ours or another solver's."""
    file = read_text(path)
    fields = _parse_json(file)
    if "status" not in fields:
        raise InputError(f'{file.name}: not a result: it has no "status"')
    return _build(Result, fields, file)


def instance_from(problem: str | None, source: Source, **options: Any) -> Instance:
    """The instance that a command's inputs describe.

    With no problem named, the one file must be instance JSON. Options override the file's.
    """
    is_json = len(source.files) == 1 if problem is None else source.is_instance_file
    if not is_json:
        kind = problem_type(problem)
        _refuse_unknown_options(kind, options)
        return kind.read(source, **options)
    instance = parse_instance(source.texts[0])
    if source != Source(files=source.files, encoding=source.encoding):
        raise InputError("an instance file is read as it is; drop the options for reading text")
    source.note_format(source.texts[0], "an instance file")
    return asked_as(instance, problem, options)


def asked_as(instance: Instance, problem: str | None, options: dict[str, Any]) -> Instance:
    """The instance with these options; or its sequences as an instance of another problem."""
    kind = problem_type(problem or instance.problem)
    _refuse_unknown_options(kind, options)
    if isinstance(instance, kind):
        return instance.amended(**options)
    if getattr(instance, "strings", None) is None or "strings" not in kind.model_fields:
        raise InputError(f"this is a {instance.problem} instance, not {problem}; reduce it first")
    return kind(**instance.model_dump(include={"strings", "names"}), **options)


def _refuse_unknown_options(kind: type[Instance], options: dict[str, Any]) -> None:
    if unknown := options.keys() - kind.model_fields.keys():
        problem = kind.model_fields["problem"].default
        raise InputError(f"{problem} has no option {flag_for(min(unknown))}")


def parse_instance(file: TextFile) -> Instance:
    fields = _parse_json(file)
    if "status" in fields:
        raise InputError(f"{file.name}: this is a result, not an instance")
    if file.is_json_graph:
        raise InputError(f"{file.name}: this is a graph, not an instance; name a problem before it")
    try:
        kind = problem_type(fields.get("problem"))
    except InputError as error:
        raise InputError(f'{file.name}: field "problem": {error}') from None
    return _build(kind, fields, file)


def _parse_json(file: TextFile) -> dict[str, Any]:
    text = file.text
    NESTING.enforce(_depth(text), f"{file.name} has")
    try:
        fields = json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        remark = likely_cause(text, error.lineno)
        raise file.error(error.lineno, f"not valid JSON: {error.msg}{remark}") from None
    except (RecursionError, ValueError) as error:
        raise InputError(f"{file.name}: not readable as JSON: {error}") from None
    if not isinstance(fields, dict):
        raise InputError(f"{file.name}: expected a JSON object, not {type(fields).__name__}")
    return fields


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """The object's fields. Python's parser would keep the last of two with one name."""
    fields: dict[str, Any] = {}
    for name, value in pairs:
        if name in fields:
            raise ValueError(f'an object has the field "{name}" twice')
        fields[name] = value
    return fields


def _depth(text: str) -> int:
    """How deep the brackets outside strings are nested."""
    marks = np.frombuffer(re.sub(r'"(?:[^"\\]++|\\.)*+"?|[^][{}"]++', "", text).encode(), np.uint8)
    return int(np.cumsum(np.where(np.isin(marks, list(b"[{")), 1, -1)).max(initial=0))


def _build(kind: type[D], fields: dict[str, Any], file: TextFile) -> D:
    try:
        return kind(**fields)
    except InputError as error:
        raise InputError(f"{file.name}: {error}") from None
    except RecursionError:
        raise InputError(f"{file.name} is nested too deeply for Python") from None


def read_instance(problem: str, *files: str | PathLike[str], **options: Any) -> Instance:
    """Read a problem's usual files, as the command line does.

    The options are the problem's own (such as `k`) and those of `read_sequences`.
    """
    reading = {field.name for field in dataclasses.fields(Source)} & options.keys()
    source = Source(files, **{name: options.pop(name) for name in reading})
    return instance_from(problem, source, **options)

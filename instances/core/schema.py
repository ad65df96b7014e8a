"""The JSON Schemas of instance and result files."""

from typing import Any, Literal

from pydantic import BaseModel, create_model
from pydantic.json_schema import models_json_schema

from seqopt.instances.core.problem import PROBLEMS, Problem
from seqopt.instances.core.result import Result
from seqopt.runtime.errors import InputError


def json_schema(kind: str) -> dict[str, Any]:
    """The JSON Schema (draft 2020-12) of an "instance" or a "result" of any problem."""
    models: list[type[BaseModel]]
    if kind == "instance":
        models = [problem.instance_type for problem in PROBLEMS.values()]
    elif kind == "result":
        models = [_result_type(name, problem) for name, problem in PROBLEMS.items()]
    else:
        raise InputError(f"there are schemas for 'instance' and 'result', not {kind!r}")
    references, definitions = models_json_schema([(model, "validation") for model in models])
    if kind == "instance":  # a plugin may give its name only as the field's default
        for name, reference in zip(PROBLEMS, references.values(), strict=True):
            fields = definitions["$defs"][reference["$ref"].rpartition("/")[2]]["properties"]
            fields["problem"].setdefault("const", name)
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": f"seqopt {kind}",
        "required": ["problem"],
        "oneOf": list(references.values()),
        **definitions,
    }


def _result_type(name: str, problem: Problem) -> type[BaseModel]:
    fields: dict[str, Any] = {
        "problem": (Literal[name], ...),
        "solution": (problem.instance_type.solution_type | None, None),
        **{field.name: (field.kind | None, None) for field in problem.result_fields},
    }
    return create_model(f"{problem.instance_type.__name__}Result", __base__=Result, **fields)

"""For MkDocs: the pages that are made from the README and the code, and formulas as MathML."""

import contextlib
import inspect
import io
import os
import re
import types
import typing
from pathlib import Path

from latex2mathml.converter import convert
from mkdocs.structure.files import File

import seqopt
from seqopt.cli.commands import COMMANDS
from seqopt.cli.main import run

README = Path(__file__).parents[2] / "README.md"
LINE_WIDTH = 84


def on_files(files, config):
    pages = {"index.md": _overview(), "commands.md": _commands(), "api.md": _api()}
    for name, content in pages.items():
        files.append(File.generated(config, name, content=content))
    return files


def on_page_markdown(markdown, **_):
    """GitHub renders the same blocks by itself."""

    def rendered(block):
        return f'<div class="formula">{convert(block[1], display="block")}</div>'

    return re.sub(r"^```math\n(.*?)^```", rendered, markdown, flags=re.DOTALL | re.MULTILINE)


def _overview():
    """Links that leave the manual become plain text."""
    text = re.sub(r"\[([^]]*)\]\((?!docs/|http|#)[^)]*\)", r"\1", README.read_text("utf-8"))
    return text.replace("](docs/", "](")


def _commands():
    from seqopt.hardness.generate import FAMILIES

    os.environ["COLUMNS"] = "84"
    lines, last_use = ["# Commands", "Each command's `--help`, grouped by use."], None
    for name, command in COMMANDS.items():
        if command.use != last_use:
            lines.append(f"## {(last_use := command.use)}")
        lines += _help(name)
        for family in FAMILIES if name == "generate" else ():
            lines += _help(name, family)
    return "\n\n".join(lines)


def _help(*words):
    with contextlib.redirect_stdout(io.StringIO()) as shown, contextlib.suppress(SystemExit):
        run([*words, "--help"])
    text = "\n".join(line.rstrip() for line in shown.getvalue().splitlines()).strip("\n")
    return [f"##{'#' * len(words)} `{' '.join(words)}`", f"```text\n{text}\n```"]


def _api():
    lines = ["# Python, by name", "All of `seqopt.__all__`. See also [by task](python.md)."]
    members = {name: getattr(seqopt, name) for name in sorted(seqopt.__all__, key=str.lower)}
    for heading, is_class in [("Functions", False), ("Classes", True)]:
        lines.append(f"## {heading}")
        for name, member in members.items():
            if callable(member) and inspect.isclass(member) == is_class:
                lines += [f"### `{name}`", *_described(name, member)]
    lines += ["## Constants", "### `NO_MOVE`"]
    lines.append("What a [recurrence](recurrences.md)'s function returns where there is no way on.")
    return "\n\n".join(lines)


def _described(name, member):
    call = name + _signature(member)
    if len(call) > LINE_WIDTH:
        call = name + _signature(member, between="\n    ")
    lines = [f"```python\n{call}\n```", *_paragraphs(member.__doc__)]
    if solution_type := getattr(member, "solution_type", None):
        lines.append(f"Its solution type is `{solution_type.__name__}`.")
    for key, field in getattr(member, "model_fields", {}).items():
        lines.append(f"- `.{key}: {_type_name(field.annotation)}`")
    own = [kind for kind in getattr(member, "__mro__", ()) if kind.__module__.startswith("seqopt")]
    attributes = {key: value for kind in reversed(own) for key, value in vars(kind).items()}
    for key, value in attributes.items():
        is_method = inspect.isfunction(value)
        if key[0] != "_" and (is_method or isinstance(value, property)) and value.__doc__:
            summary = " ".join(inspect.cleandoc(value.__doc__).partition("\n\n")[0].split())
            typed = _signature(value) if is_method else _returned(value.fget, ": ")
            lines.append(f"- `.{key}{typed}`: {summary}")
    return lines


def _signature(member, between=""):
    """The parameters with their types and defaults, and a function's return type."""
    try:
        signature = inspect.signature(member)
    except ValueError:  # exceptions have no signature
        return ""
    words = []
    for parameter in signature.parameters.values():
        if parameter.kind is parameter.KEYWORD_ONLY and not any(w[0] == "*" for w in words):
            words.append("*")
        if parameter.name != "self":
            words.append(_parameter(parameter))
    inside = "".join(f"{between}{word}," for word in words) + "\n" if between else ", ".join(words)
    return f"({inside})" + ("" if inspect.isclass(member) else _returned(member, " -> "))


def _parameter(parameter):
    stars = {parameter.VAR_POSITIONAL: "*", parameter.VAR_KEYWORD: "**"}.get(parameter.kind, "")
    text = stars + parameter.name
    if parameter.annotation is not parameter.empty:
        text += f": {_type_name(parameter.annotation)}"
    if parameter.default is not parameter.empty:
        text += f" = {re.sub(r'^<.*>$', '...', repr(parameter.default))}"
    return text


def _returned(function, mark):
    annotations = inspect.get_annotations(function)
    if "return" not in annotations:
        return ""
    # pydantic turns Result[SolutionT] into plain Result.
    is_generic = "InstanceOf" in str(annotations.get("instance"))
    return mark + _type_name(annotations["return"]) + ("[SolutionT]" if is_generic else "")


def _type_name(kind):
    """A type as it would be written, without modules and without pydantic's validators."""
    origin, arguments = typing.get_origin(kind), typing.get_args(kind)
    if origin is typing.Annotated:
        return _type_name(arguments[0])
    if origin in (typing.Union, types.UnionType):
        return " | ".join(dict.fromkeys(map(_type_name, arguments)))
    if origin is typing.Literal:
        return f"Literal[{', '.join(map(repr, arguments))}]"
    if arguments and origin.__name__ != "ndarray":
        return _type_name(origin) + _type_name(list(arguments))
    if isinstance(kind, list):
        return f"[{', '.join(map(_type_name, kind))}]"
    plain = {None: "None", type(None): "None", ...: "..."}
    return plain.get(kind) or getattr(kind, "__name__", str(kind))


def _paragraphs(docstring):
    """Lines of the form `name: meaning` become a list, and examples a block of code."""
    for paragraph in inspect.cleandoc(docstring or "").split("\n\n"):
        if paragraph.startswith(">>>"):
            yield f"```pycon\n{paragraph}\n```"
        elif re.match(r"[a-z_, ]+: ", paragraph):
            yield re.sub(r"^([a-z_, ]+): ", r"- `\1`: ", paragraph, flags=re.MULTILINE)
        else:
            yield paragraph

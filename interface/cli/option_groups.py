"""Groups of options as single parameters of a command, which Typer cannot do itself."""

import dataclasses
import functools
import inspect
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterable
from inspect import Parameter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, get_args

import typer

from seqopt.runtime.errors import SeqoptWarning

if TYPE_CHECKING:
    from seqopt.instances.values.option import Option

METAVARS = {int: "N", float: "X", Path: "FILE"}
# A plugin may have an option of such a name, which then gets the flag in place of the command.
UNRESERVED = frozenset({"certificate"})


@dataclasses.dataclass(frozen=True)
class Flags:
    """Annotates a parameter that gets a dict of the declared options that were given.

    `declared` lists each option with the name of its owner.
    """

    panel: str | None
    declared: Callable[[], Iterable[tuple[str, "Option"]]]


def flattened(command: Callable[..., None], *ignored: Parameter) -> Callable[..., None]:
    """The command with one parameter for each option, which is what Typer needs.

    A group is a dataclass, whose fields are the options, or a dict annotated with `Flags`.
    The `ignored` options are accepted too, and dropped unless the command has them itself.
    """
    parameters = inspect.signature(command).parameters
    classes: dict[str, Any] = {
        name: p.annotation
        for name, p in parameters.items()
        if dataclasses.is_dataclass(p.annotation)
    }
    flags = {name: found for name, p in parameters.items() if (found := _flags_in(p))}
    declared = {name: list(group.declared()) for name, group in flags.items()}
    yielded = UNRESERVED & {o.name for owned in declared.values() for _, o in owned}
    fixed = [
        member.replace(kind=Parameter.KEYWORD_ONLY)
        for name, parameter in parameters.items()
        if name not in flags and name not in yielded
        for member in (
            inspect.signature(classes[name]).parameters.values() if name in classes else [parameter]
        )
    ]
    extra = [p for p in ignored if all(p.name != own.name for own in fixed)]
    derived = _derived(flags, declared, {flag for p in fixed for flag in _spellings(p)})

    @functools.wraps(command)
    def flat(**values: Any) -> None:
        given = {name: values.pop(parameter.name) for name, parameter in derived.items()}
        for name, owned in declared.items():
            values[name] = {
                o.name: given[o.name] for _, o in owned if given.get(o.name) is not None
            }
        for name, group in classes.items():
            fields = dataclasses.fields(group)
            values[name] = group(**{field.name: values.pop(field.name) for field in fields})
        command(**{name: values[name] for name in parameters if name not in yielded})

    shown = [*derived.values(), *fixed, *extra]
    flat.__signature__ = inspect.Signature(shown)  # type: ignore[attr-defined]
    flat.__annotations__ = {parameter.name: parameter.annotation for parameter in shown}
    return flat


def _flags_in(parameter: Parameter) -> Flags | None:
    return next((note for note in get_args(parameter.annotation) if isinstance(note, Flags)), None)


def _spellings(parameter: Parameter) -> list[str]:
    """The flags that a parameter is given by."""
    infos = [n for n in get_args(parameter.annotation) if isinstance(n, typer.models.OptionInfo)]
    named = [name for info in infos for name in [info.default, *(info.param_decls or ())]]
    spelled = [name for name in named if isinstance(name, str)]
    if infos and not spelled:
        return [f"--{parameter.name.replace('_', '-')}"]
    return spelled


def _derived(
    flags: dict[str, Flags], declared: dict[str, list[tuple[str, "Option"]]], taken: set[str]
) -> dict[str, Parameter]:
    """One parameter for each option's name, however many owners declare it."""
    owners: dict[str, list[tuple[str, Option]]] = defaultdict(list)
    panels: dict[str, str | None] = {}
    for group, owned in declared.items():
        for owner, option in owned:
            if option.flag in {*taken, "--help", "--plugin"}:
                message = f"{owner}'s option {option.name} gets no flag: {option.flag} is taken"
                warnings.warn(message, SeqoptWarning, stacklevel=1)
            else:
                owners[option.name].append((owner, option))
                panels.setdefault(option.name, flags[group].panel)
    return {name: _parameter(owned, panels[name], taken) for name, owned in owners.items()}


def _parameter(owned: list[tuple[str, "Option"]], panel: str | None, taken: set[str]) -> Parameter:
    """The parameter for one option. It is text unless all owners agree on a simple type."""
    first = owned[0][1]
    kinds = {option.plain_kind for _, option in owned}
    kind = first.plain_kind if len(kinds) == 1 and kinds <= {bool, *METAVARS} else str
    names = [f"{first.flag}/--no-{first.flag[2:]}" if kind is bool else first.flag]
    if len(first.name) == 1 and f"-{first.name}" not in {*taken, "-h"}:
        names.append(f"-{first.name}")
    metavar = "|".join(map(str, first.choices)) or METAVARS.get(kind, "VALUE")
    info = typer.Option(
        *names, help=_help(owned), rich_help_panel=panel, metavar=None if kind is bool else metavar
    )
    annotation = Annotated[kind | None, info]  # type: ignore[valid-type]
    return Parameter(
        f"own_{first.name}", Parameter.KEYWORD_ONLY, default=None, annotation=annotation
    )


def _help(owned: list[tuple[str, "Option"]]) -> str:
    """An option's help: each distinct text once, after the owners that have it."""
    owners_of: dict[str, dict[str, None]] = defaultdict(dict)
    for owner, option in owned:
        has_default = option.default not in (None, Parameter.empty)
        default = f" By default {option.default}." if has_default else ""
        owners_of[option.help + default][owner] = None
    labelled = ((", ".join(owners), text) for text, owners in owners_of.items())
    return " ".join(f"{owners}: {text}" if owners else text for owners, text in labelled)

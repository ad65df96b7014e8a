"""`seqopt generate`. Each family's options come from its function's signature."""

import inspect
from collections.abc import Callable
from typing import TYPE_CHECKING, Annotated, Any

import typer

from seqopt.cli import options as shared
from seqopt.cli.generate_batch import Batch
from seqopt.cli.generate_hard import Hardness
from seqopt.cli.help import PlainCommand, PlainGroup
from seqopt.cli.option_groups import Flags, flattened
from seqopt.cli.options import option
from seqopt.cli.registered_flags import ReductionOptions
from seqopt.cli.terminal import remark
from seqopt.cli.writing import (
    FormulationName,
    InstanceOutput,
    ModelStyle,
    deliver_instance,
    prepare_instance_output,
)
from seqopt.runtime.errors import InputError

if TYPE_CHECKING:
    from seqopt.instances.core.instance import Instance

EXAMPLE = "seqopt generate clique-yes --n 12 --k 4 --seed 1 -o graph.json"
# Everything is passed on, so that the families need not be imported to show `seqopt --help`.
SETTINGS: dict[str, Any] = {
    "context_settings": {"allow_extra_args": True, "ignore_unknown_options": True},
    "add_help_option": False,
}


def generate(context: typer.Context) -> None:
    """Make a seeded instance of a family."""
    from seqopt.hardness.generate import FAMILIES

    families = typer.Typer(
        help="Make a seeded instance of a family. See also: seqopt generate FAMILY --help",
        cls=PlainGroup,
        epilog=f"Example: {EXAMPLE}",
        options_metavar="",
        subcommand_metavar="FAMILY [OPTIONS]",
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    for name, family in FAMILIES.items():
        command = flattened(_command(name)) if name in context.args else lambda: None
        about: Any = {"help": inspect.getdoc(family.make), "rich_help_panel": family.problem}
        families.command(name, cls=PlainCommand, **about)(command)
    families(context.args, prog_name="seqopt generate")


def _command(family: str) -> Callable[..., None]:
    """The subcommand for one family, with that family's parameters as its options."""
    from seqopt.hardness.generate import FAMILIES
    from seqopt.hardness.generate import generate as make
    from seqopt.hardness.reduce import reduce
    from seqopt.instances.values.option import flag_for

    declared = FAMILIES[family].parameters
    own = Flags(None, lambda: [("", parameter) for parameter in declared.values()])

    def command(
        parameters: Annotated[dict[str, Any], own],
        choices: ReductionOptions,
        style: ModelStyle,
        hardness: Hardness,
        batch: Batch,
        formulation: FormulationName = None,
        seed: shared.Seed = 0,
        to: Annotated[
            str | None, option(help="Reduce it to this problem.", metavar="PROBLEM")
        ] = None,
        max_size: shared.MaxSize = None,
        output: InstanceOutput = None,
    ) -> None:
        choices = {name: value for name, value in choices.items() if name not in declared}
        if max_size is not None:
            choices["max_size"] = max_size
        if choices and not to:
            raise InputError(f"options such as {flag_for(next(iter(choices)))} go with --to")
        if batch.count is None:
            if batch.suffixes:
                raise InputError("--as goes with --count")
            prepare_instance_output([], output)
        elif output is None:
            raise InputError("--count writes a folder; name it with -o")
        reducing = {"to": to, **choices} if to else {}
        found = hardness.parameters(family, parameters | reducing, seed, formulation)
        values = {name: value for name, value in found.items() if name in declared}

        def made(name: str, seed: int) -> "Instance":
            instance = make(name, seed=seed, **values)
            return reduce(instance, to, **choices, announce=remark) if to else instance

        if batch.count is None or output is None:
            deliver_instance(made(family, seed), output, style, formulation)
        else:
            batch.write(family, made, seed, output, style, formulation)

    return command

"""Where commands that make an instance or a model put it."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from seqopt.cli.options import option
from seqopt.cli.outputs import STANDARD_OUTPUT, prepare_outputs
from seqopt.cli.terminal import print_json, remark
from seqopt.instances.values.output import format_suffix
from seqopt.runtime.errors import InputError

if TYPE_CHECKING:
    from seqopt.instances.core.instance import Instance

PANEL = "For a model file"
InstanceOutput = Annotated[
    Path | None,
    option(
        "--output",
        "-o",
        help="An instance (.json .fa .clq .txt .csv) or a model (.lp .mps .cnf .wcnf .opb).",
    ),
]
FormulationName = Annotated[
    str | None, option(help="By default, the problem's first.", metavar="NAME", panel=PANEL)
]


@dataclass
class ModelStyle:
    """The options for how a model file is written."""

    minimize: Annotated[
        bool,
        option(
            "--minimize",
            help="Negate the objective, for MPS readers without OBJSENSE.",
            panel=PANEL,
        ),
    ] = False
    old_wcnf: Annotated[
        bool, option("--old-wcnf", help="The form from before 2022, with a p line.", panel=PANEL)
    ] = False
    opb_2024: Annotated[
        bool, option("--opb-2024", help="The competitions' first line since 2024.", panel=PANEL)
    ] = False
    blind: Annotated[
        bool, option("--blind", help="Leave out the family, seed and known answer.", panel=PANEL)
    ] = False

    def write(
        self,
        instance: "Instance",
        formulation: str | None,
        path: Path,
        max_size: float | None = None,
    ) -> str:
        """Write the model, and say what it is."""
        from seqopt.solvers.exchange.export import write_model
        from seqopt.solvers.exchange.model_file import Layout

        layout = Layout(format_suffix(path), self.minimize, self.old_wcnf, self.opb_2024)
        file, name = write_model(
            instance, formulation, path, layout, blind=self.blind, max_size=max_size
        )
        is_maximised = layout.suffix == ".mps" and instance.maximize and not self.minimize
        advice = "; CBC and GLPK need --minimize" if is_maximised else ""
        return f"as {name}: {file.size()}{advice}"


def prepare_instance_output(inputs: list[str], output: Path | None) -> None:
    prepare_outputs(inputs, None if output == STANDARD_OUTPUT else output)


def deliver_instance(
    instance: "Instance",
    output: Path | None,
    style: ModelStyle | None = None,
    formulation: str | None = None,
) -> None:
    """Write the instance in the format that the output's name asks for, or else print its JSON."""
    from seqopt.instances.core.writing import MODEL_SUFFIXES, write_instance

    style = style or ModelStyle()
    if output is not None and format_suffix(output) in MODEL_SUFFIXES:
        how = style.write(instance, formulation, output)
        remark(f"wrote {output}: {instance.problem}, {instance.summary()}, {how}")
        return
    if style.minimize or style.old_wcnf or style.opb_2024:
        raise InputError(
            "--minimize, --old-wcnf and --opb-2024 are for a model file, such as -o model.wcnf"
        )
    instance = instance.bare() if style.blind else instance
    if output is None or output == STANDARD_OUTPUT:
        print_json(instance.to_json())
    else:
        write_instance(instance, output)
        caveat = _caveat(instance, format_suffix(output))
        remark(f"wrote {output}: {instance.problem}, {instance.summary()}{caveat}")


def _caveat(instance: "Instance", suffix: str) -> str:
    """What the user may not expect of an instance file with this suffix."""
    from seqopt.instances.core.writing import means_json

    if suffix == ".json":
        return ""
    if means_json(suffix):
        return f"; as JSON, since {suffix or 'the name'} names no format"
    has_question = any(value is not None for value in instance.question.values())
    return "; only .json keeps the question's options" if has_question else ""

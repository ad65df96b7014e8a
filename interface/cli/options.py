"""Arguments and options that several commands share."""

import os
from collections.abc import Collection
from dataclasses import asdict, dataclass
from functools import partial
from typing import TYPE_CHECKING, Annotated, Any

import typer

from seqopt.runtime.errors import InputError

if TYPE_CHECKING:
    from seqopt.instances.core.instance import Instance
    from seqopt.instances.core.strings import StringsInstance
    from seqopt.instances.files.source import Source


def option(*names: str, help: str, panel: str | None = None, metavar: str | None = None) -> Any:
    return typer.Option(*names, help=help, rich_help_panel=panel, metavar=metavar)


_input = partial(option, panel="Input")


def _problems_or_files(incomplete: str) -> list[str]:
    """Shell completion: the problems that start so. With none, the shell offers files."""
    from seqopt.instances.core.problem import PROBLEMS

    return [name for name in PROBLEMS if incomplete and name.startswith(incomplete)]


Inputs = Annotated[
    list[str],
    typer.Argument(
        metavar="PROBLEM_AND_FILES",
        help="A problem (see `seqopt methods`) and its files, or INSTANCE.json alone. - is stdin.",
        autocompletion=_problems_or_files,
    ),
]
TimeLimit = Annotated[float | None, option(help="Wall time for a method.", metavar="SECONDS")]
Threads = Annotated[int | None, option(help="By default, all cores.", metavar="N")]
Seed = Annotated[int, option(help="Seed of all random choices.", metavar="N")]
MaxSize = Annotated[float | None, option(help="Replace the limit on size.", metavar="N")]
SequenceFiles = Annotated[
    list[str] | None, typer.Argument(metavar="FILE", help="Sequences, or an instance file.")
]
Methods = Annotated[
    list[str] | None, option("--method", "-m", help="Only these; repeat it.", metavar="NAME")
]


@dataclass
class InputOptions:
    """The options that say how to read the input, and the reading itself."""

    strings: Annotated[
        list[str] | None, _input("--string", "-s", help="A sequence; repeat it.", metavar="TEXT")
    ] = None
    records: Annotated[
        list[str] | None,
        _input(help="Which records, by number from 1 or by id.", metavar="1,45|1-5|ID"),
    ] = None
    tokens: Annotated[str, _input(help="What a symbol is.", metavar="chars|words|lines")] = "chars"
    format: Annotated[
        str,
        _input(
            help="By default, found from the content. `seqopt methods PROBLEM` lists them.",
            metavar="NAME",
        ),
    ] = "auto"
    encoding: Annotated[str | None, _input(help="Such as cp1251.", metavar="NAME")] = None
    keep_case: Annotated[
        bool, _input("--keep-case", help="Do not upper-case FASTA and the like.")
    ] = False
    keep_gaps: Annotated[
        bool, _input("--keep-gaps", help="Keep their gaps, missing data and final stops.")
    ] = False
    columns: Annotated[
        str | None, _input(help="A table's columns, by heading or number.", metavar="A,B")
    ] = None
    comments: Annotated[
        str | None, _input(help="The marks that start a comment; '' for none.", metavar="MARKS")
    ] = None

    def __post_init__(self) -> None:
        self.described = ""  # the files and their formats, once they have been read

    def source(self, files: list[str]) -> "Source":
        from seqopt.instances.files.source import Source

        records = ",".join(self.records) if self.records else None
        fields: dict[str, Any] = {"files": files, "strings": self.strings or (), "records": records}
        for name in files:
            if name.isalpha() and not os.path.exists(name):
                raise InputError(f"cannot read {name}: no such file; to type a sequence, use -s")
        return Source(**asdict(self) | fields)

    def instance(
        self, inputs: list[str], question: dict[str, Any], also_elsewhere: Collection[str] = ()
    ) -> "Instance":
        """The instance that the arguments name.

        `question` has the problem's options, such as k. Those that the command uses
        `also_elsewhere` are left out if the problem does not have them.
        """
        from seqopt.instances.core.problem import PROBLEMS

        first, *files = inputs
        if first in PROBLEMS:
            return self.instance_in(self.source(files), first, question, also_elsewhere)
        if first != "-" and not os.path.exists(first) and not first.endswith(".json"):
            raise InputError(f"{first!r} is no file and no problem ({', '.join(PROBLEMS)})")
        source = self.source(inputs)
        if files or not source.texts[0].is_json:
            raise InputError(f"name the problem ({', '.join(PROBLEMS)}) before {first}")
        return self.instance_in(source, None, question, also_elsewhere)

    def instance_in(
        self,
        source: "Source",
        problem: str | None,
        question: dict[str, Any],
        also_elsewhere: Collection[str] = (),
    ) -> "Instance":
        """The instance in a source. Without a problem, the source must be an instance file."""
        from seqopt.instances.core.loading import asked_as, instance_from
        from seqopt.instances.core.problem import problem_type

        stored = instance_from(None, source) if problem is None else None
        own = (stored or problem_type(problem)).options
        asked = {k: v for k, v in question.items() if k in own or k not in also_elsewhere}
        instance = (
            asked_as(stored, None, asked) if stored else instance_from(problem, source, **asked)
        )
        if source.description and not source.is_instance_file:
            self.described = f"{source.description}: {instance.summary()}"
        return instance


def sequences_in(files: list[str] | None, reading: InputOptions) -> "StringsInstance":
    """The input of the commands that are about LCSs alone, and so name no problem."""
    from seqopt.instances.core.problem import PROBLEMS
    from seqopt.instances.core.strings import StringsInstance

    if files and files[0] in PROBLEMS and not os.path.exists(files[0]):
        raise InputError(f"this command takes no problem; leave out {files[0]}")
    source = reading.source(files or [])
    instance = reading.instance_in(source, None if source.is_instance_file else "lcs", {})
    if not isinstance(instance, StringsInstance):
        raise InputError(f"this command takes sequences, not a {instance.problem} instance")
    return instance

"""The input of the commands that are about LCSs alone, and so name no problem."""

import os
from typing import TYPE_CHECKING, Annotated

import typer

from seqopt.cli.options import Reading
from seqopt.runtime.errors import InputError

if TYPE_CHECKING:
    from seqopt.instances.core.strings import StringsInstance

SequenceFiles = Annotated[
    list[str] | None, typer.Argument(metavar="FILE", help="Sequences, or an instance file.")
]


def sequences_in(files: list[str] | None, reading: Reading) -> "StringsInstance":
    """Sequences from files, or those of an instance."""
    from seqopt.instances.core.problem import PROBLEMS
    from seqopt.instances.core.strings import StringsInstance

    if files and files[0] in PROBLEMS and not os.path.exists(files[0]):
        raise InputError(f"this command takes no problem; leave out {files[0]}")
    source = reading.source(files or [])
    instance = reading.instance_in(source, None if source.is_instance_file else "lcs", {})
    if not isinstance(instance, StringsInstance):
        raise InputError(f"this command takes sequences, not a {instance.problem} instance")
    return instance

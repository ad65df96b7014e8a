"""Writing an instance in the format that a file's name asks for."""

from os import PathLike

from seqopt.instances.base import Instance
from seqopt.instances.errors import InputError
from seqopt.instances.files import fasta
from seqopt.instances.files.output import format_suffix, write_text
from seqopt.instances.files.source import NamedSequence
from seqopt.instances.lcs import StringsInstance


def write_instance(instance: Instance, path: str | PathLike[str]) -> None:
    """FASTA for FASTA's usual suffixes, otherwise JSON. Only JSON keeps everything."""
    if format_suffix(path) not in fasta.SUFFIXES:
        instance.save(path)
    elif isinstance(instance, StringsInstance):
        records = map(NamedSequence, instance.labels, instance.strings)
        write_text(path, fasta.format_fasta(records))
    else:
        raise InputError(f"{path}: FASTA cannot hold a {instance.problem} instance")

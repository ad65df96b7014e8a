"""Writing an instance in the format that a file's name asks for."""

import csv
import io
import json
from os import PathLike
from typing import Any

from seqopt.instances.base import Instance
from seqopt.instances.clique import Clique
from seqopt.instances.errors import InputError
from seqopt.instances.files import fasta, graphs
from seqopt.instances.files.output import format_suffix, write_text
from seqopt.instances.files.source import NamedSequence
from seqopt.instances.matching import ThreeDM


def write_instance(instance: Instance, path: str | PathLike[str]) -> None:
    """FASTA, DIMACS, text or CSV by the suffix, otherwise JSON. Only JSON keeps everything."""
    suffix = format_suffix(path)
    strings = getattr(instance, "strings", None)
    if suffix in fasta.SUFFIXES and strings is not None:
        names = getattr(instance, "labels", None) or [f"s{k + 1}" for k in range(len(strings))]
        text = fasta.format_fasta(map(NamedSequence, names, strings))
    elif suffix in graphs.DIMACS_SUFFIXES and isinstance(instance, Clique):
        text = _dimacs(instance)
    elif suffix in (".txt", ".csv") and isinstance(instance, ThreeDM):
        if _has_unused_elements(instance):
            raise InputError(f"{path}: some element is in no triple, which only JSON can say")
        text = _table(instance.triples, suffix)
    elif suffix == ".txt" and strings is not None:
        text = _table([[s] if isinstance(s, str) else s for s in strings], suffix)
    elif suffix in {*fasta.SUFFIXES, *graphs.DIMACS_SUFFIXES, ".txt", ".csv"}:
        raise InputError(f"{path}: a {suffix} file cannot hold this {instance.problem} instance")
    else:
        text = instance.to_json()
    write_text(path, text)


def _dimacs(instance: Clique) -> str:
    comments = [f"k {instance.k}"] if instance.k else []
    names = json.loads(instance.model_dump_json(include={"vertices"}))["vertices"]
    if names != list(range(1, len(names) + 1)):
        comments += [f"vertex {i} {json.dumps(name)}" for i, name in enumerate(names, 1)]
    return graphs.format_dimacs(len(names), instance.numbered_edges().tolist(), comments)


def _has_unused_elements(instance: ThreeDM) -> bool:
    return len(set(instance.numbered_triples().flat)) < sum(map(len, instance.sets))


def _table(rows: list[Any], suffix: str) -> str:
    if suffix == ".csv":
        out = io.StringIO()
        csv.writer(out, lineterminator="\n").writerows(rows)
        return out.getvalue()
    if any(not row or any(len(str(cell).split()) != 1 for cell in row) for row in rows):
        raise InputError("plain text cannot hold empty sequences or names with spaces; write JSON")
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)

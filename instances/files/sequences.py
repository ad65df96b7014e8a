"""Sequences from files and literal strings: choosing the format, the tokens and the records."""

import os
import re
import unicodedata
import warnings
from collections.abc import Sequence
from os import PathLike

from seqopt.instances.files import biological, fasta, phylip
from seqopt.instances.files.foreign import refuse_foreign
from seqopt.instances.files.gene_orders import looks_like_gene_orders, read_gene_orders
from seqopt.instances.files.graphs.recognition import refuse_graphs
from seqopt.instances.files.mlcs import looks_like_mlcs, read_mlcs
from seqopt.instances.files.plain import read_plain, split
from seqopt.instances.files.records import chosen_records
from seqopt.instances.files.sequence_table import looks_like_table, read_sequence_table
from seqopt.instances.files.source import NamedSequence, Source
from seqopt.instances.files.text import TextFile
from seqopt.instances.values.sequences import Symbols
from seqopt.runtime.errors import InputError, SeqoptWarning

BIOLOGICAL = {"fasta": "FASTA", **biological.TITLES}
GENE_ORDERS = ("grimm", "unimog")
TITLES = {  # each value of --format, and what messages call it
    **BIOLOGICAL,
    **dict.fromkeys(GENE_ORDERS, "gene orders"),
    "mlcs": "an LCS benchmark",
    **dict.fromkeys(["csv", "header", "no-header"], "a table"),  # "csv" guesses if it has a header
    "text": "plain text",
}
FORMATS = ("auto", *TITLES)
TOKENS = ("chars", "words", "lines")


def read_sequences(
    *files: str | PathLike[str],
    records: str | int | Sequence[int | str] | None = None,
    tokens: str = "chars",
    format: str = "auto",
    encoding: str | None = None,
    keep_case: bool = False,
    keep_gaps: bool = False,
    columns: str | Sequence[str | int] | None = None,
    comments: str | None = None,
) -> list[Symbols]:
    """The sequences in sequence, alignment, table or plain text files.

    `records` chooses some, by number from 1 or by id. `columns` names a table's column. `tokens`
    says what a symbol is: "chars", "words" or "lines". `comments` has the marks that start a
    comment. By default, FASTA and the like are upper-cased and lose their gaps, missing data
    and final stops.
    """
    source = Source(
        files, (), records, tokens, format, encoding, keep_case, keep_gaps, columns, comments
    )
    return [record.symbols for record in read_source(source)]


def read_source(source: Source, *, by_position: bool = False) -> list[NamedSequence]:
    """The chosen records among those of the files, followed by the literal strings.

    With `by_position` the sequences will be compared position by position, so gaps matter.
    """
    if source.tokens not in TOKENS:
        raise InputError(f"tokens must be one of {', '.join(TOKENS)}, not {source.tokens!r}")
    source.require_format("sequences", FORMATS)
    of_words = GENE_ORDERS if source.tokens == "words" else ()
    if source.tokens != "chars" and source.format not in ("auto", "text", *of_words):
        raise InputError(f"--tokens {source.tokens} reads plain text, not {source.format}")
    if not source.files and not source.strings:
        raise InputError("no input: name files, or give sequences with -s")
    kinds = [_format_of(file, source) for file in source.texts]
    are_genes = [kind in GENE_ORDERS for kind in kinds]
    if any(are_genes) and (source.strings or not all(are_genes)):
        name = source.texts[are_genes.index(True)].name
        advice = "give every input in that form, and if need be use --format grimm"
        raise InputError(f"{name} holds gene orders, but another input does not; {advice}")
    records = []
    for file, kind in zip(source.texts, kinds, strict=True):
        records += _read_file(source, by_position, file, kind)
    records += [_literal(text, k, source.tokens) for k, text in enumerate(source.strings, 1)]
    upper_cased = [k for k, kind in enumerate(kinds) if kind in BIOLOGICAL and not source.keep_case]
    if upper_cased and any(map(_has_lower_case, records)):
        title = TITLES[kinds[upper_cased[0]]]
        cause = f"{title} is upper-cased, so other inputs' lower case matches nothing in it"
        source.texts[upper_cased[0]].warn(1, f"{cause}; see --keep-case")
    return chosen_records(records, source, [record.name for record in records])


def _format_of(file: TextFile, source: Source) -> str:
    if source.format != "auto":
        return source.format
    if source.tokens == "words" and looks_like_gene_orders(file):
        return "grimm"
    if source.tokens != "chars":
        if file.suffix in fasta.SUFFIXES:
            file.warn(1, f"with --tokens {source.tokens} this is plain text, headers included")
        return "text"
    if file.is_json:
        raise InputError(f"{file.name} is JSON; give an instance file alone, or use --format text")
    if source.columns:
        return "csv"
    if looks_like_mlcs(file) and not file.suffix.startswith(phylip.SUFFIXES):  # PHYLIP starts alike
        return "mlcs"
    refuse_graphs(file)
    if kind := biological.recognised(file):
        return kind
    if phylip.looks_like_phylip(file):
        return "phylip"
    refuse_foreign(file, "convert it to FASTA", "text")
    if looks_like_gene_orders(file):
        return "grimm"
    return "fasta" if fasta.looks_like_fasta(file) else "csv" if looks_like_table(file) else "text"


def _read_file(source: Source, by_position: bool, file: TextFile, kind: str) -> list[NamedSequence]:
    if source.columns and TITLES[kind] != TITLES["csv"]:
        raise InputError(f"--columns is for a table, not for {TITLES[kind]}")
    if kind in BIOLOGICAL:
        raw = fasta.read_fasta(file) if kind == "fasta" else biological.read_biological(file, kind)
        records = fasta.cleaned(file, raw, source)
        if by_position and [len(r.symbols) for r in raw] != [len(r.symbols) for r in records]:
            file.warn(1, "removing the gaps shifts the columns; --keep-gaps keeps the alignment")
    elif kind in GENE_ORDERS:
        records = read_gene_orders(file)
    elif kind == "mlcs":
        records = read_mlcs(file)
    elif kind == "text":
        records = read_plain(file, source)
    else:
        records = read_sequence_table(file, source)
    if not records:
        raise InputError(f"{file.name} holds no sequences")
    source.note_format(file, TITLES[kind])
    return records


def _literal(text: str, number: int, tokens: str) -> NamedSequence:
    """A sequence that was typed after -s."""
    if re.search(r"[./]", text) and os.path.isfile(text):
        message = f"-s {text} is taken as a sequence; to read that file, leave out the -s"
        warnings.warn(message, SeqoptWarning, stacklevel=2)
    return NamedSequence(f"string {number}", split(unicodedata.normalize("NFC", text), tokens))


def _has_lower_case(record: NamedSequence) -> bool:
    return isinstance(record.symbols, str) and bool(re.search("[a-z]", record.symbols))

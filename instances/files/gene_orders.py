"""Gene orders in the form of GRIMM and UniMoG: ">name", and then signed genes.

A symbol is a gene without its sign, so that a gene and its inverted copy are one family. A genome
is its chromosomes in the order of the file.
"""

import re
from typing import NamedTuple

from seqopt.instances.files import fasta
from seqopt.instances.files.source import NamedSequence
from seqopt.instances.files.text import TextFile

SUFFIXES = (".grimm", ".unimog")
CIRCULAR_ENDS = {"@", ")"}
ENDS = {"$", ";", "|", *CIRCULAR_ENDS}
GENE = r"[+-]?[^\s+\-(){}<>,$;@][^\s(){}<>,$;@]*"
# A mark that ends a chromosome may touch a gene. Only | can also stand inside a name.
WORD = r"[$;@)|]|[^\s$;@)]*[^\s$;@)|]"
QUALITY_SCORES = range(-5, 100)  # Solexa's go below 0


class Genome(NamedTuple):
    """The genes and the ends of chromosomes under the header on a line."""

    line: int
    name: str
    words: list[str]


def looks_like_gene_orders(file: TextFile) -> bool:
    """Whether the words under the headers are genes, and neither residues nor quality scores."""
    if file.suffix in SUFFIXES:
        return True
    opening = file.text[:1_000_000]
    if file.suffix == ".qual" or not re.match(r"(\s*(#|//).*\n)*\s*>", opening):
        return False
    body = re.sub(r"(?m)^[ \t]*[>;].*|(#|//).*", "", opening)
    if not re.search(r"\S[ \t]+\S|[$@|)]", body):
        return False
    genomes = [genome.words for genome in _genomes(file) if genome.words]
    genes = [word for words in genomes for word in words if word not in ENDS]
    if not genes or not all(re.fullmatch(GENE, gene) for gene in set(genes)):
        return False
    if genomes[0][-1] in ENDS:
        return True
    if all(re.fullmatch(r"[+-]?\d{1,18}", gene) for gene in genes):
        return _are_gene_numbers([[int(w) for w in words if w not in ENDS] for words in genomes])
    return file.suffix not in fasta.SUFFIXES and _are_gene_names(genes, body)


def _are_gene_numbers(genomes: list[list[int]]) -> bool:
    """Whether no quality scores could be these, or they are signed or permuted numbers from 1."""
    numbers = {number for genome in genomes for number in genome}
    if 0 in numbers:  # it can have no sign, so these are more likely counts or scores
        return False
    if not all(number in QUALITY_SCORES for number in numbers):
        return True
    families = set(map(abs, numbers))
    has_no_repeats = all(len(set(genome)) == len(genome) for genome in genomes)
    return families == set(range(1, len(families) + 1)) and (min(numbers) < 0 or has_no_repeats)


def _are_gene_names(genes: list[str], body: str) -> bool:
    """Whether the words are like cox1 or lysR, or signed, and not blocks of residues."""
    if not all(re.fullmatch(r"[+-]?[A-Za-z][\w.]*", gene) for gene in genes):
        return False
    named = sum(bool(re.search(r"\d|^\+|^-?[a-z]{3}[A-Z]$", gene)) for gene in genes)
    widths = {len(word) for line in body.splitlines() for word in line.split()[:-1]}
    return 2 * named > len(genes) or (len(widths) > 1 and any(gene[0] == "-" for gene in genes))


def read_gene_orders(file: TextFile) -> list[NamedSequence]:
    genomes = _genomes(file)
    records = [NamedSequence(genome.name, _unsigned_genes(file, genome)) for genome in genomes]
    _warn_of_assumptions(file, genomes)
    return records


def _genomes(file: TextFile) -> list[Genome]:
    genomes: list[Genome] = []
    for number, line in file.lines():
        text = re.sub(r"#.*|(^|\s)//.*", "", line).strip()
        if text.startswith(">"):
            name = (text[1:].split() or [f"genome {len(genomes) + 1}"])[0]
            genomes.append(Genome(number, name, []))
        elif genomes:
            genomes[-1].words.extend(re.findall(WORD, text))
        elif text:
            raise file.error(number, "genes with no '>name' line before them")
    return genomes


def _unsigned_genes(file: TextFile, genome: Genome) -> list[str | int]:
    genes = [word for word in genome.words if word not in ENDS]
    if not genes:
        raise file.error(genome.line, f"the genome {genome.name} has no genes")
    for gene in genes:
        if not re.fullmatch(GENE, gene):
            raise file.error(genome.line, f"{gene!r} in the genome {genome.name} is no gene")
    return [gene.lstrip("+-") for gene in genes]


def _warn_of_assumptions(file: TextFile, genomes: list[Genome]) -> None:
    """Give each warning once, at the first genome that needs it."""
    signed = [g for g in genomes if any(word[0] == "-" for word in g.words)]
    joined = [g for g in genomes if any(word in ENDS for word in g.words[:-1])]
    circular = [g for g in genomes if any(word in CIRCULAR_ENDS for word in g.words)]
    unended = [g for g in genomes if g.words[-1] not in ENDS]
    if signed:
        file.warn(signed[0].line, "the signs are dropped, so a gene matches its inverted copy")
    if joined:
        assumption = "the chromosomes are joined in the order of the file"
        file.warn(joined[0].line, f"{assumption}; another order may give another optimum")
    if circular:
        file.warn(circular[0].line, "a circular chromosome is read as linear, from its first gene")
    if unended and (joined or len(unended) < len(genomes)):
        file.warn(unended[0].line, "the last chromosome has no end mark; is the file cut short?")

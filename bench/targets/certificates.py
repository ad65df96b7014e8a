"""Certificates of real inputs: `python -m seqopt.bench.targets.certificates DATA_FOLDER [rflcs]`.

Each is checked by `check.pyz`, in a Python that sees no installed package.
"""

import csv
import json
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from seqopt.bench.report.statistics import duration
from seqopt.bench.targets.measure import (
    chain_letters,
    data_folder,
    header,
    require,
    row,
    total_seconds,
    wall_time,
)
from seqopt.hardness.generate import generate
from seqopt.instances.core.instance import Instance
from seqopt.instances.core.loading import read_instance
from seqopt.instances.files.sequences import read_sequences
from seqopt.instances.problems.diverse.of_lcs import DiverseLCS
from seqopt.instances.problems.lcs import LCS
from seqopt.solvers.certificates.standalone import write_checker
from seqopt.solvers.engine.solve import solve


class Measured(NamedTuple):
    kind: str
    answer: str
    bytes: int
    solving: float
    checking: float


def measure(instance: Instance) -> Measured:
    with tempfile.TemporaryDirectory() as folder:
        checker, saved, proof = (Path(folder, n) for n in ("check.pyz", "in.json", "proof.jsonl"))
        write_checker(checker)
        instance.save(saved)
        result = solve(instance, threads=1, certificate=proof)
        command = [sys.executable, "-I", "-S", checker, saved, proof]
        output, seconds = wall_time(subprocess.check_output, command)
        proved = json.loads(output)
        require(proved["status"] in ("optimal", "infeasible"), f"{instance.summary()}: {proved}")
        require(proved["objective"] == result.objective, instance.summary())
        answer = "no" if result.objective is None else str(result.objective)
        return Measured(
            proved["kind"], answer, proof.stat().st_size, total_seconds(result), seconds
        )


def instances(data: Path) -> Iterator[tuple[str, Instance]]:
    yield "`lcs`, two DNA strings of 100,000", generate("random", length=100_000, seed=1)
    for name, count in [("globins45.fa", 5), ("ls_orchid.fasta", 3), ("opuntia.fasta", 7)]:
        yield f"`lcs`, {count} of `{name}`", LCS(read_sequences(data / "fasta" / name)[:count])
    for name in ("uniform_q26n004k015-025", "uniform_q05n010k010-010"):
        yield f"`scs`, `{name}`", read_instance("scs", data / f"scs/{name}.txt")
    yield "`clique`, brock200_1", read_instance("clique", data / "dimacs/brock200_1.clq.b")
    genomes = read_sequences(data / "fasta/MT-human.fa", data / "fasta/MT-orang.fa")
    for kind in ("sum", "min"):
        yield f"`diverse-lcs`, mitochondria, K = 3, {kind}", DiverseLCS(genomes, k=3, measure=kind)
    for labels in ("input", "any"):
        for names in (20, 40):
            letters = chain_letters(data, slice(1, 4), names, labels)
            yield f"`dsssp`, 3 letters of {names} names, {labels} labels", letters
    for density in (3, 6):
        planted = generate("3dm-no", n=48, density=density, seed=1)
        yield f"`3dm-no`, n = 48, density {density}", planted.bare()


def repetition_free(data: Path) -> Iterator[tuple[str, Instance]]:
    """The files that `auto` proves, which are those with a published proof within 5 s."""
    lines = (data / "rflcs/published.tsv").read_text().splitlines()
    for entry in csv.DictReader(lines, delimiter="\t"):
        if entry["proved"] == "yes" and float(entry["seconds"]) <= 5:
            yield f"`{entry['file']}`", read_instance("rflcs", data / "rflcs" / entry["file"])


if __name__ == "__main__":
    chosen = repetition_free if sys.argv[2:] == ["rflcs"] else instances
    header("Input", "Answer", "Kind", "Bytes", "Solving and certifying", "`check.pyz`")
    for title, instance in chosen(data_folder()):
        kind, answer, length, solving, checking = measure(instance)
        row(title, answer, f"`{kind}`", f"{length:,}", duration(solving), duration(checking))

"""Times `--method solver`, which picks a formulation and a back end, on real inputs.

Run `python -m seqopt.bench.targets.solver DATA_FOLDER`. In the tables, "Max-Min" is K LCSs whose
least Hamming distance is greatest, and "Tree" is the summary tree (`dsssp`) of some chain letters.
"""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from seqopt.bench.targets.measure import (
    chain_letters,
    data_folder,
    header,
    require,
    row,
    total_seconds,
)
from seqopt.instances.core.instance import Instance
from seqopt.instances.core.loading import read_instance
from seqopt.solvers.checking.check import check
from seqopt.solvers.engine.solve import solve


class Case(NamedTuple):
    name: str
    instance: Instance
    is_checked: bool = False  # whether `check` is timed on it too


def cases(data: Path) -> Iterator[Case]:
    orchids, rosalind = data / "fasta" / "ls_orchid.fasta", data / "rosalind" / "lcsq_1.fasta"
    genomes = data / "fasta" / "MT-human.fa", data / "fasta" / "MT-orang.fa"
    yield Case("`lcs`, orchids 1, 2", read_instance("lcs", orchids, records="1,2"), True)
    yield Case("`lcs`, `lcsq_1`", read_instance("lcs", rosalind))
    for k in (3, 4):
        instance = read_instance("diverse-lcs", *genomes, k=k)
        yield Case(f"Max-Min, mitochondria, K = {k}", instance, k == 3)
    yield Case("Max-Min, `lcsq_1`, K = 3", read_instance("diverse-lcs", rosalind, k=3))
    for last, names, is_checked in [(4, 20, True), (4, 40, False), (5, 20, False)]:
        instance = chain_letters(data, slice(1, last), names, labels="input")
        yield Case(f"Tree, rows 2 to {last}, {names} names", instance, is_checked)


def print_solve_times(data: Path) -> None:
    """A row for each case. An optimum that the solver proves must be the DP's."""
    header("Instance", "Chosen", "Variables", "Result", "Time")
    for name, instance, _ in cases(data):
        result = solve(instance, "solver", time_limit=240)
        reference = solve(instance, "dp")
        require(reference.status == "optimal", name)
        require(result.status != "optimal" or result.objective == reference.objective, name)
        variables = f"{result.model_size.variables:,}" if result.model_size else ""
        outcome = f"{result.objective}, {result.status}"
        row(name, f"`{result.method}`", variables, outcome, f"{total_seconds(result):.1f} s")


def print_check_times(data: Path) -> None:
    """The time to compare all methods, and those whose proofs share no unchecked code."""
    header("`check`", "Independent proofs", "Time")
    for case in (case for case in cases(data) if case.is_checked):
        agreement = check(case.instance)
        require(agreement, case.name)
        took = sum(map(total_seconds, agreement.results))
        row(case.name, ", ".join(f"`{name}`" for name in agreement.proved_by), f"{took:.1f} s")


if __name__ == "__main__":
    print_solve_times(data_folder())
    print_check_times(data_folder())

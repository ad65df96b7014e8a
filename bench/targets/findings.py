"""Solver against DP: `python -m seqopt.bench.targets.findings DATA_FOLDER RESULTS_FOLDER`.

Each method gets growing instances until it first misses the time limit. The runs are stored in
RESULTS_FOLDER, so the command resumes.
"""

import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from seqopt.bench.report.statistics import Row, duration, relative
from seqopt.bench.runner import run_benchmark
from seqopt.bench.targets.measure import chain_letters, data_folder, header, require, row
from seqopt.instances.core.loading import read_instance

SECONDS = 30


class Experiment(NamedTuple):
    """An algorithm and then its rivals, and a suite's group for each size."""

    name: str
    methods: list[str]
    groups: dict[Any, dict[str, Any]]


def growing(family: str, size: str, sizes: list[int], group: Any = None, **fixed: Any) -> Any:
    return {n: {"family": family, "parameters": {size: n, **fixed}, **(group or {})} for n in sizes}


def generated() -> Iterator[Experiment]:
    methods = ["bit-parallel", "flow@highs", "staircase@mip", "match-pair@highs"]
    yield Experiment(
        "LCS, two DNA strings (length)", methods, growing("random", "length", [20, 60, 200, 600])
    )
    groups = growing("random", "length", [20, 40, 80, 160], strings=5)
    yield Experiment(
        "LCS, five DNA strings (length)", ["a-star", "flow@highs", "automaton@cpsat"], groups
    )
    for measure, methods in [("min", ["tuples@pulp", "paths@cpsat"]), ("sum", ["paths@highs"])]:
        group = {"problem": "diverse-lcs", "options": {"k": 4, "measure": measure}}
        groups = growing("random", "length", [60, 240, 960], group)
        yield Experiment(f"Diverse LCS, K = 4, {measure} (length)", ["dp", *methods], groups)
    group = {"problem": "diverse-set", "options": {"k": 5}}
    groups = growing("random", "strings", [30, 90, 270], group, length=12)
    yield Experiment(
        "Diverse set, K = 5, min (strings)", ["branch-and-bound", "subset@cpsat"], groups
    )
    groups = growing("clique-yes", "n", [60, 120, 240], {"optimise": True}, k=12, density=0.7)
    yield Experiment(
        "Planted clique (vertices)", ["branch-and-bound", "independent-sets@cpsat"], groups
    )
    groups = growing("3dm-no", "n", [32, 48, 64], density=5)
    yield Experiment("3DM with no matching (n)", ["exact-cover", "set-partition@cpsat"], groups)
    groups = growing("small-fork", "names", [4, 16, 64], labels="input")
    yield Experiment(
        "Summary tree, three sequences (names)", ["dp", "hyperflow@highs", "columns@pulp"], groups
    )
    groups = growing("random", "length", [8, 16, 32], {"problem": "scs"}, strings=3)
    yield Experiment(
        "Supersequence of three strings (length)", ["a-star", "flow@highs", "slots@cpsat"], groups
    )
    methods = ["dp", "hybrid", "flow@highs", "match-pair@highs"]
    for ratio, lengths in [(2, [128, 512, 2048]), (4, [64, 256, 512]), (8, [128, 256, 512])]:
        groups = {
            n: {"family": "rflcs-uniform", "parameters": {"length": n, "symbols": n // ratio}}
            for n in lengths
        }
        yield Experiment(
            f"Repetition-free LCS, {ratio} copies of a symbol (length)", methods, groups
        )


def real(data: Path, folder: Path) -> Iterator[Experiment]:
    def one(name: str, methods: list[str], instance: Any) -> Experiment:
        instance.save(path := folder / f"{len(name)}-{instance.problem}.json")
        return Experiment(name, methods, {instance.extent: {"files": [str(path.absolute())]}})

    orchids = read_instance("lcs", data / "fasta" / "ls_orchid.fasta", records="1,2")
    yield one("Orchid genes 1 and 2, LCS (length)", ["bit-parallel", "flow@highs"], orchids)
    genomes = read_instance("diverse-lcs", *sorted(data.glob("fasta/MT-*.fa")), k=3)
    yield one("Two mitochondria, K = 3, min (length)", ["dp", "tuples@pulp"], genomes)
    graph = read_instance("clique", data / "dimacs" / "C125.9.clq")
    yield one("DIMACS C125.9 (vertices)", ["branch-and-bound", "independent-sets@cpsat"], graph)
    letters = chain_letters(data, slice(1, 4), 40, "input")
    yield one("Three letters of 40 names (names)", ["dp", "hyperflow@highs"], letters)


def as_toml(value: Any) -> str:
    if not isinstance(value, dict):
        return json.dumps(value)
    return "{ " + ", ".join(f"{key} = {as_toml(inner)}" for key, inner in value.items()) + " }"


def run_sizes(experiment: Experiment, folder: Path) -> dict[str, dict[Any, Row]]:
    """Each method's solved runs, by size."""
    remaining = experiment.methods
    solved: dict[str, dict[Any, Row]] = {method: {} for method in remaining}
    for size, group in experiment.groups.items():
        group = {**group, "methods": remaining}
        suite = folder / "suite.toml"
        suite.write_text(f"time_limit = {SECONDS}\ninstances = [{as_toml(group)}]\n")
        benchmark = run_benchmark(suite, folder, workers=1)
        require(benchmark, experiment.name)
        for run in benchmark.rows:
            if run["outcome"] == "solved":
                solved[run["method"]][size] = run
        if not (remaining := [method for method in remaining if size in solved[method]]):
            break
    return solved


def report(experiment: Experiment, solved: dict[str, dict[Any, Row]]) -> None:
    """Each method at the largest size that it proved, beside the algorithm at that size."""
    algorithm = solved[experiment.methods[0]]
    title = f"{experiment.name}, up to {max(experiment.groups):,}"
    for method, runs in solved.items():
        cells = ["none", "", "", "", ""]
        if runs:
            run = runs[size := max(runs)]
            cells[:2] = f"{size:,}", duration(run["seconds"])
            if runs is not algorithm and size in algorithm:
                cells[2] = f"{run['seconds'] / algorithm[size]['seconds']:,.1f}"
            if None not in (run["lp_bound"], run["objective"]):
                cells[3] = f"{relative(run['lp_bound'], run['objective']):.1%}"
            cells[4] = "" if run["nodes"] is None else f"{run['nodes']:,}"
        row(title, f"`{method}`", *cells)
        title = ""


if __name__ == "__main__":
    (results := Path(sys.argv[2])).mkdir(parents=True, exist_ok=True)
    header("Instances", "Method", "Proves to", "Time", "× algorithm", "LP gap", "Nodes")
    for experiment in [*real(data_folder(), results), *generated()]:
        report(experiment, run_sizes(experiment, results))

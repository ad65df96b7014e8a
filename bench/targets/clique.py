"""DIMACS graphs, beside cliquer: `python -m seqopt.bench.targets.clique DATA_FOLDER`."""

import random
import re
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Any

from seqopt.bench.report.statistics import duration
from seqopt.bench.targets.measure import data_folder, found_after, header, require, row, wall_time
from seqopt.instances.core.instance import Instance
from seqopt.instances.core.loading import read_instance
from seqopt.instances.core.writing import write_instance
from seqopt.solvers.engine.solve import solve

CLIQUE_NUMBERS = {
    "keller4": 11,
    "C125.9": 34,
    "brock200_1": 21,
    "brock400_2": 29,
    "p_hat700-3": 62,
    "p_hat1500-2": 65,
    "san400_0.9_1": 100,
    "sanr200_0.9": 42,
    "MANN_a45": 345,
    "keller5": 27,
}
TO_PROVE = ("san400_0.9_1", "sanr200_0.9", "MANN_a45", "keller5")
SECONDS = 10
HIDDEN, SHUFFLES = "brock400_2", 8


def by_cliquer(instance: Instance, known: int) -> str:
    """What cliquer proves in the time, or else the largest clique in its progress lines."""
    if not shutil.which("cliquer"):
        return "not installed"
    with tempfile.TemporaryDirectory() as folder:
        write_instance(instance, path := Path(folder, "graph.clq"))
        command = ["timeout", str(SECONDS), "stdbuf", "-oL", "cliquer", "-u", str(path)]
        done, seconds = wall_time(subprocess.run, command, capture_output=True, text=True)
    if size := re.search(r"size=(\d+)", done.stdout):
        require(int(size[1]) == known, "cliquer")
        return f"proved, {duration(seconds)}"
    sizes = re.findall(r"\(max +(\d+)\)", done.stdout + done.stderr)
    return f"{sizes[-1] if sizes else 'nothing'}, not proved"


def _read(name: str) -> Any:
    return read_instance("clique", next(data_folder().glob(f"dimacs/{name}.clq*")))


def hidden_clique() -> None:
    """Solve under other seeds and orders of the vertices, since one run could be lucky."""
    instance = _read(HIDDEN)
    header("Seed", f"`auto` finds in {HIDDEN}, with its vertices shuffled")
    for seed in range(1, SHUFFLES + 1):
        vertices = random.Random(seed).sample(instance.vertices, len(instance.vertices))
        result = solve(
            instance.replace(vertices=vertices), time_limit=SECONDS, threads=1, seed=seed
        )
        row(seed, f"{result.objective}, {found_after(result)}")


def published_graphs() -> None:
    header("Graph", "Published", "`auto` finds", "`auto` proves", f"cliquer, {SECONDS} s")
    for name, known in CLIQUE_NUMBERS.items():
        instance = _read(name)
        result = solve(instance, time_limit=60 if name in TO_PROVE else SECONDS, threads=1)
        require(result.objective <= known <= result.bound, name)  # type: ignore[operator]
        is_proved = result.status == "optimal"
        proof = duration(result.timings.solve) if is_proved else f"at most {result.bound}"
        found = f"{result.objective}, {found_after(result)}"
        row(name, known, found, proof, by_cliquer(instance, known))


if __name__ == "__main__":
    published_graphs()
    hidden_clique()

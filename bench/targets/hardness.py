"""Where each family gets hard: `python -m seqopt.bench.targets.hardness PICTURE.png`."""

import math
import sys
from typing import Any

from matplotlib.figure import Figure

from seqopt.bench.targets.measure import header, require, row, total_seconds
from seqopt.hardness.generate import generate
from seqopt.hardness.reduce import reduce
from seqopt.runtime.errors import InputError
from seqopt.solvers.checking.contradictions import against_all
from seqopt.solvers.engine.solve import solve

SECONDS = 1.0
SIZES = [8, 12, 16, 24, 32, 48, 64, 96, 128, 192, 256, 384, 512, 768, 1024]
BACKENDS = ["cpsat", "highs", "mip", "pulp"]
REDUCED = "as a diverse set, by dp"
CLIQUE = ([0.3, 0.5, 0.7, 0.85], ["branch-and-bound", *(f"independent-sets@{b}" for b in BACKENDS)])
MATCHING = ([2, 3, 5, 8], ["exact-cover", *(f"set-partition@{b}" for b in BACKENDS)])
FAMILIES: dict[str, Any] = {
    "clique-yes": CLIQUE,
    "clique-no": CLIQUE,
    "3dm-yes": MATCHING,
    "3dm-no": MATCHING,
}


def least_unexpected_clique(n: int, density: float) -> int:
    """The least k of which a random graph is expected to hold less than one clique."""
    return next(k for k in range(3, n + 2) if math.comb(n, k) * density ** math.comb(k, 2) < 1)


def largest_solved(family: str, density: float, method: str) -> int:
    """The last size before the first that is not answered in time."""
    solved, name = 0, "dp" if method == REDUCED else method
    for n in SIZES:
        k: Any = {"k": least_unexpected_clique(n, density)} if "clique" in family else {}
        try:
            instance = generate(family, n=n, density=density, seed=1, **k)
        except InputError:
            continue  # too small for this density
        try:
            instance = reduce(instance, "diverse-set") if method == REDUCED else instance
            if not solved:
                solve(instance, name, time_limit=5 * SECONDS)  # starts the worker
            result = solve(instance, name, time_limit=SECONDS, threads=1)
        except InputError:
            break
        require(not against_all(instance, [result]), f"{family}, {method}, n = {n}")
        if result.status == "unknown" or total_seconds(result) > SECONDS:
            break
        solved = n
    return solved


def main(path: str) -> None:
    figure = Figure(figsize=(10, 7.5), layout="constrained")
    panels = figure.subplots(2, 2, sharey=True).flat
    for axes, (family, (densities, methods)) in zip(panels, FAMILIES.items(), strict=True):
        header(f"`{family}`, density", *densities)
        for place, method in enumerate([*methods, REDUCED]):
            sizes = [largest_solved(family, density, method) for density in densities]
            row(method, *sizes)
            nudge = 1.025 ** (place - 2.5)  # keeps ties visible
            nudged = [size * nudge if size else math.nan for size in sizes]
            axes.plot(densities, nudged, marker="os^vDx"[place], label=method, ms=5)
        axes.set(title=family, xlabel="density", yscale="log", xticks=densities)
        axes.set_yticks(SIZES[::2], map(str, SIZES[::2]))
        axes.minorticks_off()
        axes.grid(alpha=0.3)
        if family.endswith("no"):
            axes.legend(fontsize=8, loc="upper left", bbox_to_anchor=(1, 1))
        else:
            axes.set_ylabel(f"largest n answered in {SECONDS:g} s")
    figure.savefig(path, dpi=100)


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) > 1 else "hardness.png")

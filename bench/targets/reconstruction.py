"""The comparison of the paper's Figure 5: `python -m seqopt.bench.targets.reconstruction PICTURE`.

Each method rebuilds simulated chain letters with its parameter (the node cost α, or the threshold
β) swept, and its tree is scored by the error at fixed node costs and by distance to the true tree.
"""

import sys
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from seqopt.exact.dsssp.tree_distance import tree_distance
from seqopt.hardness.generate import generate
from seqopt.solvers.engine.solve import solve

PARAMETERS = [2, 4, 6, 8, 10, 14, 18, 22, 26]
METHODS = {"arborescence": "C1", "build-tree": "C0", "local-search": "C2"}
NODE_COSTS = {5: ":", 10: "-", 20: "--"}
SMALL_SEEDS, LARGE_SEED, LARGE_SEQUENCES = range(1, 6), 1, 30


def scores(instance: Any, method: str) -> list[list[float]]:
    """For each parameter: the error at each node cost over the true tree's, then the distance."""
    truth = instance.as_solution(instance.known.solution)
    judges = [instance.replace(node_cost=cost) for cost in NODE_COSTS]
    true_errors = [judge.evaluate(truth) for judge in judges]
    rows = []
    for parameter in PARAMETERS:
        limit = 1.5 if method == "local-search" else None
        tree: Any = solve(instance.replace(node_cost=parameter), method, time_limit=limit).solution
        errors = [
            judge.evaluate(tree) / true for judge, true in zip(judges, true_errors, strict=True)
        ]
        rows.append([*errors, tree_distance(tree, truth) / len(truth.parent)])
    return rows


def main(path: str) -> None:
    figure = Figure(figsize=(13, 4.2), layout="constrained")
    large, small, distance = figure.subplots(1, 3)
    for method, colour in METHODS.items():
        if method != "local-search":
            instance = generate("chain-letter", sequences=LARGE_SEQUENCES, seed=LARGE_SEED)
            rows = np.array(scores(instance, method))
            for k, (cost, style) in enumerate(NODE_COSTS.items()):
                label = f"{method}, λ = {cost}"
                large.plot(PARAMETERS, rows[:, k], style, color=colour, label=label)
        trials = np.array([scores(generate("chain-letter", seed=s), method) for s in SMALL_SEEDS])
        for axes, values in [(small, trials[:, :, 1]), (distance, trials[:, :, -1])]:
            axes.plot(PARAMETERS, values.mean(axis=0), "o-", color=colour, label=method, ms=3)
            lowest, highest = values.min(axis=0), values.max(axis=0)
            axes.fill_between(PARAMETERS, lowest, highest, color=colour, alpha=0.15)
    large.set(title=f"(a) {LARGE_SEQUENCES} sequences", ylabel="error / the true tree's error")
    small.set(title="(b) 15 sequences, λ = 10", ylabel="error / the true tree's error")
    distance.set(title="(c) 15 sequences", ylabel="edit distance to the true tree, per true node")
    for axes in (large, small, distance):
        axes.set(xlabel="node cost α, or threshold β")
        axes.grid(alpha=0.3)
        axes.legend(fontsize=8)
    large.set_ylim(top=2.4)  # room for the legend
    large.legend(fontsize=8, ncols=2, loc="upper center")
    distance.set_ylim(bottom=0)
    figure.savefig(path, dpi=100)


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) > 1 else "reconstruction.png")

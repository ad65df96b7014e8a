"""A clique in the terminal, and inside its graph in a plot."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from rich.text import Text

from seqopt.instances.problems.clique import Clique, CliqueSolution
from seqopt.views.symbols import clipped, spelled

MOST_DRAWN = 40  # about as many labels as fit round the circle
MOST_IN_MATRIX = 1500  # already more rows than the picture has pixels


def lines(instance: Clique, solution: CliqueSolution, width: int) -> Iterator[Text]:
    yield Text(f"vertices     {spelled(solution.vertices)}")


def draw(instance: Clique, solution: CliqueSolution, figure: Any) -> None:
    """A small graph on a circle; a large one as its adjacency matrix, the clique first."""
    figure.set_size_inches(7, 7.2)
    axes, members = figure.subplots(), set(solution.vertices)
    chosen = np.array([vertex in members for vertex in instance.vertices], np.bool_)
    edges = instance.numbered_edges()
    if len(chosen) <= MOST_DRAWN:
        _draw_circle(instance, chosen, edges, axes)
        return
    order = np.lexsort((-np.bincount(edges.ravel(), minlength=len(chosen)), ~chosen))
    places = np.argsort(order)[edges]
    shown = min(len(chosen), MOST_IN_MATRIX)
    u, v = places[(places < shown).all(axis=1)].T
    picture = np.ones((shown, shown, 3))
    picture[u, v] = picture[v, u] = np.where(
        np.maximum(u, v)[:, None] < len(members), (0.8, 0.1, 0.1), 0.6
    )
    axes.imshow(picture)
    axes.set_xlabel("adjacency matrix: the clique first, then by falling degree")


def _draw_circle(instance: Clique, chosen: Any, edges: Any, axes: Any) -> None:
    angles = 2 * np.pi * np.arange(len(chosen)) / max(len(chosen), 1)
    x, y = np.sin(angles), np.cos(angles)
    inside = chosen[edges].all(axis=1)
    axes.plot(x[edges[~inside].T], y[edges[~inside].T], color="#c3c9d0", lw=0.6)
    axes.plot(x[edges[inside].T], y[edges[inside].T], color="C3", lw=2)
    axes.scatter(x, y, c=["C3" if member else "#555555" for member in chosen], zorder=3)
    for vertex, a, b in zip(instance.vertices, x, y, strict=True):
        axes.text(1.1 * a, 1.1 * b, clipped(vertex, 12), ha="center", va="center", fontsize=9)
    axes.set(aspect="equal", xlim=(-1.25, 1.25), ylim=(-1.25, 1.25))
    axes.axis("off")

"""Networks whose vertices are points, one position in each sequence, and flows through them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from seqopt.formulations.core.linear import Linear
from seqopt.formulations.core.model import Model
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget
from seqopt.runtime.limits import refuse_past

END = -1
MOST_ARCS = 1_000_000  # a round cap on memory: each arc becomes a variable of the model


class Arcs(NamedTuple):
    """A batch of arcs: arc a leads from point number tail[a] to all the points heads[a]."""

    tail: Array
    heads: Array
    cost: Array


@dataclass(frozen=True)
class Network:
    """A directed hypergraph. Vertex v is points[v], 0 is the source, and a head may be END."""

    points: Array
    tail: Array
    heads: Array
    cost: Array

    def unit_flow(self, model: Model) -> Linear:
        """A binary for each arc: one unit leaves the source, and what enters a vertex leaves it."""
        vertices = len(self.points)
        x = model.binaries("x", len(self.tail))
        arc, side = np.nonzero(self.heads != END)
        entering = x[arc].sum_by(self.heads[arc, side], vertices)
        model.require(
            "flow", x.sum_by(self.tail, vertices) - entering == (np.arange(vertices) == 0)
        )
        return x


def explore(
    end: Array, arcs_from: Callable[[Array], Arcs], batch: int, budget: Budget, most: float
) -> Network:
    """The network of all points that the origin reaches, by breadth-first search in batches."""
    points = [(0,) * len(end)]
    vertex_at = {points[0]: 0, tuple(end.tolist()): END}
    found: list[tuple[Array, Array, Array]] = []
    done = count = 0
    while done < len(points):
        budget.checkpoint()
        asked = np.array(points[done : done + batch], np.int64)
        arcs = arcs_from(asked)
        refuse_past(count := count + len(arcs.tail), most, "arcs or more")
        heads = list(map(tuple, arcs.heads.reshape(-1, len(end)).tolist()))
        for point in heads:
            if point not in vertex_at:
                vertex_at[point] = len(points)
                points.append(point)
        numbers = np.array([vertex_at[point] for point in heads], np.int64)
        found.append((done + arcs.tail, numbers.reshape(arcs.heads.shape[:2]), arcs.cost))
        done += len(asked)
    return Network(np.array(points), *map(np.concatenate, zip(*found, strict=True)))

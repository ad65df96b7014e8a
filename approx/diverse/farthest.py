"""The string of a graph that is farthest, in total, from given ones, and is not one of them."""

from typing import NamedTuple

import numpy as np

from seqopt.instances.graphs.core import Core
from seqopt.instances.values.codes import Array
from seqopt.runtime.jit import inlined, kernel


class Routes(NamedTuple):
    """For each vertex, the cost and the first edge of a shortest path onwards."""

    cost: Array
    via: Array

    @classmethod
    def empty(cls, core: Core) -> "Routes":
        return cls(np.zeros(core.layer_start[-1]), np.zeros(core.layer_start[-1], np.int64))


class Groups(NamedTuple):
    """Paths grouped by common prefix. A group is a linked list, headed by its *lead*."""

    next_member: Array  # the next member of a path's group, or else the number of paths
    leads_from: Array  # the layer from which a path leads a group
    prefix_cost: Array  # the price of a path's prefix
    taken_by: Array  # for each edge, the lead of the last group in which a path took it
    tail: Array  # and the last path that did

    @classmethod
    def single(cls, core: Core, paths: Array) -> "Groups":
        count, layers = paths.shape
        leads_from = np.where(np.arange(count) == 0, 0, layers)
        taken_by, tail = np.full((2, len(core.target)), -1)
        return cls(np.arange(1, count + 1), leads_from, np.zeros(count), taken_by, tail)


@inlined
def cheapest_routes(core: Core, price: Array, first: int, last: int, routes: Routes) -> None:
    """Fill the routes of layers first:last, given the costs in layer `last`."""
    cost, via = routes
    for v in range(core.layer_start[last] - 1, core.layer_start[first] - 1, -1):
        cost[v], via[v] = np.inf, core.edge_start[v]
        for edge in range(core.edge_start[v], core.edge_start[v + 1]):
            total = price[core.slot[edge]] + cost[core.target[edge]]
            if total < cost[v]:
                cost[v], via[v] = total, edge


@inlined
def follow(core: Core, via: Array, vertex: int, path: Array, first: int, last: int) -> None:
    """Write path[first:last] by following `via` from a vertex of layer `first`."""
    for layer in range(first, last):
        path[layer] = via[vertex]
        vertex = core.target[via[vertex]]


def farthest_path(core: Core, users: Array, others: Array, path: Array) -> float:
    """Write the path, not among `others`, whose slots have the fewest users; return how many.

    With users[s] the number of the others that use slot s, that is the farthest path.
    """
    routes = Routes.empty(core)
    _cheapest_path(core, users, routes, path)
    if _is_among(path, others):
        return _cheapest_detour(core, users, routes, others, Groups.single(core, others), path)
    return routes.cost[0]


@kernel
def _cheapest_path(core: Core, price: Array, routes: Routes, path: Array) -> None:
    """Fill the routes of the whole graph, and write the one from the source."""
    cheapest_routes(core, price, 0, len(path), routes)
    follow(core, routes.via, 0, path, 0, len(path))


@kernel
def _is_among(path: Array, others: Array) -> bool:
    """Whether one of the others is this very path."""
    for other in range(len(others)):
        layer = 0
        while layer < len(path) and others[other, layer] == path[layer]:
            layer += 1
        if layer == len(path):
            return True
    return False


@kernel
def _cheapest_detour(
    core: Core, price: Array, routes: Routes, others: Array, groups: Groups, path: Array
) -> float:
    """Write the cheapest path that is none of the others, and return its price.

    It follows some of them for a while, takes an edge that none of those do, and is then free.
    """
    count, layers = others.shape
    best, best_guide, best_layer, best_edge = np.inf, 0, 0, 0
    # Two paths are in one group exactly if they agree before `layer`.
    for layer in range(layers):
        for lead in range(count):
            if groups.leads_from[lead] > layer:
                continue
            _split_group(groups, others, lead, layer)
            vertex = core.source[others[lead, layer]]
            for edge in range(core.edge_start[vertex], core.edge_start[vertex + 1]):
                total = groups.prefix_cost[lead] + price[core.slot[edge]]
                total += routes.cost[core.target[edge]]
                if groups.taken_by[edge] != lead and total < best:
                    best, best_guide, best_layer, best_edge = total, lead, layer, edge
        for member in range(count):
            groups.prefix_cost[member] += price[core.slot[others[member, layer]]]
    for layer in range(best_layer):
        path[layer] = others[best_guide, layer]
    path[best_layer] = best_edge
    follow(core, routes.via, core.target[best_edge], path, best_layer + 1, layers)
    return best


@inlined
def _split_group(groups: Groups, paths: Array, lead: int, layer: int) -> None:
    """Split a group by the edges that its members take in this layer, and mark those as taken."""
    next_member, leads_from, _, taken_by, tail = groups
    member = lead
    while member < len(paths):
        follower, edge = next_member[member], paths[member, layer]
        next_member[member] = len(paths)
        if taken_by[edge] == lead:
            next_member[tail[edge]] = member
        else:
            leads_from[member] = layer + 1
        taken_by[edge], tail[edge], member = lead, member, follower

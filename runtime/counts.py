"""Counts as text for people."""

import math


def amount(number: float) -> str:
    """A count however large."""
    if number < 10**10:
        return f"{round(number):,}"
    exponent = math.floor(math.log10(number))
    return f"{10 ** (math.log10(number) - exponent):.1f}e{exponent}"


def counted(number: float, one: str, many: str = "") -> str:
    """For example "1 edge" or "1,200 edges"."""
    return f"{amount(number)} {one if number == 1 else many or one + 's'}"


def graph_size(vertices: float, edges: float) -> str:
    return f"{counted(vertices, 'vertex', 'vertices')}, {counted(edges, 'edge')}"

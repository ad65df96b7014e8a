"""A branch tree: a proof by cases that a search would find nothing.

Each line belongs to one node, in depth-first order. From the node and its line, the problem works
out the node's children, such that whatever is sought at the node is also at one of them. So a node
without children holds nothing, and if the tree comes to an end, neither does its root.
"""

from collections.abc import Callable, Iterator
from typing import Any

from ..reading import Certificate
from ..values import require


def walk(root: Any, children: Callable[..., Iterator[Any]], certificate: Certificate) -> None:
    """Read the lines of one tree. `children(node, line)` raises Refused if the line is wrong."""
    lines, unvisited = iter(certificate), [iter([root])]  # an iterator of nodes for each depth
    while unvisited:
        if (node := next(unvisited[-1], None)) is None:
            unvisited.pop()
        else:
            line = next(lines, None)
            require(line is not None, "the tree ends before all its branches are closed")
            unvisited.append(children(node, line))

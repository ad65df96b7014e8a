"""A labelled summary tree, and its export to networkx, Newick and DOT, without recursion."""

import re
from typing import Any

from pydantic import StrictInt

from seqopt.instances.core.instance import Solution
from seqopt.runtime.errors import InvalidSolutionError

ROOT = -1


class SummaryTree(Solution):
    """Node v has `label[v]` and `parent[v]`, which is -1 under the sentinel root.

    Sequence s ends at node `end[s]`; an empty one may end at -1.
    """

    parent: list[StrictInt]
    label: list[str]
    end: list[StrictInt]

    def children(self) -> list[list[int]]:
        """Each node's children. The sentinel's come last, so index -1 finds them."""
        children: list[list[int]] = [[] for _ in range(len(self.parent) + 1)]
        for node, parent in enumerate(self.parent):
            children[parent].append(node)
        return children

    def preorder(self) -> list[int]:
        """The nodes, each before its children, or InvalidSolutionError if this is no tree."""
        size = len(self.parent)
        if len(self.label) != size:
            raise InvalidSolutionError(f"{len(self.label)} labels for {size} nodes")
        for node in [*self.parent, *self.end]:
            if not ROOT <= node < size:
                raise InvalidSolutionError(f"there is no node {node}")
        children, order = self.children(), []
        stack = children[ROOT][::-1]
        while stack:
            order.append(stack.pop())
            stack += children[order[-1]][::-1]
        if len(order) < size:
            raise InvalidSolutionError("the parents form a cycle")
        return order

    def endings(self) -> dict[int, list[int]]:
        """The sequences, counted from 1, that end at each node where any does."""
        ending: dict[int, list[int]] = {}
        for number, node in enumerate(self.end, 1):
            ending.setdefault(node, []).append(number)
        return ending

    def to_networkx(self) -> Any:
        """A DiGraph rooted at -1, with `label` and `sequences` (indices from 0) on the nodes."""
        import networkx

        graph, ending = networkx.DiGraph(), self.endings()
        for node, label in [(ROOT, ""), *enumerate(self.label)]:
            graph.add_node(node, label=label, sequences=[n - 1 for n in ending.get(node, [])])
        graph.add_edges_from((parent, node) for node, parent in enumerate(self.parent))
        return graph

    def to_newick(self) -> str:
        """Every node is named by its label; a comment lists the sequences that end there."""
        children, ending, parts = self.children(), self.endings(), []
        stack: list[int | str] = [";\n", ROOT]
        while stack:
            if isinstance(item := stack.pop(), str):
                parts.append(item)
                continue
            name = "" if item == ROOT else self.label[item]
            if item != ROOT and not re.fullmatch(r"[^\W_]+", name):
                name = "'" + name.replace("'", "''") + "'"
            if item in ending:
                name += f"[&&NHX:ends={'|'.join(map(str, ending[item]))}]"
            stack.append(name)
            if below := children[item]:
                stack += [")", *[part for child in below[::-1] for part in (child, ",")][:-1], "("]
        return "".join(parts)

    def to_dot(self) -> str:
        """For Graphviz. Nodes at which sequences end are boxes, marked with their numbers."""
        ending, lines = self.endings(), ["digraph summary {", "  node [shape=plaintext];"]
        for node, label in [(ROOT, "•"), *enumerate(self.label)]:
            text = label.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") or "ε"
            text = text.replace("\n", "\\n")
            marks = ", ".join(map(str, ending.get(node, [])))
            style = f', shape=box, xlabel="{marks}"' if marks else ""
            lines.append(f'  {node} [label="{text}"{style}];')
        lines += [f"  {parent} -> {node};" for node, parent in enumerate(self.parent)]
        return "\n".join([*lines, "}\n"])

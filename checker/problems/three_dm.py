"""Three-dimensional matching. A certificate numbers the elements from 0, set after set."""

from collections.abc import Iterator
from typing import Any

from ..kinds.branch_tree import walk
from ..problem import Argument, Problem
from ..reading import Certificate
from ..values import field, listed, name, require, whole, wholes


class ThreeDM(Problem):
    fields = ("sets", "triples")

    def __init__(self, instance: dict[str, Any]) -> None:
        rows = [list(map(name, listed(row, 3))) for row in listed(field(instance, "triples"))]
        given = [list(map(name, listed(names))) for names in listed(instance.get("sets", []))]
        sets = given or [list(dict.fromkeys(row[side] for row in rows)) for side in range(3)]
        elements = [(side, item) for side, names in enumerate(listed(sets, 3)) for item in names]
        self.number = {element: i for i, element in enumerate(elements)}
        require(len(self.number) == len(elements), "a set lists an element twice")
        self.size = max(map(len, sets))
        self.triples = dict.fromkeys(map(self.numbered, instance["triples"]))  # each once, in order

    def numbered(self, triple: Any) -> tuple[int, ...]:
        elements = list(enumerate(map(name, listed(triple, 3))))
        require(self.number.keys() >= set(elements), "a triple has an element of no set")
        return tuple(self.number[element] for element in elements)

    def value(self, solution: Any, certificate: Certificate) -> int:
        chosen = list(map(self.numbered, listed(field(solution, "triples"))))
        require(all(triple in self.triples for triple in chosen), "a chosen triple is not given")
        covered = sorted(element for triple in chosen for element in triple)
        require(covered == list(range(len(self.number))), "not every element is covered once")
        return len(chosen)

    def arguments(self) -> dict[str, Argument]:
        refutations = {"prices": self.by_prices, "branch-tree": self.by_branch_tree}
        return {"counting": lambda *_: self.size, **refutations}

    def by_prices(self, claimed: Any, certificate: Certificate) -> None:
        """The next line has a modulus and a price for each element. A matching costs their total.

        So there is none if each triple costs a multiple of the modulus and the total is no such
        multiple; or, with a modulus of 0, if the total is negative and no triple's cost is.
        """
        modulus, prices = listed(certificate.next_line(), 2)
        total = sum(wholes(prices, len(self.number)))
        costs = [prices[x] + prices[y] + prices[z] for x, y, z in self.triples]
        if whole(modulus, 0):
            holds = total % modulus != 0 and all(cost % modulus == 0 for cost in costs)
        else:
            holds = total < 0 and all(cost >= 0 for cost in costs)
        require(holds, "the prices do not rule out a matching")

    def by_branch_tree(self, claimed: Any, certificate: Certificate) -> None:
        """A node is the elements that are covered so far, and its line names one that is not.

        A matching must cover that one too, so each of its triples that still fits makes a child.
        """
        triples_with: list[list[tuple[int, ...]]] = [[] for _ in self.number]
        for triple in self.triples:
            for element in triple:
                triples_with[element].append(triple)

        def children(covered: set[int], line: Any) -> Iterator[set[int]]:
            require(whole(line, 0, len(self.number) - 1) not in covered, "it is covered already")
            certificate.spend(len(triples_with[line]))
            for triple in triples_with[line]:
                if covered.isdisjoint(triple):
                    covered.update(triple)
                    yield covered
                    covered.difference_update(triple)  # the child's whole tree has been read

        walk(set(), children, certificate)

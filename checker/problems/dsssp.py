"""Summary trees. Inside this module, each cost is multiplied by `scale` to make it whole."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache
from itertools import accumulate, combinations, product, starmap
from math import ceil, lcm
from sys import intern
from typing import Any

from ..problem import Argument, Problem
from ..reading import Certificate
from ..values import LARGEST, Number, field, listed, number, require, require_only, whole, wholes

FORBIDDEN = LARGEST**3  # stands for "inf": no solution may pay it, and it is below the true cost
STEPS_PER_ENTRY = 500  # of a table or cache, so that the limit on steps also limits the memory


def texts(value: Any) -> list[str]:
    require(all(type(item) is str for item in listed(value)), "names and labels must be strings")
    return list(map(intern, value))  # so that equal ones compare at once, however long


class DSSSP(Problem):
    fields = ("sequences", "node_cost", "node_cost_suggested", "labels", "costs")
    maximize = False

    def __init__(self, instance: dict[str, Any]) -> None:
        self.sequences = [texts(names) for names in listed(field(instance, "sequences"))]
        require(self.sequences and all(map(all, self.sequences)), "no sequence, or an empty name")
        self.names, self.labels = {""}.union(*self.sequences), instance.get("labels", "any")
        require(self.labels in ("any", "input"), 'the labels must be "any" or "input"')
        edits = {} if instance.get("costs") is None else instance["costs"]
        require_only(edits, "substitute", "insert", "delete", "special")
        given: dict[Any, Any] = {k: edits.get(k, 1) for k in ("substitute", "insert", "delete")}
        for entry in listed(edits.get("special", [])):
            old, new = texts(listed(entry, 3)[:2])
            require(len(old) <= 1 and len(new) <= 1, "edit costs are for single characters")
            require(old != new or entry[2] == 0, "keeping a character must cost 0")
            require(given.setdefault((old, new), entry[2]) == entry[2], "an edit has two costs")
        given["node"] = number(field(instance, "node_cost"))
        costs = {k: FORBIDDEN if cost == "inf" else number(cost) for k, cost in given.items()}
        self.scale = 1
        for cost in costs.values():
            require(cost >= 0, "a cost must not be negative")
            self.scale = whole(lcm(self.scale, cost.denominator), 1)
        self.cost = {k: int(cost * self.scale) for k, cost in costs.items()}

    def value(self, solution: Any, certificate: Certificate) -> Number:
        label = texts(field(solution, "label"))
        certificate.spend(STEPS_PER_ENTRY * sum(map(len, label)))  # for the rows of `_align`
        require(self.labels == "any" or self.names.issuperset(label), "a label is no input name")
        parent = wholes(field(solution, "parent"), len(label), -1, len(label) - 1)
        ends = wholes(field(solution, "end"), len(self.sequences), -1, len(label) - 1)
        ancestor = [*parent, -1]  # so that the root, -1, is its own parent
        for _ in range(len(label).bit_length()):  # each round looks twice as far up
            ancestor = [ancestor[node] for node in ancestor]
        require(max(ancestor) == -1, "the parents form a cycle")
        costs, error = Costs(self, certificate), self.cost["node"] * len(label)
        for names, node in zip(self.sequences, ends, strict=True):
            path = []
            while node != -1:
                path.append(label[node])
                node = parent[node]
            error += costs.along(names, path[::-1])
        require(error < FORBIDDEN, "the tree needs an edit of infinite cost")
        return self.unscaled(error)

    def unscaled(self, total: int) -> Number:
        return Fraction(total, self.scale) if total % self.scale else total // self.scale

    def arguments(self) -> dict[str, Argument]:
        nodes = max(map(len, self.sequences))  # each name of a sequence needs a node of its own
        least = self.unscaled(self.cost["node"] * nodes)
        return {"counting": lambda *_: least, "recompute": self.by_table}

    def by_table(self, claimed: Any, certificate: Certificate) -> Number:
        """Solve the DP, with a lower bound for the cost of each node. With any labels, a line lists
        words that are to be charged the exact cost of their median, if they meet at a node."""
        costs, medians = Costs(self, certificate), {tuple(sorted(texts(w))) for w in certificate}

        @cache
        def node(*column: str | None) -> int:
            words = tuple(sorted(word for word in column if word is not None))
            certificate.spend(STEPS_PER_ENTRY + len(words) ** 2)
            return self.cost["node"] + costs.label(words, words in medians)

        return self.unscaled(cheapest([s for s in self.sequences if s], node, True, certificate))


class Costs:
    """What names pay for labels. A word is a name, or "" for a sequence that skips a node."""

    def __init__(self, problem: DSSSP, certificate: Certificate) -> None:
        self.problem, self.certificate, self.spend = problem, certificate, certificate.spend
        self.targets = {key[1] for key in problem.cost if type(key) is tuple}
        self.edit, self.letter = cache(self._edit), cache(self._letter)
        self.distance = cache(lambda word, label: self._align(word, label, self.edit))
        self.pair = cache(lambda a, b: self._align(a, b, self.letter))  # the cost of their median
        self.to_names = cache(lambda word: [self.distance(word, name) for name in problem.names])

    def _edit(self, old: str, new: str) -> int:
        self.spend(STEPS_PER_ENTRY)
        usual = "substitute" if old and new else "delete" if old else "insert"
        return 0 if old == new else self.problem.cost.get((old, new), self.problem.cost[usual])

    def _letter(self, *column: str | None) -> int:
        """The least cost of editing these letters, or gaps, into one letter or into a gap."""
        letters = [letter or "" for letter in column]
        choices = {"", *letters, *self.targets, "any other letter"}  # the others all cost the same
        self.spend(STEPS_PER_ENTRY + len(letters) * len(choices))
        return min(sum(self.edit(old, new) for old in letters) for new in choices)

    def _align(self, a: str, b: str, cost: Callable[[str, str], int]) -> int:
        """The textbook recurrence for edit distance, row by row."""
        self.spend((len(a) + 100) * (len(b) + 5))
        inserts = [cost("", y) for y in b]
        row = [0, *accumulate(inserts)]
        for x in a:
            delete = cost(x, "")
            above, row = row, [row[0] + delete]
            for j, y in enumerate(b):
                row.append(min(above[j] + cost(x, y), above[j + 1] + delete, row[j] + inserts[j]))
        return row[-1]

    def along(self, names: list[str], path: list[str]) -> int:
        """The cheapest way to put the names at nodes of the path, in order, and skip the others."""
        require(len(names) <= len(path), "a sequence has more names than its path has nodes")
        spare = len(path) - len(names)
        self.spend(10 * (len(names) + 1) * (spare + 1))
        best = [0, *accumulate(self.distance("", label) for label in path[:spare])]
        for i, name in enumerate(names):  # best[k] has placed the names so far, and skipped k nodes
            best = [total + self.distance(name, path[i + k]) for k, total in enumerate(best)]
            for k in range(1, spare + 1):
                best[k] = min(best[k], best[k - 1] + self.distance("", path[i + k]))
        return best[-1]

    def label(self, words: tuple[str, ...], by_median: bool) -> int:
        """The least that k words pay for one label, or with any labels a lower bound on that.

        Whatever the label, any two of the words pay at least the cost of their own median. The sum
        over all pairs counts each word k - 1 times.
        """
        if self.problem.labels == "input":
            self.spend(len(words) * len(self.problem.names))
            return min(map(sum, zip(*map(self.to_names, words), strict=True)))
        if by_median:
            return cheapest(words, self.letter, False, self.certificate)
        return ceil(Fraction(sum(starmap(self.pair, combinations(words, 2))), len(words) - 1 or 1))


def table_steps(rows: Sequence[Sequence[str]]) -> int:
    """The work of `cheapest`. The count ends once it is far past any limit."""
    states = moves = 1
    for row in rows:
        if moves < LARGEST:
            states, moves = states * (len(row) + 1), moves * (2 * len(row) + 1)
    return STEPS_PER_ENTRY * states + 10 * moves


def cheapest(
    rows: Sequence[Sequence[str]], cost: Callable[..., int], forks: bool, certificate: Certificate
) -> int:
    """The least cost of placing all the rows' items, in order, in a chain or a tree of columns.

    For a summary tree the items are names, and a column is a node. For a median they are letters,
    there are no forks, and a column is a letter of the median or none.

    A state is a position in each row. One move adds a column. In it, a row that is at its end has
    None, and any other has its next item or "", a skip; a column of only skips is never needed.
    The other move is a fork: each row takes one of two branches, and is at its end in the other.
    A node with more children is several forks in a row.
    """
    certificate.spend(table_steps(rows))
    states = product(*(range(len(row), -1, -1) for row in rows))  # each after all that it leads to
    ends = next(states)
    least = {ends: 0}
    for state in states:
        certificate.spend(1)  # which lets a caller stop the check
        least[state] = FORBIDDEN  # which rules out the moves that stay in this state
        places = list(zip(state, ends, rows, strict=True))
        columns = product(*[(row[i], "") if i < n else (None,) for i, n, row in places])
        afters = product(*[(i + 1, i) if i < n else (n,) for i, n, _ in places])
        totals = [cost(*c) + least[after] for c, after in zip(columns, afters, strict=True)]
        if forks:  # in this order of the branches, the first is opposite the last, and so on
            branches = [
                least[b] for b in product(*[(i, n) if i < n else (n,) for i, n, _ in places])
            ]
            totals += map(sum, zip(branches, reversed(branches), strict=True))
        least[state] = min(totals)
    return least[(0,) * len(rows)]

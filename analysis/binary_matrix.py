"""The matrix of LCS lengths of all pairs of binary strings, and rules that relate its cells.

A rule takes a cell (x, y), and yields each tuple of cells whose LCS lengths determine that cell's.
"""

from collections.abc import Callable, Iterable, Iterator
from itertools import product

from seqopt.exact.lcs.length import lcs_length

Cell = tuple[str, str]
# One use of a rule: the cells that it needs, and the cell that it gives.
Step = tuple[tuple[Cell, ...], Cell]


def cells(n: int, m: int) -> list[Cell]:
    xs, ys = (["".join(bits) for bits in product("01", repeat=length)] for length in (n, m))
    return list(product(xs, ys))


def steps(n: int, m: int, rules: Iterable[str]) -> list[Step]:
    """Every way in which the named rules give one cell from others."""
    return [
        (needed, cell) for rule in rules for cell in cells(n, m) for needed in RULES[rule](*cell)
    ]


def closure(picked: Iterable[Cell], allowed: list[Step]) -> set[Cell]:
    """The picked cells and all that follow from them."""
    known = set(picked)
    while new := {cell for needed, cell in allowed if known.issuperset(needed)} - known:
        known |= new
    return known


def _flipped(string: str, k: int) -> str:
    bit = "1" if string[k] == "0" else "0"
    return string[:k] + bit + string[k + 1 :]


def _swap(x: str, y: str) -> Iterator[tuple[Cell, ...]]:
    if len(x) == len(y):
        yield ((y, x),)


def _complement(x: str, y: str) -> Iterator[tuple[Cell, ...]]:
    other = str.maketrans("01", "10")
    yield ((x.translate(other), y.translate(other)),)


def _reverse(x: str, y: str) -> Iterator[tuple[Cell, ...]]:
    yield ((x[::-1], y[::-1]),)


def _prefix(x: str, y: str) -> Iterator[tuple[Cell, ...]]:
    """The cells with one bit of the common prefix flipped."""
    for k in range(min(len(x), len(y))):
        if x[: k + 1] == y[: k + 1]:
            yield ((_flipped(x, k), _flipped(y, k)),)


def _suffix(x: str, y: str) -> Iterator[tuple[Cell, ...]]:
    for ((u, v),) in _prefix(x[::-1], y[::-1]):
        yield ((u[::-1], v[::-1]),)


def _squeeze(x: str, y: str) -> Iterator[tuple[Cell, ...]]:
    """Pairs of cells, each one bit from (x, y), whose lengths differ by 2: ours lies between."""
    near = [(_flipped(x, k), y) for k in range(len(x))]
    near += [(x, _flipped(y, k)) for k in range(len(y))]
    lengths = {cell: lcs_length(*cell) for cell in near}
    yield from ((p, q) for p, q in product(near, near) if lengths[q] - lengths[p] == 2)


RULES: dict[str, Callable[[str, str], Iterator[tuple[Cell, ...]]]] = {
    "swap": _swap,
    "complement": _complement,
    "reverse": _reverse,
    "prefix": _prefix,
    "suffix": _suffix,
    "squeeze": _squeeze,
}

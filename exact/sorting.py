"""Sorting a handful of numbers inside a kernel, where numpy's sort costs far more."""

from seqopt.instances.values.codes import Array
from seqopt.runtime.jit import inlined


@inlined
def insert_sorted(items: Array, count: int, item: int) -> None:
    """Put the item among the first `count`, which are sorted, overwriting items[count]."""
    while count and items[count - 1] > item:
        items[count] = items[count - 1]
        count -= 1
    items[count] = item

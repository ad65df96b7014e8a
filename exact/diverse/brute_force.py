"""The reference method: try every K of the candidates, with no graph and no DP."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Any

from seqopt.runtime.budget import Budget

Word = tuple[Any, ...]


def most_diverse(
    candidates: Sequence[Word], k: int, measure: str, budget: Budget
) -> tuple[int, tuple[Word, ...]] | None:
    """The best value and its strings, or None if there are fewer than k."""
    best = None
    for choice in combinations(candidates, k):
        budget.checkpoint()
        gaps = [sum(x != y for x, y in zip(a, b, strict=True)) for a, b in combinations(choice, 2)]
        value = sum(gaps) if measure == "sum" else min(gaps, default=0)
        if best is None or value > best[0]:
            best = value, choice
    return best


def spelled_by(edges: Sequence[tuple[Any, Any, Any]]) -> Iterator[Word]:
    """The labels along every path from a source to a sink, repeats included."""
    entered = {target for _, target, _ in edges}
    sources = dict.fromkeys(source for source, _, _ in edges if source not in entered)
    stack: list[tuple[Any, Word]] = [(source, ()) for source in sources] or [(None, ())]
    while stack:
        vertex, word = stack.pop()
        steps = [(target, (*word, label)) for source, target, label in edges if source == vertex]
        stack += steps
        if not steps:
            yield word

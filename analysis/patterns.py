"""Counting strings up to renaming their symbols."""


def pattern_count(alphabet: int, length: int) -> int:
    """A sum of Stirling numbers of the second kind."""
    using = [1] + [0] * alphabet  # by the number of distinct symbols
    for _ in range(length):
        using = [0] + [k * using[k] + using[k - 1] for k in range(1, alphabet + 1)]
    return sum(using)

"""Counting strings up to renaming their symbols."""


def pattern_count(length: int, size: int) -> int:
    """For an alphabet of this size: a sum of Stirling numbers of the second kind."""
    using = [1] + [0] * size  # by the number of distinct symbols
    for _ in range(length):
        using = [0] + [k * using[k] + using[k - 1] for k in range(1, size + 1)]
    return sum(using)

"""A lower bound from counting names."""

from seqopt.exact.dsssp.words import Encoded


def counting_bound(encoded: Encoded) -> int:
    """A node for each name of the longest sequence, and a node or edit for each further word."""
    words, longest = encoded.words, max(map(len, encoded.sequences))
    prices = (
        price for a, row in enumerate(words.price.tolist()) for b, price in enumerate(row) if a != b
    )
    cheapest = min(words.unit or min(prices, default=0), encoded.node_cost)
    return encoded.node_cost * longest + cheapest * max(encoded.input_words - 1 - longest, 0)
